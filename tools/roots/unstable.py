"""The root of Debian unstable that the tests of today's programs and the benchmark share. It is made once, and kept."""

import fcntl
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from . import RootError
from .debian import DebianRoot, obstacle, sources_of

SOURCE = Path(__file__).resolve().parents[2]
LIBRARIES = f"usr/lib/{platform.machine()}-linux-gnu"
SUITE = "unstable"


class UnstableRoot(DebianRoot):
    def __init__(self) -> None:
        super().__init__(Path(os.environ.get("FRISKET_UNSTABLE_ROOT") or SOURCE / "build-unstable").resolve())

    def prepare(self, *packages: str) -> None:
        """Makes the root if there is none, and installs those of the packages that it lacks. Callers take turns."""
        if reason := obstacle():
            raise RootError(reason)
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with self._beside(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (self.folder / "etc/debian_version").exists():
                self._make()
            if missing := sorted({"libvulkan1", *packages} - self.installed()):
                print(f"Installing {' '.join(missing)} in {self.folder}", file=sys.stderr)
                self.install(*missing)
            self._lend_astcenc()

    def command(self, *command: str | Path, shared: Sequence[Path] = ()) -> list[str]:
        """Runs inside, in the current folder. The source, the folders for temporary files and `shared` are there."""
        folders = [SOURCE, Path.cwd(), Path("/tmp"), Path(tempfile.gettempdir()), *shared]
        return self.entered(["env", f"--chdir={Path.cwd()}", "--", *command],
                            [folder.resolve() for folder in folders if not _is_of_the_system(folder.resolve())])

    def lavapipe_manifest(self) -> Path:
        """Its path inside the root, once mesa-vulkan-drivers is installed."""
        found = next(self.folder.glob("usr/share/vulkan/icd.d/lvp_icd*.json"), None)
        if not found:
            raise RootError(f"{self.folder} has no manifest of lavapipe")
        return "/" / found.relative_to(self.folder)

    def with_its_libraries(self) -> tuple[str, ...]:
        """What to put before a program of this machine, for it to run here but load the root's libraries."""
        libraries = self.folder / LIBRARIES
        return str(next(libraries.glob("ld-linux*.so.*"))), "--library-path", str(libraries)

    def _beside(self, suffix: str) -> Path:
        return self.folder.with_name(self.folder.name + suffix)

    def _make(self) -> None:
        """Under another name first, so that a run that is cut short leaves no half of a root."""
        if self.folder.exists() and any(self.folder.iterdir()):
            raise RootError(f"{self.folder} is neither empty nor a Debian system; set FRISKET_UNSTABLE_ROOT elsewhere")
        print(f"Making a root of Debian unstable in {self.folder}", file=sys.stderr)
        partial = self._beside(".partial")
        shutil.rmtree(partial, ignore_errors=True)
        DebianRoot(partial).bootstrap(SUITE, sources_of(SUITE))
        partial.rename(self.folder)

    def _lend_astcenc(self) -> None:
        """The driver is built outside, against a release of astcenc that unstable no longer has."""
        for library in Path("/", LIBRARIES).glob("libastcenc.so.*"):
            if not (self.folder / LIBRARIES / library.name).exists():
                shutil.copy(library, self.folder / LIBRARIES)


def _is_of_the_system(folder: Path) -> bool:
    """Sharing such a folder would hide the root's own programs."""
    return folder.parts[1:2] in [(), ("usr",), ("etc",)] and len(folder.parts) <= 3
