"""seed_cache.py CACHE SEEDS makes inputs for cache_fuzzer from the entries of a disk cache."""

import struct
import sys
from pathlib import Path

HEADER = struct.Struct("16s16s16sQ")
OBJECT_BYTES = 64  # No reader looks into machine code, so a little of it will do.

cache, seeds = map(Path, sys.argv[1:])
records = b""
for entry in sorted(cache.glob("*.code")):
    image = entry.read_bytes()
    *_, name_bytes = HEADER.unpack_from(image)
    start = HEADER.size + name_bytes
    if image[:start].endswith(b"reflection"):
        (seeds / f"reflection-{entry.stem}").write_bytes(b"\3" + image[start:])
    image = image[:start + OBJECT_BYTES]
    (seeds / f"image-{entry.stem}").write_bytes(b"\0" + image)
    (seeds / f"file-{entry.stem}").write_bytes(b"\1" + image[:32] + bytes(16) + image[48:])
    records += struct.pack("Q", len(image)) + image
(seeds / "pipeline-cache").write_bytes(b"\2" + records)
