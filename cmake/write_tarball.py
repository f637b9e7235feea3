"""Packs a folder as the tarball. Equal files give an equal tarball, byte for byte, whoever packs them and when."""

import argparse
import gzip
import io
import os
import re
import struct
import subprocess
import tarfile
from pathlib import Path

# 2000-01-01. Some tools take 1970 for no date at all.
DATE = 946_684_800
# libstdc++ has condition_variable::wait in two versions. They differ only in that the newer lets a waiting thread be
# cancelled, and it is all that would keep the libraries from systems with GCC 11's libstdc++.
WAIT = "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE"
NEWER_VERSION, OLDER_VERSION = "GLIBCXX_3.4.30", "GLIBCXX_3.4.11"
NOTICE = f"""
The tarball's libastcenc is Debian's, but for one change: it may ask libstdc++ for {OLDER_VERSION}
in place of {NEWER_VERSION}.
"""


def elf_hash(name: str) -> bytes:
    """The System V ABI's hash of a name. The dynamic linker compares it before the name itself."""
    value = 0
    for character in name.encode():
        value = (value << 4) + character
        value = (value ^ (value >> 24 & 0xf0)) & 0x0fffffff
    return struct.pack("<I", value)


def with_older_wait(library: Path) -> bytes:
    """Renames the version that the library asks for, unless another symbol needs it too."""
    contents = library.read_bytes()
    listing = subprocess.run(["readelf", "--wide", "--sections", "--dyn-syms", library], text=True, check=True,
                             env={**os.environ, "LC_ALL": "C"}, stdout=subprocess.PIPE).stdout
    if re.findall(rf"(\S+)@{re.escape(NEWER_VERSION)}\b", listing) != [WAIT]:
        return contents
    sections = {name: (int(offset, 16), int(size, 16))
                for name, offset, size in re.findall(r"\] (\.\S+) +\w+ +\w{16} (\w+) (\w+)", listing)}
    for section, old, new in [(".dynstr", NEWER_VERSION.encode(), OLDER_VERSION.encode()),
                              (".gnu.version_r", elf_hash(NEWER_VERSION), elf_hash(OLDER_VERSION))]:
        offset, size = sections[section]
        place = contents.index(old, offset, offset + size)
        contents = contents[:place] + new + contents[place + len(new):]
    return contents


def contents_of(file: Path) -> bytes:
    if re.fullmatch(r"lib.*\.so[.0-9]*", file.name):
        return with_older_wait(file)
    return file.read_bytes() + (NOTICE.encode() if file.match("doc/frisket/copyright") else b"")


def add(archive: tarfile.TarFile, file: Path, name: str) -> None:
    entry = tarfile.TarInfo(name)
    entry.mtime, entry.mode, entry.uname, entry.gname = DATE, 0o755, "root", "root"
    contents = b""
    if file.is_symlink():
        entry.type, entry.linkname = tarfile.SYMTYPE, str(file.readlink())
    elif file.is_dir():
        entry.type = tarfile.DIRTYPE
    else:
        contents = contents_of(file)
        entry.size, entry.mode = len(contents), 0o755 if file.parent.name == "bin" else 0o644
    archive.addfile(entry, io.BytesIO(contents))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("tarball", type=Path)
    arguments = parser.parse_args()
    folder: Path = arguments.folder
    packed = io.BytesIO()
    with tarfile.open(mode="w", fileobj=packed, format=tarfile.GNU_FORMAT) as archive:
        for file in [folder, *sorted(folder.rglob("*"))]:
            add(archive, file, str(file.relative_to(folder.parent)))
    with arguments.tarball.open("wb") as stream, gzip.GzipFile("", "wb", 6, stream, mtime=0) as compressed:
        compressed.write(packed.getvalue())


if __name__ == "__main__":
    main()
