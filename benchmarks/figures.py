"""A measured figure, and the ways to take one."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

TABLE_HEAD = "| what | measured | baseline | ratio |\n| --- | --- | --- | --- |"


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    """"s" and "B" are scaled for the reader."""
    baseline_name: str
    baseline: float
    most: float | None = None
    """The aim for the ratio, which a row shows only if it misses that."""

    def row(self) -> str:
        ratio = self.value / self.baseline
        missed = f", **more than {self.most:g}**" if self.most is not None and ratio > self.most else ""
        baseline = f"{self.baseline_name}: {_shown(self.baseline, self.unit)}"
        return f"| {self.what} | {_shown(self.value, self.unit)} | {baseline} | {ratio:.2f}{missed} |"


def _shown(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = value * 1000, "ms"
    elif unit == "B":
        value, unit = value / 1e6, "MB"
    return f"{value:.3g} {unit}"


def seconds_of(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def medians(rounds: int, *measures: Callable[[], float]) -> list[float]:
    """The measures take turns, so that a busy moment of the machine hits them alike."""
    samples = [[measure() for measure in measures] for _ in range(rounds)]
    return [median(column) for column in zip(*samples, strict=True)]


def command_seconds(command: Sequence[str | Path]) -> float:
    return seconds_of(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))


def python_start_seconds() -> float:
    return command_seconds([sys.executable, "-c", "pass"])
