"""tools/bench with the lavapipe of Debian unstable as a peer."""

import json
import re
import unittest

from programs import BUILD, SOURCE, run
from unstable_client import ROOT, UnstableClientTest


class NewestPeer(UnstableClientTest):
    def test_it_is_among_the_default_peers_and_its_version_is_recorded(self):
        package = self.output("dpkg-query", "--show", "--showformat=${Version}", "mesa-vulkan-drivers")
        stdout, _ = run(SOURCE / "tools/bench", "--build", BUILD, "--scenes=tiny-frame", "--rounds=1", "--frames=2",
                        "--json", FRISKET_UNSTABLE_ROOT=ROOT.folder)
        result = json.loads(stdout)
        self.assertEqual(list(result["drivers"]), ["frisket", "lavapipe", "swiftshader", "lavapipe-newest"])
        mesa = re.match(r"[\d.]+", package)[0]
        self.assertRegex(result["drivers"]["lavapipe-newest"], f"llvmpipe.*Mesa {re.escape(mesa)}")
        self.assertNotEqual(result["drivers"]["lavapipe-newest"], result["drivers"]["lavapipe"])
        self.assertEqual(result["scenes"][0]["problems"], [])

    def test_it_draws_the_same_pictures_with_meshes_and_rays(self):
        stdout, _ = run(SOURCE / "tools/bench", "--build", BUILD, "--scenes=mesh-shadows,ray-shadows,ray-mirrors",
                        "--drivers=frisket,lavapipe-newest", "--rounds=1", "--frames=1", "--json",
                        FRISKET_UNSTABLE_ROOT=ROOT.folder)
        self.assertEqual([scene["problems"] for scene in json.loads(stdout)["scenes"]], [[], [], []])


if __name__ == "__main__":
    unittest.main()
