"""MuJoCo's OpenGL renderer, through EGL without a display, as a robot's simulated camera runs it."""

from pathlib import Path

from ..jobs.job import Folders, Job
from . import INPUTS
from .fetch import conda_install


class Mujoco(Job):
    """OpenGL: 30 frames of 27 falling bodies with shadows and a reflecting floor, at 640x480."""

    name = "mujoco"
    packages = ("libegl1", "libegl-mesa0", "libgl1", "libopengl0", "libgl1-mesa-dri")
    device_pattern = r"^device: (.*)"
    uses_opengl = True

    def prepare(self, inputs: Path) -> None:
        conda_install(inputs / "conda", "mujoco-python=3", "pillow")

    def command(self, folders: Folders) -> list[str | Path]:
        return [folders.inputs / "conda/bin/python", "-I", INPUTS / "mujoco_camera.py"]

    def variables(self) -> dict[str, str]:
        # conda-forge brings its own libEGL, which would look for Mesa only among conda's files.
        return {"MUJOCO_GL": "egl", "__EGL_VENDOR_LIBRARY_DIRS": "/usr/share/glvnd/egl_vendor.d"}
