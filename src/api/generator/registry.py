"""Reads the part of vk.xml that the driver offers, as the files of capabilities/ name it."""

import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element

# The CTS asks it for the commands that set the state of other extensions, whether those are offered or not.
WITH_ALL_ITS_COMMANDS = "VK_EXT_shader_object"


class RegistryError(Exception):
    pass


@dataclass(frozen=True)
class Variable:
    """A parameter or a member."""

    name: str
    type: str
    declaration: str
    length: str = ""  # of a pointer to a list: the variable that counts its items


@dataclass(frozen=True)
class Extension:
    name: str
    is_instance: bool
    spec_version: str


@dataclass
class Command:
    name: str
    core_name: str  # differs for an alias
    result: str
    parameters: list[Variable]
    platform: str
    core_version: tuple[int, ...] = (0, 0)  # the first that has it
    extensions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Structure:
    name: str
    structure_type: str
    extends: list[str]
    members: list[Variable]  # without sType and pNext


def read_capabilities(folder: Path) -> dict[str, list[str]]:
    """The words under each [heading], of all files."""
    text = "\n".join(path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.txt")))
    sections: dict[str, list[str]] = {}
    words: list[str] = []
    for word in re.sub("#.*", "", text).split():
        if word.startswith("["):
            words = sections.setdefault(word.strip("[]"), [])
        else:
            words.append(word)
    return sections


def vulkan_children(parent: Element, path: str) -> list[Element]:
    """Newer registries also describe Vulkan SC."""
    return [child for child in parent.findall(path) if "vulkan" in child.get("api", "vulkan").split(",")]


def read_variable(element: Element) -> Variable:
    text = (element.text or "") + "".join(
        ("" if child.tag == "comment" else child.text or "") + (child.tail or "") for child in element)
    return Variable(element.findtext("name", ""), element.findtext("type", ""), " ".join(text.split()),
                    element.get("len", ""))


def version_of(number: str) -> tuple[int, ...]:
    return tuple(map(int, number.split(".")))


class Registry:
    def __init__(self, vk_xml: Path, capabilities: Path) -> None:
        root = ElementTree.parse(vk_xml).getroot()
        sections = read_capabilities(capabilities)
        self.version = version_of(sections["version"][0])
        self.features = sections["features"]
        self.extensions: list[Extension] = []
        self.commands: dict[str, Command] = {}
        self.structures: dict[str, Structure] = {}
        self._types = {item.get("name", ""): item for item in vulkan_children(root, "types/type")}
        self._commands = {item.get("name") or item.findtext("proto/name", ""): item
                          for item in vulkan_children(root, "commands/command")}

        versions = [item for item in vulkan_children(root, "feature")
                    if version_of(item.get("number", "")) <= self.version]
        self._offered = {item.get("name", "") for item in versions} | set(sections["extensions"])
        for version in versions:
            self._add_requirements(version)
        known = {item.get("name"): item for item in root.findall("extensions/extension")}
        for name in sorted(sections["extensions"]):
            if name not in known:
                raise RegistryError(f"{vk_xml} has no extension {name}")
            self._add_extension(name, known[name])

    def members(self, structure: str) -> list[Variable]:
        variables = map(read_variable, vulkan_children(self._types[structure], "member"))
        return [variable for variable in variables if variable.name not in ("sType", "pNext")]

    def _add_extension(self, name: str, element: Element) -> None:
        constants = [item.get("name", "") for item in element.findall("require/enum") if item.get("value")]
        version_name = next(constant for constant in constants if constant.endswith("_SPEC_VERSION"))
        self.extensions.append(Extension(name, element.get("type") == "instance", version_name))
        self._add_requirements(element)

    def _holds(self, condition: str) -> bool:
        """Evaluates names joined by + (and) and , (or), from left to right."""
        while (group := re.search(r"\(([^()]*)\)", condition)) is not None:
            condition = condition.replace(group[0], "true" if self._holds(group[1]) else "false")
        result = False
        for operator, name in re.findall(r"([+,]?)([\w:]+)", condition):
            value = name == "true" or name in self._offered
            result = (result and value) if operator == "+" else (result or value)
        return result

    def _add_requirements(self, provider: Element) -> None:
        for block in vulkan_children(provider, "require"):
            holds = all(self._holds(block.get(key, "true")) for key in ("depends", "extension", "feature"))
            if holds or provider.get("name") == WITH_ALL_ITS_COMMANDS:
                for item in block.findall("command"):
                    self._add_command(item.get("name", ""), provider)
            if holds and not provider.get("platform"):
                for item in block.findall("type"):
                    self._add_structure(item.get("name", ""))

    def _add_command(self, name: str, provider: Element) -> None:
        core_name = self._commands[name].get("alias", name)
        element = self._commands[core_name]
        parameters = [read_variable(item) for item in vulkan_children(element, "param")]
        command = self.commands.setdefault(name, Command(
            name, core_name, element.findtext("proto/type", ""), parameters, provider.get("platform", "")))
        if provider.tag == "feature":
            command.core_version = version_of(provider.get("number", ""))
        else:
            command.extensions.append(provider.get("name", ""))

    def _add_structure(self, name: str) -> None:
        element = self._types.get(name)
        if element is None:
            return
        if alias := element.get("alias"):
            self._add_structure(alias)
        elif (first := element.find("member[@values]")) is not None:
            extends = element.get("structextends", "").split(",")
            self.structures[name] = Structure(name, first.get("values", ""), extends, self.members(name))
