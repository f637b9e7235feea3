"""WebGL 2 in Chromium, and WebGPU in Dawn."""

import html
import json
import os
import re
import shutil
import unittest

from client import HERE, ClientTest
from programs import require_chromium

# Both draw the left half into the stencil, and then paint wherever the stencil is set.
HALF_PAINTED = "#" * 8 + "." * 8


class WebGl(ClientTest):
    def test_chromium_draws_through_the_stencil(self):
        require_chromium()
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        page = self.output("chromium", "--headless", *sandbox, f"--user-data-dir={self.folder}/profile",
                           "--no-first-run", "--disable-background-networking", "--disable-component-update",
                           "--disable-sync", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND",
                           "--enable-gpu", "--use-gl=angle", "--use-angle=vulkan", "--ignore-gpu-blocklist",
                           "--disable-gpu-driver-bug-workarounds", "--dump-dom", (HERE / "webgl.html").as_uri())
        result = json.loads(html.unescape(re.search(r"<output>(.*)</output>", page)[1]))
        self.assertIn("Frisket", result["renderer"])
        self.assertEqual(result["row"], HALF_PAINTED)


class WebGpu(ClientTest):
    packages = () if shutil.which("npm") else ("nodejs", "npm")

    def test_dawn_draws_through_the_stencil_and_counts(self):
        home = os.environ.get("HOME", self.folder)  # which has the user's settings for npm
        self.output("npm", "install", "--prefix", self.folder, "--ignore-scripts", "webgpu@0.6.2", HOME=home)
        script = shutil.copy(HERE / "webgpu.mjs", self.folder)
        result = json.loads(re.search(r"^{.*}$", self.output("node", script), re.MULTILINE)[0])
        self.assertIn("frisket", result["renderer"].lower())
        self.assertEqual(result["row"], HALF_PAINTED)
        self.assertEqual(result["queriesPassed"], [True, False])


if __name__ == "__main__":
    unittest.main()
