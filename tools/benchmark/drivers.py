"""The drivers under test, and the environment that selects and configures each."""

import json
import os
import platform
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from roots.unstable import UnstableRoot

FRISKET = "frisket"
BASELINE = "baseline"  # Another build of Frisket, such as the last release. It is not a peer.
MANIFESTS = Path("/usr/share/vulkan/icd.d")
PEER_MANIFESTS = {
    # Debian 12 has the architecture in its name, and later releases do not.
    "lavapipe": next(MANIFESTS.glob(f"lvp_icd.{platform.machine()}.json"), MANIFESTS / "lvp_icd.json"),
    "swiftshader": Path("/usr/lib/chromium/vk_swiftshader_icd.json"),
}
NEWEST_LAVAPIPE = "lavapipe-newest"
DRIVER_NAMES = [FRISKET, *PEER_MANIFESTS, NEWEST_LAVAPIPE]

Player = TypeVar("Player")


@dataclass(frozen=True)
class Driver:
    name: str
    manifest: Path
    launcher: tuple[str, ...] = ()  # What a program's command line must start with, for this driver to load.

    @property
    def is_peer(self) -> bool:
        return is_peer(self.name)

    def folders(self) -> list[Path]:
        """Those of this machine that a program in the root of Debian unstable must see to load a build of Frisket."""
        return [] if self.is_peer else [self.manifest.parent, library_of(self.manifest).parent]

    def environment(self, cache: Path | None, threads: int | None) -> dict[str, str]:
        """Selects this driver alone, without layers. Its disk cache is in `cache`, or off."""
        variables = {name: value for name, value in os.environ.items() if name != "VK_INSTANCE_LAYERS"}
        variables |= {
            "VK_ICD_FILENAMES": str(self.manifest),
            "VK_DRIVER_FILES": str(self.manifest),
            "VK_LOADER_LAYERS_DISABLE": "~all~",
            "FRISKET_CACHE_DIR": str(cache / self.name) if cache else "off",
            "MESA_SHADER_CACHE_DISABLE": "false" if cache else "true",
        }
        if cache:
            variables["MESA_SHADER_CACHE_DIR"] = str(cache / self.name)
        if threads:
            variables |= {"FRISKET_THREADS": str(threads), "LP_NUM_THREADS": str(threads)}
        return variables


def is_peer(driver: str) -> bool:
    return driver not in (FRISKET, BASELINE)


def library_of(manifest: Path) -> Path:
    return (manifest.parent / str(json.loads(manifest.read_bytes())["ICD"]["library_path"])).resolve()


def in_turn(players: list[Player], round_number: int) -> list[Player]:
    """A different one goes first in each round."""
    first = round_number % len(players)
    return players[first:] + players[:first]


def newest_lavapipe() -> Driver:
    """That of Debian unstable. It needs that system's libraries, but nothing else of it, so the root is not entered."""
    root = UnstableRoot()
    root.prepare("mesa-vulkan-drivers")
    return Driver(NEWEST_LAVAPIPE, root.folder / root.lavapipe_manifest().relative_to("/"), root.with_its_libraries())


def limit_threads(threads: int, working_folder: Path) -> None:
    """Confines this process and its children to that many CPUs, so that no driver's other threads get one free."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:threads])
    # SwiftShader takes its settings from a file in the working folder.
    (working_folder / "SwiftShader.ini").write_text(f"[Processor]\nThreadCount={threads}\n")


def describe_cpu() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    facts = {name.strip(): value.strip() for name, _, value in (line.partition(":") for line in lines)}
    flags = facts.get("flags", "").split()
    vectors = "AVX-512" if "avx512bw" in flags else "AVX2" if "avx2" in flags else "no AVX2"
    if platform.machine() == "aarch64":
        vectors = "NEON"
    return f"{facts.get('model name', platform.machine())}, {vectors}, CPUs used: {len(os.sched_getaffinity(0))}"
