#!/usr/bin/env python3
"""Writes the tables of offered.cpp: which SPIR-V capabilities and extensions a module may declare.

The Vulkan registry says what enables each of them, and the driver's lists say whether the device has that.
"""

import argparse
import json
import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from generate_grammar import Grammar

# The lists hold no properties. These enable a capability, and the device reports them as false.
FALSE_PROPERTIES = ("shaderDenormPreserve", "shaderDenormFlushToZero", "shaderRoundingModeRTZ")
# Compilers declare these for what has since become part of SPIR-V itself.
HARMLESS_EXTENSIONS = {"SPV_AMD_gpu_shader_half_float", "SPV_AMD_gpu_shader_int16",
                       "SPV_KHR_no_integer_wrap_decoration"}


def read_offers(folder: Path) -> set[str]:
    """The device's extensions and features, and each of its versions, as the registry names them."""
    text = "".join(re.sub("#.*", "", path.read_text(encoding="utf-8")) for path in sorted(folder.glob("*.txt")))
    (minor,) = re.findall(r"\[version\]\s+1\.(\d+)", text)
    return {*text.split(), *(f"VK_VERSION_1_{number}" for number in range(int(minor) + 1))}


def enables(way: dict[str, str], offers: set[str]) -> bool:
    # The features of different extensions may have one name.
    if "requires" in way and offers.isdisjoint(re.findall(r"\w+", way["requires"])):
        return False
    if "property" in way:
        return not way["member"].startswith(FALSE_PROPERTIES)
    return any(way.get(key) in offers for key in ("version", "extension", "feature", "alias"))


def tables(grammar: Grammar, registry: ElementTree.Element, offers: set[str]) -> str:
    def enabled(tag: str) -> set[str]:
        return {item.attrib["name"] for item in registry.iter(tag)
                if any(enables(way.attrib, offers) for way in item.findall("enable"))}

    offered = {grammar.capabilities[name]["value"] for name in enabled("spirvcapability") & set(grammar.capabilities)}
    extensions = enabled("spirvextension") | HARMLESS_EXTENSIONS
    rows = []
    for capability in grammar.kinds["Capability"]["enumerants"]:
        is_offered = capability["value"] in offered
        need = grammar.best_extension(capability.get("extensions", []))
        rows.append(f'{{{capability["value"]}, {str(is_offered).lower()}, "{capability["enumerant"]}", "{need}"}},\n')
        # Older compilers write a vendor's name for what has since become a common extension.
        if is_offered:
            extensions.update(capability.get("extensions", []))
    names = "".join(f'"{name}",\n' for name in sorted(extensions))
    return (f"constexpr Capability kCapabilities[] = {{\n{''.join(rows)}}};\n"
            f"constexpr const char* kOfferedExtensions[] = {{\n{names}}};\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar", type=Path, help="spirv.core.grammar.json")
    parser.add_argument("registry", type=Path, help="vk.xml")
    parser.add_argument("offers", type=Path, help="the folder that lists the device's extensions and features")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    registry = ElementTree.parse(arguments.registry).getroot()
    grammar = Grammar(json.loads(arguments.grammar.read_text(encoding="utf-8")), registry)
    arguments.output.write_text(tables(grammar, registry, read_offers(arguments.offers)), encoding="utf-8")


if __name__ == "__main__":
    main()
