"""frisket-run: what it passes between a program and its caller, and what it says when Frisket is not used."""

import os
import pty
import re
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from programs import BUILD, environment

RUN = BUILD / "frisket-run"
NO_DEVICE = "ended without having made a device on Frisket"
MAKES_A_DEVICE = [BUILD / "frisket-gallery", "measure", "tiny-frame", "--frames=1"]
MAKES_AN_INSTANCE = [sys.executable, "-c", """
import ctypes, struct
engine = ctypes.create_string_buffer(b"picky\\ndevice")
application = ctypes.create_string_buffer(struct.pack("IPPIPII", 0, 0, 0, 0, ctypes.addressof(engine), 0, 1 << 22))
info = struct.pack("IPIPIPIP", 1, 0, 0, ctypes.addressof(application), 0, 0, 0, 0)
assert ctypes.CDLL("libvulkan.so.1").vkCreateInstance(info, None, ctypes.byref(ctypes.c_void_p())) == 0
"""]
# Prints the number of each signal that it gets, up to SIGTERM.
LISTS_SIGNALS = [sys.executable, "-uc", """
import signal
signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
print("ready")
while (number := signal.sigwait(signal.valid_signals())) != signal.SIGTERM:
    print(int(number))
raise SystemExit(3)
"""]


class RunTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def launch(self, *arguments, status=0, stdin="", **variables):
        result = subprocess.run([RUN, *arguments], input=stdin, capture_output=True, text=True, timeout=120,
                                env=environment(**{"TMPDIR": self.folder, **variables}))
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def start(self, *command, **arguments):
        process = self.enterContext(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                                                     text=True, env=environment(TMPDIR=self.folder), **arguments))
        self.addCleanup(process.kill)
        return process


class PassingThrough(RunTest):
    def test_arguments_input_and_output(self):
        self.assertEqual(self.launch("printf", "%s|", "a b", "--help", "--require").stdout, "a b|--help|--require|")
        self.assertEqual(self.launch("--", "cat", stdin="typed").stdout, "typed")

    def test_the_exit_status(self):
        self.launch("sh", "-c", "exit 7", status=7)
        self.launch("--require", "sh", "-c", "exit 7", status=7)

    def test_death_by_a_signal(self):
        for number in (signal.SIGINT, signal.SIGKILL, signal.SIGPIPE, signal.SIGTERM):
            self.launch("sh", "-c", f"kill -{int(number)} $$", status=-number)

    def test_signals_reach_the_program_which_decides_what_they_do(self):
        process = self.start(RUN, *LISTS_SIGNALS)
        self.assertEqual(process.stdout.readline(), "ready\n")
        for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGUSR1, signal.SIGRTMIN):
            process.send_signal(number)
            self.assertEqual(int(process.stdout.readline()), number)
        process.terminate()
        self.assertEqual(process.wait(), 3)

    def test_control_c_arrives_once(self):
        keyboard, terminal = pty.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, terminal)
        process = self.start("setsid", "--ctty", RUN, *LISTS_SIGNALS, stdin=terminal)
        self.assertEqual(process.stdout.readline(), "ready\n")
        # While frisket-run is stopped, a signal that it passes on cannot merge with the terminal's own.
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        os.write(keyboard, b"\x03")
        self.assertEqual(int(process.stdout.readline()), signal.SIGINT)
        process.send_signal(signal.SIGCONT)
        self.assertEqual(int(process.stdout.readline()), signal.SIGCONT)
        process.terminate()
        self.assertEqual(process.stdout.read(), "")

    def test_killing_it_kills_the_program(self):
        process = self.start(RUN, *LISTS_SIGNALS)
        self.assertEqual(process.stdout.readline(), "ready\n")
        process.kill()
        self.assertEqual(process.communicate(timeout=60)[0], "")

    def test_ignored_and_blocked_signals_stay_so(self):
        def masks(*launcher):
            command = ["env", "--ignore-signal=HUP,CHLD", "--block-signal=USR2", *launcher]
            return self.start(*command, "grep", "^Sig[BI]", "/proc/self/status").communicate(timeout=60)[0]
        self.assertRegex(masks(), r"SigBlk:\s+0*800\n")
        self.assertEqual(masks(RUN), masks())

    def test_a_pipe_that_the_program_closes_is_closed(self):
        process = self.start(RUN, "sh", "-c", "exec >&-; exec sleep 60")
        self.assertEqual(process.stdout.read(), "")
        self.assertIsNone(process.poll())

    def test_with_quiet_it_becomes_the_program(self):
        process = self.start(RUN, "--quiet", "sh", "-c", "echo $$")
        self.assertEqual(int(process.stdout.read()), process.pid)


class Checking(RunTest):
    def test_it_is_silent_when_a_device_is_made_even_by_a_child(self):
        self.assertEqual(self.launch("--require", "sh", "-c", '"$@"; exit', "sh", *MAKES_A_DEVICE).stderr, "")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_an_outer_run_learns_what_an_inner_one_saw(self):
        self.assertEqual(self.launch("--require", RUN, "--require", *MAKES_A_DEVICE).stderr, "")

    def test_a_program_that_never_reaches_the_driver(self):
        self.assertRegex(self.launch("true").stderr, f"true {NO_DEVICE}.\n.*never reached")
        self.assertIn(NO_DEVICE, self.launch("--require", "true", status=125).stderr)

    def test_a_program_that_takes_another_driver(self):
        lavapipe = next(Path("/usr/share/vulkan/icd.d").glob("lvp_icd*.json"))
        self.launch("--require", "env", f"VK_DRIVER_FILES={lavapipe}", *MAKES_A_DEVICE, status=125)

    def test_a_program_that_refuses_the_device_gets_the_flags_that_it_lacks(self):
        def advice(*options, **variables):
            stderr = self.launch("--require", *options, *MAKES_AN_INSTANCE, status=125, **variables).stderr
            self.assertIn("found Frisket through picky device,", stderr)
            return re.findall(r"^  (--[\w-]+)", stderr, re.MULTILINE)
        self.assertEqual(advice(), ["--claim-conformance", "--device-type"])
        self.assertEqual(advice("--claim-conformance"), ["--device-type"])
        self.assertEqual(advice(FRISKET_DEVICE_TYPE=" Discrete"), ["--claim-conformance"])

    def test_without_a_folder_for_the_check_only_require_fails(self):
        absent = self.folder / "absent"
        self.assertEqual(self.launch("echo", "ran", TMPDIR=absent).stdout, "ran\n")
        refused = self.launch("--require", "echo", "ran", status=125, TMPDIR=absent)
        self.assertEqual(refused.stdout, "")
        self.assertIn(str(absent), refused.stderr)


class Options(RunTest):
    def test_the_device_poses_only_as_what_a_flag_asks(self):
        def identity(*launcher):
            summary = self.start(*launcher, "vulkaninfo", "--summary", cwd=self.folder).communicate()[0]
            return re.findall(r"(?:deviceType|conformanceVersion) += (?:PHYSICAL_DEVICE_TYPE_)?(\w+)", summary)
        for launcher in (RUN, BUILD / "frisket-inspect"):
            self.assertEqual(identity(launcher), ["CPU", "0"])
            self.assertEqual(identity(launcher, "--claim-conformance"), ["CPU", "1"])
            self.assertEqual(identity(launcher, "--device-type", "discrete"), ["DISCRETE_GPU", "0"])
            self.assertEqual(identity(launcher, "--device-type=integrated"), ["INTEGRATED_GPU", "0"])

    def test_vulkan_only_leaves_opengl_alone(self):
        self.assertIn("=zink", self.launch("env").stdout)
        self.assertNotIn("=zink", self.launch("--vulkan-only", "env").stdout)

    def test_bad_arguments_are_named(self):
        for arguments, cause in [([], "name a program"), (["--fast", "true"], "unknown option --fast"),
                                 (["--device-type=gpu", "true"], "not 'gpu'"), (["--device-type"], "not ''"),
                                 (["--require", "--quiet", "true"], "--quiet turns off")]:
            self.assertIn(cause, self.launch(*arguments, status=2).stderr)

    def test_a_program_that_cannot_be_run(self):
        for options in ([], ["--quiet"]):
            self.assertEqual(self.launch(*options, "no-such-program", status=127).stderr,
                             "frisket-run: cannot run no-such-program: No such file or directory\n")
            self.launch(*options, self.folder, status=126)
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
