"""Capacitated lot sizing, generated after Trigeiro, Thomas and McClain, and as users state it."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

MOST = 10_000_000  # of a product in a month, or in stock
FORMS = ("stocks-positive", "stocks-flags", "terms-positive", "terms-flags")
"""Stock is a variable or a term; a set-up is `quantity > 0` or a Boolean with a big M."""


class Plant(NamedTuple):
    demands: list[list[int]]  # by product and month
    hours: list[int]  # by product: the capacity that one unit takes
    setup_costs: list[int]
    holding_costs: list[int]  # for a unit and a month
    capacity: int  # in each month


def generated(seed: int, products: int = 10, months: int = 12) -> Plant:
    """The load rises with the seed from 75% to 90%. With an odd one, all units take as long."""
    chance, load = random.Random(seed), (0.75, 0.85, 0.9)[(seed - 1) // 2 % 3]
    means = [chance.randint(50_000, 800_000) for _ in range(products)]
    demands = [
        [chance.randint(mean // 3, 2 * mean) * (chance.random() < 0.85) for _ in range(months)]
        for mean in means
    ]
    hours = [1 if seed % 2 else chance.randint(1, 5) for _ in means]
    holding = [chance.randint(1, 5) for _ in means]
    # At these costs, a product alone would be made every 1.5 to 4 months.
    setups = [
        int(cost * mean * chance.uniform(1.5, 4) ** 2 / 2) for cost, mean in zip(holding, means)
    ]
    needs = [*accumulate(sum(map(int.__mul__, hours, month)) for month in zip(*demands))]
    least = max(need // month + 100 for month, need in enumerate(needs, 1))
    return Plant(demands, hours, setups, holding, max(least, int(needs[-1] / months / load)))


def checked_cost(plant: Plant, plan: Sequence[Sequence[int]]) -> int | None:
    """Of the quantities by product and month; None if they break a rule."""
    cost = 0
    for made, demand, setup, holding in zip(
        plan, plant.demands, plant.setup_costs, plant.holding_costs, strict=True
    ):
        stocks = [*accumulate(one - other for one, other in zip(made, demand, strict=True))]
        if not all(type(it) is int and 0 <= it <= MOST for it in (*made, *stocks)):
            return None
        cost += setup * sum(it > 0 for it in made) + holding * sum(stocks)
    loads = (sum(map(int.__mul__, plant.hours, month)) for month in zip(*plan))
    return cost if max(loads) <= plant.capacity else None


def problem_of(plant: Plant, form: str) -> tuple[Any, list[list[Any]]]:
    """The problem, and the terms of its quantities."""
    from deap_csp import Problem

    problem, costs, plan = Problem(), [], []
    for product, demands in enumerate(plant.demands):
        stock: Any = 0
        made = [
            problem.add_variable(("make", product, it), range(MOST + 1))
            for it in range(len(demands))
        ]
        for month, (quantity, demand) in enumerate(zip(made, demands)):
            stock = stock + quantity - demand
            if form.startswith("stocks"):
                left = problem.add_variable(("stock", product, month), range(MOST + 1))
                problem.add_constraint(left == stock)
                stock = left
            else:
                problem.add_constraint(stock >= 0)
            is_set_up = quantity > 0
            if form.endswith("flags"):
                is_set_up = problem.add_variable(("set up", product, month), [0, 1])
                problem.add_constraint(quantity <= MOST * is_set_up)
            costs += [plant.setup_costs[product] * is_set_up, plant.holding_costs[product] * stock]
        plan.append(made)
    for column in zip(*plan):
        problem.add_constraint(
            sum(by * it for by, it in zip(plant.hours, column)) <= plant.capacity
        )
    problem.minimize(sum(costs))
    return problem, plan
