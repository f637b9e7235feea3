"""Runs frisket-gallery for the tests."""

import os
import subprocess
import sys
from pathlib import Path

TOOLS = Path(__file__).resolve().parents[2] / "tools"
BUILD = Path(os.environ.get("BUILD_DIR", TOOLS.parent / "build"))
sys.path.insert(0, str(TOOLS))


def gallery(*arguments, manifest=BUILD / "frisket_icd.json", **variables):
    environment = dict(os.environ, VK_ICD_FILENAMES=str(manifest), VK_DRIVER_FILES=str(manifest), **variables)
    return subprocess.run([BUILD / "frisket-gallery", *map(str, arguments)], env=environment, capture_output=True,
                          text=True)
