#!/usr/bin/env python3
"""Writes the rows of the table of SPIR-V instructions (grammar.h) from Khronos's grammar.

The Vulkan registry says which Vulkan extension lets a shader use each SPIR-V extension.
"""

import argparse
import json
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any

Json = dict[str, Any]

MASK_BITS = 32
ONE_WORD_LITERALS = ("LiteralInteger", "LiteralFloat", "LiteralExtInstInteger")


class Grammar:
    def __init__(self, grammar: Json, registry: ElementTree.Element) -> None:
        self.kinds: dict[str, Json] = {kind["kind"]: kind for kind in grammar["operand_kinds"]}
        self.capabilities: dict[str, Json] = {
            name: capability for capability in self.kinds["Capability"]["enumerants"]
            for name in [capability["enumerant"], *capability.get("aliases", [])]}
        self.vulkan_extensions = {
            extension.attrib["name"]: enable.attrib["extension"] for extension in registry.iter("spirvextension")
            for enable in reversed(extension.findall("enable[@extension]"))}

    def is_id(self, kind: str) -> bool:
        bases = self.kinds[kind].get("bases", [kind])
        return all(self.kinds[base]["category"] == "Id" for base in bases)

    def id_mask(self, operands: list[Json]) -> int:
        """Bit i is set if word i after the result is always an ID. The highest bit stands for all later words too."""
        mask = 0
        for position, operand in enumerate(operands):
            kind = operand["kind"]
            all_from_here = (1 << MASK_BITS) - (1 << position)
            enumerants = self.kinds[kind].get("enumerants")
            if self.is_id(kind):
                if operand.get("quantifier") == "*":
                    return mask | all_from_here
                mask |= 1 << position
            elif enumerants is not None:
                # The parameters of an enumerant follow it, and move whatever comes behind them.
                parameters = [parameter["kind"] for each in enumerants for parameter in each.get("parameters", [])]
                if parameters:
                    only_ids_follow = operand is operands[-1] and all(map(self.is_id, parameters))
                    return mask | (all_from_here ^ 1 << position if only_ids_follow else 0)
            elif kind not in ONE_WORD_LITERALS:
                break
        return mask

    def requirement(self, instruction: Json) -> str:
        capabilities = instruction.get("capabilities", [])
        extensions = instruction.get("extensions", []) + [
            extension for name in capabilities for extension in self.capabilities[name].get("extensions", [])]
        if not extensions:
            return f"the capability {capabilities[0]}" if capabilities else ""
        return self.best_extension(extensions)

    def best_extension(self, extensions: list[str]) -> str:
        """Of the extensions that bring one thing, names the one that a program is most likely to have asked for."""
        best = min(extensions, key=lambda name: (name not in self.vulkan_extensions, "_KHR_" not in name), default="")
        return f"{best} ({self.vulkan_extensions[best]})" if best in self.vulkan_extensions else best

    def row(self, instruction: Json) -> str:
        all_operands = instruction.get("operands", [])
        has_type, has_result = (str(any(operand["kind"] == kind for operand in all_operands)).lower()
                                for kind in ("IdResultType", "IdResult"))
        operands = [operand for operand in all_operands if not operand["kind"].startswith("IdResult")]
        required = sum("quantifier" not in operand for operand in operands)
        return (f'{{{instruction["opcode"]}, {has_type}, {has_result}, {required}, {self.id_mask(operands):#x}, '
                f'"{instruction["opname"]}", "{self.requirement(instruction)}"}},\n')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammar", type=Path, help="spirv.core.grammar.json")
    parser.add_argument("registry", type=Path, help="vk.xml")
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    source = json.loads(arguments.grammar.read_text(encoding="utf-8"))
    grammar = Grammar(source, ElementTree.parse(arguments.registry).getroot())
    instructions = sorted(source["instructions"], key=lambda instruction: int(instruction["opcode"]))
    arguments.output.write_text("".join(map(grammar.row, instructions)), encoding="utf-8")


if __name__ == "__main__":
    main()
