"""Writes a row for each device extension and each of its feature structures, from which the kit makes its device.

usage: generate_extension_table.py VK_XML OUTPUT [VK_XML_OF_THE_VALIDATION_LAYER]
"""

import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path


def rows(registry, known_to_layer):
    types = {item.get("name"): item for item in registry.findall("types/type[@category='struct']")}

    def feature_structures(provider):
        for item in provider.findall("require/type"):
            structure = types.get(item.get("name"))
            while structure is not None and structure.get("alias"):
                structure = types[structure.get("alias")]
            if structure is not None and "VkPhysicalDeviceFeatures2" in structure.get("structextends", ""):
                yield structure.find("member").get("values")

    # The kit chains the structures of Vulkan 1.1 to 1.3, and their parts may not stand beside them.
    in_core = {name for version in registry.findall("feature") if float(version.get("number")) <= 1.3
               for name in feature_structures(version)}
    for extension in registry.findall("extensions/extension[@type='device']"):
        if "vulkan" not in extension.get("supported").split(",") or extension.get("platform"):
            continue
        name = extension.get("name")
        for structure in sorted(set(feature_structures(extension)) - in_core) or ["kNoFeatures"]:
            yield f'{{"{name}", {structure}, {str(name in known_to_layer).lower()}}},\n'


def main(vk_xml, output, vk_xml_of_layer=None):
    known_to_layer = {extension.get("name")
                      for extension in ElementTree.parse(vk_xml_of_layer or vk_xml).findall("extensions/extension")
                      if extension.get("supported") != "disabled"}
    Path(output).write_text("".join(rows(ElementTree.parse(vk_xml), known_to_layer)))


if __name__ == "__main__":
    main(*sys.argv[1:])
