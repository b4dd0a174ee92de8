"""A delivery round in real times: windows, loads, and parcels that a courier could take instead."""

import math
import random
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from matplotlib import pyplot

import deap_csp

MONDAY, MINUTE, HOUR = datetime(2027, 3, 1), timedelta(minutes=1), timedelta(hours=1)
VANS = {"van 1": 900, "van 2": 900, "van 3": 600, "van 4": 600}  # what each can carry, in kilos
TREES = ("Ash", "Beech", "Birch", "Cedar", "Elm", "Holly", "Lime", "Maple", "Oak", "Yew")
EUROS_A_KM, EUROS_A_VAN, COURIER_FEE = 0.9, 40, 6


class Order(NamedTuple):
    position: tuple[float, float]  # in km from the depot
    kilos: int
    opens: datetime
    closes: datetime


def orders(seed: int = 1) -> dict[str, Order]:
    rng, book = random.Random(seed), {}
    for street in (f"{tree} {kind}" for tree in TREES for kind in ("St", "Rd", "Ln", "Sq")):
        opens, closes = rng.choice([(8, 12), (12, 16), (8, 16), (8, 16)])
        position = rng.uniform(-22, 22), rng.uniform(-13, 13)
        kilos = rng.choice([5, 10, 40, 60, 80, 120])
        book[street] = Order(position, kilos, MONDAY + opens * HOUR, MONDAY + closes * HOUR)
    return book


def positions_of(book: dict[str, Order]) -> dict[str, tuple[float, float]]:
    return {"depot": (0, 0)} | {street: order.position for street, order in book.items()}


def model(book: dict[str, Order]) -> tuple[deap_csp.Problem, Any]:
    positions = positions_of(book)

    def km(here: str, there: str) -> float:
        return round(1.3 * math.dist(positions[here], positions[there]), 1)  # roads wind

    problem = deap_csp.Problem("delivery")
    parcels = [street for street, order in book.items() if order.kilos <= 10]
    routes = problem.add_routes("round", list(book), list(VANS), start="depot", optional=parcels)
    clock = routes.clock(
        lambda here, there: math.ceil(1.5 * km(here, there)) * MINUTE,
        service=10 * MINUTE,
        earliest={"depot": MONDAY + 8 * HOUR} | {it: book[it].opens for it in book},
        latest={"depot": MONDAY + 17 * HOUR} | {it: book[it].closes for it in book},
    )
    for van, capacity in VANS.items():
        problem.add_constraint(routes.total(lambda it: book[it].kilos, van) <= capacity)
    problem.minimize(
        EUROS_A_KM * routes.distance(km)
        + sum(EUROS_A_VAN * routes.used(van) for van in VANS)
        + sum(COURIER_FEE * ~routes.visited(street) for street in parcels)
    )
    return problem, clock


if __name__ == "__main__":
    book = orders()
    problem, clock = model(book)
    routes = problem.routes["round"]
    result = deap_csp.solve(problem, seed=1, time_limit=2)
    print(f"{result.status}: {result.objective} euros")
    for van in VANS:
        stops = result.value(routes.stops(van))
        visits = ", ".join(f"{result.value(clock.at(it)):%H:%M} {it}" for it in stops)
        print(f"{van}: {visits or 'stays at the depot'}")
    print("by courier:", ", ".join(it for it in book if not result.value(routes.visited(it))))
    result.draw(positions_of(book))
    pyplot.savefig("delivery.png", dpi=120)
