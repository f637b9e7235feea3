"""A minimal Debian in a folder, made by mmdebstrap from the mirror that this machine's own apt uses."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import RootError

SETUP = Path(__file__).resolve().parents[1] / "setup"
PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
PROXY_VARIABLES = {name: value for name, value in os.environ.items() if re.fullmatch(r"(?i)(https?|no)_proxy", name)}
# Mounts end with the command, so that removing the folder never reaches through a mount.
OWN_MOUNTS = ("unshare", "--mount", "--propagation=private")
OWN_PROCESSES = ("unshare", "--pid", "--fork", "--kill-child", "--mount-proc")
ENTER = Path(__file__).resolve().with_name("enter.sh")


def obstacle() -> str | None:
    """Why no root can be made or entered here, if so."""
    if os.geteuid() != 0:
        return "only root can make and enter a Debian in a folder"
    if subprocess.run([*OWN_PROCESSES, "true"], capture_output=True).returncode != 0:
        return "this machine allows no private mount namespace"
    return None


def _output_of(*command: str) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def machine_sources(*conditions: str) -> dict[str, str]:
    """The address of each of Debian's own suites that apt uses here, by the suite's code name."""
    query = ("apt-get", "indextargets", "--format", "$(CODENAME) $(REPO_URI)", "Origin: Debian",
             "Identifier: Packages", "Component: main", *conditions)
    if not _output_of(*query):
        subprocess.run(["apt-get", "update"], stdout=sys.stderr)
    return {suite: address for suite, address in map(str.split, _output_of(*query).splitlines())}


def sources_of(suite: str) -> dict[str, str]:
    """This machine's own sources if it is that release, else the suite alone, from the machine's mirror."""
    if not os.environ.get("FRISKET_DEBIAN_ARCHIVE") and suite in (sources := machine_sources()):
        return {name: address for name, address in sources.items() if name.startswith(suite)}
    # The mirror that serves this machine's release also has the others. The one for security updates does not.
    mirrors = [*machine_sources("Label: Debian").values(), "http://deb.debian.org/debian"]
    return {suite: os.environ.get("FRISKET_DEBIAN_ARCHIVE") or mirrors[0]}


def _apt_settings() -> list[str]:
    """What apt needs to reach and accept those sources."""
    return re.findall(r"(?im)^Acquire::(?:https?::Proxy|Check-Valid-Until|Check-Date)\b.*",
                      _output_of("apt-config", "dump"))


class DebianRoot:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def bootstrap(self, suite: str, sources: dict[str, str]) -> None:
        """`sources` has the address of the suite, and of any others to take packages from."""
        if suite not in sources:
            raise RootError(f"this machine's apt has no source for Debian {suite}")
        if subprocess.run([SETUP, "mmdebstrap", "debian-archive-keyring"], stdout=sys.stderr).returncode != 0:
            raise RootError("cannot install mmdebstrap")
        self.folder.mkdir(parents=True, exist_ok=True)
        self.folder.chmod(0o755)
        # Nothing here outlives a crash, so dpkg need not wait for the disk.
        options = ["--variant=minbase", "--dpkgopt=force-unsafe-io", *(f"--aptopt={line}" for line in _apt_settings())]
        if any(address.startswith("https:") for address in sources.values()):
            options.append("--include=ca-certificates")
        lines = [f"deb {address} {name} main" for name, address in sources.items()]
        if subprocess.run([*OWN_PROCESSES, "mmdebstrap", *options, suite, self.folder, *lines], stdout=sys.stderr,
                          stdin=subprocess.DEVNULL, env={"PATH": PATH, **PROXY_VARIABLES}).returncode != 0:
            raise RootError(f"mmdebstrap could not make Debian {suite} from {sources[suite]}")
        shutil.copy("/etc/hosts", self.folder / "etc")
        # No package may start a service.
        policy = self.folder / "usr/sbin/policy-rc.d"
        policy.write_text("#!/bin/sh\nexit 101\n")
        policy.chmod(0o755)

    def entered(self, command: Sequence[str | Path], shared: Sequence[Path] = ()) -> list[str]:
        """The command line that runs `command` inside, where the `shared` folders have the paths that they have here.

        The process that it starts becomes the command, so signals and the exit status are the command's own.
        """
        # A parent comes before its children, which its mount would hide.
        folders = sorted(set(shared))
        return [*OWN_MOUNTS, "bash", *map(str, [ENTER, self.folder, *folders, "--", *command])]

    def shell(self, script: str, shared: Sequence[Path] = (), **arguments: Any) -> subprocess.CompletedProcess[str]:
        """Runs it inside, with none of this machine's variables. It must succeed, and no process outlives it."""
        # With `exit` as its last command the shell stays as process 1, and reaps orphans.
        return subprocess.run([*OWN_PROCESSES, *self.entered(["bash", "-ec", f"{script}\nexit"], shared)],
                              env={"PATH": PATH, "HOME": "/root", **PROXY_VARIABLES}, stdin=subprocess.DEVNULL,
                              text=True, check=True, **arguments)

    def output(self, script: str) -> str:
        return self.shell(script, stdout=subprocess.PIPE).stdout

    def installed(self) -> set[str]:
        listing = _output_of("dpkg-query", f"--admindir={self.folder}/var/lib/dpkg", "--show",
                             "--showformat=${db:Status-Status} ${Package}\n")
        return set(re.findall(r"(?m)^installed (.*)", listing))

    def install(self, *packages: str) -> None:
        """The package lists are fetched only when those at hand fail, so this seldom upgrades what is in use."""
        install = f"apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=600 {shlex.join(packages)}"
        try:
            self.shell(f"""export DEBIAN_FRONTEND=noninteractive
                           {install} 2> /dev/null || {{ dpkg --configure -a; apt-get update -qq; {install}; }}""",
                       stdout=subprocess.DEVNULL)
        except subprocess.CalledProcessError as error:
            raise RootError(f"apt-get could not install {' '.join(packages)} in {self.folder}") from error
