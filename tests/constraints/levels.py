"""For each kind, how much it must prune: on single constraints, each with its plain definition."""

import itertools
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from deap_csp import Problem, Table, apply
from deap_csp.compiler.callbacks import Callback
from deap_csp.compiler.goal import CostTables
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.primitives import Changeovers, Entries, Layers, Primitive, Rows
from deap_csp.compiler.views import Scales, View
from deap_csp.constraints.precedences import ALWAYS, Precedences
from deap_csp.model.domain import Domain
from deap_csp.model.predicate import Predicate

DOMAIN = "domain consistent"  # each value that is left is in a solution
BOUNDS = "bounds consistent"  # each bound is in a solution that lies within all bounds
PARTIAL = "partial"


class Level(NamedTuple):
    kind: str
    consistency: str
    share: float  # the least that it removes of the values that are in no solution, as measured
    make: Callable


class Case(NamedTuple):
    network: object
    holds: Callable  # of the variables' indices
    upper_bound: int | None = None


LEVELS = {}


def level(kind, consistency, share=1.0):
    def register(make):
        LEVELS[make.__name__] = Level(kind, consistency, share, make)

    return register


@cache
def unconstrained(sizes):
    problem = Problem()
    for name, size in enumerate(sizes):
        problem.add_variable(name, range(size))
    problem.add_constraint(problem[0] >= 0)  # for a primitive to have as its origin
    return problem.network


class Builder:
    def __init__(self, seed):
        self.rng, self._scales, self._sizes = np.random.RandomState(seed), Scales(), []

    def number(self, low, high):
        return int(self.rng.randint(low, high + 1))

    def constant(self, value):
        return self._scales.constant(value)

    def variable(self, size, offset=0, step=1):
        self._sizes.append(size)
        return View(len(self._sizes) - 1, self._scales.linear(size, offset, step))

    def variables(self, count, size):
        return [self.variable(size) for _ in range(count)]

    def span(self, starts):
        """A start, an end and a length."""
        start, length = self.variable(starts), self.number(1, 3)
        return start, self._scales.scaled(start, 1, length), self.constant(length)

    def tasks(self):
        return [it for _ in range(4) for it in (*self.span(5), self.constant(self.number(1, 3)))]

    def case(self, operands, definition, **kinds):
        """A primitive of each kind, with its parameters. `definition` gets the operands' values."""
        primitives = [Primitive(kind, tuple(operands), given) for kind, given in kinds.items()]
        network = NaryNetwork(unconstrained(tuple(self._sizes)), primitives, [], None)
        tables = [(variable, scale.values.tolist()) for variable, scale in operands]
        return Case(
            network,
            lambda indices: definition(*(it[indices[own] % len(it)] for own, it in tables)),
        )


def differ(*values):
    return len(set(values)) == len(values)


def peak_of(tasks):
    starts, ends, heights = tasks[0::4], tasks[1::4], tasks[3::4]
    return max(
        sum(height for start, end, height in zip(starts, ends, heights) if start <= time < end)
        for time in starts
    )


@level("sum", DOMAIN)
def reified_inequality(make):
    terms = [make.variable(4, 0, make.number(1, 3) * (-1) ** place) for place in range(4)]
    most = make.number(-4, 4)
    return make.case(
        [*terms, make.variable(2)], lambda *it: (sum(it[:-1]) <= most) == it[-1], sum=(-99, most)
    )


@level("sum", BOUNDS, 0.965)
def equation(make):
    total = make.number(3, 13)
    return make.case(
        [*make.variables(4, 5), make.constant(1)],
        lambda *it: sum(it[:-1]) == total,
        sum=(total, total),
    )


@level("table", DOMAIN)
def table(make):
    rows = make.rng.randint(-make.number(0, 1), 5, (make.number(5, 150), 4)).astype(np.int32)
    allowed = {
        values
        for row in rows.tolist()
        for values in itertools.product(*(range(5) if it < 0 else [it] for it in row))
    }
    return make.case(make.variables(4, 5), lambda *it: it in allowed, table=Rows(rows))


@level("edge", DOMAIN)
def edge(make):
    problem, allowed = Problem(), {(make.number(0, 7), make.number(0, 7)) for _ in range(20)}
    problem.add_variables("xy", range(8))
    problem.add_constraint(Table(allowed), ["x", "y"])
    return Case(problem.network, allowed.__contains__)


@level("alldifferent", PARTIAL, 0.943)
def alldifferent(make):
    return make.case(make.variables(4, 5), differ, alldifferent=frozenset())


@level("matching", DOMAIN)
def matching(make):
    """It leaves the fixed operands to `alldifferent`. The symbols may lie in two words."""
    lowest = 61 * make.number(0, 1)
    items = [make.variable(4, lowest + make.number(0, 2)) for _ in range(5)]
    return make.case(items, differ, alldifferent=frozenset(), matching=None)


@level("cardinality", DOMAIN)
def cardinality(make):
    items = [make.variable(3, make.number(0, 1)) for _ in range(6)]
    lows = [make.number(0, 2) for _ in range(4)]
    ends = tuple((low, low + make.number(0, 3)) for low in lows)

    def holds(*values):
        return all(low <= values.count(it) <= high for it, (low, high) in enumerate(ends))

    return make.case(items, holds, cardinality=ends)


@level("nvalues", PARTIAL, 0.834)
def nvalues(make):
    operands = [*make.variables(4, 4), make.variable(2, make.number(1, 3))]
    return make.case(operands, lambda *it: len(set(it[:-1])) == it[-1], nvalues=frozenset())


@level("element", DOMAIN)
def element_of_near_values(make):
    operands = [make.variable(3), *(make.variable(4, make.number(0, 2)) for _ in range(4))]
    return make.case(operands, lambda index, *it: it[index] == it[-1], element=None)


@level("element", PARTIAL, 0.94)
def element_of_far_values(make):
    operands = [make.variable(3), *(make.variable(4, 50 * make.number(0, 2), 50) for _ in range(4))]
    return make.case(operands, lambda index, *it: it[index] == it[-1], element=None)


@level("maximum", BOUNDS, 0.989)
def maximum(make):
    operands = [make.variable(5, make.number(0, 3)) for _ in range(4)]
    return make.case(operands, lambda *it: max(it[:-1]) == it[-1], maximum=None)


@level("product", PARTIAL, 0.72)
def product(make):
    factors = [make.variable(6, make.number(-6, 2)) for _ in range(2)]
    result = make.variable(12, make.number(-12, 6))
    return make.case([*factors, result], lambda x, y, z: x * y == z, product=None)


@level("quotient", PARTIAL, 0.884)
def quotient(make):
    dividend, result = make.variable(14, make.number(-8, 8)), make.variable(6, make.number(-3, 1))
    return make.case(
        [dividend, make.variable(5, 1), result], lambda x, y, z: x // y == z, quotient=None
    )


@level("diagram", DOMAIN)
def diagram(make):
    steps, accepting = make.rng.randint(-1, 4, (4, 3)), np.arange(4) % 2 == 1

    def accepts(*word):
        state = 0
        for letter in word:
            state = steps[state, letter] if state >= 0 else state
        return state >= 0 and accepting[state]

    return make.case(make.variables(5, 3), accepts, diagram=Layers.of([steps] * 5, accepting))


@level("order", BOUNDS, 0.983)
def order(make):
    def holds(start, end, other_start, other_end, is_first):
        return end <= other_start if is_first else other_end <= start

    return make.case([*make.span(7)[:2], *make.span(7)[:2], make.variable(2)], holds, order=None)


def precedence_graph(make, literals):
    arcs = [
        (*make.rng.choice(4, 2, replace=False), make.number(-2, 2), literal, 0)
        for literal in literals
    ]

    def holds(*values):
        return all(
            values[earlier] + gap <= values[later]
            for earlier, later, gap, literal, _ in arcs
            if literal == ALWAYS or values[4 + literal // 2] == literal % 2
        )

    operands = [*make.variables(4, 4), *make.variables(2, 2)]
    return make.case(operands, holds, precedences=Precedences(4, np.array(arcs)))


@level("precedences", DOMAIN)
def precedences(make):
    return precedence_graph(make, [ALWAYS] * 4)


@level("precedences", PARTIAL, 0.771)
def precedences_with_switches(make):
    return precedence_graph(make, [ALWAYS, 0, 1, 2, 3])


@level("boxes", PARTIAL, 0.843)
def boxes(make):
    def are_apart(*sides):
        return all(
            any(one[at + 1] <= other[at] or other[at + 1] <= one[at] for at in (0, 3))
            for one, other in itertools.combinations([sides[:6], sides[6:12], sides[12:]], 2)
        )

    return make.case([it for _ in range(6) for it in make.span(3)], are_apart, boxes=(2, False))


@level("cumulative", PARTIAL, 0.424)
def cumulative(make):
    operands = [*make.tasks(), make.variable(2, 2)]
    return make.case(operands, lambda *it: peak_of(it[:-1]) <= it[-1], cumulative=None)


@level("energy", PARTIAL, 0.167)
def energy(make):
    operands = [*make.tasks(), make.variable(2, 2)]
    return make.case(operands, lambda *it: peak_of(it[:-1]) <= it[-1], energy=None)


@level("peak", PARTIAL, 0.516)
def peak(make):
    operands = [*make.tasks(), make.variable(2, make.number(2, 4))]
    return make.case(operands, lambda *it: peak_of(it[:-1]) == it[-1], peak=None)


def optional_tasks(make, count, starts):
    """For each a start, and a length that may be 0."""
    lengths = [make.number(1, 3) for _ in range(count)]
    return [
        view
        for length in lengths
        for view in (
            make.variable(starts),
            make.constant(length) if make.number(0, 1) else make.variable(2, 0, length),
        )
    ]


@level("machine", PARTIAL, 0.463)
def machine(make):
    setups = make.rng.randint(0, 3, (3, 3))

    def holds(*values):
        tasks = sorted(it for it in zip(values[::2], values[1::2], range(3)) if it[1])
        return all(
            start + length + setups[task, later] <= next_start
            for (start, length, task), (next_start, _, later) in itertools.pairwise(tasks)
        )

    changeovers = Changeovers(np.arange(3, dtype=np.int32), setups, setups.clip(max=1))
    return make.case(optional_tasks(make, 3, 6), holds, machine=changeovers)


@level("breaks", PARTIAL, 0.484)
def breaks(make):
    pauses = ((make.number(1, 2), 3), (make.number(5, 6), 7))

    def holds(*values):
        return not any(
            begins <= time < ends
            for start, length in zip(values[::2], values[1::2])
            for time in range(start, start + length)
            for begins, ends in pauses
        )

    return make.case(optional_tasks(make, 2, 9), holds, breaks=pauses)


@level("callback", PARTIAL, 0.406)
def callback(make):
    rest = make.number(0, 2)

    def accepts(one, other):
        return (one + 2 * other) % 3 == rest

    called = Callback(Predicate(accepts), [Domain(range(3))] * 2, "c0")
    operands = [*make.variables(2, 3), make.variable(2)]
    return make.case(operands, lambda *it: accepts(*it[:-1]) == it[-1], callback=called)


@level("circuit", PARTIAL, 0.639)
def circuit(make):
    def is_one_tour(*successors):
        visited = [place for place, successor in enumerate(successors) if successor != place]
        tour = visited[:1]
        for _ in visited:
            tour.append(successors[tour[-1]])
        return bool(visited) and differ(*successors) and set(tour) == set(visited)

    return make.case(make.variables(5, 5), is_one_tour, alldifferent=frozenset(), circuit=None)


def on_routes(make, rules):
    """Three stops and two vehicles. The problem itself says which assignments are solutions."""
    problem = Problem()
    routes = problem.add_routes("round", [1, 2, 3], 2, start=0, optional=[make.number(1, 3)])
    for rule in rules(routes, make.rng.randint(1, 9, (4, 4))):
        problem.add_constraint(rule)
    network = problem.network
    return Case(network, lambda indices: not problem.violated(network.decode(indices)))


@level("paths", PARTIAL, 0.969)
def paths(make):
    return on_routes(make, lambda routes, km: [])


@level("loads", PARTIAL, 0.926)
def loads(make):
    return on_routes(make, lambda routes, km: [routes.peak(km[0] - 3, it) <= 4 for it in (0, 1)])


@level("travel", PARTIAL, 0.954)
def travel(make):
    return on_routes(make, lambda routes, km: [routes.clock(km, 1).at(it) <= 8 for it in (1, 2)])


@level("mileage", PARTIAL, 0.831)
def mileage(make):
    return on_routes(make, lambda routes, km: [routes.distance(km) <= 16])


@level("route_callback", PARTIAL, 0.748)
def route_callback(make):
    return on_routes(
        make, lambda routes, km: [apply(lambda it: sum(it[:2]) % 2 == 1, routes.stops(0))]
    )


@level("lex", DOMAIN)
def lex(make):
    is_strict = bool(make.number(0, 1))
    return make.case(
        make.variables(6, 3),
        lambda *it: it[:3] < it[3:] or (it[:3] == it[3:] and not is_strict),
        lex=is_strict,
    )


@level("costs", PARTIAL, 0.804)
def costs(make):
    scopes = [(0,), (0, 1), (1, 2), (2, 3), (0, 3)]
    matrices = [make.rng.randint(0, 4, (3,) * len(scope)) for scope in scopes]

    def holds(*values):
        cells = (tuple(values[position] for position in scope) for scope in scopes)
        return sum(matrix[cell] for matrix, cell in zip(matrices, cells)) == values[-1]

    operands = [*make.variables(4, 3), make.variable(make.number(4, 8))]
    return make.case(operands, holds, costs=CostTables(scopes, matrices, [1] * len(scopes)))


@level("lookup", PARTIAL, 0.831)
def lookup(make):
    cells = make.rng.permutation(list(itertools.product(range(3), repeat=3))).tolist()
    results = {tuple(cell): make.number(0, 5) for cell in cells[: make.number(5, 27)]}
    entries = Entries(np.array([(*cell, it) for cell, it in results.items()], np.int32), 2)
    operands = [*make.variables(3, 3), make.variable(6)]
    return make.case(operands, lambda *it: results.get(it[:-1], 2) == it[-1], lookup=entries)


@level("relaxation", PARTIAL, 0.74)
def relaxation(make):
    """A covering problem, with its sums, under an upper bound near the optimum."""
    problem, (*rows, prices) = Problem(), make.rng.randint(1, 20, (3, 6)).tolist()

    def total(factors, values):
        return sum(factor * value for factor, value in zip(factors, values))

    def covers(values):
        return all(total(row, values) >= sum(row) for row in rows)

    terms = problem.add_variables(range(6), range(3)).values()
    for row in rows:
        problem.add_constraint(total(row, terms) >= sum(row))
    problem.minimize(total(prices, terms))
    most = 8 + min(total(prices, it) for it in itertools.product(range(3), repeat=6) if covers(it))
    goal = problem.network.goal
    return Case(
        goal.priced, lambda it: covers(it) and total(prices, it) <= most, goal.cost_at(most)
    )
