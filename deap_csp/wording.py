"""Phrases that the command line and notebooks share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

ENDINGS = {
    "gap": "stopped within the gap",
    "target": "stopped at the target",
    "time_limit": "stopped at the time limit",
    "wall_limit": "stopped at the wall limit",
    "max_evaluations": "stopped at the limit on evaluations",
    "max_generations": "stopped at the limit on generations",
    "max_nodes": "stopped at the limit on nodes",
    "callback": "stopped by the callback",
    "interrupted": "interrupted",
    "finished": "gave up",
    "empty_domain": "a variable has no value left",
}
"""The stop reasons that leave something open."""


def counted(number: int, noun: str) -> str:
    """Such as "1 constraint" and "2,000 constraints"."""
    plural = "es" if noun.endswith("sh") else "s"
    return f"{number:,} {noun}{'' if number == 1 else plural}"


def printable(text: str) -> str:
    """`text` with control characters escaped: they would drive a terminal, and break an SVG."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def shortened(text: str, length: int = 60) -> str:
    """On one line, and cut to `length`."""
    cut = text if len(text) <= length else text[: length - 1] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in cut)


def some_of(items: Sequence[Any], most: int = 3) -> str:
    """Such as "a, b, c and 7 more"."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(shortened(str(item)) for item in items[:most]) + rest


def figures(objective: Any) -> str:
    """Such as "7", or with priorities "(0, 1/3)"."""
    if isinstance(objective, tuple):
        return f"({', '.join(map(str, objective))})"
    return str(objective)


def search_line(title: str, progress: Any, width: int) -> str:
    """Of a `Progress`: the time, the standing, and as many of the counters as fit."""
    if progress.phase != "search":
        return f"{progress.phase}: {progress.elapsed:.1f} s"
    seconds, *counters = effort(progress).split(", ")
    parts = [f"{title}: {seconds}"]
    if progress.objective is not None:
        parts.append(f"best {figures(progress.objective)}")
    elif progress.violations is not None:
        parts.append(f"best breaks {progress.violations:,}")
    if progress.bound is not None:
        parts.append(f"bound {figures(progress.bound)}")
    while counters and len(", ".join(parts + counters)) > width:
        counters.pop()
    return shortened(", ".join(parts + counters), width)


def effort(run: Any) -> str:
    """The time and the counters of a `Progress` or a `Result`, leaving out those at 0."""
    counters = {"generation": run.generations, "evaluation": run.evaluations, "node": run.nodes}
    spent = [counted(number, noun) for noun, number in counters.items() if number]
    return ", ".join([f"{run.seconds:.2f} s", *spent])


def summary(result: Any) -> str:
    """A `Result`'s algorithm, seed and effort, and what stopped it if it was not done."""
    ending = ENDINGS.get(result.stop_reason)
    parts = [f"seed {result.seed}: {effort(result)}", *filter(None, [ending])]
    return ", ".join([result.algorithm, *parts])


def standing(result: Any) -> str:
    """A `Result`'s objective, and how good that is known to be."""
    if result.optimal:
        return f"{figures(result.objective)}, proved optimal"
    bound = "" if result.bound is None else f"; the bound is {figures(result.bound)}"
    return f"{figures(result.objective)}, not proved optimal{bound}"
