"""Technicians who start from home: skills, fair workloads, and jobs that follow one another."""

import math
import random
from typing import NamedTuple

from matplotlib import pyplot

import deap_csp

SKILLS = {
    "Ann": {"gas", "water"},
    "Bob": {"power", "water"},
    "Cem": {"gas", "power"},
    "Dee": {"gas", "power", "water"},
}
HOMES = {name: f"{name}'s home" for name in SKILLS}
HOME_POSITIONS = dict(zip(HOMES.values(), [(8, 6), (10, 22), (34, 20), (32, 5)]))
# A part is taken out at the first, and whoever took it fits it at the second.
FOLLOW_UPS = [("gas 1", "gas 2"), ("power 1", "power 2")]
DAY, MOST_APART = 8 * 60, 30  # minutes


class Job(NamedTuple):
    position: tuple[float, float]  # in km
    skill: str
    minutes: int


def jobs(each: int = 10, seed: int = 1) -> dict[str, Job]:
    rng = random.Random(seed)
    return {
        f"{skill} {number}": Job(
            (rng.uniform(0, 42), rng.uniform(0, 26)), skill, rng.choice([20, 30, 45, 60])
        )
        for skill in ("gas", "power", "water")
        for number in range(1, each + 1)
    }


def positions_of(book: dict[str, Job]) -> dict[str, tuple[float, float]]:
    return HOME_POSITIONS | {name: job.position for name, job in book.items()}


def model(book: dict[str, Job]) -> deap_csp.Problem:
    positions, work = positions_of(book), {name: job.minutes for name, job in book.items()}

    def driving(here: str, there: str) -> int:
        return math.ceil(1.5 * math.dist(positions[here], positions[there]))

    problem = deap_csp.Problem("technicians")
    routes = problem.add_routes("day", list(book), list(SKILLS), start=HOMES)
    routes.clock(driving, service=work, latest=DAY)
    for name, job in book.items():
        able = [technician for technician, skills in SKILLS.items() if job.skill in skills]
        problem.add_constraint(routes.vehicle(name).isin(able))
    for first, second in FOLLOW_UPS:
        problem.add_constraint(routes.vehicle(first) == routes.vehicle(second))
        problem.add_constraint(routes.position(first) < routes.position(second))
    # Driving does not count as work here, or a detour would be a way to be fair.
    workloads = [routes.total(work, technician) for technician in SKILLS]
    problem.add_constraint(deap_csp.maximum(workloads) - deap_csp.minimum(workloads) <= MOST_APART)
    problem.minimize(routes.distance(driving))
    return problem


if __name__ == "__main__":
    book = jobs()
    problem = model(book)
    result = deap_csp.solve(problem, seed=1, time_limit=2)
    print(f"{result.status}: {result.objective} minutes of driving")
    for technician in SKILLS:
        stops = result.value(problem.routes["day"].stops(technician))
        print(
            f"{technician} works {sum(book[it].minutes for it in stops)} minutes:", *stops, sep="  "
        )
    result.draw(positions_of(book))
    pyplot.savefig("technicians.png", dpi=120)
