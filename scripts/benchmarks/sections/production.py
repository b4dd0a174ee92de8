"""Production plans with quantities up to ten million, in four statements, beside two peers."""

from __future__ import annotations

import math
from pathlib import Path

from ..bench import Bench
from ..markdown import Report, Target, figure, table
from ..models.production import FORMS, Plant, checked_cost, generated
from ..objectives.scores import per_cent
from ..objectives.tasks import CP_SAT
from ..plans.files import File, with_a_third_aside
from ..plans.runs import Solver, Subject
from ..plans.sections import Section
from ..plans.tables import Results

NAME = "production"
_MOST_GAP, _MOST_MEGABYTES = 2, 300
_PEERS = {"highs": Solver("highs", package="scipy"), CP_SAT: Solver("cp-sat", package="ortools")}
_SOLVERS = {form: Solver(form) for form in FORMS} | _PEERS


def _every_file(_: Path, quick: bool) -> list[File]:
    return with_a_third_aside([File(NAME, f"plant-{it}") for it in range(1, 2 if quick else 7)])


def _load(family: str, source: str, folder: Path) -> Plant:
    return generated(int(source.split("-")[1]))


def _tabulate(_: Bench, results: Results) -> Report:
    """Each figure is the excess over the better of the peers."""
    bests = {it: min(results.cost(it, peer) for peer in _PEERS) for it in results.files}
    files = [file for file, best in bests.items() if best < math.inf]

    def gap(file: File, solver: str) -> float:
        return 100 * (results.cost(file, solver) / bests[file] - 1)

    def cell(file: File, solver: str) -> str:
        excess = gap(file, solver)
        return per_cent(excess) if excess < math.inf else results.cell(file, solver)

    rows = [
        [file.name + " (set aside)" * file.is_set_aside, f"{bests[file]:,}"]
        + [cell(file, solver) for solver in _SOLVERS]
        for file in files
    ]
    targets = []
    for group, own in results.groups.items():
        if set(own) <= set(files) and results.has_run(own, *FORMS):
            worst = max(gap(file, form) for file in own for form in FORMS)
            memory = max(results.middle(file, form)["megabytes"] for file in own for form in FORMS)
            targets.append(
                Target(
                    f"`{NAME}`, {group}: the worst gap and memory",
                    f"at most {_MOST_GAP}%, under {_MOST_MEGABYTES} MB",
                    f"{per_cent(worst)}, {figure(memory)} MB",
                    worst <= _MOST_GAP and memory < _MOST_MEGABYTES,
                )
            )
    return Report({NAME: table(["plant", "best of the peers", *_SOLVERS], rows)}, targets)


PRODUCTION = Section(
    Subject("produce", _SOLVERS, _every_file, _load, checked_cost, large=""),
    NAME,
    tuple(_SOLVERS),
    _tabulate,
)
