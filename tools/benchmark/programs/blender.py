"""Blender, as a script that renders a thumbnail runs it."""

from pathlib import Path

from ..jobs.job import Folders, Job
from . import INPUTS


class Blender(Job):
    """Eevee: a still life at 480x270, with 2 samples."""

    name = "blender"
    packages = ("blender",)
    device_pattern = r"^device: VULKAN (.*)"
    pipeline_caches = (".cache/blender/vk-pipeline-cache",)

    def command(self, folders: Folders) -> list[str | Path]:
        return ["blender", "--background", "--factory-startup", "--offline-mode", "--gpu-backend", "vulkan",
                "--python-exit-code", "1", "--python", INPUTS / "blender_still_life.py", "--",
                folders.output / "picture.png"]
