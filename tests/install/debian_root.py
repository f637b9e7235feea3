"""A minimal Debian 12 in a folder, made by debootstrap from this machine's own apt sources."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from programs import SOURCE, run

RELEASE = "bookworm"
PATH = "/usr/sbin:/usr/bin:/sbin:/bin"
PROXY_VARIABLES = {name: value for name, value in os.environ.items() if re.fullmatch(r"(?i)(https?|no)_proxy", name)}
# Mounts and processes end with the command, so that removing the folder never reaches through a mount.
PRIVATELY = ("unshare", "--mount", "--propagation=private", "--pid", "--fork", "--kill-child", "--mount-proc")
ENTER = """
    root=$1; shift
    mount --bind "$root" "$root"
    mount -t proc proc "$root/proc"
    mount -t sysfs -o ro sysfs "$root/sys"
    mount -t tmpfs tmpfs "$root/dev/shm"
    mount -t devpts -o newinstance,ptmxmode=0666 devpts "$root/dev/pts"
    chroot "$root" "$@"
    exit  # The shell stays as process 1 until here, and reaps orphans.
"""


def obstacle():
    """Why no such root can be made here, if so."""
    if os.geteuid() != 0:
        return "debootstrap needs root"
    if subprocess.run([*PRIVATELY, "true"], capture_output=True).returncode != 0:
        return "this machine allows no private mount namespace"
    return None


def debian_sources():
    """The address of each of Debian's own suites that apt uses here."""
    listing, _ = run("apt-get", "indextargets", "--format", "$(CODENAME) $(REPO_URI)", "Origin: Debian",
                     "Identifier: Packages", "Component: main")
    return dict(line.split() for line in listing.decode().splitlines() if line.startswith(RELEASE))


def apt_settings():
    """What apt needs to reach and accept those sources."""
    return re.findall(r"(?im)^Acquire::(?:https?::Proxy|Check-Valid-Until|Check-Date)\b.*",
                      run("apt-config", "dump")[0].decode())


class DebianRoot:
    def __init__(self, folder):
        self.folder = Path(folder)

    def bootstrap(self):
        subprocess.run([SOURCE / "tools/setup", "debootstrap", "debian-archive-keyring"], check=True)
        if RELEASE not in debian_sources():
            run("apt-get", "update")
        sources, settings = debian_sources(), apt_settings()
        assert RELEASE in sources, f"this machine's apt has no source for Debian {RELEASE}"
        proxies = {f"{scheme.lower()}_proxy": address for scheme, address
                   in re.findall(r'(?im)^Acquire::(https?)::Proxy "(\w+://.*)";', "\n".join(settings))}
        secure = any(urlsplit(address).scheme == "https" for address in sources.values())
        self.folder.mkdir(parents=True, exist_ok=True)
        self.folder.chmod(0o755)
        subprocess.run([*PRIVATELY, "debootstrap", "--variant=minbase", *["--include=ca-certificates"] * secure,
                        RELEASE, self.folder, sources[RELEASE]],
                       env={"PATH": PATH, **PROXY_VARIABLES, **proxies}, check=True)
        shutil.copy("/etc/hosts", self.folder / "etc")
        self.write("etc/apt/sources.list", *(f"deb {address} {suite} main" for suite, address in sources.items()))
        self.write("etc/apt/apt.conf.d/90machine", *settings)
        # Nothing here outlives a crash, so dpkg need not wait for the disk; and no package may start a service.
        self.write("etc/dpkg/dpkg.cfg.d/unsafe-io", "force-unsafe-io")
        self.write("usr/sbin/policy-rc.d", "#!/bin/sh", "exit 101").chmod(0o755)

    def write(self, name, *lines):
        (self.folder / name).write_text("".join(f"{line}\n" for line in lines))
        return self.folder / name

    def shell(self, script, **arguments):
        """Runs it inside, with none of this machine's variables. It must succeed."""
        return subprocess.run([*PRIVATELY, "bash", "-ec", ENTER, "enter", self.folder, "bash", "-ec", script],
                              env={"PATH": PATH, "HOME": "/root", **PROXY_VARIABLES}, stdin=subprocess.DEVNULL,
                              check=True, **arguments)

    def output(self, script):
        return self.shell(script, stdout=subprocess.PIPE, text=True).stdout

    def install(self, package):
        self.shell("apt-get update -qq\n"
                   f"DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends {package}")
