"""A large use of each relation and aggregate. Each is large in all that multiplies its work."""

import itertools
import random

from deap_csp import (
    ANY,
    AllDifferent,
    Circuit,
    Cumulative,
    Linear,
    NoOverlap,
    Problem,
    Regular,
    Table,
    apply,
    distinct,
    element,
    maximum,
    minimum,
)
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call
from deap_csp.model.predicate import Predicate
from deap_csp.model.routes.constraint import Paths
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import OnTerms
from deap_csp.model.sequences import Lex, Subcircuit
from deap_csp.model.xcsp3 import channels, counting, orders
from deap_csp.model.xcsp3.conditions import Condition


class Maker:
    def __init__(self):
        self.rng, self.problem = random.Random(0), Problem()

    def alike(self, count, values):
        first = len(self.problem.variables)
        values = range(values) if isinstance(values, int) else values
        return list(self.problem.add_variables(range(first, first + count), values).values())

    def unlike(self, count, values):
        """Each has a domain of its own, out of order, so that no work is shared."""
        values = range(values) if isinstance(values, int) else values
        return [self.alike(1, self.rng.sample(values, len(values) - 1))[0] for _ in range(count)]

    def numbers(self, count, most=9):
        return [self.rng.randint(1, most) for _ in range(count)]

    def rows(self, count, width, values):
        return [self.rng.choices(values, k=width) for _ in range(count)]

    def steps(self, states, values):
        pairs = itertools.product(range(states), range(values))
        return [(state, value, self.rng.randrange(states)) for state, value in pairs]


def words(count):
    return [f"word {number}" for number in range(count)]


def different_lists(make):
    lists = [range(start, start + 8) for start in range(0, 160, 8)]
    pairs = (zip(one, other) for one, other in itertools.combinations(lists, 2))
    differences = (
        Call("or", tuple(Call("ne", (Argument(x), Argument(y))) for x, y in pair)) for pair in pairs
    )
    return orders.DifferentLists(Call("and", tuple(differences)), lists), make.alike(160, 3)


def pairwise_unequal(make):
    return Expression(Call("ne", tuple(map(Argument, range(50))))), make.alike(50, 200)


def bins(make, relation, *limits):
    return relation, [*make.alike(60, 40), *make.numbers(60), *limits]


def sharing(make, count, **resource):
    """The constraint of a resource, taken out so that it can be added with a weight or without."""
    problem = make.problem
    problem.add_resource("r", **resource)
    for name, length in enumerate(make.numbers(count)):
        problem.add_task(name, range(2000), {"r": length}, optional=name % 2 == 0)
    constraint = problem.remove_constraint("r")
    return constraint.relation, constraint.scope


def delivery(make):
    """The routes come with a constraint of their own, so it gives a rule on them."""
    stops, vans, km = range(1, 301), range(30), make.rows(301, 301, range(99))
    routes = make.problem.add_routes("round", stops, vans, start=0, optional=stops[:100])
    clock = routes.clock(km, service=1, latest=2000)
    make.problem.minimize(routes.distance(km) + sum(99 * ~routes.visited(it) for it in stops[:100]))
    kilos = make.numbers(301)
    return [[(routes.total(kilos, it) <= 80) & (clock.duration(it) <= 1500) for it in vans]]


AT_MOST = Condition("le")
BREAKS = [(time, time + 5) for time in range(100, 2000, 200)]

# Each gives the arguments of `add_constraint`.
RELATIONS = {
    AllDifferent: {
        "numbers": lambda make: (AllDifferent(), make.alike(1000, 1650)),
        "words": lambda make: (AllDifferent(words(2)), make.unlike(100, words(200))),
        "few": lambda make: (AllDifferent(), make.unlike(40, 100)),
        "sums": lambda make: (
            AllDifferent([0]),
            [1000 * x + y for x, y in itertools.pairwise(make.alike(200, 500))],
        ),
    },
    Circuit: {
        "alike": lambda make: (Circuit(), make.alike(100, 100)),
        "unlike": lambda make: (Circuit(), make.unlike(80, 80)),
    },
    Cumulative: {
        "fixed": lambda make: (
            Cumulative(make.numbers(300), make.numbers(300), 30),
            make.alike(300, 2000),
        ),
        "varying": lambda make: (
            Cumulative(make.alike(200, 9), make.alike(200, 4), 30),
            make.alike(200, 2000),
        ),
    },
    Linear: {
        "integers": lambda make: (Linear(make.numbers(2000), "<=", 10**6), make.alike(2000, 500)),
        "floats": lambda make: (
            Linear(make.numbers(60), "<=", 10**4),
            make.unlike(60, [it / 4 for it in range(200)]),
        ),
    },
    Paths: {"": delivery},
    NoOverlap: {
        "many": lambda make: (NoOverlap(make.numbers(300)), make.alike(300, 20_000)),
        "ordered": lambda make: (NoOverlap(make.numbers(32)), make.unlike(32, 1000)),
    },
    Regular: {
        "long": lambda make: (Regular(make.steps(20, 20), 0, [0]), make.alike(200, 20)),
        "wide": lambda make: (Regular(make.steps(120, 120), 0, [0]), make.unlike(4, 120)),
    },
    Table: {
        "allowed": lambda make: (Table(make.rows(3000, 5, range(40))), make.alike(5, 40)),
        "forbidden": lambda make: (
            Table(make.rows(3000, 5, range(40)), allowed=False),
            make.alike(5, 40),
        ),
        "starred": lambda make: (
            Table(make.rows(300, 5, [*range(30), ANY])),
            make.unlike(5, 30),
        ),
        "pair": lambda make: (Table(make.rows(50_000, 2, words(900))), make.alike(2, words(900))),
    },
    Predicate: {
        "pair": lambda make: (lambda x, y: x < y, make.alike(2, 400)),
        "wide": lambda make: (lambda *values: sum(values) % 7 == 0, make.alike(4, 18)),
    },
    Expression: {
        "unequal": pairwise_unequal,
        "words": lambda make: (operator_of("lt"), make.alike(2, words(100))),
    },
    OnTerms: {
        "table": lambda make: (
            Table(make.rows(300, 8, range(100))),
            [x + y for x, y in itertools.pairwise(make.alike(9, 50))],
        )
    },
    Boxes: {"plane": lambda make: (Boxes(2), [*make.alike(50, 500), *make.numbers(50)])},
    Load: {"": lambda make: (Load(), [*make.alike(300, 500), *make.numbers(600), 30])},
    Sharing: {
        "machine": lambda make: sharing(make, 60, breaks=BREAKS),
        "set-ups": lambda make: sharing(make, 16, setup=lambda first, second: first * second % 20),
        "capacity": lambda make: sharing(make, 300, capacity=5),
    },
    Lex: {"": lambda make: (Lex(), make.alike(1000, 100))},
    Subcircuit: {"": lambda make: (Subcircuit(), make.alike(60, 60))},
    channels.Channel: {"": lambda make: (channels.Channel(30), make.alike(60, 30))},
    channels.OneHot: {
        "": lambda make: (channels.OneHot(), [*make.alike(1000, 2), *make.alike(1, 1000)])
    },
    channels.SizedCircuit: {"": lambda make: (channels.SizedCircuit(), make.alike(51, 50))},
    counting.AllEqual: {
        "": lambda make: (counting.AllEqual(frozenset([0])), make.alike(1000, 1650))
    },
    counting.BinLoads: {"": lambda make: bins(make, counting.BinLoads(60, "le"), *[30] * 40)},
    counting.BinPacking: {
        "": lambda make: bins(make, counting.BinPacking((*range(40),), AT_MOST), 30)
    },
    counting.Cardinality: {
        "": lambda make: (
            counting.Cardinality(50, closed=True),
            [*make.alike(50, 30), *range(30), *[1] * 30, *[4] * 30],
        )
    },
    counting.Knapsack: {
        "": lambda make: (
            counting.Knapsack(AT_MOST, Condition("ge")),
            [*make.alike(1000, 50), *make.numbers(2000), 10**5, 10**4],
        )
    },
    counting.LoadWithEnds: {
        "": lambda make: (
            counting.LoadWithEnds(),
            [*make.alike(200, 500), *make.numbers(400), 30, *make.alike(200, 500)],
        )
    },
    orders.DifferentLists: {"": different_lists},
    orders.LexChain: {"": lambda make: (orders.LexChain(16, "le", True), make.alike(256, 5))},
    orders.Mdd: {"": lambda make: (orders.Mdd(make.steps(60, 60), 0, [0]), make.alike(20, 60))},
    orders.Precedence: {"": lambda make: (orders.Precedence((*range(120),)), make.alike(120, 120))},
}


def operator_of(name):
    return Expression(Call(name, (Argument(0), Argument(1))))


# Each gives a term whose values are numbers.
AGGREGATES = {
    apply: {
        "pair": lambda make: apply(lambda x, y: x ^ y, *make.alike(2, 120)),
        "words": lambda make: apply(lambda *texts: len({*texts}), *make.alike(3, words(22))),
    },
    distinct: {
        "numbers": lambda make: distinct(make.alike(1000, 1650)),
        "words": lambda make: distinct(make.unlike(100, words(200))),
    },
    element: {
        "terms": lambda make: element(make.alike(2000, 500), *make.alike(1, 2000)),
        "constants": lambda make: element(make.numbers(800), sum(make.alike(2, 400))),
        "words": lambda make: element(make.unlike(100, words(200)), *make.alike(1, 100)).map(len),
    },
    maximum: {
        "numbers": lambda make: maximum(make.alike(2000, 500)),
        "words": lambda make: maximum(make.unlike(100, words(200))).map(len),
    },
    minimum: {"floats": lambda make: minimum(make.unlike(60, [it / 4 for it in range(200)]))},
    sum: {
        "count": lambda make: sum(it == "word 1" for it in make.unlike(100, words(200))),
        "products": lambda make: sum(x * y for x, y in itertools.pairwise(make.alike(1000, 200))),
    },
}

# The algorithms that are binary by definition need these, which are small enough to encode.
ENCODED = {
    AllDifferent: {"views": lambda make: (AllDifferent(), [it + 1 for it in make.alike(40, 50)])},
    Linear: {"": lambda make: (Linear([1] * 400, "<=", 5), make.alike(400, 3))},
    NoOverlap: {"": lambda make: (NoOverlap(make.numbers(30)), make.alike(30, 200))},
    Regular: {"": lambda make: (Regular(make.steps(20, 20), 0, [0]), make.alike(40, 20))},
    Table: {"": lambda make: (Table(make.rows(2000, 5, range(20)), False), make.alike(5, 20))},
    Lex: {"": lambda make: (Lex(), make.alike(200, 4))},
    maximum: {"": lambda make: [maximum(make.alike(200, 10)) >= 3]},
    sum: {"": lambda make: [sum(it == "word 1" for it in make.unlike(200, words(30))) <= 3]},
}
