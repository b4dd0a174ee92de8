"""Rosters that cannot be, in the styles of a newcomer, for deap-csp and for CP-SAT."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

OFF, SHIFTS = "off", ("early", "late", "night")
LONGEST_RUN, HOURS_A_SHIFT = 5, 8
STYLES = ("shifts", "automaton", "booleans")


class Roster(NamedTuple):
    people: int
    days: int
    needed: tuple[int, int, int]  # by shift, on each day
    hours: list[int]  # by person: the most in the contract
    leave: list[tuple[int, int]]  # a person and a day
    booked: list[tuple[int, int]]  # on the early shift


def _ward() -> Roster:
    chance = random.Random(0)
    firsts = [chance.randrange(39) for _ in range(60)]
    leave = [(person, firsts[person] + day) for person in range(1, 60) for day in range(3)]
    return Roster(60, 42, (14, 12, 8), [240] * 60, leave, [])


WARD = _ward()
"""It has a solution."""
ROSTERS = {
    "six days running": WARD._replace(booked=[(0, day) for day in range(10, 16)]),
    "17 people for 18 places": Roster(17, 7, (7, 6, 5), [56] * 17, [], []),
    "27 of 60 on leave": WARD._replace(
        leave=sorted({*(it for it in WARD.leave if it[1] != 20), *product(range(27), [20])})
    ),
    "one shift too few hours": WARD._replace(hours=[188] * 13 + [196] * 47),
    "a tenth too few hours": WARD._replace(hours=[170] * 60),
    "too few to rest": WARD._replace(needed=(20, 18, 13), hours=[336] * 60, leave=[]),
}


def model(roster: Roster, style: str) -> Any:
    import deap_csp

    problem, cells = deap_csp.Problem(), [*product(range(roster.people), range(roster.days))]
    rules: Iterator[Any]
    if style == "booleans":
        chosen = problem.add_variables([(*cell, it) for cell in cells for it in SHIFTS], [0, 1])
        rules = _rules_on_booleans(roster, chosen)
    else:
        rules = _rules_on_shifts(roster, problem.add_variables(cells, [OFF, *SHIFTS]), style)
    for name, relation, *scope in rules:
        problem.add_constraint(relation, scope[0] if scope else None, name)
    return problem


def _rules_on_shifts(roster: Roster, shift: Any, style: str) -> Iterator[tuple[Any, ...]]:
    from deap_csp import Regular

    people, days = range(roster.people), range(roster.days)
    for day, (duty, needed) in product(days, zip(SHIFTS, roster.needed)):
        yield f"cover {duty} {day}", sum(shift[it, day] == duty for it in people) >= needed
    steps = [(run, OFF, 0) for run in range(LONGEST_RUN + 1)]
    steps += [(run, duty, run + 1) for run in range(LONGEST_RUN) for duty in SHIFTS]
    runs = Regular(steps, 0, range(LONGEST_RUN + 1))
    hours = {OFF: 0, **dict.fromkeys(SHIFTS, HOURS_A_SHIFT)}
    for person in people:
        row = [shift[person, day] for day in days]
        yield f"hours {person}", sum(it.map(hours) for it in row) <= roster.hours[person]
        for day in days[:-1]:
            yield f"rest {person} {day}", (row[day] == "night").implies(row[day + 1] != "early")
        if style == "automaton":
            yield f"runs {person}", runs, row
            continue
        for day in days[:-LONGEST_RUN]:
            worked = sum(it != OFF for it in row[day : day + LONGEST_RUN + 1])
            yield f"run {person} {day}", worked <= LONGEST_RUN
    yield from ((f"leave {cell}", shift[cell] == OFF) for cell in roster.leave)
    yield from ((f"booked {cell}", shift[cell] == "early") for cell in roster.booked)


def _rules_on_booleans(roster: Roster, chosen: Any) -> Iterator[tuple[str, Any]]:
    """The variables may be either solver's."""
    people, days = range(roster.people), range(roster.days)
    for day, (duty, needed) in product(days, zip(SHIFTS, roster.needed)):
        yield f"cover {duty} {day}", sum(chosen[it, day, duty] for it in people) >= needed
    works = {cell: sum(chosen[(*cell, it)] for it in SHIFTS) for cell in product(people, days)}
    yield from ((f"one shift {cell}", it <= 1) for cell, it in works.items())
    for person in people:
        row = [works[person, day] for day in days]
        yield f"hours {person}", HOURS_A_SHIFT * sum(row) <= roster.hours[person]
        for day in days[:-1]:
            both = chosen[person, day, "night"] + chosen[person, day + 1, "early"]
            yield f"rest {person} {day}", both <= 1
        for day in days[:-LONGEST_RUN]:
            yield f"run {person} {day}", sum(row[day : day + LONGEST_RUN + 1]) <= LONGEST_RUN
    yield from ((f"leave {cell}", works[cell] == 0) for cell in roster.leave)
    yield from ((f"booked {cell}", chosen[(*cell, "early")] == 1) for cell in roster.booked)


def cp_sat_model(roster: Roster, switched: bool = False) -> Any:
    """On Booleans. If `switched`, each rule holds under an assumption, so that there is a core."""
    from ortools.sat.python import cp_model

    made = cp_model.CpModel()
    cells = product(range(roster.people), range(roster.days), SHIFTS)
    for name, rule in _rules_on_booleans(roster, {it: made.new_bool_var("") for it in cells}):
        constraint = made.add(rule)
        if switched:
            made.add_assumption(switch := made.new_bool_var(name))
            constraint.only_enforce_if(switch)
    return made
