"""The step of action.yml that sets a job up, run as GitHub's runner would run it."""

import functools
import hashlib
import http.server
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

from installing import SCENE, SMALL, make_tarball
from programs import SOURCE, run

EXPRESSION = re.compile(r"\$\{\{ (.*?) \}\}")


def read_yaml(file):
    script = "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)"
    return json.loads(run("/usr/bin/python3", "-c", script, stdin=file.read_bytes())[0])


def setUpModule():
    global ACTION, TARBALL, CHECKSUM
    run(SOURCE / "tools/setup", "python3-yaml", timeout=None)
    ACTION = read_yaml(SOURCE / "action.yml")
    site = unittest.enterModuleContext(tempfile.TemporaryDirectory())
    TARBALL = make_tarball(Path(site, "us/it/releases/download/v1"))
    CHECKSUM = hashlib.sha256(TARBALL.read_bytes()).hexdigest()


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Job(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a job "))).resolve()
        self.variables = {"PATH": os.environ["PATH"], "RUNNER_TEMP": str(self.folder),
                          "GITHUB_ACTION_PATH": str(SOURCE),
                          **{f"GITHUB_{name}": str(self.folder / name) for name in ("ENV", "PATH", "OUTPUT")}}

    def set_up(self, server="", **inputs):
        """Returns the step's outputs. Its variables and its path then hold for step()."""
        inputs = {"packages": str(TARBALL.parent), **{name.replace("_", "-"): value for name, value in inputs.items()}}
        context = {"github.server_url": server, "github.action_repository": "us/it", "github.action_ref": "v1",
                   **{f"inputs.{name}": inputs.get(name, about["default"]) for name, about in ACTION["inputs"].items()}}
        step = ACTION["runs"]["steps"][0]
        self.step(step["run"], **{name: EXPRESSION.sub(lambda found: context[found[1]], value)
                                  for name, value in step["env"].items()})
        self.variables |= self.assignments("ENV")
        self.variables["PATH"] = ":".join([*(self.folder / "PATH").read_text().splitlines(), self.variables["PATH"]])
        return self.assignments("OUTPUT")

    def assignments(self, name):
        return dict(line.split("=", 1) for line in (self.folder / name).read_text().splitlines())

    def step(self, script, **variables):
        result = subprocess.run(["bash", "-eo", "pipefail", "-c", script], env={**self.variables, **variables},
                                cwd=self.folder, capture_output=True, text=True, timeout=300)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def refuses(self, cause, **arguments):
        with self.assertRaisesRegex(AssertionError, f"1 != 0 : tools/setup-job: .*{cause}"):
            self.set_up(**arguments)
        self.assertFalse((self.folder / "ENV").exists())

    def serve(self):
        handler = functools.partial(QuietHandler, directory=TARBALL.parents[5])
        server = self.enterContext(http.server.HTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}"

    def test_later_steps_run_on_frisket_and_fill_the_folder_that_is_cached(self):
        outputs = self.set_up()
        self.assertEqual(re.findall(r"deviceName += (\w+)", self.step("vulkaninfo --summary")), ["Frisket"])
        self.assertEqual(self.variables["MESA_LOADER_DRIVER_OVERRIDE"], "zink")
        self.step(f"frisket-run --require frisket-gallery render {SCENE} {SMALL} -o pictures")
        self.assertNotEqual(list(Path(outputs["cache-folder"]).glob("*.code")), [])
        self.assertIn(CHECKSUM[:16], outputs["cache-key"])
        self.assertEqual(set(re.findall(r"steps\.setup\.outputs\.([\w-]+)", json.dumps(ACTION))), set(outputs))

    def test_the_tarball_comes_from_the_release_by_default(self):
        server = self.serve()
        self.refuses("cannot get .*/elsewhere/frisket-.*404", packages=f"{server}/elsewhere")
        prefix = self.set_up(server, packages="")["prefix"]
        self.assertEqual(self.step("command -v frisket-run").strip(), f"{prefix}/bin/frisket-run")

    def test_a_pinned_checksum_must_hold(self):
        self.refuses(f"has the SHA-256 checksum {CHECKSUM}, not 0123", sha256="0123")
        self.assertIn("prefix", self.set_up(sha256=f"0123 {CHECKSUM.upper()}"))

    def test_a_damaged_tarball_is_refused(self):
        shutil.copy(f"{TARBALL}.sha256", self.folder)
        (self.folder / TARBALL.name).write_bytes(TARBALL.read_bytes()[:1000])
        self.refuses(f"not {CHECKSUM}", packages=str(self.folder))

    def test_the_options_of_frisket_run(self):
        self.refuses("unknown option --fast", options="--fast")
        self.refuses("selects no driver", options="--version")
        self.set_up(options="--claim-conformance --vulkan-only")
        self.assertEqual(self.variables["FRISKET_CLAIM_CONFORMANCE"], "on")
        self.assertNotIn("MESA_LOADER_DRIVER_OVERRIDE", self.variables)

    def test_a_job_without_a_code_cache_saves_none(self):
        self.variables["FRISKET_CACHE_DIR"] = "off"
        self.assertEqual(self.set_up()["cache-folder"], "")
        self.assertEqual(self.variables["FRISKET_CACHE_DIR"], "off")

    def test_only_missing_packages_are_installed(self):
        fakes = self.folder / "fakes"
        fakes.mkdir()
        for name, script in {"apt-get": 'echo "$@" >> apt.log', "sudo": 'exec "$@"'}.items():
            (fakes / name).write_text(f"#!/bin/sh\n{script}\n")
            (fakes / name).chmod(0o755)
        self.variables["PATH"] = f"{fakes}:{self.variables['PATH']}"
        self.set_up(apt_packages="libvulkan1 no-such-package")
        self.assertRegex((self.folder / "apt.log").read_text(), r"update\n.*install .*-- no-such-package\n$")

    def test_outside_a_job_it_says_so(self):
        del self.variables["GITHUB_ENV"]
        self.refuses("no GitHub job: GITHUB_ENV")

    def test_the_workflows_trial_of_the_packages_works(self):
        steps = read_yaml(SOURCE / ".github/workflows/packages.yml")["jobs"]["try"]["steps"]
        (inputs,) = (step["with"] for step in steps if step.get("uses") == "./")
        self.assertLessEqual(set(inputs), set(ACTION["inputs"]))
        (self.folder / inputs["packages"]).symlink_to(TARBALL.parent)
        self.set_up(**inputs)
        self.step(steps[-1]["run"])
        self.assertNotEqual(list(self.folder.glob("*/*.png")), [])


if __name__ == "__main__":
    unittest.main()
