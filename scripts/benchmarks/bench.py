"""What every section works with: the options, the journal and the cores."""

from __future__ import annotations

import sys
import threading
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from .journal import Figures, Journal, Key

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Bench:
    journal: Journal
    scratch: Path  # for converted and generated files; gone after the run
    instances: Path = ROOT.parent / "shared" / "instances"
    problems: Path = ROOT.parent / "shared" / "problems"
    plans: Path = ROOT.parent / "shared" / "plans"
    challenge: Path = ROOT.parent / "minizinc.github.io"
    baseline: Path | None = None  # an earlier checkout
    time_limit: float = 30.0
    ablation_limit: float = 3.0
    satisfy_limit: float = 10.0
    baseline_limit: float = 2.0
    objective_limit: float | None = None  # None: each family's own
    first_seed: int = 1
    seed_count: int = 3
    solvers: tuple[str, ...] = ()  # empty: all
    files: tuple[str, ...] = ()  # patterns; empty: all
    jobs: int = 1
    quick: bool = False
    tuning: bool = False  # leave out the files that are set aside
    failures: list[str] = field(default_factory=list)

    @property
    def seeds(self) -> range:
        return range(self.first_seed, self.first_seed + self.seed_count)

    def wants_file(self, name: str) -> bool:
        return not self.files or any(fnmatchcase(name, pattern) for pattern in self.files)

    def wants_solver(self, name: str) -> bool:
        return not self.solvers or name in self.solvers

    def measure(self, key: Key, take: Callable[[], Figures]) -> Figures | None:
        """The figures of `key`, taken now if missing. A fault is reported and not recorded."""
        if key not in self.journal:
            label = f"{key.section} {key.item} {key.solver}"
            label += f" seed {key.seed}" if key.seed else ""
            try:
                figures = take()
            except Exception:
                self.fail(label)
                return None
            self.journal.add(key, figures)
            say(f"{label}: " + ", ".join(f"{name} {_brief(x)}" for name, x in figures.items()))
        return self.journal.get(key)

    def fail(self, label: str) -> None:
        """Report the exception being handled; the rest of the benchmark goes on."""
        self.failures.append(label)
        say(f"FAILED {label}\n{traceback.format_exc()}")

    def run_all(self, tasks: Iterable[Callable[[], Any]]) -> None:
        """Run tasks that wait for a process, `jobs` at a time."""
        pool = ThreadPoolExecutor(self.jobs)
        try:
            for future in [pool.submit(task) for task in tasks]:
                future.result()
        finally:
            pool.shutdown(cancel_futures=True)


_saying = threading.Lock()


def say(message: str) -> None:
    with _saying:
        print(message, file=sys.stderr, flush=True)


def _brief(figure: Any) -> str:
    if isinstance(figure, dict):
        return f"({', '.join(f'{name} {_brief(x)}' for name, x in figure.items())})"
    return f"{figure:.4g}" if isinstance(figure, float) else str(figure)[-500:]
