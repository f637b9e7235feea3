"""Stands in for a program of the benchmark's jobs. It has three caches, names its device and writes a picture.

It adds its driver, and the caches that it found full, to the file that is its argument. On Frisket it does $FAULT.
"""

import os
import struct
import sys
import zlib
from pathlib import Path


def grey_png(level):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    return b"".join([b"\x89PNG\r\n\x1a\n", chunk(b"IHDR", struct.pack(">2I5B", 1, 1, 8, 0, 0, 0, 0)),
                     chunk(b"IDAT", zlib.compress(bytes([0, level]))), chunk(b"IEND", b"")])


on_frisket = "frisket_icd" in os.environ["VK_DRIVER_FILES"]
fault = os.environ.get("FAULT") if on_frisket else None
caches = {"own": Path.home() / "cache/shaders",
          "driver": Path(os.environ["FRISKET_CACHE_DIR" if on_frisket else "MESA_SHADER_CACHE_DIR"], "code"),
          "pipelines": Path.home() / "cache/device.pipelines"}
with open(sys.argv[1], "a") as diary:
    print("frisket" if on_frisket else "peer", *(name for name, file in caches.items() if file.exists()), file=diary)
for file in caches.values():
    file.parent.mkdir(parents=True, exist_ok=True)
    file.touch()

device = "Frisket" if on_frisket and fault != "fallback" else "llvmpipe"
if fault != "silence":
    print("device:", f"zink ({device})" if os.environ.get("MESA_LOADER_DRIVER_OVERRIDE") == "zink" else device)
if fault == "crash":
    print("lost")
    sys.exit(3)
if fault != "no-picture":
    Path("picture.png").write_bytes(grey_png(200 if fault == "picture" else 100))
