"""The tables and targets on schedules and routes. A target waits until its files are run."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ..bench import Bench
from ..journal import OURS, Figures
from ..markdown import Report, Target, at_most, figure, table
from ..objectives.scores import per_cent
from .files import File
from .runs import ONE_WALK, POPULATION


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

    def gap(self, file: File, solver: str) -> float:
        """To the best value known, or else to the best of these solvers."""
        cost = self.cost(file, solver)
        best = file.best or min(self.cost(file, it) for it in self.solvers)
        return _gap(cost, best) if cost < math.inf else cost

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


def _gap(cost: float, best: float) -> float:
    return 100 * (cost / best - 1)


def gaps(
    _: Bench, results: Results, titles: Mapping[str, str], goal: float, over_peer: bool = False
) -> Report:
    """`titles` are those of our own models. The goal is a mean gap, or points over the peer's."""
    name, solvers, peer = results.name, results.solvers, results.solvers[-1]
    rows = [
        [_label(file), f"{file.best:,}" if file.best else ""]
        + [results.cell(file, it) for it in solvers]
        for file in results.files
    ]
    targets = []
    for group, files in results.groups.items():
        means = {
            solver: fmean(results.gap(file, solver) for file in files)
            for solver in solvers
            if results.has_run(files, solver)
        }
        cells = (_mean_cell(results, files, it) if it in means else "" for it in solvers)
        rows.append([f"**mean gap, {group}**", "", *cells])
        most, wanted = goal, f"at most {goal:g}%"
        if over_peer:
            if peer not in means:
                continue
            most += means[peer]
            wanted = f"at most {peer}'s ({per_cent(means[peer])})" + f" + {goal:g}" * bool(goal)
        targets += [
            Target(f"`{name}` {titles[it]}, {group}", wanted, per_cent(x), math.inf > x <= most)
            for it, x in means.items()
            if it != peer
        ]
    header = ["file", "best known", *(titles.get(it, it) for it in solvers)]
    return Report({name: table(header, rows)}, targets)


def _mean_cell(results: Results, files: Sequence[File], solver: str) -> str:
    found = [gap for it in files if (gap := results.gap(it, solver)) < math.inf]
    if not found:
        return "none"
    return per_cent(fmean(found)) + f" on {len(found)} of {len(files)}" * (len(found) < len(files))


def proofs(_: Bench, results: Results) -> Report:
    """We are the first solver, and should prove as many optima as the best of the others."""

    def is_proved(file: File, solver: str) -> bool:
        return results.middle(file, solver).get("outcome") == "OPTIMUM"

    def cell(file: File, solver: str) -> str:
        seconds = results.middle(file, solver).get("seconds", 0)
        return results.cell(file, solver) + f", proved in {seconds:.1f} s" * is_proved(file, solver)

    rows = [[_label(file), *(cell(file, it) for it in results.solvers)] for file in results.files]
    targets = []
    for group, files in results.groups.items():
        ours, *peers = (sum(is_proved(file, it) for file in files) for it in results.solvers)
        rows.append([f"**proofs, {group}**", *map(str, (ours, *peers))])
        if results.has_run(files, *results.solvers):
            work, wanted = f"`{results.name}`, {group}: proofs", f"at least {max(peers)}"
            targets.append(Target(work, wanted, str(ours), ours >= max(peers)))
    return Report({results.name: table(["file", *results.solvers], rows)}, targets)


def ratios(_: Bench, results: Results, peer: str, goal: float | None = None) -> Report:
    """The goal is a mean ratio with no file lost, or without one, to win on every file.

    A file that the peer does not solve has no ratio, and so does not flatter the mean.
    """
    solvers = results.solvers
    both = [file for file in results.files if results.has_run([file], *solvers)]
    costs = {file: [results.cost(file, it) for it in solvers] for file in both}
    ratio = {file: ours / its for file, (ours, its) in costs.items() if 0 < its < math.inf}
    held = [
        file
        for file, (ours, its) in costs.items()
        if ours < its or (goal is not None and ours == its < math.inf)
    ]
    rows = [
        [_label(it), *(results.cell(it, solver) for solver in solvers), _times(ratio.get(it))]
        for it in results.files
    ]
    targets = []
    for group, files in results.groups.items():
        known = [ratio[file] for file in files if file in ratio]
        if known and results.has_run(files, *solvers):
            mean, work = fmean(known), f"`{results.name}` against {peer}, {group}"
            rows.append([f"**mean of {len(known)}, {group}**", "", "", _times(mean)])
            lost = [file.name for file in files if file not in held]
            if goal is not None:
                wanted = f"at most {goal:g}×"
                targets.append(Target(f"{work}: mean cost", wanted, _times(mean), mean <= goal))
            work += ": no better on" if goal is None else ": worse on"
            targets.append(Target(work, "none", ", ".join(lost) or "none", not lost))
    return Report({results.name: table(["file", *solvers, "ratio"], rows)}, targets)


def _times(ratio: float | None) -> str:
    return "" if ratio is None else "no solution" if math.isinf(ratio) else f"{ratio:.3f}×"


def sizes(
    _: Bench, results: Results, seconds: float, gigabytes: float, growth: float | None = None
) -> Report:
    """With a goal for the growth in time, the files are pairs of a small one and a large one."""

    def middle(file: File, solver: str = OURS) -> Figures:
        return results.middle(file, solver, by="seconds")

    def cell(run: Figures) -> str:
        if "objective" not in run:
            return run.get("outcome", "")
        return f"{figure(run['seconds'])} s, {figure(run['megabytes'])} MB"

    files, targets = results.files, []
    rows = [[file.name, *(cell(middle(file, it)) for it in results.solvers)] for file in files]
    for small, large in zip(files[::2], files[1::2]) if growth else zip(files, files):
        if run := middle(large):
            is_small = run["seconds"] <= seconds and run["megabytes"] < 1000 * gigabytes
            work = f"a first solution of {large.name}"
            wanted = f"within {seconds:g} s, under {gigabytes:g} GB"
            targets.append(Target(work, wanted, cell(run), "objective" in run and is_small))
            if growth and "objective" in run and "objective" in middle(small):
                times = run["seconds"], middle(small)["seconds"]
                targets.append(at_most(f"{work} against {small.name}", growth, *times))
    return Report({results.name: table(["kind and size", *results.solvers], rows)}, targets)


def population(_: Bench, results: Results) -> Report:
    def cell(file: File, runs: list[Figures]) -> str:
        costs = sorted(run.get("objective", math.inf) for run in runs)
        listed = ", ".join(f"{cost:.0f}" for cost in costs)
        assert file.best is not None
        return f"{per_cent(_gap(fmean(costs), file.best))} ({listed})" if costs else ""

    rows = [
        [_label(file), f"{limit:g} s"]
        + [cell(file, results.runs.get((file, it, limit), [])) for it in (POPULATION, ONE_WALK)]
        for file in results.files
        for limit in results.limits
    ]
    header = ["file", "search", "`order-ga`", "one walk"]
    return Report({results.name: table(header, [row for row in rows if any(row[2:])])})
