"""The lines of runs.jsonl and failures.jsonl, and what the lines of one study agree on."""

from __future__ import annotations

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from deap_csp.errors import InputError
from deap_csp.model.objective import Rational
from deap_csp.model.values import exact
from deap_csp.result import Improvement

FORMAT_VERSIONS = (1, 2)
"""A record has the lowest that can hold it. Priorities and a budget with a gap came with 2."""
RUNS, FAILURES = "runs.jsonl", "failures.jsonl"
Record: TypeAlias = dict[str, Any]
Objective: TypeAlias = Rational | tuple[Rational, ...]

_NOTHING = type(None)
_NUMBER = (int, float)
_HEADER: dict[str, Any] = {
    **dict.fromkeys(["instance", "instance_digest", "entry", "algorithm"], str),
    **dict.fromkeys(["run", "study_seed"], int),
    **dict.fromkeys(["parameters", "budget"], dict),
    **dict.fromkeys(["group", "toolbox"], (str, _NOTHING)),
    "parameter_name": str,
    "instance_parameter": (*_NUMBER, _NOTHING),
    "max_generations": (int, _NOTHING),
}
_FIELDS: dict[str, dict[str, Any]] = {
    FAILURES: {**_HEADER, "error": str},
    RUNS: {
        **_HEADER,
        **dict.fromkeys(["evaluations", "checks", "nodes", "generations"], int),
        "status": str,
        "seconds": _NUMBER,
        "violations": (int, _NOTHING),
        "history": list,
    },
}
_LATER_FIELDS: dict[str, Any] = {
    "constraints": int,
    "edges": int,
    "checks_incomplete": bool,
    "requested": dict,
    "ignored_parameters": list,
    "optimal": bool,
}
_INFINITE = ("inf", "-inf")
_FRACTION = re.compile(r"-?[0-9]{1,4000}/[1-9][0-9]{0,4000}")
_INSTANCE_FIELDS = ("instance", "instance_digest", "instance_parameter", "group")
_ENTRY_FIELDS = ("entry", "algorithm", "parameters", "toolbox", "max_generations")


def read_lines(path: Path) -> Iterator[Record]:
    """The records of a file, one at a time. A last line with no newline is torn, and left out."""
    try:
        with path.open("rb") as file:
            for number, line in enumerate(file, 1):
                if line.endswith(b"\n") and not line.isspace():
                    yield _parse(line, path, number)
    except FileNotFoundError:
        return
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _parse(line: bytes, path: Path, number: int) -> Record:
    def damaged(cause: str) -> InputError:
        return InputError(f"{path}, line {number}: {cause}; delete the line to have its run redone")

    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        raise damaged("it is not JSON") from None
    if not isinstance(record, dict) or "format_version" not in record:
        raise damaged("it is not the record of a run")
    if record["format_version"] not in FORMAT_VERSIONS:
        raise InputError(
            f"{path}, line {number}: its format version is {record['format_version']!r}, "
            f"and this release of deap-csp reads 1 to {FORMAT_VERSIONS[-1]}"
        )
    for name, kind in _FIELDS[path.name].items():
        if not isinstance(record.get(name, ...), kind):
            raise damaged(f"its field {name!r} is missing or damaged")
    for name, kind in _LATER_FIELDS.items():
        if name in record and not isinstance(record[name], kind):
            raise damaged(f"its field {name!r} is damaged")
    if record.get("sense") not in (None, "min", "max"):
        raise damaged("its field 'sense' is damaged")
    senses = record.get("senses", [])
    if not isinstance(senses, list) or not all(it in ("min", "max") for it in senses):
        raise damaged("its field 'senses' is damaged")
    if not _is_objective(record.get("objective"), len(senses)):
        raise damaged("its field 'objective' is damaged")
    if not all(_is_step(step, len(senses)) for step in record.get("history", ())):
        raise damaged("its field 'history' is damaged")
    return record


def _is_step(step: Any, levels: int) -> bool:
    return (
        isinstance(step, dict)
        and all(isinstance(step.get(name), _NUMBER) for name in Improvement._fields)
        and _is_objective(step.get("objective"), levels)
    )


def _is_objective(value: Any, levels: int = 0) -> bool:
    if levels and value is not None:
        is_list = isinstance(value, list) and len(value) == levels
        return is_list and all(it is not None and _is_objective(it) for it in value)
    if isinstance(value, str):
        return value in _INFINITE or _FRACTION.fullmatch(value) is not None
    return math.isfinite(value) if isinstance(value, float) else isinstance(value, int | None)


def objective_in(record: Mapping[str, Any]) -> Objective | None:
    """The exact objective of a run, or of a step of its history. None without a finite one."""
    value = record.get("objective")
    levels = value if isinstance(value, list) else [value]
    if any(it is None or it in _INFINITE for it in levels):
        return None
    numbers = tuple(Fraction(it) if isinstance(it, str) else exact(it) for it in levels)
    return numbers if levels is value else numbers[0]


def unrounded(value: Rational) -> int | float | Fraction:
    """An integer if it is whole, a float if that prints as the very number, else a fraction."""
    if value.denominator == 1:
        return int(value)
    return float(value) if -(2**53) < value < 2**53 and exact(float(value)) == value else value


def stops_at_first_solution(record: Mapping[str, Any]) -> bool:
    """Whether the run's algorithm took no notice of the objective."""
    return record.get("sense") is not None and record.get("stop_reason") == "solved"


class RunIndex:
    """What a folder's runs were: under which budget and seed, of which entries and instances."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.settings: Record = {}
        self.instances: dict[str, Record] = {}
        self.entries: dict[str, Record] = {}
        self.finished: dict[tuple[str, str], set[int]] = defaultdict(set)
        self.ignored: dict[tuple[str, str], None] = {}  # (entry, parameter)
        self.has_early_runs = False  # of the first release, whose records lack the later fields
        self._traits: dict[str, Record] = {}

    def read(self) -> Iterator[Record]:
        """Take in the folder's runs, and yield each. Files that were joined may repeat one."""
        for record in read_lines(self.folder / RUNS):
            self.admit(record)
            self.has_early_runs |= "constraints" not in record
            for name in record.get("ignored_parameters", ()):
                self.ignored[record["entry"], str(name)] = None
            runs = self.finished[record["instance"], record["entry"]]
            if record["run"] not in runs:
                runs.add(record["run"])
                yield record

    def has(self, record: Mapping[str, Any]) -> bool:
        """Whether that run is finished."""
        return record["run"] in self.finished.get((record["instance"], record["entry"]), ())

    def is_current(self, header: Mapping[str, Any]) -> bool:
        """Whether a run fits in. A failed one may not: it binds the study to nothing."""
        try:
            self._check(header)
        except InputError:
            return False
        return True

    def admit(self, header: Mapping[str, Any]) -> None:
        """Note what a run is, or refuse it if it could not be compared with those before it."""
        self._check(header)
        self.note(header)

    def note(self, header: Mapping[str, Any]) -> None:
        self.settings = {name: header[name] for name in ("study_seed", "budget", "parameter_name")}
        entry = {name: header[name] for name in _ENTRY_FIELDS}
        if "requested" in header and (known := self.entries.get(header["entry"])):
            # A factory may choose by the instance: keep what all its finished runs agree on.
            now = header["parameters"] if "status" in header else known["parameters"]
            entry["parameters"] = dict(x for x in known["parameters"].items() if x in now.items())
        self.entries[header["entry"]], self._traits[header["entry"]] = entry, _traits(header)
        self.instances[header["instance"]] = {name: header[name] for name in _INSTANCE_FIELDS}

    def _check(self, header: Mapping[str, Any]) -> None:
        if self.settings:
            self._require("the seed", self.settings["study_seed"], header["study_seed"])
            for limit, before in {"gap": None, **self.settings["budget"]}.items():
                self._require(f"the budget's {limit}", before, header["budget"].get(limit))
        if before := self._traits.get(header["entry"]):
            # Only the recorded parameters count: a later release may know more.
            now = _traits(header)
            for name in before:
                self._require(f"{name} of {header['entry']}", before[name], now.get(name))
        known = self.instances.get(header["instance"])
        if known and known["instance_digest"] != header["instance_digest"]:
            raise InputError(
                f"{self.folder}: the instance {header['instance']} has changed since its runs "
                "were recorded (its content, or its number of colours); "
                "restore it, rename it or use another folder"
            )

    def _require(self, what: str, before: Any, now: Any) -> None:
        if before != now:
            raise InputError(
                f"{self.folder}: {what} has changed from {before} to {now} since its runs were "
                "recorded; change it back or use another folder"
            )


def ignored_in_words(entry: str, parameter: str) -> str:
    """The warning for one of a record's `ignored_parameters`."""
    return (
        f"{parameter} has no effect on the toolbox of {entry}, and is not among its recorded "
        "parameters; give it to make_toolbox in the factory."
    )


def unoptimised_in_words(entry: str) -> str:
    """The warning for an entry whose run `stops_at_first_solution`."""
    return f"{entry} does not optimise: its objective is that of its first solution."


def _traits(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "the algorithm": entry["algorithm"],
        "the toolbox": "the user's" if entry["toolbox"] else "the algorithm's",
        "max_generations": entry["max_generations"],
        **entry.get("requested", entry["parameters"]),
    }
