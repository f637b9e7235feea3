"""pygfx, which reaches Vulkan through wgpu, as its screenshot tests run it."""

from pathlib import Path

from ..jobs.job import Folders, Job
from . import INPUTS
from .fetch import conda_install


class Pygfx(Job):
    """Screenshots of meshes with shadows, a plot, an image and a volume, at 640x480."""

    name = "pygfx"
    device_pattern = r"^device: (.*) via Vulkan$"

    def prepare(self, inputs: Path) -> None:
        conda_install(inputs / "conda", "pygfx=0.16", "pillow")

    def command(self, folders: Folders) -> list[str | Path]:
        return [folders.inputs / "conda/bin/python", "-I", INPUTS / "pygfx_screenshots.py"]

    def variables(self) -> dict[str, str]:
        # wgpu passes over a driver that claims no conformance.
        return {"FRISKET_CLAIM_CONFORMANCE": "on", "WGPU_BACKEND_TYPE": "Vulkan"}
