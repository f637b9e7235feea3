"""The list of jobs."""

from pathlib import Path

from ..jobs.job import Job
from .blender import Blender
from .cts import Cts
from .godot import Godot
from .llama import LlamaCpp
from .mujoco import Mujoco
from .pygfx import Pygfx
from .qt_quick import QtQuick
from .three_js import ThreeJs


def all_jobs(deqp: Path | None) -> list[Job]:
    return [Godot(), Blender(), QtQuick(), ThreeJs(), Pygfx(), LlamaCpp(), Mujoco(), Cts(deqp)]
