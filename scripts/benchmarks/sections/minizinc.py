"""Models of the MiniZinc Challenge through `minizinc`, beside Gecode and the published logs."""

from __future__ import annotations

import csv
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from deap_csp.minizinc.configuration import write_configuration
from deap_csp.minizinc.printing import COMPLETE, SOLUTION, UNSATISFIABLE

from ..bench import Bench, say
from ..journal import OURS, Figures, Key
from ..markdown import Report, Target, summary_row, table
from ..processes import Finished, timed, timed_warm

NAME, GECODE = "minizinc", "gecode"
_PUBLISHED = ("cp-sat", "chuffed", "yuck")
_SECONDS, _GRACE = 20, 30
_SECONDS_TO_CHECK = 900  # MiniZinc may take minutes to decompose a model's global constraints
_AS_DATA = ["--output-mode", "dzn", "--output-objective"]
_OBJECTIVE = re.compile(r"^_objective = (-?[0-9]+);$", re.MULTILINE)
_SOLVED = ("SAT", "OPTIMUM")


class File(NamedTuple):
    name: str
    paths: tuple[Path, Path]  # the model and its data
    sense: str  # min, max or sat
    status: str
    best: int | None
    published: tuple[str, ...]

    def is_worse(self, value: int, other: int) -> bool:
        return value > other if self.sense == "min" else value < other

    def is_decided(self, run: Figures) -> bool:
        return run.get("outcome") in ("UNSAT", "SAT" if self.sense == "sat" else "OPTIMUM")

    def has_best(self, run: Figures) -> bool:
        is_known = self.best is not None and run.get("outcome") in _SOLVED
        return is_known and not self.is_worse(run["objective"], self.best or 0)


def files(bench: Bench) -> list[File]:
    listing = bench.problems / "minizinc.tsv"
    lines = listing.read_text(encoding="utf-8").splitlines() if listing.is_file() else []
    return [
        File(
            "-".join(row["model"].split("/")[2:5:2]),  # the year and the problem
            (bench.challenge / row["model"], bench.challenge / row["data"]),
            *(row["sense"], row["status"]),
            int(row["best"]) if row["best"] else None,
            tuple(row[solver] or "" for solver in _PUBLISHED),
        )
        for row in csv.DictReader(lines, delimiter="\t")
    ]


def measure(bench: Bench) -> None:
    present = [file for file in files(bench) if all(path.is_file() for path in file.paths)]
    if not present or not shutil.which("minizinc"):
        say(f"{NAME}: skipped; it needs the program, --problems and --challenge")
        return
    ours = write_configuration(bench.scratch)
    bench.run_all(
        partial(bench.measure, key, partial(_run, bench, file, key, ours))
        for seed in (0, *bench.seeds)  # the peer runs once, as seed 0
        for file in present
        for key in [_key(bench, file, seed)]
        if bench.wants_file(file.name) and bench.wants_solver(key.solver)
    )


def _key(bench: Bench, file: File, seed: int) -> Key:
    return Key(NAME, file.name, OURS if seed else GECODE, seed, bench.objective_limit or _SECONDS)


def _run(bench: Bench, file: File, key: Key, ours: Path) -> Figures:
    command = ["minizinc", *file.paths, *_AS_DATA, "--time-limit", round(1000 * key.limit)]
    limit = key.limit + _GRACE
    if key.solver == OURS:
        finished = timed_warm([*command, "--solver", ours, "-r", key.seed], limit, bench.scratch)
    else:
        finished = timed([*command, "--solver", GECODE], limit, bench.scratch)
        if finished.exit_status:  # Debian's library for Gecode does not fit its globals.mzn
            finished = timed([*command, "--solver", GECODE, "-G", "std"], limit, bench.scratch)
    return judged(file, finished, partial(_recomputed, bench, file))


def judged(file: File, finished: Finished, recompute: Callable[[str], str]) -> Figures:
    """`recompute` gives what another solver prints for the model with a solution as its data."""
    figures: Figures = {"seconds": finished.seconds}
    if finished.timed_out:
        return {"outcome": "killed", **figures}
    if "above the limit of" in finished.errors:
        return {"outcome": "refused", **figures, "errors": finished.errors[-500:]}
    *solutions, ending = finished.require_success().output.split(SOLUTION)
    if not solutions:
        claim = "UNSAT" if file.status == "UNSAT" else "wrong"
        return {"outcome": claim if UNSATISFIABLE in ending else "none", **figures}
    *confirmed, verdict = recompute(_OBJECTIVE.sub("", solutions[-1])).split(SOLUTION)
    if not confirmed and UNSATISFIABLE not in verdict:
        raise RuntimeError(f"the solution could not be checked: {verdict}")
    objective = _objective_in(solutions[-1])
    is_proved = COMPLETE in ending and objective is not None
    is_beaten = file.best is not None and file.is_worse(objective, file.best)
    if not confirmed or _objective_in(confirmed[-1]) != objective or (is_proved and is_beaten):
        return {"outcome": "wrong", **figures, "claim": solutions[-1]}
    return {"outcome": "OPTIMUM" if is_proved else "SAT", "objective": objective, **figures}


def _objective_in(solution: str) -> Any:
    return int(match[1]) if (match := _OBJECTIVE.search(solution)) else None


def _recomputed(bench: Bench, file: File, solution: str) -> str:
    """By MiniZinc's own decompositions, so that neither our library nor our reader has a part."""
    with tempfile.TemporaryDirectory(dir=bench.scratch) as folder:
        # A model may not take an absent value as data, so those are stated as constraints.
        items = [f"{item};" for item in solution.split(";") if item.strip()]
        data, absent = Path(folder, "solution.dzn"), Path(folder, "absent.mzn")
        data.write_text("".join(it for it in items if "<>" not in it), encoding="utf-8")
        absent.write_text("".join(f"constraint {it}" for it in items if "<>" in it), "utf-8")
        checker = ["minizinc", "--solver", GECODE, "-G", "std", "--allow-multiple-assignments"]
        command = [*checker, *file.paths, absent, data, *_AS_DATA]
        return timed(command, _SECONDS_TO_CHECK, bench.scratch).require_success().output


def report(bench: Bench) -> Report:
    listed = files(bench)
    runs = {
        OURS: [_middle(bench, file) for file in listed],
        GECODE: [bench.journal.get(_key(bench, file, 0)) or {} for file in listed],
    }
    if not any(map(any, runs.values())):
        return Report()
    for column, solver in enumerate(_PUBLISHED):
        runs[f"{solver}, published"] = [_published(it, it.published[column]) for it in listed]
    rows = [
        [file.name, file.sense, "" if file.best is None else file.best]
        + [_cell(file, run) for run in row]
        for file, *row in zip(listed, *runs.values())
    ]
    regions = {NAME: table(["model", "sense", "best known", *runs], rows, text_columns=2)}
    if not all(runs[OURS]):
        return Report(regions)
    scores = {
        solver: (sum(map(File.is_decided, listed, own)), sum(map(File.has_best, listed, own)))
        for solver, own in runs.items()
        if all(own)
    }
    refused = sum(run["outcome"] == "refused" for run in runs[OURS])
    targets = [Target(f"`{NAME}`: refused", "none", str(refused), not refused)] + [
        Target(f"`{NAME}`: {what}", f"more than {goal}", str(ours), ours > goal)
        for what, ours, goal in zip(
            ("decided", "best known values"), scores[OURS], scores["cp-sat, published"]
        )
    ]
    cells = {it: f"{decided} decided, {best} best known" for it, (decided, best) in scores.items()}
    seconds = bench.objective_limit or _SECONDS
    return Report(regions, targets, [summary_row(NAME, len(listed), seconds, cells)])


def _middle(bench: Bench, file: File) -> Figures:
    """The worse of two, and empty without a run. One wrong answer outweighs the other runs."""

    def rank(run: Figures) -> tuple[bool, bool, int]:
        cost = (run.get("objective") or 0) * (-1 if file.sense == "max" else 1)
        return not file.is_decided(run), run["outcome"] not in _SOLVED, cost

    taken = (bench.journal.get(_key(bench, file, seed)) for seed in bench.seeds)
    runs = sorted(filter(None, taken), key=rank)
    wrong = (run for run in runs if run["outcome"] == "wrong")
    return next(wrong, runs[len(runs) // 2]) if runs else {}


def _published(file: File, cell: str) -> Figures:
    """A value, with a star if the instance was decided."""
    if cell == "*":
        return {"outcome": file.status, "objective": None}
    if not cell:
        return {"outcome": "none"}
    return {"outcome": "OPTIMUM" if "*" in cell else "SAT", "objective": int(cell.rstrip("*"))}


def _cell(file: File, run: Figures) -> str:
    if run.get("objective") is None:
        return run.get("outcome", "")
    return f"{run['objective']}{'*' * file.is_decided(run)}"
