"""What each switch of `auto` is worth: its search time with that one switch flipped."""

from __future__ import annotations

import copy
import statistics
from collections.abc import Callable
from dataclasses import fields
from functools import cache, partial
from itertools import product
from typing import Any

import deap_csp
from deap_csp import Problem
from deap_csp.algorithms.registry import find_algorithm

from ..answers import Answer, Score, is_settled, judge, score
from ..bench import Bench
from ..catalogue import chosen_instances
from ..instances import Instance
from ..journal import Figures, Key
from ..markdown import Report, figure, table
from ..telling import telling_instances
from .families import WARM_UP_SECONDS, recorded_runs

_DEFAULT = "default"
_NOISE_SECONDS = 0.01  # added to both sides of a ratio, so that trivial runs do not sway it


def variants() -> dict[str, dict[str, bool]]:
    """The parameters of each variant, by its name."""
    flipped = {
        f"{field.name}={str(not field.default).lower()}": {field.name: not field.default}
        for field in fields(find_algorithm("auto").parameters)
        if isinstance(field.default, bool)
    }
    return {_DEFAULT: {}, **flipped}


def _seeds(bench: Bench) -> range:
    """Luck outweighs most switches, so they get three times the seeds."""
    return range(bench.first_seed, bench.first_seed + 3 * bench.seed_count)


def measure(bench: Bench) -> None:
    instances = chosen_instances(bench) if bench.files else telling_instances(bench.scratch)
    for instance in instances:
        load = cache(partial(_load_and_warm_up, instance))
        # The variants take turns, so that a slow spell of the machine does not fall on one of them.
        for seed, (name, parameters) in product(_seeds(bench), variants().items()):
            key = Key("ablation", instance.name, name, limit=bench.ablation_limit)
            if not is_settled(recorded_runs(bench, key, _seeds(bench)), len(_seeds(bench))):
                settings = {"seed": seed, "time_limit": key.limit, **parameters}
                bench.measure(key._replace(seed=seed), partial(_run, instance, load, settings))


def _load_and_warm_up(instance: Instance) -> Problem:
    """Otherwise the first variant alone would pay for the imports."""
    problem = instance.load()
    deap_csp.solve(problem, seed=0, time_limit=WARM_UP_SECONDS)
    return problem


def _run(instance: Instance, load: Callable[[], Problem], settings: dict[str, Any]) -> Figures:
    problem = load()
    # A fresh network each time: otherwise the first run alone would pay for what is derived.
    fresh = copy.copy(problem)
    result = deap_csp.solve(fresh, **settings)
    outcome = judge(problem, instance.status, Answer(str(result.status), result.assignment))
    return {"outcome": outcome, "seconds": result.seconds}


def report(bench: Bench) -> Report:
    limit, names = bench.ablation_limit, list(variants())
    scores: dict[str, dict[str, Score]] = {}  # by file, then by variant
    for item in dict.fromkeys(key.item for key in bench.journal.section("ablation")):
        keys = [Key("ablation", item, name, limit=limit) for name in names]
        runs = {key.solver: recorded_runs(bench, key, _seeds(bench)) for key in keys}
        if all(is_settled(made, len(_seeds(bench))) for made in runs.values()):
            scores[item] = {name: score(made, limit) for name, made in runs.items()}
    if not scores:
        return Report()
    rows = []
    for name in names:
        own = [by_variant[name] for by_variant in scores.values()]
        ratios = [
            (x[name].seconds + _NOISE_SECONDS) / (x[_DEFAULT].seconds + _NOISE_SECONDS)
            for x in scores.values()
        ]
        cells = [_cell(one, limit) for one in own]
        rows.append([f"`{name}`", f"{statistics.geometric_mean(ratios):.2f}×", *cells])
    return Report({"ablation": table(["`auto` with", "mean ratio", *scores], rows)})


def _cell(one: Score, limit: float) -> str:
    if one.solved:
        return figure(one.seconds)
    return f"> {limit:g}" if one.outcome == "undecided" else one.outcome
