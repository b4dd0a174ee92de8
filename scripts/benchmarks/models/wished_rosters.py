"""Rosters of 60 people for 42 days with wishes and fairness, and a sickness that upsets one."""

from __future__ import annotations

import random
from collections.abc import Mapping
from typing import Any

from .impossible_rosters import OFF, SHIFTS, WARD, Roster, model

REQUESTS, SICK_DAYS = 8, 5  # for each person; in a row


def generated(seed: int, people: int = 60, days: int = 42) -> Any:
    """The rules of the ward, with other leave and requests for each seed."""
    import deap_csp

    chance = random.Random(seed)
    firsts = [chance.randrange(days - 3) for _ in range(people)]
    leave = [(person, first + day) for person, first in enumerate(firsts) for day in range(3)]
    early, late, night = (it * people // WARD.people for it in WARD.needed)
    hours = [chance.choice([192, 208, 240]) * days // WARD.days for _ in range(people)]
    problem = model(Roster(people, days, (early, late, night), hours, leave, []), "shifts")
    weekends = [day for day in range(days) if day % 7 >= 5]
    nights, weekend_shifts = [], []
    for person in range(people):
        row = [problem[person, day] for day in range(days)]
        # Most people want the same days off, so not all can have them.
        for day in chance.sample(weekends, min(len(weekends), REQUESTS // 2)):
            problem.add_constraint(row[day] == OFF, name="day off", weight=chance.randint(1, 5))
        for day in chance.sample(range(days), REQUESTS // 2):
            wanted = row[day] == chance.choice(SHIFTS)
            problem.add_constraint(wanted, name="shift", weight=chance.randint(1, 3))
        for day in weekends[::2]:
            is_whole = (row[day] == OFF) == (row[day + 1] == OFF)
            problem.add_constraint(is_whole, name="whole weekend", weight=2)
        nights.append(sum(it == "night" for it in row))
        weekend_shifts.append(sum(row[day] != OFF for day in weekends))
    spreads = [deap_csp.maximum(it) - deap_csp.minimum(it) for it in (nights, weekend_shifts)]
    problem.minimize(10 * sum(spreads))
    return problem


def fall_sick(problem: Any, plan: Mapping[Any, str], seed: int) -> int:
    """Someone is off for some days, from one on which they work. Says how many shifts that is."""
    last = max(day for _, day in plan) - SICK_DAYS
    worked = [cell for cell, duty in plan.items() if duty != OFF and cell[1] <= last]
    person, first = random.Random(seed).choice(worked)
    cells = [(person, first + day) for day in range(SICK_DAYS)]
    for cell in cells:
        problem.add_constraint(problem[cell] == OFF, name="sick")
    return sum(plan[cell] != OFF for cell in cells)
