"""Times cbr4j and its peers in turns, so that a drift in the machine's speed hits all alike."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

Timer = Callable[[], float]
CBR = Path(__file__).resolve().parents[1] / "cbr"


class Java:
    """A JVM that runs the jobs of org.cbr4j.bench.Worker."""

    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(
            [*command, "org.cbr4j.bench.Worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def __enter__(self) -> "Java":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def ask(self, *job: object) -> Any:
        assert self.process.stdin and self.process.stdout and self.process.stderr
        print(*job, sep="\t", file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise SystemExit(f"cbr: the benchmark failed:\n{self.process.stderr.read()}")
        return json.loads(answer)

    def timer(self, *job: object) -> Timer:
        return lambda: float(self.ask(*job)["seconds"])

    def check(self, peer: Iterator[float], tolerance: float = 1e-5) -> None:
        """Both sides must do the same work: their r/E agree at the tenth iteration."""
        ours, theirs = self.ask("iterate", "cbr", 9)["ratio"], next(islice(peer, 10, None))
        if not abs(ours / theirs - 1) < tolerance:
            raise SystemExit(f"cbr: r/E is {ours}, but the peer's is {theirs}")


def iterations(start: Callable[[], Iterator[float]], count: int) -> Timer:
    """Seconds an iteration, leaving out the set-up."""

    def run() -> float:
        steps = start()
        next(steps)
        began = time.perf_counter()
        for _ in range(count):
            next(steps)
        return (time.perf_counter() - began) / count

    return run


def medians(timers: dict[str, Timer], rounds: int = 7, warm: int = 2) -> dict[str, float]:
    """The median of each timer's rounds, after those that warm it up."""
    times: dict[str, list[float]] = {name: [] for name in timers}
    for _ in range(rounds + warm):
        for name, timer in timers.items():
            # OpenBLAS's threads spin for a while after their last job.
            time.sleep(0.15)
            times[name].append(timer())
    return {name: statistics.median(values[warm:]) for name, values in times.items()}


def report(title: str, times: dict[str, float]) -> None:
    """Prints each time, and its ratio to the first."""
    print(f"\n{title}")
    first = next(iter(times.values()))
    for name, seconds in times.items():
        print(f"  {name:44}{seconds * 1e3:11.3f} ms{seconds / first:9.2f}x")


class Process:
    """A timer for a whole process, which also keeps its peak resident memory."""

    # A child's peak starts at its parent's size, so a small parent goes between.
    WATCHER = (
        "import resource, subprocess, sys, time; began = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr);"
        "print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )

    def __init__(self, *command: object, heap: str = "") -> None:
        self.command = [sys.executable, "-c", self.WATCHER, *map(str, command)]
        self.environment = {**os.environ, "CBR_JAVA_OPTS": f"-Xmx{heap}"} if heap else None
        self.peak = 0

    def __call__(self) -> float:
        done = subprocess.run(self.command, capture_output=True, text=True, env=self.environment)
        if done.returncode != 0:
            raise SystemExit(f"cbr: the benchmark failed:\n{done.stderr}")
        seconds, peak = done.stdout.split()
        self.peak = max(self.peak, int(peak) * (1 if sys.platform == "darwin" else 1024))
        return float(seconds)


def report_processes(title: str, processes: dict[str, Process], rounds: int) -> None:
    report(title, medians(dict(processes), rounds, 0))
    first = next(iter(processes.values())).peak
    for name, each in processes.items():
        print(f"  {name:44}{each.peak / 1e9:11.3f} GB{each.peak / first:9.2f}x")
