"""A study's folder, read back: its records, its measures and its tests."""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice
from pathlib import Path
from typing import Any, Literal

import numpy as np

from deap_csp.errors import InputError
from deap_csp.parameters import checked
from deap_csp.study.reading.measures import Sample, objective_ranks, summarize
from deap_csp.study.reading.objectives import Span, objective_measures
from deap_csp.study.reading.statistics import holm, mann_whitney, vargha_delaney
from deap_csp.study.records import (
    FAILURES,
    RUNS,
    Record,
    RunIndex,
    objective_in,
    read_lines,
    stops_at_first_solution,
)

Pooling = Literal["instance", "parameter", "group"] | None
Cost = Literal["seconds", "evaluations", "checks", "nodes", "generations"]
Measure = Literal["seconds", "evaluations", "checks", "nodes", "generations", "objective"]
SIGNIFICANCE = 0.05
POOLED_BY = {"instance": "instance", "parameter": "instance_parameter", "group": "group"}


class Results:
    """The figures of a `Study`, which its tables and plots are made from."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder)
        self._place = self.folder.absolute()
        index = RunIndex(self.folder)
        self.spans: dict[str, Span] = {}
        """For each instance with an objective: its `sense`, and the `best` and `worst` seen."""
        self.unoptimising: set[str] = set()
        """The entries that stopped at their first solution, whatever its objective."""
        self._size = 0
        for record in index.read():
            self._take_in(record)
        latest = {
            (record["instance"], record["entry"], record["run"]): record
            for record in read_lines(self.folder / FAILURES)
            if not index.has(record) and index.is_current(record)
        }
        self.failures: list[Record] = [latest[key] for key in sorted(latest)]
        """The runs that raised or lost their worker, and have not been made good since."""
        for record in self.failures:
            index.note(record)
        if not index.settings:
            raise InputError(f"{self.folder} is not a study: it has no run in {RUNS}")
        self.ignored_parameters = list(index.ignored)
        """Each (entry, parameter) that was given and had no effect."""
        self.seed: int = index.settings["study_seed"]
        self.budget: dict[str, Any] = index.settings["budget"]
        self.parameter_name: str = index.settings["parameter_name"]
        self.entries = {name: index.entries[name] for name in sorted(index.entries, key=_natural)}
        self.instances = {
            name: index.instances[name] for name in sorted(index.instances, key=_natural)
        }

    def _take_in(self, record: Record) -> None:
        self._size += 1
        if sense := record.get("sense"):
            span = Span(sense, senses=tuple(record.get("senses", ())))
            self.spans.setdefault(record["instance"], span).widen(objective_in(record))
        if stops_at_first_solution(record):
            self.unoptimising.add(record["entry"])

    def __len__(self) -> int:
        return self._size

    def __repr__(self) -> str:
        return f"<Study {str(self.folder)!r}: {len(self)} runs, {len(self.failures)} failed>"

    def records(self) -> Iterator[Record]:
        """Each finished run as the dict that runs.jsonl holds, read from disk as it is needed."""
        return islice(RunIndex(self._place).read(), self._size)

    def summary(self, by: Pooling = "instance") -> list[dict[str, Any]]:
        """A row of measures for each algorithm on each instance, parameter or group; None: all."""
        failed = Counter((record["instance"], record["entry"]) for record in self.failures)
        return [
            {
                **label,
                "algorithm": entry,
                "runs": len(sample),
                "failed": sum(failed[name, entry] for name in names),
                **self._objective_measures(sample, names),
                **summarize(sample, self.budget),
                "ACE_at": self.halfway,
                "checks_incomplete": sample.checks_incomplete,
            }
            for label, names in self.pools(by)
            for entry in self.entries
            for sample in [self.sample(entry, names)]
            if len(sample) or any(failed[name, entry] for name in names)
        ]

    def _objective_measures(self, sample: Sample, names: list[str]) -> dict[str, Any]:
        if not self.spans:
            return {}
        span = self.spans.get(names[0]) if len(names) == 1 else None
        measures = objective_measures(sample["gap"], sample.objectives, span)
        return {**measures, "optimal": int(sample["optimal"].sum())}

    def tests(self, measure: Measure = "seconds", by: Pooling = "instance") -> list[dict[str, Any]]:
        """Mann-Whitney U and Vargha-Delaney A for each pair of algorithms, in each pool.

        `A` is the probability that `first` needs less than `second`. An undecided run ranks
        behind every decided one. `p_holm` is corrected over all the rows returned. `better` names
        the significantly better one, or is None: an incomplete count of checks never wins.

        On the "objective", runs rank by their gap, and one with a solution counts as decided.
        """
        entries = self.entries_that_count(checked("measure", measure, Measure))
        measured = self.spans if measure == "objective" else self.instances
        rows = []
        for label, names in self.pools(by):
            for first, second in combinations(entries, 2):
                # A pool is fair only on the instances that both have run on.
                shared = [n for n in names if {(n, first), (n, second)} <= self._samples.keys()]
                if shared := [name for name in shared if name in measured]:
                    pair = {"measure": measure, "first": first, "second": second}
                    samples = self.sample(first, shared), self.sample(second, shared)
                    rows.append({**label, **pair, **_test(measure, *samples)})
        for row, p in zip(rows, holm([row["p"] for row in rows])):
            side = "first" if row["A"] > 0.5 else "second"
            wins = p < SIGNIFICANCE and not row[f"{side}_incomplete"]
            row.update(p_holm=p, better=row[side] if wins else None)
        return rows

    def sample(self, entry: str, instances: Sequence[str] | None = None) -> Sample:
        """The runs of an entry, on the named instances or on all."""
        keys = [(name, entry) for name in (self.instances if instances is None else instances)]
        return Sample(self._samples[key] for key in keys if key in self._samples)

    def run_counts(self) -> set[int]:
        """How many runs an entry has on an instance: one number, unless the study is uneven."""
        return {len(self.sample(e, [name])) for e in self.entries for name in self.instances}

    def entries_that_count(self, cost: str) -> list[str]:
        """The entries for which `cost` means something: MAC has no generations, a GA no nodes."""
        if cost == "objective":
            return list(self.entries)
        return [entry for entry in self.entries if self.sample(entry)[cost].any()]

    def arrange(self, entries: list[str], instances: list[Record], parameter_name: str) -> None:
        """Put the entries in the caller's order, and take the caller's parameters and groups."""
        leading = {name: self.entries[name] for name in entries if name in self.entries}
        self.entries = leading | self.entries
        self.instances.update({instance["instance"]: instance for instance in instances})
        self.parameter_name = parameter_name

    @cached_property
    def halfway(self) -> int | None:
        """The evaluations at which ACE is taken: half of the limit, or of a median failed run."""
        if self.budget.get("max_evaluations") is not None:
            return self.budget["max_evaluations"] // 2
        undecided = (record for record in self.records() if record["status"] == "UNKNOWN")
        spent = np.fromiter((record["evaluations"] for record in undecided), np.float64)
        return int(np.median(spent[spent > 0])) // 2 if spent.any() else None

    @cached_property
    def _samples(self) -> dict[tuple[str, str], Sample]:
        samples: dict[tuple[str, str], Sample] = defaultdict(Sample)
        for record in self.records():
            name = record["instance"]
            samples[name, record["entry"]].add(record, self.halfway, self.spans.get(name))
        return dict(samples)

    def pools(self, by: Pooling) -> list[tuple[dict[str, Any], list[str]]]:
        """The label and the instances of each pool."""
        by = checked("by", by, Pooling)
        if by is None:
            return [({}, list(self.instances))]
        pools = defaultdict(list)
        for name, instance in self.instances.items():
            if (key := instance[POOLED_BY[by]]) is not None:
                pools[key].append(name)
        keys = sorted(pools) if by == "parameter" else sorted(pools, key=_natural)
        return [({by: key}, pools[key]) for key in keys]


def _test(cost: str, first: Sample, second: Sample) -> dict[str, Any]:
    """The test of two samples, and the figures that it rests on."""
    costs = first.ranked_costs(cost), second.ranked_costs(cost)
    ranks = objective_ranks(first, second) if cost == "objective" else costs
    u, p = mann_whitney(*ranks)
    row: dict[str, Any] = {"A": vargha_delaney(*ranks), "U": u, "p": p, "p_holm": p}
    for side, sample, ranked in zip(("first", "second"), (first, second), costs):
        median = float(np.median(ranked))
        row[f"{side}_runs"], row[f"{side}_decided"] = len(sample), int(np.isfinite(ranked).sum())
        row[f"{side}_median"] = median if np.isfinite(median) else None
        row[f"{side}_incomplete"] = cost == "checks" and sample.checks_incomplete
    return row


def _natural(name: str) -> list[Any]:
    """Sorts frb-9 before frb-10."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [(int(part), part) if index % 2 else part for index, part in enumerate(parts)]
