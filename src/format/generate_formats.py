#!/usr/bin/env python3
"""Writes the rows of the format table from vk.xml.

Block sizes and planes come from the registry. Channels come from the format's name, which the specification defines
exactly: the registry's own component lists are wrong for B5G5R5A1 and B10G11R11, and give no positions.
"""

import argparse
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path

NUMERICS = ("UNORM", "SNORM", "USCALED", "SSCALED", "UINT", "SINT", "UFLOAT", "SFLOAT", "SRGB")
CHANNEL_INDEX = {"R": 0, "G": 1, "B": 2, "A": 3, "D": 0, "S": 1}
# Formats of extensions that no version of Vulkan has taken in, and HDR ASTC.
LEFT_OUT = re.compile(r"_(IMG|NV|ARM|KHR|EXT)$|^ASTC_.*_SFLOAT")
SEPARATE_DEPTH = {"D16_UNORM_S8_UINT": "D16_UNORM", "D32_SFLOAT_S8_UINT": "D32_SFLOAT"}


@dataclass
class Channel:
    bits: int = 0
    shift: int = 0
    numeric: str = "UNORM"


def numerics_of(name: str) -> list[str]:
    return [word for word in name.split("_") if word in NUMERICS]


def channels_of(layout: str, numerics: list[str]) -> list[Channel]:
    """Channels of a name such as R5G6B5_UNORM_PACK16, whose fields a _PACK suffix lists from the highest bit."""
    fields = [(letter, int(bits)) for letter, bits in re.findall(r"([RGBADSXE])(\d+)", layout)]
    if re.search(r"_PACK\d+$", layout):
        fields.reverse()
    elif re.search(r"_\dPACK16$", layout):
        fields = [fields[index ^ 1] for index in range(len(fields))]
    channels = [Channel() for _ in range(4)]
    shift = 0
    for letter, bits in fields:
        if letter in CHANNEL_INDEX and not channels[CHANNEL_INDEX[letter]].bits:
            numeric = numerics[-1] if letter == "S" else numerics[0]
            channels[CHANNEL_INDEX[letter]] = Channel(bits, shift, numeric)
        shift += bits
    if channels[3].numeric == "SRGB":
        channels[3].numeric = "UNORM"
    return channels


def decoded_format(name: str) -> str:
    numeric = numerics_of(name)[0]
    # The specification's decode mode for ASTC is decode_float16, except for sRGB.
    if name.startswith("BC6H") or (name.startswith("ASTC") and numeric == "UNORM"):
        return "R16G16B16A16_SFLOAT"
    for prefix, layout in (("BC4", "R8"), ("BC5", "R8G8"), ("EAC_R11G11", "R16G16"), ("EAC_R11", "R16")):
        if name.startswith(prefix):
            return f"{layout}_{numeric}"
    return f"R8G8B8A8_{numeric}"


def differently_decoded_format(name: str) -> str:
    """The other format of a compressed format's compatibility class, unless both decode to the same bytes."""
    if name.startswith("ASTC"):
        pair = ["UNORM", "SRGB"]
    elif name.startswith("BC6H"):
        pair = ["UFLOAT", "SFLOAT"]
    elif name.startswith(("BC4", "BC5", "EAC")):
        pair = ["UNORM", "SNORM"]
    else:
        return "UNDEFINED"
    numeric = numerics_of(name)[0]
    return name.replace(numeric, pair[1 - pair.index(numeric)])


def compressed_channels(name: str) -> list[Channel]:
    channels = channels_of(decoded_format(name), numerics_of(decoded_format(name)))
    if re.match(r"BC1_RGB_|BC6H|ETC2_R8G8B8_", name):
        channels[3] = Channel()
    return channels


def aspects_of(name: str) -> str:
    patterns = (("DEPTH", r"(^|_)D\d"), ("STENCIL", r"(^|_)S8"))
    aspects = [aspect for aspect, pattern in patterns if re.search(pattern, name)]
    return " | ".join(f"VK_IMAGE_ASPECT_{aspect}_BIT" for aspect in aspects or ["COLOR"])


def planes_of(name: str, element: ElementTree.Element) -> list[str]:
    if name in SEPARATE_DEPTH:
        return [f"{{VK_FORMAT_{SEPARATE_DEPTH[name]}}}", "{VK_FORMAT_S8_UINT}"]
    planes = [f"{{{plane.attrib['compatible']}, {plane.attrib['widthDivisor']}, {plane.attrib['heightDivisor']}}}"
              for plane in element.findall("plane")]
    return planes or [f"{{VK_FORMAT_{name}}}"]


def row_of(name: str, element: ElementTree.Element) -> str:
    compression = element.get("compressed", "None").split()[0]
    compressed = compression != "None"
    channels = compressed_channels(name) if compressed else channels_of(name, numerics_of(name))
    width, height, _ = element.get("blockExtent", "1,1,1").split(",")
    planes = planes_of(name, element)
    needs_conversion = "PLANE" in name or "_422_" in name or name.endswith("_4PACK16")
    fields = [
        f"VK_FORMAT_{name}", f'"{name}"', aspects_of(name), element.attrib["blockSize"], width, height,
        "{{" + ", ".join(f"{{{c.bits}, {c.shift}, Numeric::{c.numeric.title()}}}" for c in channels) + "}}",
        f"Compression::{compression.title()}",
        f"VK_FORMAT_{decoded_format(name) if compressed else 'UNDEFINED'}",
        f"VK_FORMAT_{differently_decoded_format(name)}", f"VK_FORMAT_{name.replace('SRGB', 'UNORM')}",
        str(needs_conversion).lower(), str(len(planes)), "{{" + ", ".join(planes) + "}}",
    ]
    return "{" + ", ".join(fields) + "},\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("registry", type=Path)
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    rows = []
    for element in ElementTree.parse(arguments.registry).findall("formats/format"):
        name = element.attrib["name"].removeprefix("VK_FORMAT_")
        if not LEFT_OUT.search(name):
            rows.append(row_of(name, element))
    arguments.output.write_text("".join(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
