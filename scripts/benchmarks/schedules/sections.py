"""Which runs each section on schedules takes, and their figures from the journal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec

from ..bench import Bench, say
from ..journal import OURS, Key
from ..markdown import Report
from ..objectives.tasks import CP_SAT
from . import tables
from .files import FACTORY, LARGE, VARIED, File, every_file
from .runs import ONE_WALK, POPULATION, STARTS, run


@dataclass(frozen=True)
class Section:
    name: str
    solvers: tuple[str, ...]
    tabulate: Callable[[Bench, tables.Results], Report]
    limits: tuple[float, ...] = (10,)
    clock: str = "wall"
    chosen: tuple[str, ...] = ()  # its files, if it is no family
    reported_seeds: int = 1  # at least so many, if they were run

    def files(self, bench: Bench) -> list[File]:
        return [
            file
            for file in every_file(bench.plans, bench.quick)
            if (file.name in self.chosen or file.family == self.name)
            and not (bench.tuning and file.is_set_aside)
        ]

    def seconds(self, bench: Bench) -> tuple[float, ...]:
        return (bench.objective_limit,) if bench.objective_limit else self.limits

    def measure(self, bench: Bench) -> None:
        if not self.files(bench):
            say(f"{self.name}: skipped, since --plans has no such files")
        solvers = [solver for solver in self.solvers if _is_wanted(bench, solver)]
        bench.run_all(
            partial(bench.measure, key, partial(run, bench, file, key, self.clock))
            for file, key in self._keys(bench)
            if key.solver in solvers and bench.wants_file(file.name)
        )

    def report(self, bench: Bench) -> Report:
        results = tables.Results(self.name, self.files(bench), self.seconds(bench), self.solvers)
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
                solvers = [it for it in self.solvers if (it == CP_SAT) == (seed == 0)]
                for file in files:
                    for solver in solvers:
                        yield file, Key(self.name, file.name, solver, seed, limit)


def _is_wanted(bench: Bench, solver: str) -> bool:
    if solver != CP_SAT:
        return bench.wants_solver(OURS) or bench.wants_solver(solver)
    if bench.wants_solver(solver) and find_spec("ortools") is None:
        say(f"{solver}: skipped, since it is not installed")
        return False
    return bench.wants_solver(solver)


SCHEDULES = {
    section.name: section
    for section in (
        Section("job-shop", (OURS, STARTS, CP_SAT), partial(tables.gaps, goal=2.5)),
        Section("flexible-shop", (OURS, CP_SAT), partial(tables.gaps, goal=2)),
        Section("project", (OURS, STARTS, CP_SAT), partial(tables.gaps, goal=2.5)),
        Section(VARIED, (OURS, CP_SAT), tables.ratios),
        Section(FACTORY, (OURS, CP_SAT), tables.factory, (1, 10), "search"),
        Section(LARGE, (OURS, CP_SAT), tables.sizes, (30,)),
        Section(
            *("order-population", (POPULATION, ONE_WALK), tables.population, (10, 60), "search"),
            chosen=("ta41", "j12016_1"),
            reported_seeds=5,
        ),
    )
}
