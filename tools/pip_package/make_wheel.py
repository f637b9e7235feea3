"""Makes a wheel of the tarball's files. Equal files give an equal wheel, byte for byte."""

import base64
import hashlib
import os
import re
import stat
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

MODULES = Path(__file__).resolve().with_name("frisket")
TARBALL_NAME = re.compile(r"frisket-(?P<version>[0-9.]+)-linux-(?P<architecture>\w+)\.tar\.gz")
LEFT_OUT = re.compile(r"bin/frisket-gallery|lib.*/cmake/.*")
ENTRY_POINTS = """[console_scripts]
frisket-inspect = frisket:_inspect
frisket-run = frisket:_run

[pytest11]
frisket = frisket.pytest_plugin
"""
METADATA = """Metadata-Version: 2.1
Name: frisket
Version: {version}
Summary: A Vulkan driver that runs on the CPU
Requires-Python: >=3.11
Classifier: Framework :: Pytest
"""
# A manylinux tag names only glibc, but also promises the C++ library of the distributions that have that glibc.
# For each minor version of glibc: the newest GLIBCXX_3.4.x that all of them have.
GLIBCXX_BY_GLIBC = {34: 29, 35: 30, 39: 33}
# Packed relocations have a version with a name instead of a number.
GLIBC_OF_PACKED_RELOCATIONS = 36


class WheelError(Exception):
    pass


@dataclass(frozen=True)
class File:
    contents: bytes
    is_program: bool = False


def platform_tag(versions: Iterable[str], architecture: str) -> str:
    """For binaries that need these versions of symbols. pip refuses the wheel on a system that is too old for them."""
    glibc = min(GLIBCXX_BY_GLIBC)
    for version in versions:
        if version == "GLIBC_ABI_DT_RELR":
            glibc = max(glibc, GLIBC_OF_PACKED_RELOCATIONS)
        elif found := re.match(r"GLIBC_2\.(\d+)", version):
            glibc = max(glibc, int(found[1]))
        elif found := re.fullmatch(r"GLIBCXX_3\.4\.(\d+)", version):
            enough = [minor for minor, newest in GLIBCXX_BY_GLIBC.items() if newest >= int(found[1])]
            if not enough:
                return f"linux_{architecture}"
            glibc = max(glibc, min(enough))
    return f"manylinux_2_{glibc}_{architecture}"


def _needed_versions(binary: bytes) -> list[str]:
    with tempfile.NamedTemporaryFile() as file:
        file.write(binary)
        file.flush()
        listing = subprocess.run(["readelf", "--version-info", "--wide", file.name], env={**os.environ, "LC_ALL": "C"},
                                 stdout=subprocess.PIPE, text=True, check=True).stdout
    return re.findall(r"Name: (GLIBC\S+)", listing)


def _files_in(tarball: Path) -> Iterator[tuple[str, File]]:
    """A wheel cannot hold a link, so it gets the file that the link names."""
    try:
        with tarfile.open(tarball) as archive:
            for member in archive:
                path = member.name.partition("/")[2]
                if not LEFT_OUT.fullmatch(path) and (stream := archive.extractfile(member)):
                    yield path, File(stream.read(), path.startswith("bin/"))
    except (tarfile.TarError, EOFError) as error:
        raise WheelError(f"cannot read {tarball}: {error}") from error


def _record_line(path: str, file: File) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(file.contents).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(file.contents)}\n"


def make_wheel(tarball: Path) -> Path:
    """It is written beside the tarball."""
    name = TARBALL_NAME.fullmatch(tarball.name)
    if not name:
        raise WheelError(f"{tarball} is not named frisket-VERSION-linux-ARCHITECTURE.tar.gz")
    files = {f"frisket/prefix/{path}": file for path, file in sorted(_files_in(tarball))}
    if not any(path.endswith("/libvulkan_frisket.so") for path in files):
        raise WheelError(f"{tarball} holds no driver")
    versions = [version for file in files.values() if file.contents.startswith(b"\x7fELF")
                for version in _needed_versions(file.contents)]
    tag = f"py3-none-{platform_tag(versions, name['architecture'])}"
    files |= {f"frisket/{module.name}": File(module.read_bytes()) for module in sorted(MODULES.glob("*.py"))}

    info = f"frisket-{name['version']}.dist-info"
    texts = {"METADATA": METADATA.format(version=name["version"]), "entry_points.txt": ENTRY_POINTS,
             "WHEEL": f"Wheel-Version: 1.0\nGenerator: frisket\nRoot-Is-Purelib: false\nTag: {tag}\n"}
    files |= {f"{info}/{path}": File(text.encode()) for path, text in texts.items()}
    record = "".join(_record_line(path, file) for path, file in files.items()) + f"{info}/RECORD,,\n"
    files[f"{info}/RECORD"] = File(record.encode())

    wheel = tarball.with_name(f"frisket-{name['version']}-{tag}.whl")
    with zipfile.ZipFile(wheel, "w") as archive:
        for path, file in files.items():
            entry = zipfile.ZipInfo(path)  # Its date is always 1980.
            entry.external_attr = (stat.S_IFREG | (0o755 if file.is_program else 0o644)) << 16
            archive.writestr(entry, file.contents, zipfile.ZIP_DEFLATED)
    return wheel
