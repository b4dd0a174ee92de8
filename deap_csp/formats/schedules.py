"""The tasks and resources of a saved problem, as an entry of its legend.

    resources    [{"name", "capacity", "breaks", "setups", "constraint"}, ...]. "setups" is null, or
                 {"spans": [span, ...], "rows": [[place in spans, ...], ...]} among its tasks.
                 "constraint" is {"name", "first", "count"}: the run of the file's constraints, in
                 their original order, that state it. A wish has {"wish": its place among those}
    tasks        [[name, label, choice, [[resource, length, uses, present], ...]], ...]. Its
                 variables are "LABEL.start" and, unless `choice` is null, "LABEL.CHOICE"
    seal         a digest of the above and of the rest of the file

The file says the same in plain constraints. If either was edited, only those count.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

from deap_csp.formats.storing import revived, stored
from deap_csp.model.constraint import Constraint
from deap_csp.model.problem import Problem
from deap_csp.model.schedules.constraint import ResourceConstraint
from deap_csp.model.schedules.resource import setups_among
from deap_csp.model.schedules.task import Task
from deap_csp.pulse import paced


def fingerprint(text: bytes) -> str:
    """Of a file without its legend, whatever its line ends and indentation."""
    digest = hashlib.sha256()
    for line in paced(text[text.find(b"<instance") :].splitlines()):
        digest.update(b"".join([word + b" " for word in line.split()]))
    return digest.hexdigest()


def seal_of(entry: Mapping[str, Any], body: str | None) -> str:
    """`body` is the file's `fingerprint`."""
    text = json.dumps([entry["resources"], entry["tasks"], body])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def schedule_entry(problem: Problem, counts: Sequence[int]) -> dict[str, Any]:
    """`counts` has the number of the file's constraints for each of the problem's.

    Raises `TypeError` as `stored` does.
    """
    places: dict[Constraint, dict[str, Any]] = {
        it: {"name": str(it.name), "first": first, "count": count}
        for it, first, count in zip(problem.constraints, accumulate(counts, initial=0), counts)
        if isinstance(it, ResourceConstraint)
    }
    wishes = sorted(problem.wishes, key=lambda wish: -wish.priority)  # as the file has them
    places.update({wish: {"wish": place} for place, wish in enumerate(wishes)})
    resources = [
        {
            "name": stored(it.resource.name),
            "capacity": stored(it.resource.capacity),
            "breaks": stored(it.resource.breaks),
            "setups": _stored_setups(it),
            "constraint": places.get(it),
        }
        for it in paced(problem._schedule.constraints.values())
    ]
    return {"resources": resources, "tasks": [*map(_stored_task, paced(problem.tasks.values()))]}


def _stored_setups(constraint: ResourceConstraint) -> dict[str, Any] | None:
    if constraint.resource.setup is None:
        return None
    places: dict[Any, int] = {}
    table = setups_among(constraint.resource, [task.name for task in constraint.tasks])
    rows = [[places.setdefault(span, len(places)) for span in row] for row in paced(table)]
    return {"spans": [*map(stored, places)], "rows": rows}


def _stored_task(task: Task) -> list[Any]:
    choice = None if task._choice is None else str(task._choice.name).rpartition(".")[2]
    modes = [
        stored((mode.resource, mode.length, tuple(mode.uses.items()), mode.present))
        for mode in task._modes.values()
    ]
    return [stored(task.name), task._label, choice, modes]


def restore_schedule(
    problem: Problem, entry: Mapping[str, Any]
) -> list[tuple[ResourceConstraint, Mapping[str, Any]]]:
    """Give the variables their tasks. Returns the constraints to add, each with its place."""
    schedule = problem._schedule
    tasks: list[Any] = [
        (revived(name), label, choice, [*map(revived, modes)])
        for name, label, choice, modes in paced(entry["tasks"])
    ]
    users: dict[Any, dict[Any, None]] = {}
    for name, _, _, modes in paced(tasks):
        for resource, _ in (use for mode in modes for use in mode[2]):
            users.setdefault(resource, {})[name] = None
    placed = []
    for it in paced(entry["resources"]):
        name = revived(it["name"])
        setup = it["setups"] and _revived_setups(it["setups"], [*users.get(name, ())])
        schedule.add_resource(name, revived(it["capacity"]), setup, revived(it["breaks"]))
        placed += [(schedule.constraints[name], it["constraint"])] if it["constraint"] else []
    for task in paced(tasks):
        schedule.adopt_task(problem._variables, *task)
    return placed


def _revived_setups(entry: Mapping[str, Any], names: Sequence[Any]) -> dict[Any, Any]:
    spans = [*map(revived, entry["spans"])]
    return {
        (first, second): spans[place]
        for first, row in paced(zip(names, entry["rows"], strict=True))
        for second, place in zip(names, row, strict=True)
        if spans[place]
    }
