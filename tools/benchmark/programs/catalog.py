"""The list of jobs."""

from ..jobs.job import Job
from .blender import Blender
from .godot import Godot


def all_jobs() -> list[Job]:
    return [Godot(), Blender()]
