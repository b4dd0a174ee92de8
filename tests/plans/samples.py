"""Small problems with priorities, and their objectives by brute force."""

import itertools
import random

import deap_csp as csp
from tests.algorithms.test_optima import OBJECTIVES, WEIGHTS
from tests.model.test_wishes import RELATIONS

SIZES = [*WEIGHTS, [2**30 + 1, 2**29, 1, 5], [2**45 + 1, 3, -(2**44), 1], [2**0.5, 3**0.5, 1e3]]


def solutions_of(problem):
    every = itertools.product(*problem.domains.values())
    return [it for row in every if not problem.violated(it := dict(zip(problem.variables, row)))]


def blank(seed):
    rng, problem = random.Random(seed), csp.Problem()
    terms = list(problem.add_variables("abcde", range(3)).values())
    problem.add_constraint(terms[rng.randrange(2)] != terms[rng.randrange(2, 5)])
    if seed % 2:
        problem.add_constraint(sum(rng.sample(terms, 4)) >= 3)
    return problem, terms


def state_level(problem, terms, seed, sizes, priority=0, is_function=False):
    rng = random.Random(seed)
    weights = rng.choices(rng.choice(sizes), k=5)
    for weight in weights[: rng.randrange(3)]:
        relation, scope = rng.choice(RELATIONS), rng.sample(terms, 4)
        problem.add_constraint(relation, scope, weight=weight, priority=priority)
    one, other = rng.sample(terms, 2)
    problem.add_constraint(one < other, weight=weights[4], priority=priority)
    if rng.random() < 0.75 or is_function:
        objective = rng.choice(OBJECTIVES)(terms, weights)
        if is_function:
            objective = lambda values: values["a"] * values["c"] - values["e"]  # noqa: E731
        rng.choice([problem.minimize, problem.maximize])(objective, priority=priority)


class Ranked:
    """A problem with priorities, beside a plain problem for each of them."""

    def __init__(self, seed, sizes=SIZES, has_function=False):
        rng = random.Random(seed)
        self.problem, terms = blank(seed)
        priorities = rng.sample(range(-2, 4), rng.randint(2, 4))
        plain = {priority: blank(seed) for priority in priorities}
        for place, priority in enumerate(priorities):
            is_function = has_function and not place
            state_level(self.problem, terms, 7 * seed + place, sizes, priority, is_function)
            state_level(*plain[priority], 7 * seed + place, sizes, 0, is_function)
        self.levels = [plain[priority][0] for priority in sorted(priorities, reverse=True)]
        self.solutions = solutions_of(self.problem)
        self.best = min(map(self.objective_of, self.solutions), key=self.minimised)

    def objective_of(self, assignment):
        return tuple(level.objective_of(assignment) for level in self.levels)

    def minimised(self, objective):
        return [it if level.sense == "min" else -it for it, level in zip(objective, self.levels)]


def knapsack(items=30, seed=0):
    rng, problem = random.Random(seed), csp.Problem()
    taken = list(problem.add_variables(range(items), [0, 1]).values())
    for _ in range(3):
        problem.add_constraint(sum(rng.randint(20, 99) * it for it in taken) <= 25 * items)
    problem.maximize(sum(rng.randint(20, 99) * it for it in taken))
    return problem


def shop():
    rng, problem, ends = random.Random(1), csp.Problem(), []
    for machine in range(5):
        problem.add_resource(machine)
    for job in range(6):
        steps = [
            problem.add_task((job, it), range(400), rng.randint(5, 20), uses=[it])
            for it in rng.sample(range(5), 5)
        ]
        problem.add_constraint([one.end <= other.start for one, other in itertools.pairwise(steps)])
        ends.append(steps[-1].end)
    problem.minimize(csp.maximum(ends))
    return problem


def delivery():
    problem = csp.Problem()
    routes = problem.add_routes("round", range(1, 16), 3, start=0)
    for van in range(3):
        problem.add_constraint(routes.total(lambda stop: 1, van) <= 6)
    problem.minimize(routes.distance(lambda one, other: (one * other + one + other) % 17))
    return problem
