"""The Python wheel as pip installs it, with its programs and its option of pytest."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from installing import BUILDS_PORTABLY, SCENE, SMALL, UNSELECTED, VERSION, make_tarball, render
from programs import BUILD, SOURCE, environment, run

sys.path.insert(0, str(SOURCE / "tools"))
from pip_package.make_wheel import platform_tag  # noqa: E402

PYTHON = "/usr/bin/python3"  # the one that sees Debian's pytest
# Vulkan from Python, as a binding does it. The numbers are those of VkStructureType.
VULKAN = """
import ctypes, struct

def address(data):
    return ctypes.addressof(data)

def structure(layout, *fields):
    return ctypes.create_string_buffer(struct.pack(layout, *fields))

loader = ctypes.CDLL("libvulkan.so.1")
instance, physical = ctypes.c_void_p(), ctypes.c_void_p()
assert loader.vkCreateInstance(structure("IPIPIPIP", 1, *[0] * 7), None, ctypes.byref(instance)) == 0
assert loader.vkEnumeratePhysicalDevices(instance, ctypes.byref(ctypes.c_uint(1)), ctypes.byref(physical)) == 0

def type_and_name():
    properties = ctypes.create_string_buffer(1024)
    loader.vkGetPhysicalDeviceProperties(physical, properties)
    return struct.unpack_from("I7s", properties, 16)

def make_device():
    priority = structure("f", 1)
    queue = structure("IPIIIP", 2, 0, 0, 0, 1, address(priority))
    info = structure("IPIIPIPIPP", 3, 0, 0, 1, address(queue), *[0] * 5)
    return loader.vkCreateDevice(physical, info, None, ctypes.byref(ctypes.c_void_p()))
"""
DRAWS = "import vulkan\ndef test_device(): assert vulkan.make_device() == 0\n"
DRAWS_NOTHING = "def test_sum(): assert sum([1, 2]) == 3\n"
NO_DEVICE = "the tests made no device on Frisket"


def setUpModule():
    global FOLDER, TARBALL, WHEEL, BIN
    run(SOURCE / "tools/setup", "python3-venv", "python3-pytest-xdist", "libgl1-mesa-dri", "mesa-utils", timeout=None)
    FOLDER = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory())).resolve()
    TARBALL = make_tarball(FOLDER / "packages")
    (WHEEL,) = TARBALL.parent.glob("*.whl")
    run(PYTHON, "-m", "venv", "--system-site-packages", "--without-pip", FOLDER / "a venv")
    BIN = FOLDER / "a venv/bin"
    run(BIN / "python", "-m", "pip", "install", "--no-index", "--disable-pip-version-check", WHEEL)


class Making(unittest.TestCase):
    def test_every_package_has_its_checksum(self):
        names = [f"{package.name}.sha256" for package in (TARBALL, WHEEL)]
        report, _ = run("env", f"--chdir={WHEEL.parent}", "sha256sum", "--check", *names, LC_ALL="C")
        self.assertEqual(report.decode(), f"{TARBALL.name}: OK\n{WHEEL.name}: OK\n")

    @unittest.skipUnless(BUILDS_PORTABLY, "packages for older systems are built on Debian 12")
    def test_it_is_for_any_system_with_glibc_2_34(self):
        self.assertRegex(WHEEL.name, r"-py3-none-manylinux_2_34_\w+\.whl")

    def test_one_tarball_gives_one_wheel(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copyfile(TARBALL, folder / TARBALL.name)
        run(SOURCE / "tools/package", "--finish", folder, TZ="Asia/Tokyo")
        self.assertTrue((folder / WHEEL.name).read_bytes() == WHEEL.read_bytes())

    def test_the_tag_names_the_oldest_system_that_has_every_symbol(self):
        for versions, tag in [("GLIBC_2.2.5 GLIBC_2.34 GLIBCXX_3.4 GLIBCXX_3.4.29", "manylinux_2_34"),
                              ("GLIBC_2.34 GLIBCXX_3.4.30", "manylinux_2_35"),
                              ("GLIBC_ABI_DT_RELR GLIBCXX_3.4.30", "manylinux_2_36"),
                              ("GLIBC_2.38 GLIBCXX_3.4.30", "manylinux_2_38"),
                              ("GLIBC_2.38 GLIBCXX_3.4.32", "manylinux_2_39"),
                              ("GLIBCXX_3.4.99 GLIBC_2.34", "linux")]:
            self.assertEqual(platform_tag(versions.split(), "aarch64"), f"{tag}_aarch64")

    def test_a_missing_or_damaged_tarball_is_refused(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        with self.assertRaisesRegex(AssertionError, "status 1\ntools/package: .* has no frisket-"):
            run(SOURCE / "tools/package", "--finish", folder)
        (folder / TARBALL.name).write_bytes(TARBALL.read_bytes()[:100_000])
        with self.assertRaisesRegex(AssertionError, "status 1\ntools/package: cannot read"):
            run(SOURCE / "tools/package", "--finish", folder)
        self.assertEqual(list(folder.glob("*.whl")), [])


class Programs(unittest.TestCase):
    def test_frisket_run_draws_with_the_wheels_driver(self):
        manifest, _ = run(BIN / "frisket-run", "printenv", "VK_DRIVER_FILES")
        self.assertIn(BIN.parent, Path(manifest.decode().strip()).parents)
        self.assertTrue(render(FOLDER / "theirs", SCENE, runner=BIN / "frisket-run") == render(FOLDER / "ours", SCENE))

    def test_it_runs_vkcube_and_opengl(self):
        display = (*UNSELECTED, "xvfb-run", "-a", BIN / "frisket-run", "--require")
        self.assertIn("Frisket", "".join(map(str, run(*display, "vkcube", "--c", "3"))))
        self.assertRegex(run(*display, "glxinfo", "-B")[0], rb"OpenGL renderer string: zink [^(]*\(Frisket")

    def test_the_program_does_not_inherit_pythons_signals(self):
        status, _ = run(BIN / "frisket-run", "--quiet", "grep", "SigIgn", "/proc/self/status")
        self.assertEqual(int(status.split()[1], 16) >> (signal.SIGPIPE - 1) & 1, 0)

    def test_frisket_inspect_writes_a_report(self):
        self.assertEqual(run(BIN / "frisket-inspect", "--version")[0].decode(), f"frisket-inspect {VERSION}\n")
        run(BIN / "frisket-inspect", "-o", FOLDER / "report.html", "--",
            BUILD / "frisket-gallery", "render", SCENE, SMALL, "-o", FOLDER / "inspected")
        self.assertIn("stencil", (FOLDER / "report.html").read_text())


class Pytest(unittest.TestCase):
    def pytest(self, tests, *options, conftest="", through=()):
        """Returns the status and the output. No driver is to be found but one that the option selects."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, text in {"vulkan.py": VULKAN, "conftest.py": conftest, "test_it.py": tests}.items():
            (folder / name).write_text(text)
        result = subprocess.run([*through, BIN / "python", "-m", "pytest", *options], cwd=folder, text=True,
                                env=environment(VK_ICD_FILENAMES=os.devnull, VK_DRIVER_FILES=os.devnull),
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=300)
        return result.returncode, result.stdout

    def check(self, status, text, *arguments, **keywords):
        found, output = self.pytest(*arguments, **keywords)
        self.assertIn(text, output)
        self.assertEqual(found, status, output)

    def test_a_suite_runs_on_frisket_from_its_conftest_on(self):
        self.check(0, "1 passed", DRAWS, "--frisket", conftest="import vulkan")

    def test_without_the_option_nothing_is_selected_or_checked(self):
        self.check(2, "vkCreateInstance", DRAWS)
        self.check(0, "1 passed", DRAWS_NOTHING)

    def test_a_suite_that_never_reaches_the_driver_fails(self):
        status, output = self.pytest(DRAWS_NOTHING, "--frisket")
        self.assertRegex(output, f"1 passed.*\n.*{NO_DEVICE}.*\nThey never reached the driver")
        self.assertEqual(status, 1)

    def test_so_does_one_that_only_asks_about_it(self):
        self.check(1, "--frisket-claim-conformance", "import vulkan\n" + DRAWS_NOTHING, "--frisket")

    def test_listing_the_tests_needs_no_device(self):
        self.check(0, "test_sum", DRAWS_NOTHING, "--frisket", "--collect-only")

    def test_the_workers_of_xdist_count(self):
        self.check(0, "1 passed", DRAWS, "--frisket", "-n1")
        self.check(1, NO_DEVICE, DRAWS_NOTHING, "--frisket", "-n1")

    def test_a_frisket_run_around_it_sees_the_device(self):
        self.check(0, "1 passed", DRAWS, "--frisket", through=(BIN / "frisket-run", "--require"))

    def test_the_options_of_frisket_run(self):
        asks = DRAWS + "def test_type(): assert vulkan.type_and_name() == (2, b'Frisket')\n"
        self.check(0, "2 passed", asks, "--frisket", "--frisket-device-type=discrete")
        self.check(4, "not 'abacus'", DRAWS, "--frisket", "--frisket-device-type=abacus")
        self.check(4, "--frisket-claim-conformance needs --frisket", DRAWS, "--frisket-claim-conformance")


if __name__ == "__main__":
    unittest.main()
