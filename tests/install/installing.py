"""What the tests of installing share."""

import json
import os
import platform
import re
from pathlib import Path

from programs import BUILD, SOURCE, run

CONSUMER = Path(__file__).resolve().parent / "consumer"
CONSUMER_TESTS = {"selected", "through_run", "through_inspect", "through_manifest", "not_selected"}
VERSION = (SOURCE / "VERSION").read_text().strip()
UNSELECTED = ("env", "-u", "VK_ICD_FILENAMES", "-u", "VK_DRIVER_FILES")
# Where the build found Khronos's headers.
HEADERS = Path(os.environ.get("HEADERS_PREFIX", SOURCE / "build-headers"))
SCENE = "shadows-z-fail"
SMALL = "--size=320x180"
# Debian 12's. What is built against a newer one needs that.
BUILDS_PORTABLY = platform.libc_ver() == ("glibc", "2.36")
# What every system with glibc 2.34 has: GCC 11's libraries.
NEWEST_VERSIONS = {"GLIBC": (2, 34), "GLIBCXX": (3, 4, 29), "CXXABI": (1, 3, 13), "GCC": (7, 0, 0)}
NOTHING_TOO_NEW = {"frisket-gallery": [], "frisket-run": [], "libastcenc": [], "libvulkan_frisket": []}


def make_packages(folder):
    """Returns the .deb and the tarball."""
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    (deb,), (tarball,) = folder.glob("*.deb"), folder.glob("*.tar.gz")
    return deb, tarball


def make_tarball(folder):
    """The wheel and the checksums lie beside it."""
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-G", "TGZ", "-B", folder)
    run(SOURCE / "tools/package", "--finish", folder)
    (tarball,) = folder.glob("*.tar.gz")
    return tarball


def too_new_versions(prefix):
    """For each binary under the prefix, the versions of symbols that it needs and a system with glibc 2.34 may lack."""
    def is_old(version):
        found = re.fullmatch(r"([A-Z]+)_([0-9.]+)", version)
        return found and tuple(map(int, found[2].split("."))) <= NEWEST_VERSIONS.get(found[1], ())

    result = {}
    for file in prefix.rglob("*"):
        if file.is_file() and not file.is_symlink() and file.read_bytes().startswith(b"\x7fELF"):
            listing = run("readelf", "--wide", "--version-info", "--dynamic", file, LC_ALL="C")[0].decode()
            needed = re.findall(r"Name: (\S+)", listing.partition("Version needs section")[2])
            assert needed, f"{file} needs no version"
            result[file.name.partition(".")[0]] = [name for name in needed if not is_old(name)]
            assert "(RELR)" not in listing, f"{file} has packed relocations"
    return result


def publish_source(repository):
    """Makes a git repository of the source as it is now, committed or not."""
    run("git", "init", "--quiet", "--bare", "--initial-branch=main", repository)
    # Newer releases of git would go on packing in the background, while the test removes the folder.
    git = ("git", "--git-dir", repository, "--work-tree", SOURCE, "-c", "user.name=test", "-c", "user.email=",
           "-c", "maintenance.auto=false")
    run(*git, "add", "--all", SOURCE)
    run(*git, "commit", "--quiet", "--no-gpg-sign", "--no-verify", "--message=Snapshot")


def pictures_in(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.png")}


def render(output, *scenes, runner=BUILD / "frisket-run", gallery=BUILD / "frisket-gallery"):
    """The pictures of the scenes (default: all), and of their stencil buffers."""
    run(runner, gallery, "render", *scenes, "--stencil", SMALL, "-o", output)
    pictures = pictures_in(output)
    assert pictures, "nothing was rendered"
    return pictures


def tests_of(build):
    return {test["name"] for test in json.loads(run("ctest", "--test-dir", build, "--show-only=json-v1")[0])["tests"]}


def run_tests(build):
    """With no driver to be found, but one that a test selects."""
    run("sh", "-c", 'ctest --test-dir "$0" --output-on-failure --no-tests=error >&2', build,
        VK_ICD_FILENAMES="/nowhere.json", VK_DRIVER_FILES="/nowhere.json")
