"""Hashes of the gallery's pixels. Run as a program, this renews scene_hashes.txt."""

import hashlib
import io
import platform
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from programs import BUILD, run  # noqa: E402

COMMITTED = Path(__file__).with_suffix(".txt")
HEADER = "# Scene, colour, stencil. After a change that is meant to show: python3 tests/gallery/scene_hashes.py\n"
# What base/cpu.cpp asks of a CPU before it uses fused multiply-adds. Linux calls LZCNT "abm".
X86_64_V3 = {"avx", "avx2", "fma", "f16c", "bmi1", "bmi2", "movbe", "abm"}
FUSES = platform.machine() != "x86_64" or X86_64_V3 <= set(Path("/proc/cpuinfo").read_text().split())


def using(manifest):
    return {"VK_ICD_FILENAMES": manifest, "VK_DRIVER_FILES": manifest}


def render(*scenes, through=(), **variables):
    """Returns {scene: [colour hash, stencil hash]}, and the driver's log. `through` is a command that runs another."""
    stdout, log = run(*through, BUILD / "tests" / "bin" / "scene_pixels", *scenes, **variables)
    stream = io.BytesIO(stdout)
    hashes = {}
    while line := stream.readline():
        name, *sizes = line.decode().split()
        hashes[name] = [hashlib.sha256(stream.read(int(size))).hexdigest()[:32] if size != "0" else "-"
                        for size in sizes]
    return hashes, log


def committed():
    return {name: hashes for name, *hashes in map(str.split, COMMITTED.read_text().splitlines()[1:])}


if __name__ == "__main__":
    if not FUSES:
        sys.exit("The hashes are those of a CPU with AVX2 and FMA, which this is not.")
    rendered, _ = render(FRISKET_CACHE_DIR="off", **using(BUILD / "frisket_icd.json"))
    COMMITTED.write_text(HEADER + "".join(f"{name:20}{' '.join(hashes)}\n" for name, hashes in rendered.items()))
