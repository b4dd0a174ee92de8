"""What a set of runs achieved, as Cebrián and Dotú (section 7) and the competitions measure it."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from typing import Any

import numpy as np

from deap_csp.compiler.network import Flags, Floats
from deap_csp.study.reading.objectives import Span
from deap_csp.study.reading.statistics import mean_interval, share_interval
from deap_csp.study.records import Objective, Record, objective_in

COSTS = ("seconds", "evaluations", "checks", "nodes", "generations")
_SIZES = ("constraints", "edges")
_OPTIMISING = ("optimal", "gap", "tie_break", "evaluations_to_solve")
_COLUMNS = (
    *("solved", "decided", "violations", "halfway_error"),
    *(*COSTS, *_SIZES, "incomplete", *_OPTIMISING),
)


class Sample:
    """The numbers of some runs, without their assignments and histories: 128 bytes a run."""

    def __init__(self, parts: Iterable[Sample] = ()) -> None:
        self._numbers = array("d")
        self.objectives: list[Objective] = []  # exact, which a float is not
        for part in parts:
            self._numbers.extend(part._numbers)
            self.objectives += part.objectives

    def add(self, record: Record, halfway: float | None, span: Span | None = None) -> None:
        """Take in a run. ACE is taken after `halfway` evaluations; `span` is its instance's."""
        status, violations = record["status"], record["violations"]
        error = math.nan
        if status == "UNKNOWN" and halfway is not None:
            error = _champion_error(record, halfway)
        optimal, objective = record.get("optimal", False), objective_in(record)
        is_done = optimal or record.get("stop_reason") == "gap"
        decided = status == "UNSAT" or (status == "SAT" if span is None else is_done)
        self._numbers.extend((status == "SAT", decided))
        self._numbers.extend((math.nan if violations is None else violations, error))
        self._numbers.extend(record[cost] for cost in COSTS)
        self._numbers.extend(record.get(size) or math.inf for size in _SIZES)
        # Records from before that field do not say whose operators a toolbox held.
        self._numbers.append(record.get("checks_incomplete", record["toolbox"] is not None))
        self._numbers.extend((optimal, math.nan if span is None else span.gap(objective)))
        self._numbers.append(0 if span is None else span.tie_break(objective))
        solutions = (step for step in record["history"] if step.get("objective") is not None)
        self._numbers.append(next(solutions, record)["evaluations"])
        if objective is not None:
            self.objectives.append(objective)

    def __len__(self) -> int:
        return len(self._numbers) // len(_COLUMNS)

    def __getitem__(self, column: str) -> Floats:
        return np.array(self._numbers[_COLUMNS.index(column) :: len(_COLUMNS)], dtype=np.float64)

    @property
    def solved(self) -> Flags:
        return self["solved"] > 0

    @property
    def decided(self) -> Flags:
        return self["decided"] > 0

    @property
    def checks_incomplete(self) -> bool:
        """Whether a user's operator may have made checks that nobody counted."""
        return bool(self["incomplete"].any())

    def ranked_costs(self, cost: str) -> Floats:
        """What each run took to decide. The undecided rank last, and tie with each other.

        On the "objective" it is each run's gap, and those without a solution rank last.
        """
        if cost == "objective":
            return self["gap"]
        return np.where(self.decided, self[cost], math.inf)


def objective_ranks(first: Sample, second: Sample) -> tuple[Floats, Floats]:
    """Of their runs among both: by the gap, and at equal gaps by the lower priorities."""
    both = Sample([first, second])
    order = np.lexsort((both["tie_break"], both["gap"]))
    keys, ranks = np.column_stack([both["gap"], both["tie_break"]])[order], np.zeros(len(both))
    ranks[order[1:]] = np.cumsum((keys[1:] != keys[:-1]).any(axis=1))
    return ranks[: len(first)], ranks[len(first) :]


def _champion_error(record: Record, evaluations: float) -> float:
    """The error of a run's best assignment at that moment, and NaN before its first."""
    errors = [
        step["violations"] for step in record["history"] if step["evaluations"] <= evaluations
    ]
    return errors[-1] if errors else math.nan


def summarize(sample: Sample, budget: Record) -> dict[str, Any]:
    """Each measure with its 95% interval, `_low` and `_high`. With no data it is None."""
    solved, decided = sample.solved, sample.decided
    penalised, time_limit = np.empty(0), budget.get("time_limit")
    if time_limit is not None:
        penalised = np.where(decided, sample["seconds"], 2 * time_limit)
    means = {
        "AES": sample["evaluations_to_solve"][solved],
        "ME": sample["violations"][~decided & ~solved],
        "ACE": sample["halfway_error"],
        "PAR2": penalised,
        **{cost: sample[cost] for cost in COSTS},
        "seconds_to_decide": sample["seconds"][decided],
    }
    successes = int(solved.sum())
    row: dict[str, Any] = {"solved": successes, "decided": int(decided.sum())}
    row["SR"] = 100 * successes / len(sample) if len(sample) else None
    row["SR_low"], row["SR_high"] = (
        None if end is None else 100 * end for end in share_interval(successes, len(sample))
    )
    ceilings = _ceilings(sample, budget)
    for name, values in means.items():
        # Sorted, so that not even the last digit depends on the order in which the runs ended.
        known = np.sort(values[~np.isnan(values)])
        row[name] = float(known.mean()) if known.size else None
        least = int(name in ("AES", "ME", "ACE"))
        row[f"{name}_low"], row[f"{name}_high"] = mean_interval(known, least, ceilings[name])
    return row


def _ceilings(sample: Sample, budget: Record) -> dict[str, float]:
    """The most that each mean could be."""
    limits = {cost: budget.get(f"max_{cost}") for cost in COSTS}
    limits["seconds"] = budget.get("time_limit")
    limits["nodes"] = limits["nodes"] or limits["evaluations"]
    most = {}
    for cost, limit in limits.items():
        # Where the budget is in another unit, the runs that used it up show what it buys.
        bought = math.inf if sample.decided.all() else sample[cost].max()
        most[cost] = bought if limit is None else limit
    return {
        **most,
        "AES": most["evaluations"],
        "ME": sample["constraints"].max(initial=0),
        "ACE": sample["edges"].max(initial=0),
        "PAR2": 2 * most["seconds"],
        "seconds_to_decide": most["seconds"],
    }
