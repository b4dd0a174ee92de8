"""A factory in real dates: a choice of machines, set-ups, shifts, a crew and due dates."""

import random
from datetime import datetime, timedelta
from typing import NamedTuple

from matplotlib import pyplot

import deap_csp

MONDAY = datetime(2027, 3, 1)
MINUTE, QUARTER, HOUR, DAY = (timedelta(minutes=it) for it in (1, 15, 60, 24 * 60))
MACHINES = {"cut": ["saw", "laser"], "mill": ["mill 1", "mill 2", "mill 3"], "paint": ["booth"]}
# Work goes on from 6:00 to 12:00, and from 12:30 to 18:00.
BREAKS = [
    (MONDAY + day * DAY + since * HOUR, MONDAY + day * DAY + until * HOUR)
    for day in range(5)
    for since, until in [(0, 6), (12, 12.5), (18, 30)]
]


class Order(NamedTuple):
    lengths: dict[str, dict[str, timedelta]]  # of each step, on each machine
    fitters: int
    color: str
    due: datetime
    weight: int


def orders(count: int = 12, seed: int = 1) -> dict[str, Order]:
    rng = random.Random(seed)
    quarters = {"cut": (4, 10), "mill": (6, 16), "paint": (2, 6)}
    return {
        f"order {number}": Order(
            lengths={
                step: {machine: rng.randint(*quarters[step]) * QUARTER for machine in machines}
                for step, machines in MACHINES.items()
            },
            fitters=rng.randint(1, 2),
            color=rng.choice(["white", "grey", "black"]),
            due=MONDAY + rng.randrange(2) * DAY + rng.choice([14, 17]) * HOUR,
            weight=rng.randint(1, 3),
        )
        for number in range(1, count + 1)
    }


def model(book: dict[str, Order]) -> deap_csp.Problem:
    def cleaning(first: tuple[str, str], second: tuple[str, str]) -> timedelta:
        return 30 * MINUTE * (book[first[0]].color != book[second[0]].color)

    problem = deap_csp.Problem("factory")
    for machine in MACHINES["cut"] + MACHINES["mill"]:
        problem.add_resource(machine, breaks=BREAKS)
    problem.add_resource("booth", setup=cleaning, breaks=BREAKS)
    problem.add_resource("fitters", capacity=3, breaks=BREAKS)

    week = [MONDAY + at * QUARTER for at in range(5 * DAY // QUARTER)]
    costs = []
    for name, order in book.items():
        cut, mill, paint = (
            problem.add_task((name, step), week, length=order.lengths[step]) for step in MACHINES
        )
        fit = problem.add_task((name, "fit"), week, 90 * MINUTE, uses={"fitters": order.fitters})
        problem.add_constraint(cut.end <= mill.start)
        problem.add_constraint(mill.end <= paint.start)
        problem.add_constraint(paint.end + 30 * MINUTE <= fit.start)  # the paint dries
        costs.append(order.weight * deap_csp.maximum((fit.end - order.due) // MINUTE, 0))
    problem.minimize(sum(costs))
    return problem


if __name__ == "__main__":
    book = orders()
    problem = model(book)
    result = deap_csp.solve(problem, seed=1, time_limit=2)
    print(f"{result.status}: {result.objective} weighted minutes late")
    for name, order in book.items():
        end = result.value(problem.tasks[name, "fit"].end)
        remark = "  late" if end > order.due else ""
        print(f"{name:8}  due {order.due:%a %H:%M}  done {end:%a %H:%M}{remark}")
    result.draw()
    pyplot.savefig("factory.png", dpi=120)
