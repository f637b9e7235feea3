"""Frisket inside another project, through FetchContent from a git URL."""

import json
import os
import re
import shlex
import shutil
import tempfile
import unittest
from pathlib import Path

from installing import CONSUMER, CONSUMER_TESTS, HEADERS, publish_source, render, run_tests, tests_of
from programs import BUILD, run


def configure(folder, *options):
    """With the system's own compiler. Returns the build folder."""
    publish_source(folder / "frisket.git")
    if (HEADERS / "include/spirv").is_dir():  # This saves a download.
        options = (*options, f"-DFRISKET_HEADERS_DIR={HEADERS}")
    run("env", "-u", "CC", "-u", "CXX", "cmake", "-S", CONSUMER, "-B", folder / "build",
        f"-DFRISKET_URL={(folder / 'frisket.git').as_uri()}", *options)
    return folder / "build"


class Configured(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        query = folder / "build/.cmake/api/v1/query"
        query.mkdir(parents=True)
        (query / "codemodel-v2").touch()
        cls.build = configure(folder, "-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_CXX_FLAGS=-Ofast -Werror")
        replies = (query.parent / "reply").glob("target-*.json")
        # CMake 4 also lists the imported and interface targets, as abstract ones.
        cls.targets = {target["name"]: target for target in (json.loads(reply.read_text()) for reply in replies)
                       if not target.get("abstract")}
        cls.cache = dict(re.findall(r"^([\w-]+):\w+=(.*)", (cls.build / "CMakeCache.txt").read_text(), re.MULTILINE))

    def flags(self, target):
        fragments = self.targets[target]["compileGroups"][0]["compileCommandFragments"]
        return shlex.split(" ".join(part["fragment"] for part in fragments))

    def test_the_parent_keeps_its_flags(self):
        self.assertEqual(self.flags("expect_frisket"), ["-g", "-ffast-math", "-Werror=conversion"])
        link = self.targets["expect_frisket"]["link"]["commandFragments"]
        self.assertEqual(" ".join(part["fragment"] for part in link).split(), ["-g", "-lvulkan"])

    def test_the_parent_keeps_its_compiler_and_settings(self):
        self.assertEqual(self.cache["CMAKE_CXX_COMPILER"], shutil.which("c++"))
        self.assertEqual(self.cache["CMAKE_BUILD_TYPE"], "Debug")
        self.assertEqual(self.cache["CMAKE_CXX_FLAGS_RELEASE"], "-O3 -DNDEBUG")
        foreign = r"BUILD_TESTING|CPACK_|CMAKE_INSTALL_\w+DIR|CMAKE_PROJECT_VERSION|FRISKET_(CCACHE|CLANG|MOLD)"
        self.assertEqual([name for name in self.cache if re.match(foreign, name)], [])
        self.assertEqual([*self.build.glob("compile_commands.json"), *self.build.glob("CPack*")], [])

    def test_the_parent_gains_no_test_no_install_rule_and_no_program_but_the_launcher_and_a_step_of_the_build(self):
        self.assertEqual(tests_of(self.build), CONSUMER_TESTS)
        installing = [script.parent for script in self.build.rglob("cmake_install.cmake")
                      if "file(INSTALL" in script.read_text()]
        self.assertEqual(installing, [self.build])
        self.assertCountEqual([name for name, target in self.targets.items() if target["type"] == "EXECUTABLE"],
                              ["expect_frisket", "frisket-run", "frisket_snippet_maker"])

    def test_the_driver_is_optimised_and_exact_whatever_the_parent_asks(self):
        ours = [name for name in self.targets if name != "expect_frisket"]
        self.assertIn("frisket_render", ours)
        for name in ours:
            for kind, last in [("-O", "-O2"), ("-f(no-)?fast-math|-Ofast", "-fno-fast-math"),
                               ("-ffp-contract", "-ffp-contract=off"), ("-W(no-)?error", "-Wno-error")]:
                self.assertEqual([flag for flag in self.flags(name) if re.match(kind, flag)][-1], last, name)
            self.assertNotIn("-Werror=conversion", self.flags(name))

    def test_the_driver_leaves_the_floating_point_mode_of_its_host_alone(self):
        fragments = self.targets["vulkan_frisket"]["link"]["commandFragments"]
        flags = shlex.split(" ".join(part["fragment"] for part in fragments if part["role"] == "flags"))
        _, steps = run("c++", "-###", "-shared", *flags, "-xc++", os.devnull)
        self.assertIn("crtendS.o", steps)
        self.assertNotIn("crtfastmath.o", steps)

    def test_the_manifest_names_the_library_that_will_be_built(self):
        manifest = Path(self.cache["Frisket_MANIFEST"])
        self.assertEqual(manifest.parent / json.loads(manifest.read_text())["ICD"]["library_path"],
                         self.build / self.targets["vulkan_frisket"]["artifacts"][0]["path"])


class Built(unittest.TestCase):
    def test_with_no_build_type_it_runs_the_parents_tests_and_gives_the_same_pictures(self):
        # The place stays the same, so that ccache knows a second run.
        folder = BUILD / "tests" / "subproject"
        shutil.rmtree(folder, ignore_errors=True)
        build = configure(folder, "-GNinja", "-DCMAKE_CXX_COMPILER_LAUNCHER=ccache")
        run("sh", "-c", 'cmake --build "$0" --parallel "$1" -- -k0 >&2', build, str(len(os.sched_getaffinity(0))),
            timeout=3300)
        run_tests(build)
        ours = render(folder / "ours")
        theirs = render(folder / "theirs", runner=build / "_deps/frisket-build/frisket-run")
        self.assertEqual([name for name in ours if ours[name] != theirs.get(name)], [])


if __name__ == "__main__":
    unittest.main()
