"""bench.h for benchmarks that run whole programs."""

import statistics
import time
from typing import Callable, Literal, Sequence

Goal = Literal["<=", ">="]


def report(title: str, ratios: Sequence[float], goal: Goal, target: float, detail: str) -> None:
    middle = statistics.median(ratios)
    met = middle <= target if goal == "<=" else middle >= target
    print(f"{title}\n    {middle:.3g} ({min(ratios):.3g} to {max(ratios):.3g}), "
          f"target {goal} {target:g}: {'met' if met else 'MISSED'}; {detail}", flush=True)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(title: str, subject: Callable[[], object], baseline: Callable[[], object],
            goal: Goal, target: float, rounds: int = 5) -> None:
    """Reports subject time / baseline time for "<=", subject speed / baseline speed for ">="."""
    pairs = [(timed(subject), timed(baseline)) for _ in range(rounds)]
    ratios = [ours / theirs if goal == "<=" else theirs / ours for ours, theirs in pairs]
    ours, theirs = (statistics.median(side) for side in zip(*pairs))
    report(title, ratios, goal, target, f"{ours:.3g} s beside {theirs:.3g} s")
