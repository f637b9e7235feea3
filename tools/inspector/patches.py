"""Reads and makes the patches that pictures are stored as (src/inspect/picture.h)."""

import base64
import struct
import zlib

from .capture import CaptureError, Json

HEADER = struct.Struct("<4H")


def pack(patches: bytes, level: int = 3) -> str:
    return base64.b64encode(zlib.compress(patches, level)).decode()


def unpack(text: str) -> bytes:
    try:
        return zlib.decompress(base64.b64decode(text)) if text else b""
    except (ValueError, zlib.error) as error:
        raise CaptureError(f"a picture of the report is damaged: {error}") from error


class Planes:
    """A picture as one plane for each byte of a texel. It starts as zeros."""

    def __init__(self, area: Json, texel_bytes: int) -> None:
        self.area = area
        self.texel_bytes = texel_bytes
        self.plane_bytes: int = area["width"] * area["height"]
        self.data = bytearray(self.plane_bytes * texel_bytes)

    def apply(self, text: str) -> None:
        patches = memoryview(unpack(text))
        area, data, pitch = self.area, self.data, self.area["width"]
        start = 0
        while start < len(patches):
            # A header that is cut short fails the test below.
            left, top, width, height = HEADER.unpack(bytes(patches[start:start + HEADER.size]).ljust(HEADER.size))
            left, top, start = left - area["x"], top - area["y"], start + HEADER.size
            if (min(left, top) < 0 or left + width > pitch or top + height > area["height"]
                    or start + width * height * self.texel_bytes > len(patches)):
                raise CaptureError("a picture of the report is damaged: a patch does not fit")
            for plane in range(self.texel_bytes):
                corner = plane * self.plane_bytes + top * pitch + left
                for first in range(corner, corner + height * pitch, pitch):
                    row = int.from_bytes(data[first:first + width]) ^ int.from_bytes(patches[start:start + width])
                    data[first:first + width] = row.to_bytes(width)
                    start += width

    def is_zero(self) -> bool:
        return self.data == bytes(len(self.data))

    def as_patch(self) -> str:
        return pack(HEADER.pack(*(self.area[name] for name in ("x", "y", "width", "height"))) + self.data)

    def mask_of_differences(self, other: "Planes") -> bytes:
        """A byte for each pixel: 1 where the two differ, else 0."""
        differences = 0
        for start in range(0, len(self.data), self.plane_bytes):
            plane = slice(start, start + self.plane_bytes)
            differences |= int.from_bytes(self.data[plane]) ^ int.from_bytes(other.data[plane])
        return differences.to_bytes(self.plane_bytes).translate(b"\0" + b"\1" * 255)


def settled_step(render_pass: Json, index: int) -> int:
    """The first step after which a picture stays as it is at the end."""
    steps = render_pass["steps"]
    first = len(steps) - 1
    final = steps[first]["checksums"]
    while final and first and steps[first - 1]["checksums"][index] == final[index]:
        first -= 1
    return first


def picture_after(render_pass: Json, index: int, step: int) -> Planes | None:
    """None if it was left out."""
    picture = render_pass["pictures"][index]
    if picture["last"] is not None and step >= settled_step(render_pass, index):
        texts = [picture["last"]]
    elif step < len(picture["steps"]):
        texts = picture["steps"][:step + 1]
    else:
        return None
    planes = Planes(render_pass["area"], picture["texelBytes"])
    for text in texts:
        planes.apply(text)
    return planes
