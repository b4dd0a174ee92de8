"""optimise_model KIND FILE PERIODS [options of deap-csp solve]: state a model, and solve it.

The solution is printed as the position of each variable's value in its domain.
"""

import argparse
import json
import runpy
import time
from pathlib import Path
from typing import Any

import deap_csp
from deap_csp.cli.notices import CompilationNotice
from deap_csp.jit.watching import watching

from ..models import exams, rosters


def build(kind: str, file: Path, periods: int) -> deap_csp.Problem:
    if kind == "exams":
        return exams.model(file, periods)
    return rosters.model(file) if kind == "rosters" else runpy.run_path(str(file))["model"]()


def _arguments() -> Any:
    parser = argparse.ArgumentParser()
    for name, kind in {"kind": str, "file": Path, "periods": int, "--seed": int}.items():
        parser.add_argument(name, type=kind)
    parser.add_argument("--wall-limit", type=float)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--algorithm", default="auto")
    parser.add_argument("--set", action="append", default=[])
    return parser.parse_args()


def main() -> None:
    started, given = time.perf_counter(), _arguments()
    problem, solve = build(given.kind, given.file, given.periods), deap_csp.solve
    settings = dict(pair.split("=") for pair in given.set)
    if given.wall_limit is not None:
        settings["wall_limit"] = max(0, given.wall_limit - (time.perf_counter() - started))
    result = solve(
        problem, given.algorithm, seed=given.seed, time_limit=given.time_limit, **settings
    )
    found = result.assignment or {}
    claim = {
        "status": "OPTIMUM" if result.optimal else result.status,
        "solution": [
            domain.values.index(found[x]) for x, domain in problem.domains.items() if found
        ],
        "objective": result.objective,
        "bound": result.bound,
    }
    print(json.dumps(claim))


if __name__ == "__main__":
    with watching(CompilationNotice()):
        main()
