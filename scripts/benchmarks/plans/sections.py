"""Which runs a section on schedules or routes takes, and their figures from the journal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec

from ..bench import Bench, say
from ..journal import OURS, Key
from ..markdown import Report
from .files import File
from .runs import Subject, run
from .tables import Results


@dataclass(frozen=True)
class Section:
    subject: Subject
    name: str
    solvers: tuple[str, ...]  # a peer comes last
    tabulate: Callable[[Bench, Results], Report]
    limits: tuple[float, ...] = (10,)
    clock: str = "wall"
    chosen: tuple[str, ...] = ()  # its files, if it is no family
    reported_seeds: int = 1  # at least so many, if they were run

    def files(self, bench: Bench) -> list[File]:
        return [
            file
            for file in self.subject.every_file(bench.plans, bench.quick)
            if (file.name in self.chosen or file.family == self.name)
            and not (bench.tuning and file.is_set_aside)
        ]

    def seconds(self, bench: Bench) -> tuple[float, ...]:
        return (bench.objective_limit,) if bench.objective_limit else self.limits

    def measure(self, bench: Bench) -> None:
        if not self.files(bench):
            say(f"{self.name}: skipped, since --plans has no such files")
        solvers = [solver for solver in self.solvers if self._is_wanted(bench, solver)]
        bench.run_all(
            partial(bench.measure, key, partial(run, bench, self.subject, file, key, self.clock))
            for file, key in self._keys(bench)
            if key.solver in solvers and bench.wants_file(file.name)
        )

    def report(self, bench: Bench) -> Report:
        results = Results(self.name, self.files(bench), self.seconds(bench), self.solvers)
        # A report with fewer seeds, made for the other sections, must not shrink this one's table.
        seeds = replace(bench, seed_count=max(bench.seed_count, self.reported_seeds))
        for file, key in self._keys(seeds):
            if (figures := bench.journal.get(key)) is not None:
                results.runs.setdefault((file, key.solver, key.limit), []).append(figures)
        return self.tabulate(bench, results) if results.runs else Report()

    def _keys(self, bench: Bench) -> Iterator[tuple[File, Key]]:
        """Seed by seed, so that a run that is cut short has still met every file."""
        files = self.files(bench)
        for limit in self.seconds(bench):
            for seed in (0, *bench.seeds):  # the peer runs once, as seed 0
                solvers = [it for it in self.solvers if bool(self._package(it)) == (seed == 0)]
                for file in files:
                    for solver in solvers:
                        yield file, Key(self.name, file.name, solver, seed, limit)

    def _package(self, solver: str) -> str | None:
        return self.subject.solvers[solver].package

    def _is_wanted(self, bench: Bench, solver: str) -> bool:
        if (package := self._package(solver)) is None:
            return bench.wants_solver(OURS) or bench.wants_solver(solver)
        if bench.wants_solver(solver) and find_spec(package) is None:
            say(f"{solver}: skipped, since it is not installed")
            return False
        return bench.wants_solver(solver)
