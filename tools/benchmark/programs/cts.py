"""A sample of the Vulkan CTS, in one process of deqp-vk. Nearly every case brings new shaders or a new state."""

import math
import os
import re
from pathlib import Path

from conformance import UsageError
from conformance.lists import resolve
from conformance.results import PASSING_STATUSES
from conformance.selection import Sample, select
from conformance.suite import Suite

from ..gallery import Gallery
from ..jobs import SetupError
from ..jobs.job import Agreement, Folders, Job

SAMPLE = Sample(one_in=500, seed=0, at_least=0)
# Not every release of the suite names the device by itself. This case writes it to the log.
DEVICE_CASE = "dEQP-VK.info.device"
LOG = "results.qpa"
CASE_RESULT = re.compile(r'^#beginTestCaseResult (\S+).*?<Result StatusCode="(\w+)"', re.MULTILINE | re.DOTALL)


def statuses(output: Path) -> dict[str, str]:
    return dict(CASE_RESULT.findall((output / LOG).read_text(errors="replace")))


class Cts(Job):
    """1 in 500 of the stencil set, less the cases that a driver does not support."""

    name = "cts"
    device_pattern = r"^deviceName: (.*)"
    # It exits with 1 after a case has failed. `compare` reports that, with the case's name.
    exit_statuses = (0, 1)

    def __init__(self, program: Path | None) -> None:
        self._program = program

    def prepare(self, inputs: Path) -> None:
        if not self._program:
            raise SetupError("give the path of deqp-vk with --deqp")
        try:
            suite = Suite(self._program, dict(os.environ))
            cases = SAMPLE.draw(select(suite, resolve("stencil"), ignore_missing=True))
        except UsageError as error:
            raise SetupError(str(error)) from error
        self._program = suite.program
        (inputs / "cases.txt").write_text("\n".join([DEVICE_CASE, *cases]))

    def after_priming(self, inputs: Path, outputs: list[Path]) -> None:
        """Every driver must do the same work."""
        every = [statuses(output) for output in outputs]
        cases = [case for case in (inputs / "cases.txt").read_text().split()
                 if all(found.get(case, "NotSupported") != "NotSupported" for found in every)]
        if set(cases) <= {DEVICE_CASE}:
            raise SetupError("no case of the sample runs on all the drivers")
        (inputs / "cases.txt").write_text("\n".join(cases))

    def shared_folders(self) -> list[Path]:
        return [self._program.parent] if self._program else []

    def command(self, folders: Folders) -> list[str | Path]:
        assert self._program
        return [self._program, f"--deqp-archive-dir={self._program.parent}",
                f"--deqp-caselist-file={folders.inputs / 'cases.txt'}", f"--deqp-log-filename={folders.output / LOG}",
                "--deqp-log-images=disable", "--deqp-log-shader-sources=disable", "--deqp-log-decompiled-spirv=disable",
                "--deqp-log-flush=disable", "--deqp-shadercache=enable", "--deqp-shadercache-truncate=disable",
                f"--deqp-shadercache-filename={folders.home / 'shaders.bin'}"]

    def device_name(self, log: str, output: Path) -> str | None:
        results = output / LOG
        return super().device_name(results.read_text(errors="replace"), output) if results.exists() else None

    def compare(self, gallery: Gallery, ours: Path, theirs: Path) -> Agreement:
        """The suite judges each case itself, so a case that fails on the peer alone does not count against Frisket."""
        our_statuses, their_statuses = statuses(ours), statuses(theirs)
        if not our_statuses or our_statuses.keys() != their_statuses.keys():
            return Agreement(False, f"{len(our_statuses)} cases ran, and {len(their_statuses)} on the peer", math.inf)
        if wrong := [case for case, status in our_statuses.items() if status not in PASSING_STATUSES]:
            return Agreement(False, f"{len(wrong)} cases do not pass, such as {wrong[0]}", math.inf)
        passing = sum(status in PASSING_STATUSES for status in their_statuses.values())
        return Agreement(True, f"all {len(our_statuses)} cases pass, and {passing} on the peer", 0)
