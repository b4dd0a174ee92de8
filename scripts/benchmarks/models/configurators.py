"""A product of many options, with rules that tie them, for deap-csp and for CP-SAT."""

from __future__ import annotations

import random
from itertools import product
from typing import Any, NamedTuple

_NEAR = 12  # most rules stay within one assembly


class Product(NamedTuple):
    prices: list[list[int]]  # by option and choice
    budget: int
    needs: list[tuple[int, int, int, list[int]]]  # this choice of one needs one of those of another
    tables: list[tuple[list[int], list[tuple[int, ...]]]]  # three options, and what goes together
    sold: list[int]  # one configuration that is sound


def product_of(options: int, seed: int = 1) -> Product:
    """Two options in five are yes or no. The others have up to eight choices."""
    chance = random.Random(seed)
    sizes = [2 if chance.random() < 0.4 else chance.randint(3, 8) for _ in range(options)]
    sold = [chance.randrange(size) for size in sizes]
    prices = [[0, *sorted(chance.randint(1, 99) for _ in range(size - 1))] for size in sizes]

    def tied(count: int) -> list[int]:
        first = chance.randrange(options - _NEAR)
        among = range(options) if chance.random() < 0.1 else range(first, first + _NEAR)
        return chance.sample(among, count)

    needs: list[tuple[int, int, int, list[int]]] = []
    while len(needs) < 2 * options:
        one, other = tied(2)
        choice = chance.randrange(sizes[one])
        allowed = chance.sample(range(sizes[other]), max(1, 2 * sizes[other] // 3))
        if sold[one] != choice or sold[other] in allowed:
            needs.append((one, choice, other, sorted(allowed)))
    tables = []
    for scope in (tied(3) for _ in range(options // 10)):
        own, rows = tuple(sold[it] for it in scope), product(*(range(sizes[it]) for it in scope))
        tables.append((scope, [row for row in rows if row == own or chance.random() < 0.6]))
    budget = sum(price[choice] for price, choice in zip(prices, sold)) * 11 // 10
    return Product(prices, budget, needs, tables, sold)


def model(made: Product) -> Any:
    from deap_csp import Problem, Table

    problem = Problem()
    chosen = [problem.add_variable(at, range(len(it))) for at, it in enumerate(made.prices)]
    for one, choice, other, allowed in made.needs:
        problem.add_constraint((chosen[one] == choice).implies(chosen[other].isin(allowed)))
    for scope, rows in made.tables:
        problem.add_constraint(Table(rows), scope)
    problem.add_constraint(sum(it.map(own) for it, own in zip(chosen, made.prices)) <= made.budget)
    return problem


def cp_sat_model(made: Product) -> tuple[Any, list[list[Any]]]:
    """With a Boolean for each choice of each option."""
    from ortools.sat.python import cp_model

    built = cp_model.CpModel()
    chosen = [[built.new_bool_var("") for _ in own] for own in made.prices]
    for choices in chosen:
        built.add_exactly_one(choices)
    for one, choice, other, allowed in made.needs:
        built.add_bool_or([~chosen[one][choice], *(chosen[other][it] for it in allowed)])
    for scope, rows in made.tables:
        for row in {*product(*(range(len(chosen[it])) for it in scope))} - {*rows}:
            built.add_bool_or([~chosen[option][choice] for option, choice in zip(scope, row)])
    paid = (price * it for own in zip(made.prices, chosen) for price, it in zip(*own))
    built.add(sum(paid) <= made.budget)
    return built, chosen
