"""The traces of FRISKET_TRACE_DIR, and tools/simulate."""

import json
import sys
import tempfile
import unittest
from pathlib import Path

from programs import BUILD, SOURCE, run

sys.path.insert(0, str(SOURCE / "tools"))
from simulation.machine import Costs, simulate  # noqa: E402
from simulation.trace import Add, Loop, Serial, Signal, Task, Trace, Wait, parse  # noqa: E402

PROGRAM = BUILD / "tests/bin/traced_program"
SIMULATE = SOURCE / "tools/simulate"
SHADOWS = 'Shadows "\\\n\N{LATIN SMALL LETTER E WITH ACUTE}'
FREE = Costs(0, 0, 0, 0)


class Traces(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def trace(self, threads):
        run(PROGRAM, FRISKET_TRACE_DIR=self.folder / f"new/{threads}", FRISKET_THREADS=threads)
        (path,) = (self.folder / f"new/{threads}").iterdir()
        return path, json.loads(path.read_text())

    def test_work_is_named_by_the_innermost_label(self):
        for threads in (1, 4):
            names = {event["name"] for event in self.trace(threads)[1] if event.get("cat") in ("step", "job")}
            self.assertLessEqual({f"{SHADOWS}: geometry", f"{SHADOWS}: tiles", "Particles: dispatch", "Frame: tiles"},
                                 names)

    def test_only_a_job_that_needs_another_waits_for_it(self):
        events = self.trace(4)[1]
        added = {event["name"]: event for event in events if event.get("cat") == "add"}
        shadows, particles, lighting = (added[name] for name in (f"{SHADOWS}: tiles", "Particles: dispatch",
                                                                 "Frame: tiles"))
        self.assertNotIn("after", particles["args"])
        self.assertEqual(lighting["args"]["after"], [shadows["args"]["id"]])
        # Nor did the lighting's geometry wait for anything.
        self.assertEqual([event for event in events
                          if event.get("cat") == "wait" and shadows["ts"] < event["ts"] < lighting["ts"]], [])

    def test_a_trace_can_be_simulated(self):
        table, _ = run(SIMULATE, self.trace(4)[0], "--cores", "2,4")
        self.assertEqual([row.split()[0] for row in table.decode().splitlines()], ["simulated", "1", "2", "4"])

    def test_a_folder_that_cannot_be_made_costs_only_the_trace(self):
        (self.folder / "file").touch()
        _, log = run(PROGRAM, FRISKET_TRACE_DIR=self.folder / "file/below", FRISKET_LOG="error")
        self.assertIn("cannot write the trace", log)

    def test_a_trace_that_outgrows_the_limit_of_a_file_stays_readable(self):
        _, log = run("prlimit", "--fsize=6000", PROGRAM, FRISKET_TRACE_DIR=self.folder, FRISKET_LOG="error")
        self.assertIn("ends early", log)
        (path,) = self.folder.iterdir()
        self.assertGreater(len(json.loads(path.read_text())), 1)

    def test_bad_input_is_named(self):
        path = self.folder / "trace.json"
        for text, complaint in [(None, "cannot read"), ("[", "not a trace"), ('{"a": 1}', "not a trace"),
                                ("[]", "no submission")]:
            if text:
                path.write_text(text)
            with self.assertRaisesRegex(AssertionError, f"status 2\ntools/simulate: .*{complaint}"):
                run(SIMULATE, path)


def times(queue, jobs=None, cores=(1, 2, 4), costs=FREE):
    return [simulate(Trace([queue], jobs or {}), count, costs).total_us for count in cores]


class Simulation(unittest.TestCase):
    def test_serial_time_stays_and_a_loop_is_shared(self):
        self.assertEqual(times([Serial(10), Loop([Task(5)] * 64)], cores=(1, 4, 16, 64)), [330, 90, 30, 15])

    def test_a_heavy_task_costs_more_at_the_end(self):
        light = [Task(1)] * 8
        self.assertEqual(times([Loop([Task(8), *light])]), [16, 8, 8])
        self.assertEqual(times([Loop([*light, Task(8)])]), [16, 12, 10])

    def test_jobs_overlap_unless_one_waits_for_the_other(self):
        jobs = {1: [Serial(10)], 2: [Serial(10)]}
        self.assertEqual(times([Add(1, []), Add(2, []), Serial(10), Wait([1, 2])], jobs), [30, 20, 10])
        self.assertEqual(times([Add(1, []), Add(2, [1]), Serial(10), Wait([1, 2])], jobs), [30, 20, 20])

    def test_tasks_take_turns_at_a_lock(self):
        self.assertEqual(times([Loop([Task(10, locked_us=4)] * 4)]), [40, 24, 22])

    def test_a_sleeper_comes_too_late_for_a_small_loop(self):
        self.assertEqual(times([Loop([Task(10)] * 4)], cores=(1, 2), costs=Costs(0, 50, 5, 0)), [40, 45])

    def test_a_job_inside_a_wait_is_no_part_of_the_queues_time(self):
        def event(kind, start, length, **arguments):
            return {"ph": "X", "tid": 1, "cat": kind, "ts": start, "dur": length, "args": arguments}

        trace = parse([event("submission", 0, 5), event("add", 2, 1, id=1), event("wait", 5, 30, after=[1]),
                       event("job", 5, 30, id=1), event("loop", 6, 20, id=9), event("task", 6, 10, id=9),
                       event("task", 16, 10, id=9), event("writing", 26, 9)])
        self.assertIn(Signal(), trace.jobs[1])
        # The second core begins the job at 3, and its loop at 4. The queue's thread takes the second task at 5.
        self.assertEqual([simulate(trace, cores, FREE).total_us for cores in (1, 2)], [26, 15])


if __name__ == "__main__":
    unittest.main()
