"""Small problems with many rules of many kinds, of which some seldom can all hold."""

import itertools
import random

from deap_csp import AllDifferent, Linear, Problem, Regular, Table, element, maximum


def rules(seed, count=None):
    rng, problem = random.Random(seed), Problem()
    sizes = rng.choice([[2], [2, 3], [3], [3, 4]])
    domains = (rng.choice([range(it), rng.sample(range(4), it)]) for it in rng.choices(sizes, k=5))
    terms = [problem.add_variable(*it) for it in enumerate(domains)]

    def some(least=3):
        return rng.sample(terms, rng.randint(least, 5))

    def compared(term, most):
        return getattr(term, rng.choice(["__le__", "__ge__", "__eq__", "__ne__"]))(
            rng.randint(0, most)
        )

    def automaton():
        cells = itertools.product(range(3), range(4))
        steps = [(*cell, rng.randrange(3)) for cell in cells if rng.random() < 0.85]
        return Regular(steps, 0, [0, 1]), some()

    def table():
        rows = [rng.choices(range(4), k=3) for _ in range(rng.choice([20, 90]))]
        return Table(rows), rng.sample(terms, 3)

    makers = [
        lambda x, y, z: [compared(sum(it == x_value for it in some()), 2)],
        lambda x, y, z: [compared(sum(some()), 8)],
        lambda x, y, z: [sum(it.map([0, 6, 4, 10]) for it in some(2)) <= rng.randint(5, 25)],
        lambda x, y, z: [compared(x + y - z, 3)],
        lambda x, y, z: [compared(x, 3)],
        lambda x, y, z: [x != x_value],
        lambda x, y, z: [(x == x_value).implies(y != rng.randrange(4))],
        lambda x, y, z: [x == (y + 1) % 4],
        lambda x, y, z: [(x + 1 <= y) | (y + rng.randint(1, 2) <= x)],
        lambda x, y, z: [(x != x_value) & (y + z >= 2)],
        lambda x, y, z: [compared(maximum(some()), 3) | (sum(terms) <= 4)],
        lambda x, y, z: [compared(element(terms[:4], x), 2)],
        lambda x, y, z: [AllDifferent(), [x, y, z]],
        lambda x, y, z: [Linear([2**40, -(2**40), 1], "<=", 1), [x, y, z]],
        lambda x, y, z: [lambda *values: sum(values) % 3 != 1, [x, y, z]],
        lambda x, y, z: automaton(),
        lambda x, y, z: table(),
    ]
    for _ in range(count or rng.randint(3, 9)):
        x_value = rng.randrange(4)
        problem.add_constraint(*rng.choice(makers)(*rng.sample(terms, 3)))
    return problem


def truths(problem):
    """For each assignment, the numbers of the constraints that hold."""
    return {
        values: {at for at, it in enumerate(problem.constraints) if it.holds(assignment)}
        for values in itertools.product(*problem.domains.values())
        for assignment in [dict(zip(problem.variables, values))]
    }
