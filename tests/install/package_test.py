"""The .deb and the tarball, unpacked, and an installation as find_package sees it."""

import os
import re
import shutil
import sys
import tarfile
import tempfile
import unittest
from pathlib import Path

from installing import (BUILDS_PORTABLY, CONSUMER, CONSUMER_TESTS, HEADERS, NOTHING_TOO_NEW, SCENE, UNSELECTED, VERSION,
                        make_packages, render, run_tests, tests_of, too_new_versions)
from programs import BUILD, SOURCE, run

sys.path.insert(0, str(SOURCE / "tests/clients"))
from client import ClientTest  # noqa: E402

PROGRAMS = ("frisket-gallery", "frisket-inspect", "frisket-run")
C_AND_CPP_RUNTIME = r"libc|libm|libgcc_s|libstdc\+\+|ld-linux.*"
# Linked in, or compiled in from headers.
INGREDIENTS = {"libastcenc-dev", "libcli11-dev", "libglm-dev", "libhwy-dev", "libpng-dev",
               "libwayland-dev", "libxcb1-dev", "libxxhash-dev",
               "libzstd-dev", "nlohmann-json3-dev", "zlib1g-dev"}
KHRONOS_HEADERS = {"Vulkan-Headers": "libvulkan-dev", "SPIRV-Headers": "spirv-headers"}


def setUpModule():
    global FOLDER, DEB, TARBALL, USR, UNPACKED
    run(SOURCE / "tools/setup", "libgl1-mesa-dri", "mesa-utils", timeout=None)
    FOLDER = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory())).resolve()
    # The packages must not depend on the umask of whoever makes them.
    umask = os.umask(0o077)
    DEB, TARBALL = make_packages(FOLDER / "packages")
    os.umask(umask)
    run("dpkg-deb", "--extract", DEB, FOLDER / "deb")
    USR = FOLDER / "deb/usr"
    run("tar", "--extract", "--preserve-permissions", "--file", TARBALL, "--directory", FOLDER)
    UNPACKED = (FOLDER / TARBALL.name.removesuffix(".tar.gz")).rename(FOLDER / "any folder, it's [here]")


def driver_in(prefix):
    (driver,) = prefix.rglob("libvulkan_frisket.so")
    return driver


def needs_of(file):
    """The libraries that it names, but for the C and C++ runtime."""
    names = re.findall(r"\(NEEDED\).*\[(.*)\.so", run("readelf", "--dynamic", file, LC_ALL="C")[0].decode())
    return {name for name in names if not re.fullmatch(C_AND_CPP_RUNTIME, name)}


def field(name):
    return run("dpkg-deb", "--field", DEB, name)[0].decode().strip()


def packages_in(name):
    return {entry.split()[0] for entry in field(name).split(",")}


class Both(unittest.TestCase):
    def test_the_programs_are_there(self):
        for prefix in (USR, UNPACKED):
            self.assertEqual(tuple(sorted(os.listdir(prefix / "bin"))), PROGRAMS)
            for name in PROGRAMS:
                self.assertEqual(run(prefix / "bin" / name, "--version")[0].decode(), f"{name} {VERSION}\n")
                self.assertIn(name, run(prefix / "bin" / name, "--help")[0].decode())

    def test_binaries_are_stripped_but_keep_the_build_id_of_the_code_cache(self):
        for prefix in (USR, UNPACKED):
            for file in (driver_in(prefix), prefix / "bin/frisket-gallery"):
                self.assertNotRegex(run("readelf", "--wide", "--sections", file)[0], rb"\.symtab|\.debug_")
            self.assertIn(b"NT_GNU_BUILD_ID", run("readelf", "--notes", driver_in(prefix))[0])

    def test_little_is_needed_of_the_machine(self):
        for prefix in (USR, UNPACKED):
            self.assertEqual(needs_of(driver_in(prefix)), {"libastcenc"})
            self.assertEqual(needs_of(prefix / "bin/frisket-gallery"), {"libvulkan", "libxcb"})

    def test_everyone_may_read_and_only_the_owner_may_write(self):
        for prefix in (USR, UNPACKED):
            files = [prefix, *prefix.rglob("*")]
            self.assertEqual([file for file in files if file.stat().st_mode & 0o066 != 0o044], [])

    def test_the_licences_are_those_of_the_packages_and_whole(self):
        for prefix in (USR, UNPACKED):
            folder = prefix / "share/doc/frisket/licences"
            shipped = {file.parent.name: file.read_bytes() for file in folder.glob("*/copyright")}
            self.assertLessEqual(INGREDIENTS, set(shipped))
            self.assertRegex(" ".join(shipped), r"llvm-\d+-dev")
            self.assertNotIn("libgtest-dev", shipped)
            for name, package in KHRONOS_HEADERS.items():
                text = shipped.pop(package if HEADERS == Path("/usr") else name)
                self.assertIn(b"Khronos", text)
                if (debians := HEADERS / "share/doc" / package / "copyright").exists():
                    self.assertEqual(text, debians.read_bytes())
            for package, text in shipped.items():
                self.assertEqual(text, Path("/usr/share/doc", package, "copyright").read_bytes())
            self.assertEqual((folder / "common/Apache-2.0").read_bytes(),
                             Path("/usr/share/common-licenses/Apache-2.0").read_bytes())

    def test_a_missing_licence_stops_packaging(self):
        documentation = shutil.copytree(USR / "share/doc/frisket/licences", FOLDER / "documentation")
        (documentation / "libhwy-dev/copyright").unlink()
        with self.assertRaisesRegex(AssertionError, "Cannot package.*the licence of libhwy-dev should be"):
            run(sys.executable, SOURCE / "cmake/collect_licences.py", "--build", BUILD, "--documentation",
                documentation, "--output", FOLDER / "licences", "vulkan_frisket")

    def test_headers_from_khronoss_repositories_bring_their_own_licences(self):
        sys.path.insert(0, str(SOURCE / "cmake"))
        from collect_licences import licences_of
        clone = FOLDER / "build/clone"
        (clone / "LICENSES").mkdir(parents=True)
        for name in ("LICENSE.md", "LICENSES/MIT.txt"):
            (clone / name).touch()
        files = {clone / "include/vulkan/vulkan.h", clone / "registry/vk.xml", Path("/usr/include/zlib.h")}
        self.assertEqual(licences_of(files, clone.parent, Path("/doc")),
                         {"Vulkan-Headers/copyright": clone / "LICENSE.md",
                          "Vulkan-Headers/LICENSES/MIT.txt": clone / "LICENSES/MIT.txt",
                          "zlib1g-dev/copyright": Path("/doc/zlib1g-dev/copyright")})


class Deb(unittest.TestCase):
    def test_its_dependencies(self):
        self.assertEqual((field("Package"), field("Version")), ("frisket", VERSION))
        self.assertEqual({re.sub(r"(?<=libastcenc).*", "", package) for package in packages_in("Depends")},
                         {"libastcenc", "libc6", "libgcc-s1", "libstdc++6", "libvulkan1", "libxcb1", "python3"})
        self.assertEqual(list(USR.rglob("libastcenc.*")), [])

    def test_it_brings_what_the_driver_opens_later_and_zink(self):
        opened = {name for file in (SOURCE / "src").rglob("*.cpp")
                  for name in re.findall(r'"(lib[\w-]+\.so\.\d+)"', file.read_text())}
        self.assertIn("libwayland-client.so.0", opened)
        brought = packages_in("Depends") | packages_in("Recommends")
        files = run("dpkg-query", "--listfiles", *brought)[0].decode().splitlines()
        self.assertLessEqual({*opened, "zink_dri.so"}, {Path(file).name for file in files})


class Tarball(unittest.TestCase):
    @unittest.skipUnless(BUILDS_PORTABLY, "packages for older systems are built on Debian 12")
    def test_it_needs_only_glibc_2_34_and_the_cpp_library_of_that_age(self):
        self.assertEqual(too_new_versions(UNPACKED), NOTHING_TOO_NEW)

    def test_it_has_no_date_owner_or_order_of_this_machine(self):
        with tarfile.open(TARBALL) as archive:
            self.assertEqual({(entry.mtime, entry.uid, entry.gid) for entry in archive}, {(946_684_800, 0, 0)})
            self.assertEqual(archive.getnames(), sorted(archive.getnames(), key=Path))
        self.assertEqual(TARBALL.read_bytes()[3:8], bytes(5), "gzip's header has a name or a date")

    def test_the_driver_takes_astcenc_from_beside_itself(self):
        found = re.search(r"libastcenc\S* => (.*) \(", run("ldd", driver_in(UNPACKED))[0].decode())
        self.assertIn(UNPACKED, Path(found[1]).resolve().parents)

    def test_it_renders_what_the_build_renders_also_through_a_link(self):
        (FOLDER / "link").symlink_to(UNPACKED / "bin/frisket-run")
        self.assertIn(str(UNPACKED), run(FOLDER / "link", "printenv", "VK_DRIVER_FILES")[0].decode())
        pictures = render(FOLDER / "theirs", SCENE, runner=FOLDER / "link", gallery=UNPACKED / "bin/frisket-gallery")
        self.assertTrue(pictures == render(FOLDER / "ours", SCENE))

    def test_the_loader_finds_it_among_a_users_own_files(self):
        summary, _ = run(*UNSELECTED, "vulkaninfo", "--summary", XDG_DATA_HOME=UNPACKED / "share")
        self.assertRegex(summary.decode(), r"deviceName += Frisket")

    def test_a_folder_that_the_loader_cannot_name_is_refused(self):
        moved = UNPACKED.rename(FOLDER / "a:b")
        self.addCleanup(moved.rename, UNPACKED)
        with self.assertRaisesRegex(AssertionError, "status 125\n.*colon"):
            run(moved / "bin/frisket-run", "true")


class OpenGl(ClientTest):
    def test_frisket_run_selects_it_for_one_program(self):
        self.assertRegex(self.output(*UNSELECTED, UNPACKED / "bin/frisket-run", "glxinfo", "-B"),
                         r"OpenGL renderer string: zink [^(]*\(Frisket")


class FindPackage(unittest.TestCase):
    def configure(self, prefix, version):
        build = Path(self.enterContext(tempfile.TemporaryDirectory()))
        run("cmake", "-S", CONSUMER, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DWANTED_VERSION={version}")
        return build

    def test_another_project_runs_its_tests_on_it(self):
        moved = UNPACKED.rename(FOLDER / "with spaces")
        self.addCleanup(moved.rename, UNPACKED)
        build = self.configure(moved, VERSION)
        run("cmake", "--build", build)
        self.assertEqual(tests_of(build), CONSUMER_TESTS)
        run_tests(build)

    def test_a_project_that_asks_for_the_first_release_finds_it(self):
        self.assertEqual(tests_of(self.configure(USR, "0.1")), CONSUMER_TESTS)

    def test_a_later_version_is_not_claimed(self):
        with self.assertRaisesRegex(AssertionError, f"version: {VERSION}"):
            self.configure(USR, "99")


if __name__ == "__main__":
    unittest.main()
