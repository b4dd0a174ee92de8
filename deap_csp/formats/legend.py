"""The note in a saved file that maps its identifiers and integers back to the user's own.

It is JSON in a processing instruction, which other XML readers pass over:

    version      the lowest that knows all the entries and the kinds of values in it
    names        {identifier: name}
    values       [{"variables": [identifier, ...], "codes": [[integer, value], ...]}, ...]. In
                 the place of "codes", "progression": [first, second, size] has codes from 0.
                 One of integers is a range with a step
    constraints  [name, ...], in the order of the file
    order        [position in the file, ...], for each constraint in its original order
    padding      how many constraints at the end forbid nothing, and only mention a variable
    helpers      [[identifier, least, greatest], ...]: variables that stand for terms. The file
                 starts with a constraint for each, which `constraints` and `order` do not count
    objective    where the file's is a sum that stands for more. Each entry may be missing:
                 "wishes": [[name, weight], ...], which are its last terms; "scale": what it was
                 multiplied by; "partial": true if its first term says that it has a value
    levels       in the place of `objective`, unless 0 is the only priority: such an entry for each
                 of the file's objectives, with its "priority"
    schedule     the tasks and the resources, as `schedules.py` describes
"""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.decoding import Counted, decoded, without_helpers
from deap_csp.formats.instance import Instance
from deap_csp.formats.markup import LEGEND_TARGET
from deap_csp.formats.restoring import levels_of
from deap_csp.formats.schedules import restore_schedule, seal_of
from deap_csp.formats.storing import revived, version_for
from deap_csp.model.constraint import Constraint
from deap_csp.model.objective import Objective
from deap_csp.model.problem import Problem
from deap_csp.model.progressions import progression_from
from deap_csp.model.relations import Relation, Table
from deap_csp.pulse import paced

VERSIONS = (1, 2, 3, 4, 5, 6)
_INTRODUCED = {"helpers": 2, "objective": 3, "schedule": 5, "levels": 6}
_STEPPED_RANGES = 6
_REMEDY = f"delete the <?{LEGEND_TARGET} ...?> line to read the file as it stands"


def legend_line(entries: dict[str, Any]) -> str:
    """The processing instruction. It is ASCII without angle brackets, so no name can end it."""
    needed = [version for entry, version in _INTRODUCED.items() if entry in entries]
    progressions = (it["progression"] for it in entries.get("values", ()) if "progression" in it)
    needed += [_STEPPED_RANGES for first, _, _ in progressions if type(first) is int]
    version = max([version_for(list(entries.values())), *needed])
    text = json.dumps({"version": version, **entries}, separators=(",", ":"))
    text = text.replace("<", "\\u003c").replace(">", "\\u003e")
    return f"<?{LEGEND_TARGET} {text}?>"


def restored(instance: Instance, doubts: list[str]) -> Problem:
    """Its problem, in the names and values that its legend gives."""
    try:
        legend = json.loads(instance.legend or "")
        if legend["version"] not in VERSIONS:
            raise ValueError(
                f"it has version {legend['version']!r}, and we read 1 to {VERSIONS[-1]}"
            )
        if (plan := legend.get("schedule")) and plan["seal"] != seal_of(plan, instance.fingerprint):
            del legend["schedule"]
            doubts.append(
                "it was edited since it was saved, so it is read as plain variables and "
                "constraints, without its tasks and resources"
            )
        return _restored(instance.problem, legend)
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        cause = f"it has no entry {error}" if isinstance(error, KeyError) else error
        if isinstance(error, json.JSONDecodeError):
            cause = f"its JSON is malformed at character {error.pos + 1} ({error.msg})"
        raise InputError(f"its legend of names cannot be used: {cause}; {_REMEDY}") from None


def translated(assignment: dict[Hashable, Any], text: str, to_file: bool) -> dict[Hashable, Any]:
    """From the file's identifiers and integers to the user's own, or back. The rest stays."""
    legend = json.loads(text)
    names, meanings = _names_and_meanings(legend)
    if not to_file:
        helpers = {name for name, _, _ in legend.get("helpers", [])}
        return {
            names.get(key, key): meanings.get(key, {}).get(code, code)
            for key, code in assignment.items()
            if key not in helpers
        }
    keys, coded = {name: key for key, name in names.items()}, {}
    for name, value in assignment.items():
        key = keys.get(name, name)
        meaning = meanings.get(key, {})
        if isinstance(meaning, Counted):
            coded[key] = meaning.code(value) if value in meaning.domain else value
        else:
            coded[key] = next((code for code, it in meaning.items() if it == value), value)
    return coded


def _names_and_meanings(
    legend: dict[str, Any],
) -> tuple[dict[Hashable, Hashable], dict[Hashable, Mapping[int, Any]]]:
    names = {key: revived(name) for key, name in legend.get("names", {}).items()}
    meanings: dict[Hashable, Mapping[int, Any]] = {}
    for entry in legend.get("values", []):
        meanings.update(dict.fromkeys(entry["variables"], _meaning(entry)))
    return names, meanings


def _meaning(entry: dict[str, Any]) -> Mapping[int, Any]:
    if "progression" not in entry:
        return {code: revived(value) for code, value in paced(entry["codes"])}
    first, second, size = entry["progression"]
    if size < 2 or not (progression := progression_from(revived(first), revived(second), size)):
        raise ValueError(f"no {size!r} evenly spaced values begin with {first!r} and {second!r}")
    return Counted(progression)


def _restored(problem: Problem, legend: dict[str, Any]) -> Problem:
    names, meanings = _names_and_meanings(legend)
    original, domains = Problem(problem.name), dict(problem.domains)
    parts, senses = levels_of(list(problem._objectives.values()), legend)
    constraints: Sequence[Constraint] = [*problem.constraints, *parts]
    if helpers := legend.get("helpers"):
        for name, least, greatest in helpers:
            span = domains.pop(name)
            ends = (span[0], span[-1]) if span.is_even else span
            if (min(ends), max(ends), len(span)) != (least, greatest, greatest - least + 1):
                raise ValueError(f"the domain of {name} has changed")
        constraints = without_helpers(constraints, [name for name, _, _ in helpers])
    for (domain, _), run in groupby(domains, lambda it: (domains[it], id(meanings.get(it)))):
        variables = list(run)
        values: Any = domain
        known = meanings.get(variables[0])
        if isinstance(known, Counted) and domain.values == range(len(known)):
            values = known.domain
        elif known is not None:
            if not all(code in known for code in paced(domain)):
                raise ValueError(f"it lacks a value of {variables[0]}")
            codes = domain if isinstance(known, Counted) else filter(domain.__contains__, known)
            values = [known[code] for code in paced(codes)]
        original.add_variables([names.get(it, it) for it in variables], values)

    end = len(constraints) - len(parts)
    constraints, soft = constraints[:end], constraints[end:]
    # If constraints were added or removed by hand, their names and order no longer apply.
    constraints = _without_padding(constraints, legend.get("padding", 0))
    labels, order = legend.get("constraints", []), legend.get("order", [])
    if len(labels) != len(constraints):
        labels = [constraint.name for constraint in constraints]
    if sorted(order) != list(range(len(constraints))):
        order = range(len(constraints))
    relations: dict[tuple[int, ...], Relation] = {}

    def stated(constraint: Constraint) -> tuple[Any, Sequence[Hashable]]:
        relation, scope = constraint.relation, constraint.scope
        if meanings and any(variable in meanings for variable in scope):
            columns = [meanings.get(variable) for variable in scope]
            key = id(relation), *map(id, columns)
            if key not in relations:
                relations[key] = decoded(relation, columns)
            relation = relations[key]
        return relation, [names.get(it, it) for it in scope] if names else scope

    resources = restore_schedule(original, legend["schedule"]) if "schedule" in legend else []
    runs = {at["first"]: (it, at) for it, at in resources if "first" in at}
    wishes = {at["wish"]: it for it, at in resources if "wish" in at}
    covered = 0
    for place, position in paced(enumerate(order)):
        if place in runs:
            resource, at = runs[place]
            resource.name, covered = str(at["name"]), place + at["count"]
            original._add_checked([resource])
        elif place >= covered:
            original.add_constraint(*stated(constraints[position]), str(labels[position]))
    for place, part in enumerate(soft):
        if place in wishes:
            wishes[place].name, wishes[place].weight = part.name, part.weight
            wishes[place].priority = part.priority
            original._wishes.append(wishes[place])
            original._note_added(1)
            continue
        relation, scope = stated(part)
        if part.weight is not None:
            original.add_constraint(
                relation, scope, part.name, weight=part.weight, priority=part.priority
            )
        else:
            objective = Objective(senses[part.priority], tuple(scope), relation)
            original._set_objective(objective, part.priority)
    return original


def _without_padding(constraints: Sequence[Constraint], padding: int) -> Sequence[Constraint]:
    end = max(0, len(constraints) - padding)
    for constraint in constraints[end:]:
        table = constraint.relation
        if not isinstance(table, Table) or table.allowed or len(table.codes):
            return constraints
    return constraints[:end]
