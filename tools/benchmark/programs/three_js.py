"""A three.js page in headless Chromium, whose WebGL reaches Vulkan through ANGLE."""

import base64
import os
import re
import shutil
from pathlib import Path

from ..jobs import JobError
from ..jobs.job import Folders, Job
from . import INPUTS
from .fetch import npm_install

OFFLINE = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
           "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
ON_VULKAN = ["--enable-gpu", "--use-gl=angle", "--use-angle=vulkan", "--ignore-gpu-blocklist",
             "--disable-gpu-driver-bug-workarounds"]


class ThreeJs(Job):
    """In Chromium: 12 frames of 24 knots with physical materials and shadows, at 960x540."""

    name = "three-js"
    packages = ("chromium",)
    device_pattern = r"^device: (.*)"
    # ANGLE keeps its VkPipelineCache in the same store as its translated shaders, so those go too.
    pipeline_caches = ("profile/**/GPU*Cache", "profile/**/*ShaderCache", "profile/**/*Dawn*Cache")

    def prepare(self, inputs: Path) -> None:
        npm_install(inputs / "npm", "three@0.188.0")
        shutil.copy(INPUTS / "knots.html", inputs)

    def command(self, folders: Folders) -> list[str | Path]:
        # Chromium refuses to run as root with its sandbox. The page goes to a file, or the log's lines could split it.
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        return ["sh", "-c", 'exec "$@" > page.html', "sh", "chromium", "--headless", *sandbox, *OFFLINE, *ON_VULKAN,
                f"--user-data-dir={folders.home / 'profile'}", "--allow-file-access-from-files", "--dump-dom",
                (folders.inputs / "knots.html").as_uri()]

    def device_name(self, log: str, output: Path) -> str | None:
        return super().device_name((output / "page.html").read_text(), output)

    def collect(self, log: str, output: Path) -> None:
        picture = re.search(r"^picture: data:image/png;base64,([\w+/=]+)", (output / "page.html").read_text(),
                            re.MULTILINE)
        if not picture:
            raise JobError("the page gave no picture")
        (output / "picture.png").write_bytes(base64.b64decode(picture[1]))
