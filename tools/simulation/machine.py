"""Plays a trace on imaginary cores, by the rules of src/base/jobs/workers.cpp.

Each thread is a generator. It yields the microseconds that it is busy for, or None to wait until it is rung.
"""

import heapq
import itertools
import statistics
from collections.abc import Callable, Generator
from dataclasses import dataclass, field

from .trace import Add, Loop, Serial, Signal, Step, Task, Trace, TraceError, Wait

Activity = Generator[float | None, None, None]

# As in the driver.
CALLS_AT_ONCE = 4
SPIN_US = 30


@dataclass(frozen=True)
class Costs:
    """In microseconds. They are assumed, not taken from the trace."""
    wake_spinner: float = 1  # Until a thread that is rung gets going,
    wake_sleeper: float = 50  # and the same once it has stopped spinning.
    ring_sleeper: float = 5  # The system call, for the thread that rings.
    take_task: float = 0.1


@dataclass(frozen=True)
class Outcome:
    total_us: float
    signals_us: list[float]

    @property
    def submission_us(self) -> float | None:
        """The median time from one submission's end to the next."""
        gaps = [later - earlier for earlier, later in itertools.pairwise(self.signals_us)]
        return statistics.median(gaps) if gaps else None


@dataclass(eq=False)
class Thread:
    queue: int | None = None  # A queue's thread works for that queue alone.
    activity: Activity | None = None
    waiting_since_us: float = -SPIN_US


@dataclass(eq=False)
class Job:
    queue: int
    order: int
    waits_for: set[int]
    open_seats: int = 1


@dataclass(eq=False)
class SharedLoop:
    queue: int
    order: int
    tasks: list[Task]
    begun: int = 0
    present: int = 0
    lock_free_us: float = 0
    waiting_caller: Thread | None = None

    @property
    def open_seats(self) -> int:
        return len(self.tasks) - self.begun


@dataclass
class Machine:
    trace: Trace
    cores: int
    costs: Costs
    now_us: float = 0
    coming: int = 0
    latest_job: int = 0
    offers: list[Job | SharedLoop] = field(default_factory=list)
    idlers: list[Thread] = field(default_factory=list)
    unfinished: dict[int, Job] = field(default_factory=dict)
    awaited: dict[Thread, list[int]] = field(default_factory=dict)
    signals_us: list[float] = field(default_factory=list)
    agenda: list[tuple[float, int, Thread]] = field(default_factory=list)
    tickets: "itertools.count[int]" = field(default_factory=itertools.count)

    def run(self) -> Outcome:
        for _ in range(self.cores - 1):
            helper = Thread()
            helper.activity = self.work_until(helper, lambda: False)
            next(helper.activity)
        ends_us: list[float] = []
        for queue, steps in enumerate(self.trace.queues):
            thread = Thread(queue)
            thread.activity = self.perform(thread, steps, queue)
            self.resume(thread, 0)
        while self.agenda:
            self.now_us, _, thread = heapq.heappop(self.agenda)
            assert thread.activity
            try:
                busy_us = next(thread.activity)
            except StopIteration:
                ends_us.append(self.now_us)
                continue
            if busy_us is None:
                thread.waiting_since_us = self.now_us
            else:
                self.resume(thread, busy_us)
        if len(ends_us) != len(self.trace.queues):
            raise TraceError("the jobs of the trace wait for each other")
        return Outcome(max(ends_us), self.signals_us)

    def resume(self, thread: Thread, after_us: float) -> None:
        heapq.heappush(self.agenda, (self.now_us + after_us, next(self.tickets), thread))

    def ring(self, thread: Thread) -> float:
        """Gives what it costs the thread that rings."""
        sleeps = self.now_us - thread.waiting_since_us >= SPIN_US
        self.resume(thread, self.costs.wake_sleeper if sleeps else self.costs.wake_spinner)
        return self.costs.ring_sleeper if sleeps else 0

    def alert(self, idler: Thread) -> float:
        self.idlers.remove(idler)
        self.coming += 1
        return self.ring(idler)

    def offers_for(self, thread: Thread) -> list[Job | SharedLoop]:
        return [offer for offer in self.offers if offer.open_seats and thread.queue in (None, offer.queue)]

    def call_help(self, kept_tasks: int = 0) -> float:
        wanted = sum(offer.open_seats for offer in self.offers) - kept_tasks - self.coming
        called = itertools.islice(filter(self.offers_for, reversed(self.idlers)), max(0, min(wanted, CALLS_AT_ONCE)))
        return sum(self.alert(idler) for idler in list(called))

    def work_until(self, thread: Thread, is_done: Callable[[], bool]) -> Activity:
        while not is_done():
            offer = min(self.offers_for(thread), key=lambda each: each.order, default=None)
            if isinstance(offer, Job):
                yield from self.run_job(thread, offer)
            elif offer:
                yield from self.help_with(offer)
            else:
                self.idlers.append(thread)
                yield None
                self.coming -= 1

    def perform(self, thread: Thread, steps: list[Step], queue: int, job: int | None = None) -> Activity:
        for step in steps:
            match step:
                case Serial(us):
                    yield us
                case Loop(tasks):
                    yield from self.run_loop(thread, SharedLoop(queue, job or self.latest_job + 1, tasks))
                case Add(number, after):
                    yield self.add(Job(queue, number, self.unfinished.keys() & after))
                case Wait(jobs):
                    yield from self.wait_for(thread, jobs)
                case Signal():
                    self.signals_us.append(self.now_us)

    def add(self, job: Job) -> float:
        self.latest_job = job.order
        self.unfinished[job.order] = job
        if not job.waits_for:
            self.offers.append(job)
        return self.call_help()

    def wait_for(self, thread: Thread, jobs: list[int]) -> Activity:
        self.awaited[thread] = jobs
        yield from self.work_until(thread, lambda: self.unfinished.keys().isdisjoint(jobs))
        yield self.call_help()

    def run_job(self, thread: Thread, job: Job) -> Activity:
        self.offers.remove(job)
        yield self.call_help()
        yield from self.perform(thread, self.trace.jobs.get(job.order, []), job.queue, job.order)
        del self.unfinished[job.order]
        for other in self.unfinished.values():
            if other.waits_for == {job.order}:
                self.offers.append(other)
            other.waits_for.discard(job.order)
        for waiter, jobs in self.awaited.items():
            if waiter in self.idlers and self.unfinished.keys().isdisjoint(jobs):
                self.alert(waiter)

    def run_loop(self, caller: Thread, loop: SharedLoop) -> Activity:
        self.offers.append(loop)
        yield from self.run_tasks(loop)
        self.offers.remove(loop)
        if loop.present:
            loop.waiting_caller = caller
            yield None

    def help_with(self, loop: SharedLoop) -> Activity:
        loop.present += 1
        yield from self.run_tasks(loop)
        loop.present -= 1
        if loop.waiting_caller and not loop.present:
            self.ring(loop.waiting_caller)

    def run_tasks(self, loop: SharedLoop) -> Activity:
        yield self.call_help(kept_tasks=1)
        while loop.open_seats:
            task = loop.tasks[loop.begun]
            loop.begun += 1
            start_us = max(self.now_us, loop.lock_free_us) if task.locked_us else self.now_us
            loop.lock_free_us = max(loop.lock_free_us, start_us + task.locked_us)
            yield start_us - self.now_us + task.us + self.costs.take_task


def simulate(trace: Trace, cores: int, costs: Costs = Costs()) -> Outcome:
    return Machine(trace, cores, costs).run()
