"""`pytest --frisket` runs a suite on Frisket alone, and fails it if no test made a device there."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest

from . import FrisketError, environment

# The driver appends a line to this file for each instance and device that a process makes.
USAGE_VARIABLE = "FRISKET_USAGE_FILE"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("frisket", "Frisket, a Vulkan driver for the CPU")
    group.addoption("--frisket", action="store_true",
                    help="run Vulkan and OpenGL on Frisket alone, and fail if no test uses it")
    group.addoption("--frisket-claim-conformance", action="store_true",
                    help="report a conformance version, without which wgpu and SDL refuse the device")
    group.addoption("--frisket-device-type", metavar="TYPE",
                    help="report cpu, integrated, discrete or virtual, for programs that refuse a CPU")
    group.addoption("--frisket-vulkan-only", action="store_true", help="leave OpenGL to the machine's own driver")


# A conftest.py may load Vulkan as it is imported, so this comes before the first.
@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    chosen = early_config.known_args_namespace
    options = ["--claim-conformance"] if chosen.frisket_claim_conformance else []
    options += ["--vulkan-only"] if chosen.frisket_vulkan_only else []
    options += [] if chosen.frisket_device_type is None else [f"--device-type={chosen.frisket_device_type}"]
    if not chosen.frisket:
        if options:
            raise pytest.UsageError(f"--frisket-{options[0][2:]} needs --frisket")
        return
    # A worker of pytest-xdist inherits all this from the process that judges the run.
    if "PYTEST_XDIST_WORKER" in os.environ:
        return
    try:
        variables = environment(*options)
    except FrisketError as error:
        raise pytest.UsageError(str(error)) from error
    check = UsageCheck()
    patch = pytest.MonkeyPatch()
    for name, value in {**variables, USAGE_VARIABLE: str(check.file)}.items():
        if os.environ.get(name) != value:
            patch.setenv(name, value)
    early_config.add_cleanup(patch.undo)
    early_config.add_cleanup(check.close)
    early_config.pluginmanager.register(check)


class UsageCheck:
    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="frisket-pytest-")
        self.file = Path(self.folder.name, "usage")
        self.file.touch()
        self.callers_file = os.environ.get(USAGE_VARIABLE)
        self.complaint: str | None = None

    def close(self) -> None:
        """A frisket-run around pytest learns of the devices too."""
        if self.callers_file:
            with open(self.callers_file, "ab") as stream:
                stream.write(self.file.read_bytes())
        self.folder.cleanup()

    def pytest_report_header(self) -> str:
        return f"frisket: {os.environ['VK_DRIVER_FILES']}"

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        options = session.config.option
        only_lists = options.collectonly or options.showfixtures or options.show_fixtures_per_test or options.setupplan
        events = self.file.read_bytes().splitlines()
        has_run = session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        if only_lists or not has_run or b"device" in events:
            return
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
        if events:
            self.complaint = ("They found the driver, and then only asked about it or refused it. Programs on wgpu and "
                              "SDL need --frisket-claim-conformance, and some need --frisket-device-type=integrated.")
        else:
            self.complaint = ("They never reached the driver: they drew nothing, were skipped, or drew with another "
                              "renderer. Vulkan needs its loader (libvulkan1), and OpenGL needs Mesa's Zink too.")

    # Outermost, so that this is the last word, after pytest's count of the tests that passed.
    @pytest.hookimpl(hookwrapper=True, tryfirst=True, specname="pytest_sessionfinish")
    def pytest_sessionfinish_report(self, session: pytest.Session) -> Iterator[None]:
        yield
        reporter = session.config.pluginmanager.get_plugin("terminalreporter")
        if self.complaint and reporter:
            reporter.write_sep("=", "FAILED: the tests made no device on Frisket", red=True, bold=True)
            reporter.write_line(self.complaint)
