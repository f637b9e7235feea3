"""Release 0.1.0 stays compatible: what was made for it, or by it, works with this build."""

import functools
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from interface import describe, from_text, member_paths, to_text, using
from peers_test import device_of, format_features_of, is_no_worse
from programs import BUILD, SOURCE, probe, run

COMMIT = "d906c4e"
# What interface.py finds in that release. The slow test checks that, and writes the file to the build folder.
STORED = from_text(Path(__file__).with_name("interface_0.1.0.txt").read_text())
OLD_SOURCE = BUILD / "tests" / "release" / COMMIT
OLD_BUILD = OLD_SOURCE / "build"
SMALL = "--size=320x180"


@functools.cache
def todays():
    return describe(SOURCE, BUILD)


def values_of(words):
    return {name: json.loads(value) for name, value in (word.split("=") for word in words)}


class Interface(unittest.TestCase):
    """Against the stored lists, so this needs no build of the release."""

    maxDiff = None

    def test_no_name_is_gone(self):
        self.assertEqual(set(STORED), set(todays()))
        for kind in set(STORED) - {"limits"}:
            with self.subTest(kind):
                self.assertGreater(len(STORED[kind]), 5)
                self.assertEqual(STORED[kind] - todays()[kind], set())

    def test_no_limit_is_worse(self):
        old, new = values_of(STORED["limits"]), values_of(todays()["limits"])
        self.assertGreater(len(old), 100)
        self.assertEqual({name: (value, new.get(name)) for name, value in old.items()
                          if name not in new or not is_no_worse(name, new[name], value)}, {})

    def test_each_setting_takes_its_values_and_refuses_another(self):
        def complaints(**variables):
            return re.findall(r"FRISKET_\w+", run("vulkaninfo", "--summary", **variables)[1])

        values = {}
        for name, value in (word.split("=") for word in sorted(STORED["settings"]) if "=" in word):
            values.setdefault(name, []).append(value)
        for turn in range(max(map(len, values.values()))):
            self.assertEqual(complaints(**{name: each[turn % len(each)] for name, each in values.items()}), [])
        # Any word names a folder, and the inspector's settings count only while it runs.
        names = {name for name in values if not name.endswith("_DIR") and "INSPECT" not in name}
        self.assertEqual(set(complaints(**dict.fromkeys(names, "nonsense"))), names)


def build_release():
    """It stays in the build folder for the next run."""
    if subprocess.run(["git", "-C", SOURCE, "cat-file", "-e", f"{COMMIT}^{{commit}}"], capture_output=True).returncode:
        raise unittest.SkipTest(f"the release's commit {COMMIT} is missing: this is a shallow clone, or no clone at "
                                "all. `git fetch --unshallow` gets it.")
    done = OLD_SOURCE / "built"
    if done.exists():
        return
    OLD_SOURCE.mkdir(parents=True, exist_ok=True)
    run("tar", "-x", "-C", OLD_SOURCE, stdin=run("git", "-C", SOURCE, "archive", COMMIT)[0])
    run("cmake", "-S", OLD_SOURCE, "--preset", "release", "-DFRISKET_BUILD_TESTS=OFF")
    subprocess.run(["cmake", "--build", OLD_BUILD, "--parallel", str(len(os.sched_getaffinity(0)))], check=True)
    done.touch()


class Built(unittest.TestCase):
    """Against the release itself, built from the repository's history."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        build_release()

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_the_stored_lists_are_the_releases(self):
        interface = describe(OLD_SOURCE, OLD_BUILD)
        (OLD_SOURCE.parent / "interface_0.1.0.txt").write_text(to_text(interface))
        self.assertEqual(STORED, interface)

    def test_no_format_has_lost_a_feature(self):
        old, new = (format_features_of(device_of(build / "frisket_icd.json")) for build in (OLD_BUILD, BUILD))
        self.assertGreater(len(old), 800)
        self.assertEqual(old - new, set())

    def test_its_gallery_draws_the_same_pictures_and_the_very_same_stencil(self):
        for name, build in (("old", OLD_BUILD), ("new", BUILD)):
            run(OLD_BUILD / "frisket-gallery", "render", "--stencil", SMALL, "-o", self.folder / name, timeout=1800,
                **using(build))
        pictures = sorted((self.folder / "old").glob("*.png"))
        self.assertGreater(len(pictures), 50)
        for old in pictures:
            new = self.folder / "new" / old.name
            with self.subTest(old.name):
                if old.name.endswith(".stencil.png"):
                    self.assertTrue(old.read_bytes() == new.read_bytes(), "the stencil differs")
                else:
                    run(OLD_BUILD / "frisket-gallery", "compare", old, new)

    def test_both_can_share_the_folder_of_a_code_cache(self):
        def draw(build, cache=self.folder):
            image, log = probe("image", FRISKET_CACHE_DIR=cache, FRISKET_LOG="info", **using(build))
            self.assertNotRegex(log, "warning|error")
            return image, " to IR " in log if build == BUILD else "compiled" in log

        old_image, old_compiles = draw(OLD_BUILD)
        new_image, _ = draw(BUILD, "off")
        self.assertTrue(old_compiles)
        self.assertTrue(draw(BUILD) == (new_image, True), "this build took the release's code")
        self.assertTrue(draw(BUILD) == (new_image, False), "this build did not find its own code")
        self.assertTrue(draw(OLD_BUILD) == (old_image, False), "the release did not find its own code")

    def test_its_pipeline_cache_is_taken_for_an_empty_one(self):
        def data_after(build, initial):
            return probe("pipeline-cache", stdin=initial, FRISKET_CACHE_DIR="off", FRISKET_TIER="quick",
                         **using(build))[0]

        old, new = data_after(OLD_BUILD, b""), data_after(BUILD, b"")
        header, uuid = slice(0, 16), slice(16, 32)
        self.assertGreater(len(old), 100)
        self.assertEqual(old[header], new[header])
        self.assertNotEqual(old[uuid], new[uuid])
        self.assertEqual(data_after(BUILD, old), new)
        # A program may put the right header before data that it has kept.
        self.assertEqual(data_after(BUILD, new[:uuid.stop] + old[uuid.stop:]), new)

    def test_its_reports_open_and_equal_todays(self):
        scene = [OLD_BUILD / "frisket-gallery", "render", "stencil-fill", SMALL, "-o", self.folder]
        for name, build in (("old", OLD_BUILD), ("new", BUILD)):
            run(build / "frisket-inspect", "--output", self.folder / f"{name}.html", "--frames", "1", "--pixel", "9,9",
                "--layer", "0", "--sample", "0", "--max-size", "8", "--", *scene)
        old, new = self.folder / "old.json", self.folder / "new.json"
        self.assertEqual(json.loads(old.read_text())["version"], 1)
        self.assertEqual(member_paths(json.loads(old.read_text())) - member_paths(json.loads(new.read_text())), set())
        run(BUILD / "frisket-inspect", "--open", old, "-o", self.folder / "opened.html")
        verdict, _ = run(BUILD / "frisket-inspect", "--diff", old, new, "-o", self.folder / "diff.html")
        self.assertIn(b"The runs have the same pictures", verdict)

    def test_its_benchmark_times_this_build_and_the_results_have_lost_no_member(self):
        def results(source):
            return json.loads(run(source / "tools/bench", "--build", BUILD, "--scenes", "tiny-frame,compile",
                                  "--drivers", "frisket,lavapipe", "--rounds", "1", "--frames", "2", "--json")[0])

        old, new = results(OLD_SOURCE), results(SOURCE)
        self.assertEqual(old["version"], new["version"])
        self.assertEqual(member_paths(old) - member_paths(new), set())

    def test_its_cts_lists_choose_the_same_cases(self):
        """Of a suite that has a case for each line of those lists."""
        lists = sorted(set((OLD_SOURCE / "cts-lists").glob("*.txt")) - {OLD_SOURCE / "cts-lists/expected-failures.txt"})
        lines = {line.strip("!") for file in lists for line in re.sub("#.*", "", file.read_text()).split()}
        cases = {"dEQP-VK." + line.removeprefix("dEQP-VK.").replace("*", "x") + ".case" for line in lines}
        deqp = self.folder / "deqp-vk"
        listing = "".join(f"TEST: {case}\n" for case in sorted(cases))
        deqp.write_text(f"#!{sys.executable}\nprint({listing!r})")
        deqp.chmod(0o755)

        def chosen(source, name):
            return set(run(source / "tools/cts", "--deqp", deqp, "--icd", BUILD / "frisket_icd.json", "--expect",
                           OLD_SOURCE / "cts-lists/expected-failures.txt", "--list", "--ignore-missing", name,
                           XDG_CACHE_HOME=self.folder)[0].split())

        for file in lists:
            with self.subTest(file.stem):
                old = chosen(OLD_SOURCE, file)
                self.assertTrue(old)
                self.assertEqual(chosen(SOURCE, file), old)
                self.assertEqual(old - chosen(SOURCE, file.stem), set())

    def test_a_project_that_was_written_for_its_cmake_package_passes_its_tests(self):
        run("cmake", "--install", BUILD, "--prefix", self.folder / "prefix")
        consumer = self.folder / "consumer"
        run("cmake", "-G", "Ninja", "-S", OLD_SOURCE / "tests/install/consumer", "-B", consumer, "-DWANTED_VERSION=0.1",
            f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}")
        run("cmake", "--build", consumer)
        report, _ = run("ctest", "--test-dir", consumer, **using(Path("/nowhere")))
        self.assertIn(b"0 tests failed out of 5", report)


if __name__ == "__main__":
    unittest.main()
