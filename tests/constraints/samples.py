"""For each kind of native constraint, small random problems that compile to it."""

import itertools
import random
from functools import partial

import numpy as np

from deap_csp import (
    ANY,
    AllDifferent,
    Circuit,
    Cumulative,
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
from deap_csp.model.cost_function import CostFunction
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call
from deap_csp.model.scheduling import Boxes
from deap_csp.model.sequences import Lex, Subcircuit
from tests.routes import samples as routes


class Maker:
    """Domains have holes and are out of order, and a few span several words."""

    def __init__(self, seed):
        self.rng, self.problem = random.Random(seed), Problem()

    def variable(self, low=0, high=4, most=4):
        values = self.rng.sample(
            range(low, high + 1), self.rng.randint(2, min(most, high - low + 1))
        )
        strategy = self.rng.choice(["given", "sorted", "range"])
        if strategy == "range":
            values = range(
                first := self.rng.randint(low, high + 1 - len(values)), first + len(values)
            )
        values = sorted(values) if strategy == "sorted" else values
        return self.problem.add_variable(f"v{len(self.problem.variables)}", values)

    def variables(self, count, *arguments):
        return [self.variable(*arguments) for _ in range(count)]

    def large(self):
        return self.problem.add_variable("large", range(-20, self.rng.randint(50, 130)))

    def view(self, term):
        factor, shift = self.rng.choice([-2, -1, 1, 3]), self.rng.randint(-2, 2)
        views = [term, factor * term + shift, term % 3, abs(term - 2), term // 2, term >= 2]
        return self.rng.choice([term, *views])

    def amount(self, low, high):
        return (
            self.variable(low, high, 2) if self.rng.random() < 0.25 else self.rng.randint(low, high)
        )

    def compared(self, left, right):
        operator = self.rng.choice(["__le__", "__lt__", "__ge__", "__eq__", "__eq__", "__ne__"])
        return getattr(left, operator)(right)

    def add(self, *arguments, **wish):
        self.problem.add_constraint(*arguments, **wish)


def sum_(make):
    terms = [
        *make.variables(3, -2, 4),
        make.large() if make.rng.random() < 0.3 else make.variable(),
    ]
    for _ in range(2):
        test = make.compared(sum(map(make.view, terms)), make.rng.randint(-2, 8))
        make.add(make.rng.choice([test, test == (terms[0] > 0), test | (terms[1] == terms[2])]))


def table(make):
    terms = [*make.variables(3), make.large() if make.rng.random() < 0.3 else make.variable()]
    values = [*range(5), *[ANY] * make.rng.randint(0, 1)]
    count = make.rng.choice([5, 60, 200])
    rows = [make.rng.choices(values, k=4) for _ in range(count)]
    make.add(Table(rows), terms)
    make.add(Table([row[1:] for row in rows[:60]]), [terms[0] + terms[1], terms[2], terms[2] // 2])


def edge(make):
    x, y, z, w = make.variables(4)
    make.add(Table([(value, make.rng.randint(0, 4)) for value in range(5)]), [x, y])
    make.add(make.compared(y, z))
    make.add(x + z + w >= 3)


def alldifferent(make):
    terms = make.variables(4, 0, 5)
    scope = [
        *map(make.view, terms),
        *make.rng.choice([[], [3], [terms[0] + terms[1]], [terms[2] + 1]]),
    ]
    make.add(AllDifferent(make.rng.choice([(), (0,), (1, 9)])), scope)


def matching(make):
    make.add(AllDifferent(), [term + 1 for term in make.variables(5, 0, 4, 4)])


def cardinality(make):
    """Counts of one value, of two, and of all but one. A variable may lack what is counted."""
    rng, terms = make.rng, make.variables(6, 0, 3)
    make.add(sum(term == 0 for term in terms) >= rng.randint(1, 2))
    make.add(sum(term != 1 for term in terms) <= rng.randint(4, 5))
    make.add(
        sum(term.isin([2, rng.choice([2, 3])]) for term in terms).between(1, rng.randint(1, 3))
    )


def nvalues(make):
    """Values far apart share buckets, and too many values make an `AllDifferent` of this kind."""
    terms, spread = (
        make.variables(5, 0, make.rng.choice([2, 5])),
        make.rng.choice([1, 1, 97, 10**6]),
    )
    extra = make.rng.choice([[], [3], [terms[0] + terms[1]], [terms[2] + 1]])
    items = [spread * item for item in (*map(make.view, terms), *extra)]
    if make.rng.random() < 0.25:
        make.add(AllDifferent([0, spread]), [*items[2:], 10**6 * terms[0] + terms[1]])
    else:
        make.add(make.compared(distinct(items), make.amount(1, 5)))


def element_(make):
    spread = make.rng.choice([1, 40])
    items = [make.variable() * spread for _ in range(3)] + [2 * spread]
    chosen = element(items, make.variable(-1, 4, 5))
    make.add(make.compared(chosen, make.variable() * spread) | (items[0] == 3))


def maximum_(make):
    terms = make.variables(4, -2, 4)
    extreme = make.rng.choice([maximum, minimum])(
        [make.view(term) for term in terms] + [terms[1] - terms[2]]
    )
    make.add(make.compared(extreme, make.variable(-2, 4)))


def product(make):
    x, y, z, w = make.variables(4, -4, 4, 5)
    make.add(make.compared(x * (y + z), w * make.rng.choice([x, 2, y - 1])))


def quotient(make):
    x, y, z, w = make.variables(4, make.rng.choice([-4, 0]), 6, 5)
    divided = make.rng.choice([(3 * x + y) // z, (x - y) % z, (x + w) // (y + z)])
    make.add(make.compared(divided, w) | (x == 1))


def diagram(make):
    states, terms = range(make.rng.choice([2, 4, 70])), make.variables(5, 0, 2)
    steps = [
        (state, value, make.rng.choice(states))
        for state, value in itertools.product(states, [0, 1, 2, *[1] * (len(states) < 9)])
        if make.rng.random() < 0.8
    ]
    make.add(
        Regular(steps, 0, states[::2]), [*terms, terms[0], terms[1] % 2][: make.rng.randint(5, 7)]
    )


def order(make):
    starts = make.variables(4, 0, 7, 5)
    make.add(NoOverlap([make.amount(1, 2) for _ in starts]), starts)


def precedences(make):
    times = [make.problem.add_variable(f"t{place}", range(-1, 5)) for place in range(4)]
    make.add(NoOverlap([make.rng.randint(1, 2) for _ in times[:3]]), times[:3])
    for _ in range(3):
        factor, gap = make.rng.choice([1, 1, -1, 2]), make.rng.randint(-3, 2)
        first, second, third = make.rng.sample(times, 3)
        one = factor * first + gap <= factor * second
        other = make.rng.choice([third > first, third == 2, third - second == 1])
        make.add(make.rng.choice([one, one | other, one.implies(other), other.implies(one)]))


def boxes(make):
    dimensions = make.rng.choice([1, 2, 2])
    origins = make.variables(3 * dimensions, 0, 4, 3)
    lengths = [make.rng.randint(0, 3) for _ in origins[2:]] + [
        make.variable(0, 2, 2),
        make.amount(0, 2),
    ]
    make.add(Boxes(dimensions, make.rng.random() < 0.5), origins + lengths)


def cumulative(make, **wish):
    starts = make.variables(4, 0, 5, 3)
    lengths, heights = (
        [make.amount(least, 3) for _ in starts] for least in make.rng.choices([0, 1], k=2)
    )
    make.add(Cumulative(lengths, heights, make.amount(2, 4)), starts, **wish)


def tasks(make):
    """The first has a choice of resource, so no order of pairs is enough."""
    rng = make.rng
    make.problem.add_resource("other")
    for name in range(3):
        starts = (
            [6, *rng.sample(range(6), 3)] if rng.random() < 0.3 else range(rng.randint(1, 3), 7)
        )
        length = rng.randint(1, 3)
        if name == 0 or rng.random() < 0.3:
            make.problem.add_task(name, starts, {"r": length, "other": rng.randint(0, 2)})
        else:
            make.problem.add_task(name, starts, length, "r", optional=rng.random() < 0.4)


def machine(make):
    setups = {pair: make.rng.choice([0, 1, 4]) for pair in itertools.permutations(range(3), 2)}
    make.problem.add_resource("r", setup=make.rng.choice([None, setups, setups]))
    tasks(make)


def breaks(make):
    begins = make.rng.randint(3, 4)
    make.problem.add_resource("r", capacity=3, breaks=[(begins, begins + 1), (9, 10)])
    tasks(make)


def callback(make):
    """Only a schedule has this kind."""
    (x, y, z), rest = make.variables(3, 0, 7), make.rng.randrange(3)
    make.add(NoOverlap([1, 1]), [x, y])
    make.add(lambda one, other: (one + 2 * other) % 3 != rest, [x, z])
    make.add(make.compared(apply(lambda one, other: one ^ other, x + 1, y), z) | (z < 3))


def circuit(make):
    make.add(make.rng.choice([Circuit, Subcircuit])(), make.variables(5, 0, 5, 6))


def lex(make):
    terms = make.variables(5, 0, 2)
    make.add(Lex(make.rng.random() < 0.5), [*map(make.view, terms), make.rng.choice([1, *terms])])


def costs(make):
    """Only an objective has this kind, and a bound on it makes it a hard constraint."""
    rng, terms = make.rng, [*make.variables(4), make.large() if make.rng.random() < 0.3 else None]
    terms = terms[:-1] if terms[-1] is None else terms[1:]
    addends = [rng.randint(1, 3) * (rng.choice(terms) % 3)]
    for one, other in [*itertools.pairwise(terms), *(rng.sample(terms, 2) for _ in range(3))]:
        table = [rng.choice([0, rng.randint(1, 9)]) for _ in range(6)] + [5]
        addends.append(rng.randint(1, 3) * ((one + rng.randint(1, 3) * other) % 7).map(table))
    total = sum(addends)
    make.problem.minimize(total)
    make.add(total <= rng.randint(15, 40))


def lookup(make):
    """Only a file has cost functions. Rows name few of the values, or nearly all cells."""
    rng, shape = make.rng, (*make.rng.choices([2, 3, 4], k=3), make.rng.choice([2, 70]))
    names = [f"v{place}" for place in range(4)]
    for name, size in zip(names, shape):
        make.problem.add_variable(name, rng.sample(range(size), size))
    for scope in ([0, 1, 2, 3], rng.choices(range(4), k=3)):
        sizes = tuple(shape[place] for place in scope)
        cells = list(itertools.product(*map(range, sizes)))
        rows = rng.sample(cells, rng.choice([3, len(cells) // 2, len(cells) - 1, len(cells)]))
        results = np.array(rng.choices([0, 1, 2, 7], k=len(rows)))
        function = CostFunction(sizes, rng.choice([0, 1, 5]), np.array(rows), results)
        cost = Call(function, tuple(map(Argument, scope)))
        make.add(Expression(Call(rng.choice(["le", "ge", "ne"]), (cost, 1))), names)


def on_routes(*features):
    def add(make):
        shapes = make.rng.sample(["depots", "open", "optional", "asymmetric"], 2)
        make.problem = routes.sample(make.rng.random(), {*features, *shapes}, 3, 2).problem

    return add


SAMPLES = {
    "sum": sum_,
    "table": table,
    "edge": edge,
    "alldifferent": alldifferent,
    "matching": matching,
    "cardinality": cardinality,
    "nvalues": nvalues,
    "element": element_,
    "maximum": maximum_,
    "product": product,
    "quotient": quotient,
    "diagram": diagram,
    "order": order,
    "precedences": precedences,
    "boxes": boxes,
    "cumulative": cumulative,
    "energy": cumulative,
    "peak": partial(cumulative, weight=3),
    "circuit": circuit,
    "lex": lex,
    "costs": costs,
    "lookup": lookup,
    "machine": machine,
    "breaks": breaks,
    "callback": callback,
    "paths": on_routes("skills"),
    "loads": on_routes("pickups", "least"),
    "travel": on_routes("windows", "shifts"),
    "mileage": on_routes("budget"),
    "route_callback": on_routes("function"),
}


def sample(kind, seed):
    make = Maker(seed)
    SAMPLES[kind](make)
    return make.problem
