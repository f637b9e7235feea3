"""Godot, as a game's screenshot test runs it."""

import shutil
from pathlib import Path

from ..jobs.job import Folders, Job
from . import INPUTS


class Godot(Job):
    """Forward+: 12 frames of 40 lit objects with shadows, at 960x540."""

    name = "godot"
    packages = ("godot",)
    device_pattern = r"^Vulkan .* - Forward\+ - Using Device #\d+: (.*)"
    needs_display = True
    pipeline_caches = (".local/share/godot/app_userdata/*/vulkan",)

    def prepare(self, inputs: Path) -> None:
        # Godot may write into a project's folder.
        shutil.copytree(INPUTS / "godot", inputs, dirs_exist_ok=True)

    def command(self, folders: Folders) -> list[str | Path]:
        return ["godot", "--path", folders.inputs, "--rendering-driver", "vulkan", "--rendering-method", "forward_plus",
                "--audio-driver", "Dummy", "--disable-vsync", "--script", "res://lit_objects.gd", "--",
                folders.output / "picture.png"]
