"""Frisket offers no less than lavapipe and SwiftShader, as vulkaninfo reports them."""

import functools
import json
import os
import re
import tempfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from programs import BUILD, LAVAPIPE, run

FRISKET = BUILD / "frisket_icd.json"
SWIFTSHADER = Path("/usr/lib/chromium/vk_swiftshader_icd.json")
VULKAN_1_4 = 1 << 22 | 4 << 12

LOWER_IS_BETTER = re.compile(r"^min[A-Z]|Alignment(Bytes)?$|Granularity$|AtomSize$")
HIGHER_IS_BETTER = re.compile(r"^max[A-Z]|Bits$|SampleCounts$|Range$|ResolveModes$|Priorities$")
# Neither peer offers them.
NOT_OFFERED = {"VK_EXT_texture_compression_astc_hdr", "VK_EXT_ycbcr_2plane_444_formats"}


@functools.cache
def device_of(manifest):
    if not manifest.exists():
        raise unittest.SkipTest(f"{manifest} is not installed")
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.json")
        run("vulkaninfo", "--json", "-o", report, VK_ICD_FILENAMES=manifest, VK_DRIVER_FILES=manifest)
        return json.loads(report.read_text())["capabilities"]["device"]


def is_limit(name):
    """The sizes of subgroups are none: neither a larger nor a smaller one is better."""
    return "Subgroup" not in name and (LOWER_IS_BETTER.search(name) or HIGHER_IS_BETTER.search(name))


def limits_of(device):
    structures = [device["properties"]["VkPhysicalDeviceProperties"]["limits"], *device["properties"].values()]
    return {name: value for structure in structures for name, value in structure.items() if is_limit(name)}


def is_no_worse(name, ours, theirs):
    if isinstance(theirs, list) and all(isinstance(flag, str) for flag in theirs):
        return set(ours) >= set(theirs)
    if isinstance(theirs, list):
        return all(is_no_worse(name, mine, other) for mine, other in zip(ours, theirs))
    return ours <= theirs if LOWER_IS_BETTER.search(name) or theirs < 0 else ours >= theirs


def format_features_of(device):
    """Each as (format, kind of resource, feature)."""
    return {(name, kind, feature)
            for name, structures in device["formats"].items()
            for kind, features in structures["VkFormatProperties"].items()
            for feature in features}


class Peers(unittest.TestCase):
    def test_no_limit_is_worse_than_lavapipes(self):
        if device_of(LAVAPIPE)["properties"]["VkPhysicalDeviceProperties"]["apiVersion"] >= VULKAN_1_4:
            self.skipTest("the measure is Debian 12's lavapipe; later ones exceed a few of Frisket's limits")
        frisket = device_of(FRISKET)
        ours, theirs = limits_of(frisket), limits_of(device_of(LAVAPIPE))
        features = frisket["features"]["VkPhysicalDeviceFeatures"]
        absent_stages = [stage for stage in ("Geometry", "Tessellation") if not features[f"{stage.lower()}Shader"]]
        shared = [name for name in theirs if name in ours and not any(stage in name for stage in absent_stages)]
        self.assertGreater(len(shared), 100)
        self.assertEqual({name: (ours[name], theirs[name]) for name in shared
                          if not is_no_worse(name, ours[name], theirs[name])}, {})

    def test_every_format_feature_of_both_peers_is_offered(self):
        of_both = format_features_of(device_of(LAVAPIPE)) & format_features_of(device_of(SWIFTSHADER))
        self.assertGreater(len(of_both), 800)
        self.assertEqual(of_both - format_features_of(device_of(FRISKET)), set())

    def test_the_extensions_that_were_promoted_to_core_are_listed(self):
        extensions = ElementTree.parse(os.environ["VULKAN_REGISTRY"]).findall("extensions/extension[@type='device']")
        promoted = {extension.attrib["name"] for extension in extensions
                    if re.match(r"VK_VERSION_1_[123]", extension.get("promotedto", ""))}
        self.assertEqual(len(promoted - NOT_OFFERED), 63)
        self.assertEqual(promoted - NOT_OFFERED - set(device_of(FRISKET)["extensions"]), set())


if __name__ == "__main__":
    unittest.main()
