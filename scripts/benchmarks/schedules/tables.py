"""The tables and targets of the sections on schedules. A target waits until its files are run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ..bench import Bench
from ..journal import OURS, Figures
from ..markdown import Report, Target, at_most, figure, table
from ..models import shops
from ..objectives.scores import per_cent
from ..objectives.tasks import CP_SAT
from .checkers import shop_cost
from .files import File
from .greedy import greedy_plan
from .runs import ONE_WALK, POPULATION, STARTS


@dataclass
class Results:
    """A section's runs, by file, solver and limit. The limit is the first, unless one is given."""

    name: str
    files: list[File]
    limits: Sequence[float]
    solvers: Sequence[str]
    runs: dict[tuple[File, str, float], list[Figures]] = field(default_factory=dict)

    def middle(self, file: File, solver: str, limit: float = 0, by: str = "objective") -> Figures:
        """The worse of two, and empty without a run. One wrong answer outweighs the other runs."""
        runs = self.runs.get((file, solver, limit or self.limits[0]), [{}])
        wrong = (run for run in runs if run.get("outcome") == "wrong")
        ranked = sorted(runs, key=lambda run: run[by] if "objective" in run else math.inf)
        return next(wrong, ranked[len(runs) // 2])

    def cost(self, file: File, solver: str, limit: float = 0) -> float:
        return self.middle(file, solver, limit).get("objective", math.inf)

    def cell(self, file: File, solver: str, limit: float = 0) -> str:
        run = self.middle(file, solver, limit)
        return f"{run['objective']:,}" if "objective" in run else run.get("outcome", "")

    def has_run(self, files: Sequence[File], *solvers: str) -> bool:
        return all(self.middle(file, solver) for file in files for solver in solvers)

    @property
    def groups(self) -> dict[str, list[File]]:
        groups = {
            "tuned on": [file for file in self.files if not file.is_set_aside],
            "set aside": [file for file in self.files if file.is_set_aside],
        }
        if all(groups.values()):
            groups["all"] = self.files
        return {name: files for name, files in groups.items() if files}


def _label(file: File) -> str:
    return file.name + " (set aside)" * file.is_set_aside


def _gap(file: File, cost: float) -> float:
    assert file.best is not None
    return 100 * (cost / file.best - 1)


def gaps(_: Bench, results: Results, goal: float) -> Report:
    name, solvers = results.name, results.solvers
    constraint = "`Cumulative`" if name == "project" else "`NoOverlap`"
    titles = {OURS: "with tasks", STARTS: f"with {constraint}", CP_SAT: CP_SAT}
    rows = [
        [_label(file), f"{file.best:,}", *(results.cell(file, it) for it in solvers)]
        for file in results.files
    ]
    targets = []
    for group, files in results.groups.items():
        means = {
            solver: fmean(_gap(file, results.cost(file, solver)) for file in files)
            for solver in solvers
            if results.has_run(files, solver)
        }
        cells = (_mean_cell(results, files, it) if it in means else "" for it in solvers)
        rows.append([f"**mean gap, {group}**", "", *cells])
        targets += [
            Target(f"`{name}` {titles[it]}, {group}", f"at most {goal:g}%", per_cent(x), x <= goal)
            for it, x in means.items()
            if it != CP_SAT
        ]
    header = ["file", "best known", *(titles[it] for it in solvers)]
    return Report({name: table(header, rows)}, targets)


def _mean_cell(results: Results, files: Sequence[File], solver: str) -> str:
    found = [gap for it in files if (gap := _gap(it, results.cost(it, solver))) < math.inf]
    if not found:
        return "none"
    return per_cent(fmean(found)) + f" on {len(found)} of {len(files)}" * (len(found) < len(files))


def ratios(_: Bench, results: Results) -> Report:
    """A file that the peer does not solve has no ratio, and so does not flatter the mean."""
    both = [file for file in results.files if results.has_run([file], OURS, CP_SAT)]
    costs = {file: (results.cost(file, OURS), results.cost(file, CP_SAT)) for file in both}
    ratio = {file: ours / peer for file, (ours, peer) in costs.items() if 0 < peer < math.inf}
    held = [file for file, (ours, peer) in costs.items() if ours <= peer and ours < math.inf]
    rows = [
        [_label(it), results.cell(it, OURS), results.cell(it, CP_SAT), _times(ratio.get(it))]
        for it in results.files
    ]
    targets = []
    for group, files in results.groups.items():
        known = [ratio[file] for file in files if file in ratio]
        if known and results.has_run(files, OURS, CP_SAT):
            mean, work = fmean(known), f"`{results.name}` against CP-SAT, {group}"
            rows.append([f"**mean of {len(known)}, {group}**", "", "", _times(mean)])
            lost = [file.name for file in files if file not in held]
            targets += [
                Target(f"{work}: mean cost", "at most 0.9×", _times(mean), mean <= 0.9),
                Target(f"{work}: worse on", "none", ", ".join(lost) or "none", not lost),
            ]
    return Report({results.name: table(["shop", OURS, CP_SAT, "ratio"], rows)}, targets)


def _times(ratio: float | None) -> str:
    return "" if ratio is None else "no solution" if math.isinf(ratio) else f"{ratio:.3f}×"


def factory(bench: Bench, results: Results) -> Report:
    file, limits = results.files[0], results.limits
    shop = shops.read(bench.plans / file.source)
    greedy = shop_cost(shop, greedy_plan(shop))
    assert greedy is not None and file.best is not None
    rows = [
        [f"{limit:g} s", *(results.cell(file, it, limit) for it in results.solvers), f"{greedy:,}"]
        for limit in limits
    ]
    targets = [
        Target(
            f"the factory after {limit:g} s of search",
            f"below {goal:,}",
            results.cell(file, OURS, limit),
            results.cost(file, OURS, limit) < goal,
        )
        for limit, goal in [(1, greedy), (10, file.best)]
        if results.middle(file, OURS, limit)
    ]
    header = ["search", *results.solvers, "the greedy rule"]
    return Report({results.name: table(header, rows)}, targets)


def sizes(_: Bench, results: Results) -> Report:
    def middle(file: File, solver: str = OURS) -> Figures:
        return results.middle(file, solver, by="seconds")

    def cell(run: Figures) -> str:
        if "objective" not in run:
            return run.get("outcome", "")
        return f"{figure(run['seconds'])} s, {figure(run['megabytes'])} MB"

    files, targets = results.files, []
    rows = [[file.name, *(cell(middle(file, it)) for it in results.solvers)] for file in files]
    for small, large in zip(files[::2], files[1::2]):
        if run := middle(large):
            is_met = "objective" in run and run["seconds"] <= 10 and run["megabytes"] < 1000
            work = f"a first solution of {large.name}"
            targets.append(Target(work, "within 10 s, under 1 GB", cell(run), is_met))
            if "objective" in run and "objective" in middle(small):
                times = run["seconds"], middle(small)["seconds"]
                targets.append(at_most(f"{work} against {small.name}", 15, *times))
    return Report({results.name: table(["kind and tasks", *results.solvers], rows)}, targets)


def population(_: Bench, results: Results) -> Report:
    def cell(file: File, runs: list[Figures]) -> str:
        costs = sorted(run.get("objective", math.inf) for run in runs)
        listed = ", ".join(f"{cost:g}" for cost in costs)
        return f"{per_cent(_gap(file, fmean(costs)))} ({listed})" if costs else ""

    rows = [
        [_label(file), f"{limit:g} s"]
        + [cell(file, results.runs.get((file, it, limit), [])) for it in (POPULATION, ONE_WALK)]
        for file in results.files
        for limit in results.limits
    ]
    header = ["file", "search", "`order-ga`", "one walk"]
    return Report({results.name: table(header, [row for row in rows if any(row[2:])])})
