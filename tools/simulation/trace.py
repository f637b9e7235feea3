"""Reads a trace of FRISKET_TRACE_DIR into programs: what each queue's thread and each job does, step by step."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


class TraceError(Exception):
    """The file is not a trace that can be simulated."""


@dataclass(frozen=True)
class Serial:
    """Time that passes on one thread. For a queue's thread this includes waiting for the program."""
    us: float


@dataclass(frozen=True)
class Task:
    us: float
    locked_us: float = 0  # The part of `us` that no two tasks of the loop can be in at once.


@dataclass(frozen=True)
class Loop:
    tasks: list[Task]


@dataclass(frozen=True)
class Add:
    job: int
    after: list[int]


@dataclass(frozen=True)
class Wait:
    jobs: list[int]


@dataclass(frozen=True)
class Signal:
    """A submission is complete."""


Step = Serial | Loop | Add | Wait | Signal


@dataclass(frozen=True)
class Trace:
    queues: list[list[Step]]
    jobs: dict[int, list[Step]]


@dataclass
class Slice:
    kind: str
    start_us: float
    us: float
    id: int = 0
    after: list[int] = field(default_factory=list)
    children: list["Slice"] = field(default_factory=list)

    @property
    def end_us(self) -> float:
        return self.start_us + self.us


def nest(slices: list[Slice]) -> Slice:
    """The slices of one thread, as a tree."""
    slices.sort(key=lambda each: (each.start_us, -each.us))
    start_us = slices[0].start_us
    open_slices = [Slice("thread", start_us, max(each.end_us for each in slices) - start_us)]
    for each in slices:
        # Times are whole nanoseconds, so anything less is rounding.
        while len(open_slices) > 1 and open_slices[-1].end_us < each.end_us - 0.0005:
            open_slices.pop()
        open_slices[-1].children.append(each)
        open_slices.append(each)
    return open_slices[0]


def steps_of(parent: Slice, tasks: dict[int, list[Task]]) -> list[Step]:
    steps: list[Step] = []
    now_us = parent.start_us
    for child in parent.children:
        steps.append(Serial(max(0.0, child.start_us - now_us)))
        now_us = child.end_us
        match child.kind:
            case "loop":
                steps.append(Loop(tasks[child.id]))
            case "add":
                steps += [Serial(child.us), Add(child.id, child.after)]
            case "wait":
                steps.append(Wait(child.after))
            case "writing":
                steps.append(Signal())
            case "job" | "task":
                pass  # Of a wait or a loop that had not ended when the file did.
            case _:
                steps += steps_of(child, tasks)
    return [*steps, Serial(max(0.0, parent.end_us - now_us))]


def parse(events: list[dict[str, Any]]) -> Trace:
    threads: dict[int, list[Slice]] = defaultdict(list)
    for event in events:
        if event["ph"] == "X":
            arguments = event["args"]
            threads[event["tid"]].append(Slice(event["cat"], float(event["ts"]), float(event["dur"]),
                                               int(arguments.get("id", 0)), list(map(int, arguments.get("after", [])))))
    roots = {thread: nest(slices) for thread, slices in threads.items()}
    everything = sorted((each for slices in threads.values() for each in slices), key=lambda each: each.start_us)
    tasks: dict[int, list[Task]] = defaultdict(list)
    for each in everything:
        if each.kind == "task":
            tasks[each.id].append(Task(each.us, sum(child.us for child in each.children if child.kind == "lock")))
    queues = [root for thread, root in roots.items() if any(each.kind == "submission" for each in threads[thread])]
    if not queues:
        raise TraceError("it has no submission")
    origin_us = min(queue.start_us for queue in queues)
    return Trace([[Serial(queue.start_us - origin_us), *steps_of(queue, tasks)] for queue in queues],
                 {each.id: steps_of(each, tasks) for each in everything if each.kind == "job"})


def read_trace(path: Path) -> Trace:
    try:
        return parse(json.loads(path.read_text(errors="replace")))
    except OSError as error:
        raise TraceError(f"cannot read {path}: {error.strerror}") from error
    except TraceError as error:
        raise TraceError(f"cannot simulate {path}: {error}") from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise TraceError(f"{path} is not a trace from FRISKET_TRACE_DIR ({type(error).__name__}: {error})") from error
