"""Debian's packages for another CPU, unpacked into a folder to compile against. It needs no root, and runs nothing."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from . import RootError
from .debian import machine_sources


class Sysroot:
    def __init__(self, folder: Path, architecture: str) -> None:
        self.folder = folder
        self.architecture = architecture

    def prepare(self, packages: Sequence[str]) -> None:
        """Makes the folder anew, unless it was made for these very packages."""
        wanted = "".join(f"{package}\n" for package in sorted(packages))
        record = self.folder / "packages.txt"
        if record.exists() and record.read_text() == wanted and (self.folder / "contents").exists():
            return
        if not record.exists() and self.folder.exists() and any(self.folder.iterdir()):
            raise RootError(f"{self.folder} is neither empty nor a sysroot")
        print(f"Unpacking Debian's {self.architecture} packages into {self.folder}", file=sys.stderr)
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        # Under another name first, so that a run that is cut short leaves no half of a sysroot.
        with tempfile.TemporaryDirectory(dir=self.folder.parent) as scratch:
            partial = Path(scratch, "sysroot")
            # Packaging looks up there whose licence a file is under.
            (partial / "contents").mkdir(parents=True)
            for archive in self._download(packages, Path(scratch)):
                with (partial / "contents" / f"{archive.name.partition('_')[0]}.list").open("w") as listing:
                    _run(f"cannot unpack {archive.name}", "dpkg-deb", "--vextract", archive, partial, output=listing)
            _keep_links_inside(partial)
            (partial / record.name).write_text(wanted)
            shutil.rmtree(self.folder, ignore_errors=True)
            partial.rename(self.folder)

    def _download(self, packages: Sequence[str], scratch: Path) -> list[Path]:
        """With all that they depend on. This apt has lists of its own, and believes that nothing is installed."""
        sources = machine_sources()
        if not sources:
            raise RootError("this machine's apt has no source of Debian's")
        for folder in ("lists/partial", "archives/partial", "none"):
            (scratch / folder).mkdir(parents=True)
        (scratch / "status").touch()
        (scratch / "sources.list").write_text("".join(
            f"deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] {address} {suite} main\n"
            for suite, address in sources.items()))
        # A file, since options on the command line could not take the machine's hooks away.
        (scratch / "apt.conf").write_text(f"""
            #clear APT::Architectures; #clear APT::Update; #clear DPkg;
            APT {{ Architecture "{self.architecture}"; Architectures "{self.architecture}"; Sandbox::User "root"; }};
            Acquire::Languages "none";
            Dir {{ State "{scratch}"; State::status "{scratch}/status"; Cache "{scratch}"; }};
            Dir::Etc {{ SourceList "{scratch}/sources.list"; SourceParts "{scratch}/none"; }};
            """)
        apt = ("apt-get", "-qq", "--config-file", scratch / "apt.conf")
        _run(f"cannot fetch the lists of {self.architecture} packages", *apt, "--error-on=any", "update")
        _run(f"cannot fetch the {self.architecture} packages", *apt, "install", "--download-only",
             "--no-install-recommends", *packages)
        return sorted((scratch / "archives").glob("*.deb"))


def _run(failure: str, *command: str | Path, output: TextIO = sys.stderr) -> None:
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=output).returncode != 0:
        raise RootError(failure)


def _keep_links_inside(root: Path) -> None:
    """An absolute link would lead to this machine's own library."""
    for link in [path for path in root.rglob("*") if path.is_symlink() and path.readlink().is_absolute()]:
        target = root / link.readlink().relative_to("/")
        link.unlink()
        link.symlink_to(os.path.relpath(target, link.parent))
    # Debian 13 has its C library under /usr alone, but programs still name the loader in /lib.
    if not (root / "lib").exists():
        (root / "lib").symlink_to("usr/lib")
