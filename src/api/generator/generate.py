"""Writes the declarations and tables that follow from vk.xml and capabilities/."""

import argparse
import sys
from pathlib import Path

from registry import Command, Registry, RegistryError, Variable

PLATFORM_HEADERS = {"xcb": "xcb/xcb.h", "xlib": "X11/Xlib.h", "wayland": "wayland-client.h"}
# Commands that may come with every draw, and that compute no float: they are spared the change of floating-point mode.
# Each entry is the start of a name.
ONLY_COPYING = (
    "vkCmdDraw", "vkCmdDispatch", "vkCmdBind", "vkCmdPush", "vkCmdBeginQuery", "vkCmdEndQuery", "vkCmdCopyBuffer",
    "vkCmdUpdateBuffer", "vkCmdFillBuffer", "vkCmdPipelineBarrier", "vkCmdExecuteCommands", "vkCmdEndRender",
    "vkCmdSetStencil", "vkCmdSetScissor", "vkCmdSetViewport", "vkCmdSetCullMode", "vkCmdSetFrontFace",
    "vkCmdSetPrimitive", "vkCmdSetDepthTest", "vkCmdSetDepthWrite", "vkCmdSetDepthCompare", "vkCmdSetDepthBiasEnable",
    "vkCmdSetDepthBounds", "vkCmdSetRasterizerDiscard", "vkCmdSetColor", "vkCmdSetVertexInput",
    "vkAllocateCommandBuffers", "vkBeginCommandBuffer", "vkEndCommandBuffer",
    "vkGetDescriptorEXT", "vkCmdSetDescriptorBufferOffsets",
    "vkAllocateDescriptorSets", "vkUpdateDescriptorSet", "vkFreeDescriptorSets", "vkFreeCommandBuffers",
    "vkCreateBuffer", "vkDestroyBuffer", "vkGetBuffer", "vkBindBufferMemory", "vkAllocateMemory", "vkFreeMemory",
    "vkMapMemory", "vkUnmapMemory", "vkFlushMappedMemoryRanges", "vkInvalidateMappedMemoryRanges",
    "vkGetPhysicalDeviceMemoryProperties", "vkGetImageMemoryRequirements", "vkDestroyImage", "vkDestroySampler",
    "vkCreateRenderPass", "vkDestroyRenderPass", "vkCreateFramebuffer", "vkDestroyFramebuffer", "vkCmdBeginRender")
LEVELS = {"VkInstance": "Instance", "VkPhysicalDevice": "PhysicalDevice", "VkDevice": "Device", "VkQueue": "Device",
          "VkCommandBuffer": "Device"}
# The structures of single features drop the prefix that these have in VkPhysicalDeviceVulkan11Properties.
RENAMED = {("VkPhysicalDeviceSubgroupProperties", name): "subgroup" + name[0].upper() + name[1:]
           for name in ("supportedStages", "supportedOperations", "quadOperationsInAllStages")}
# Descriptor buffers have a property of the same name, and another value.
RENAMED["VkPhysicalDeviceDescriptorHeapPropertiesEXT", "samplerDescriptorSize"] = "heapSamplerDescriptorSize"


def source_file(includes: list[str], lines: list[str], is_header: bool) -> str:
    return "\n".join(["// Generated from vk.xml and capabilities/.", *(["#pragma once"] if is_header else []),
                      *(f"#include {include}" for include in includes),
                      "namespace frisket::api {", *lines, "}", ""])


def function_name(command: Command) -> str:
    return command.core_name[2].lower() + command.core_name[3:]


def enumerator(extension: str) -> str:
    return "".join(word.capitalize() for word in extension.split("_")[1:])


def platform_includes(registry: Registry) -> list[str]:
    platforms = sorted({command.platform for command in registry.commands.values()} - {""})
    return [f"<{header}>" for name in platforms for header in (PLATFORM_HEADERS[name], f"vulkan/vulkan_{name}.h")]


def declarations(registry: Registry, of_platforms: bool) -> list[str]:
    commands = {command.core_name: command for command in registry.commands.values()
                if bool(command.platform) == of_platforms}
    return [f"{command.result} {function_name(command)}({', '.join(p.declaration for p in command.parameters)});"
            for command in commands.values()]


def structure_types(registry: Registry) -> list[str]:
    return ["template <class T> inline constexpr VkStructureType kStructureType = T::unknownToTheDriver;",
            *(f"template <> inline constexpr VkStructureType kStructureType<{item.name}> = {item.structure_type};"
              for item in registry.structures.values())]


def entry_point_table(registry: Registry) -> list[str]:
    def row(command: Command) -> str:
        level = LEVELS.get(command.parameters[0].type, "Global")
        extensions = " | ".join(f"bit(Extension::{enumerator(name)})" for name in command.extensions) or "{}"
        body = function_name(command)
        if not command.core_name.startswith(ONLY_COPYING):
            body = f"InStandardFloatMode<&{body}>::call"
        function = f"reinterpret_cast<PFN_vkVoidFunction>(&Guard<&{body}>::call)"
        version = "VK_MAKE_API_VERSION(0, {}, {}, 0)".format(*command.core_version)
        return f'{{"{command.name}", {function}, CommandLevel::{level}, {version}, {extensions}}},'

    return ["std::span<const EntryPoint> entryPoints() {", "static const EntryPoint kTable[] = {",
            *(row(registry.commands[name]) for name in sorted(registry.commands)), "};", "return kTable;", "}"]


def without_lists(members: list[Variable]) -> list[Variable]:
    """A list is written to an array of the application's, so neither its pointer nor its count can be copied over."""
    lists = [member for member in members if "*" in member.declaration]
    return [member for member in members if member not in lists and all(member.name != item.length for item in lists)]


class FlatStructure:
    """Each feature, or each property, once; and where it lies in every structure that has it."""

    def __init__(self, registry: Registry, name: str) -> None:
        self.name = name
        self.members: dict[str, Variable] = {}
        self.rows: list[str] = []
        head = registry.structures[f"VkPhysicalDevice{name}2"]
        for member in registry.members(head.members[0].type):
            self._add(head.name, head.structure_type, f"{head.members[0].name}.", member)
        for structure in registry.structures.values():
            if head.name in structure.extends:
                for member in without_lists(structure.members):
                    self._add(structure.name, structure.structure_type, "", member)

    def _add(self, structure: str, structure_type: str, prefix: str, member: Variable) -> None:
        name = RENAMED.get((structure, member.name), member.name)
        self.members.setdefault(name, Variable(name, member.type, member.declaration.replace(member.name, name)))
        self.rows.append(f'{{{structure_type}, "{name}", offsetof({structure}, {prefix}{member.name}), '
                         f"offsetof({self.name}, {name}), sizeof({self.name}::{name})}},")

    def definition(self) -> list[str]:
        return [f"struct {self.name} {{", *(f"{item.declaration}{{}};" for item in self.members.values()), "};"]

    def table(self, function: str) -> list[str]:
        return [f"std::span<const StructureField> {function}() {{", "static constexpr StructureField kTable[] = {",
                *self.rows, "};", "return kTable;", "}"]


def extension_table(registry: Registry) -> list[str]:
    rows = [f'{{{{"{item.name}", {item.spec_version}}}, Extension::{enumerator(item.name)}, {int(item.is_instance)}}},'
            for item in registry.extensions]
    return ["std::span<const ExtensionInfo> extensionInfos() {", "static constexpr ExtensionInfo kTable[] = {", *rows,
            "};", "return kTable;", "}"]


def supported_features(registry: Registry, features: FlatStructure) -> list[str]:
    if unknown := [name for name in registry.features if name not in features.members]:
        raise RegistryError(f"no offered version or extension has the feature {unknown[0]}")
    return ["Features supportedFeatures() {", "Features features;",
            *(f"features.{name} = VK_TRUE;" for name in registry.features), "return features;", "}"]


def generate(registry: Registry) -> dict[str, str]:
    core = "<vulkan/vulkan_core.h>"
    features, properties = FlatStructure(registry, "Features"), FlatStructure(registry, "Properties")
    types = [f"constexpr uint32_t kApiVersion = VK_MAKE_API_VERSION(0, {registry.version[0]}, {registry.version[1]}, "
             "VK_HEADER_VERSION);",
             "enum class Extension {", *(f"{enumerator(item.name)}," for item in registry.extensions), "Count };",
             *features.definition(), *properties.definition()]
    tables = [*extension_table(registry), *supported_features(registry, features), *features.table("featureFields"),
              *properties.table("propertyFields")]
    platform = '"api/platform_entry_points.h"'
    return {
        "entry_points.h": source_file([core], declarations(registry, of_platforms=False), True),
        "platform_entry_points.h": source_file(
            [core, *platform_includes(registry)], declarations(registry, of_platforms=True), True),
        "structure_types.h": source_file([core], structure_types(registry), True),
        "capability_types.h": source_file([core], types, True),
        "capability_tables.cpp": source_file(['"api/core/capabilities.h"', platform], tables, False),
        "entry_point_table.cpp": source_file(
            ['"api/entry_point_lookup.h"', '"api/entry_points.h"', '"api/guard.h"', platform],
            entry_point_table(registry), False),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("vk_xml", type=Path)
    parser.add_argument("capabilities", type=Path)
    parser.add_argument("output", type=Path, help="the folder to write to")
    arguments = parser.parse_args()
    try:
        files = generate(Registry(arguments.vk_xml, arguments.capabilities))
    except (RegistryError, OSError) as error:
        sys.exit(f"{arguments.capabilities}: {error}")
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        path = arguments.output / name
        # A file that keeps its time is not compiled again.
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
