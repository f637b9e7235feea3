"""Runs frisket-gallery, or frisket-patterns, for the tests."""

import os
import subprocess
import sys
from pathlib import Path

TOOLS = Path(__file__).resolve().parents[2] / "tools"
BUILD = Path(os.environ.get("BUILD_DIR", TOOLS.parent / "build"))
sys.path.insert(0, str(TOOLS))


def gallery(*arguments, manifest=BUILD / "frisket_icd.json", program="frisket-gallery", **variables):
    environment = dict(os.environ, VK_ICD_FILENAMES=str(manifest), VK_DRIVER_FILES=str(manifest), **variables)
    return subprocess.run([BUILD / program, *map(str, arguments)], env=environment, capture_output=True, text=True)
