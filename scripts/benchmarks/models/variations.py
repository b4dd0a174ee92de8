"""Seeded variations of a shop, and generated shops and projects of any size."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import mean

from .projects import Activity, Project
from .shops import Job, Shop, Step, read, shop_of

FAMILY_COUNT = 5


def with_setups(shop: Shop, rng: Random) -> Shop:
    """A change of family takes from half of a mean step to a whole one."""
    longest = 2 * round(mean(mean(step.values()) for step in shop.steps.values()) / 2)
    families = range(FAMILY_COUNT)
    return shop._replace(
        jobs=[job._replace(family=rng.choice(families)) for job in shop.jobs],
        setups=[
            [rng.randint(longest // 2, longest) * (a != b) for b in families] for a in families
        ],
        horizon=shop.horizon + longest * len(shop.steps),
    )


def with_lateness(shop: Shop, rng: Random, soonest: float = 0.4, latest: float = 1.0) -> Shop:
    """Jobs are due between those shares of the least makespan, if their own work allows it."""
    span = _least_makespan(shop)
    jobs = [
        job._replace(
            due=max(_work(job), round(span * rng.uniform(soonest, latest))),
            weight=rng.randint(1, 4),
        )
        for job in shop.jobs
    ]
    return shop._replace(jobs=jobs)


def with_breaks(shop: Shop, rng: Random) -> Shop:
    """Each machine, in its own phase, rests for an eighth of every four longest steps."""
    period = 4 * max(max(step.values()) for step in shop.steps.values())
    until = 3 * _least_makespan(shop)
    breaks = {
        machine: [(at, at + period // 8) for at in range(rng.randrange(period), until, period)]
        for machine in shop.machines
    }
    return shop._replace(breaks=breaks, horizon=shop.horizon + until + period)


def with_optional_jobs(shop: Shop, rng: Random) -> Shop:
    """Leaving a job out costs as much as being late by 10 to 40% of the least makespan."""
    span = _least_makespan(shop)
    jobs = [
        job._replace(penalty=round(job.weight * span * rng.uniform(0.1, 0.4)))
        for job in with_lateness(shop, rng).jobs
    ]
    return shop._replace(jobs=jobs)


def with_pairs(shop: Shop, rng: Random) -> Shop:
    """A fifth of the steps are paired: of two jobs, and with two machines or more in common."""
    steps = shop.steps
    free = rng.sample(list(steps), len(steps))
    pairs: list[tuple[Step, Step]] = []
    while free and len(pairs) < len(steps) // 10:
        one = free.pop()
        for other in free:
            if other[0] != one[0] and len(steps[one].keys() & steps[other].keys()) > 1:
                free.remove(other)
                pairs.append((one, other))
                break
    return shop._replace(pairs=pairs)


def without_waiting(shop: Shop, _: Random) -> Shop:
    return shop._replace(no_wait=True)


def with_earliness(shop: Shop, rng: Random) -> Shop:
    jobs = with_lateness(shop, rng, 0.5, 1.3).jobs
    return shop._replace(jobs=[job._replace(early_weight=rng.randint(1, 2)) for job in jobs])


def _work(job: Job) -> int:
    return sum(min(step.values()) for step in job.steps)


def _least_makespan(shop: Shop) -> int:
    """A simple bound: the longest job, or the mean load of a machine."""
    works = list(map(_work, shop.jobs))
    return max(*works, sum(works) // len(shop.machines))


VARIATIONS: dict[str, Callable[[Shop, Random], Shop]] = {
    "setups": with_setups,
    "lateness": with_lateness,
    "breaks": with_breaks,
    "optional": with_optional_jobs,
    "pairs": with_pairs,
    "nowait": without_waiting,
    "earliness": with_earliness,
}
# Chosen before any was solved. The last of each row is set aside.
VARIED = (
    *("setups-la38.txt", "setups-Mk06.fjs", "setups-18a.fjs"),
    *("lateness-abz7.txt", "lateness-Behnke11.fjs", "lateness-Mk10.fjs"),
    *("breaks-la38.txt", "breaks-07a.fjs", "breaks-ta21.txt"),
    *("optional-abz7.txt", "optional-07a.fjs", "optional-rdata-abz7.fjs"),
    *("pairs-13a.fjs", "nowait-la38.txt", "earliness-la21.txt"),
)


def varied(name: str, folder: Path) -> Shop:
    """`name` is a variation, a dash and a file in `folder`. It is the seed too."""
    variation, file = name.split("-", 1)
    return VARIATIONS[variation](read(folder / file), Random(name))


def large_shop(tasks: int, machines: int = 100, steps: int = 20, seed: int = 1) -> Shop:
    """A job shop in which each job visits `steps` of the machines."""
    rng = Random(seed)
    routes = [rng.sample(range(machines), steps) for _ in range(tasks // steps)]
    return shop_of([Job([{machine: rng.randint(1, 99)} for machine in it]) for it in routes])


def large_project(tasks: int, seed: int = 1) -> Project:
    """Four resources, and lengths and demands like PSPLIB's. Each task precedes two of the next."""
    rng, activities = Random(seed), []
    for number in range(tasks):
        later = range(number + 1, min(number + 100, tasks))
        demands = [rng.randint(1, 10) * (rng.random() < 0.5) for _ in range(4)]
        successors = sorted(rng.sample(later, min(2, len(later))))
        activities.append(Activity(rng.randint(1, 10), demands, successors))
    return Project(activities, [30] * 4)
