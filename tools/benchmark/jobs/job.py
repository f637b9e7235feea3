"""What the benchmark must know of a program to run it, to empty its caches and to check its result."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from ..gallery import Gallery, GalleryError


@dataclass(frozen=True)
class Folders:
    """Where one driver's runs of one job keep their files."""

    inputs: Path  # What `Job.prepare` made. All drivers share it.
    home: Path  # The program's settings and caches, which last from run to run.
    driver_cache: Path
    output: Path  # Empty when a run starts.


@dataclass(frozen=True)
class Agreement:
    agree: bool
    description: str  # How far apart two results are, and how far they may be.
    distance: float  # The share of the tolerance that is used: at most 1 if they agree.


class Job(ABC):
    name: str
    packages: tuple[str, ...] = ()  # Of Debian unstable.
    # Finds the device's name, as its first group, in what the program prints.
    device_pattern: str
    # An OpenGL program reaches Frisket through Zink, and its peer is llvmpipe without Zink.
    uses_opengl = False
    needs_display = False
    # Globs, under the home folder, of where the program stores a VkPipelineCache. That holds the driver's code.
    pipeline_caches: tuple[str, ...] = ()
    exit_statuses: tuple[int, ...] = (0,)  # Those with which the program has run to its end.

    def prepare(self, inputs: Path) -> None:
        """Makes or fetches the job's inputs, unless an earlier benchmark left them there. May raise SetupError."""

    def after_priming(self, inputs: Path, outputs: list[Path]) -> None:
        """May change the inputs in the light of each driver's unmeasured run. May raise SetupError."""

    def shared_folders(self) -> list[Path]:
        """What the program must see of this machine, besides the source and its `Folders`."""
        return []

    @abstractmethod
    def command(self, folders: Folders) -> list[str | Path]:
        """It starts in the output folder."""

    def variables(self) -> dict[str, str]:
        return {}

    def device_name(self, log: str, output: Path) -> str | None:
        found = re.search(self.device_pattern, log, re.MULTILINE)
        return found[1].strip() if found else None

    def collect(self, log: str, output: Path) -> None:
        """After the clock has stopped, leaves in `output` what `compare` reads. May raise JobError."""

    def compare(self, gallery: Gallery, ours: Path, theirs: Path) -> Agreement:
        """Of two output folders. Unless a job overrides this, they hold pictures, with the gallery's tolerance."""
        names = sorted({picture.name for folder in (ours, theirs) for picture in folder.glob("*.png")})
        if not names:
            return Agreement(False, "no picture was written", float("inf"))
        return max((_compare_pictures(gallery, ours / name, theirs / name) for name in names),
                   key=lambda agreement: agreement.distance)


def _compare_pictures(gallery: Gallery, ours: Path, theirs: Path) -> Agreement:
    try:
        found = gallery.compare(ours, theirs)
    except GalleryError as error:
        return Agreement(False, str(error), float("inf"))
    most_levels, most_share = found.tolerance["meanLevels"], found.tolerance["outlierShare"]
    return Agreement(found.agree,
                     f"{ours.name} is off by {found.mean_levels:.2f} levels in the mean (at most {most_levels:g}), and "
                     f"{found.outlier_share:.2%} of its pixels by over {found.tolerance['outlierLevels']} "
                     f"(at most {most_share:.1%})",
                     max(found.mean_levels / most_levels, found.outlier_share / most_share))
