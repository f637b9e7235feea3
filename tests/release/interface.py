"""The names that programs and scripts may rely on, as one build of Frisket has them: a set of words for each kind."""

import ctypes
import json
import os
import re
import sys
import textwrap
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from programs import run

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "clients"))

from peers_test import device_of, limits_of  # noqa: E402

GALLERY_COMMANDS = ("list", "render", "play", "measure", "compare")
TOOLS = ("bench", "cts", "demo", "lint", "sanitize", "test")


def using(build):
    return {"VK_ICD_FILENAMES": build / "frisket_icd.json", "VK_DRIVER_FILES": build / "frisket_icd.json"}


class Extension(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char * 256), ("version", ctypes.c_uint32)]


class ApplicationInfo(ctypes.Structure):
    _fields_ = [("sType", ctypes.c_int), ("next", ctypes.c_void_p), ("name", ctypes.c_char_p),
                ("version", ctypes.c_uint32), ("engine", ctypes.c_char_p), ("engineVersion", ctypes.c_uint32),
                ("apiVersion", ctypes.c_uint32)]


class InstanceInfo(ctypes.Structure):
    _fields_ = [("sType", ctypes.c_int), ("next", ctypes.c_void_p), ("flags", ctypes.c_uint32),
                ("application", ctypes.POINTER(ApplicationInfo)), ("layerCount", ctypes.c_uint32),
                ("layers", ctypes.c_void_p), ("extensionCount", ctypes.c_uint32), ("extensions", ctypes.c_void_p)]


def instance_names(build):
    """The entry points and the instance extensions, from the library itself: the loader has some of its own."""
    library = ctypes.CDLL(str(build / "libvulkan_frisket.so"))
    library.vk_icdNegotiateLoaderICDInterfaceVersion(ctypes.byref(ctypes.c_uint32(5)))
    find = library.vk_icdGetInstanceProcAddr
    find.restype, find.argtypes = ctypes.c_void_p, [ctypes.c_void_p, ctypes.c_char_p]

    def call(instance, name, *arguments):
        return ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * len(arguments))(find(instance, name))(*arguments)

    count, offered = ctypes.c_uint32(100), (Extension * 100)()
    assert call(None, b"vkEnumerateInstanceExtensionProperties", None, ctypes.byref(count), offered) == 0
    extensions = [extension.name for extension in offered[:count.value]]
    enabled = (ctypes.c_char_p * len(extensions))(*extensions)
    info = InstanceInfo(sType=1, application=ctypes.pointer(ApplicationInfo(apiVersion=1 << 22 | 3 << 12)),
                        extensionCount=len(extensions), extensions=ctypes.addressof(enabled))
    instance = ctypes.c_void_p()
    assert call(None, b"vkCreateInstance", ctypes.byref(info), None, ctypes.byref(instance)) == 0
    registry = ElementTree.parse(os.environ["VULKAN_REGISTRY"])
    commands = {each.get("name") or each.findtext("proto/name") for each in registry.findall("commands/command")}
    found = {name for name in commands if find(instance, name.encode()) or find(None, name.encode())}
    call(instance, b"vkDestroyInstance", instance, None)
    return found, {name.decode() for name in extensions}


def flags(source, build):
    commands = {f"tools/{name}": [source / "tools" / name] for name in TOOLS}
    commands |= {name: [build / name] for name in ("frisket-run", "frisket-inspect", "frisket-gallery")}
    commands |= {name: [build / "frisket-gallery", name] for name in GALLERY_COMMANDS}
    return {f"{name}:{flag}" for name, command in commands.items()
            for flag in re.findall(r"(?<![\w-])(--[a-z][a-z-]*[a-z]|-[a-z])(?![\w-])",
                                   run(*command, "--help")[0].decode())}


def settings(source):
    """Each with every word or bound that the manual gives for it, or else alone."""
    rows = re.findall(r"^\| `(FRISKET_\w+)` \| (.*?) \|", (source / "docs/settings.md").read_text(), re.MULTILINE)
    return {f"{name}={value}" if value else name for name, text in rows
            for value in re.findall(r"\b\d+\b|(?<=`)[a-z][a-z0-9]*(?=`)", text) or [""]}


def member_paths(value, path=""):
    """Of JSON, with the type of each."""
    if isinstance(value, list):
        return {each for item in value for each in member_paths(item, f"{path}[]")}
    if isinstance(value, dict):
        return {each for name, member in value.items() for each in member_paths(member, f"{path}.{name}")}
    return {f"{path}:{'number' if type(value) in (int, float) else type(value).__name__}"}


def limit_word(name, value):
    """An extent becomes a list."""
    return f"{name}={json.dumps(list(value.values()) if isinstance(value, dict) else value, separators=(',', ':'))}"


def describe(source, build):
    device = device_of(build / "frisket_icd.json")
    entry_points, instance_extensions = instance_names(build)
    scenes = json.loads(run(build / "frisket-gallery", "list", "--json")[0])
    measured = json.loads(run(build / "frisket-gallery", "measure", "tiny-frame", "--frames=1", **using(build))[0])
    return {
        "entry points": entry_points,
        "extensions": instance_extensions | set(device["extensions"]),
        "features": {name for members in device["features"].values() for name, value in members.items()
                     if value is True},
        "limits": {limit_word(*limit) for limit in limits_of(device).items()},
        "settings": settings(source),
        "flags": flags(source, build),
        "scenes": {f"{scene['group']}/{scene['name']}" for scene in scenes},
        "gallery JSON": member_paths(scenes, "list") | member_paths(measured, "measure"),
        "CTS lists": {file.stem for file in (source / "cts-lists").glob("*.txt")},
    }


def to_text(interface):
    return "".join(f"[{kind}]\n" + textwrap.fill(" ".join(sorted(words)), 120, break_long_words=False,
                                                 break_on_hyphens=False) + "\n" for kind, words in interface.items())


def from_text(text):
    parts = re.split(r"^\[([A-Za-z ]+)\]$", text, flags=re.MULTILINE)
    return {kind: set(words.split()) for kind, words in zip(parts[1::2], parts[2::2])}
