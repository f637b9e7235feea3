"""stopwatch.py RESULT.json TIMEOUT_SECONDS COMMAND...

Runs the command, and writes its exit status, time, CPU time and peak memory. It is a program of its own, which runs
inside the root of Debian unstable, so that entering the root is not timed.
"""

import contextlib
import ctypes
import json
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

PR_SET_CHILD_SUBREAPER = 36
# How long a program's helper processes get to follow it.
GRACE_SECONDS = 2


def kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


def reap_orphans() -> None:
    """A process's CPU time is counted only once it has been waited for."""
    give_up = time.monotonic() + GRACE_SECONDS
    with contextlib.suppress(ChildProcessError):
        while time.monotonic() < give_up:
            if os.waitpid(-1, os.WNOHANG)[0] == 0:
                time.sleep(0.01)


def main() -> None:
    result, timeout_seconds, command = Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3:]
    # A browser exits without waiting for all of its processes. This makes them ours, instead of process 1's.
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    start = time.monotonic()
    try:
        program = subprocess.Popen(command, start_new_session=True)
    except OSError as error:
        sys.exit(f"cannot run {command[0]}: {error.strerror}")
    for reason in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(reason, lambda *_: kill_group(program.pid))
    signal.setitimer(signal.ITIMER_REAL, timeout_seconds)
    status = program.wait()
    seconds = time.monotonic() - start
    reap_orphans()
    kill_group(program.pid)
    reap_orphans()
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    result.write_text(json.dumps({"status": status, "seconds": seconds, "cpuSeconds": usage.ru_utime + usage.ru_stime,
                                  "peakMemoryBytes": 1024 * usage.ru_maxrss}))


if __name__ == "__main__":
    main()
