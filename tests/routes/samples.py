"""Small random routing problems of every feature, each with its meaning in plain Python.

    made = sample(seed)                            # some features, chosen by the seed
    made = sample(seed, {"capacities", "windows", "distance"}, stops=30, vehicles=5)

`made.problem` is the `Problem`. A *plan* has a tuple of stops for each vehicle, in order, and stops
are numbers from 0. `made.plan_of(assignment)` and `made.assignment_of(plan)` convert, and
`is_sound`, `cost` and `solutions` judge plans without any code of the package. Not every sample has
a solution.
"""

import itertools
import math
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any

import deap_csp

SHAPES = ("depots", "open", "optional", "asymmetric", "decimals", "dates")
USUAL_RULES = (
    "capacities",
    "loads",
    "pickups",
    "windows",
    "deadlines",
    "shifts",
    "range",
    "skills",
)
ODD_RULES = ("together", "order", "least", "budget", "function", "wish", "soft windows")
USUAL_COSTS = ("distance", "rates", "fixed", "durations", "arrivals")
ODD_COSTS = ("longest", "spread", "lateness")
FEATURES = (*SHAPES, *USUAL_RULES, *ODD_RULES, *USUAL_COSTS, *ODD_COSTS)

ORIGIN, TICK = datetime(2025, 3, 3, 8), timedelta(minutes=15)


class Facts:
    """What each term is under a plan, in exact numbers and whole ticks."""

    def __init__(self, made, plan):
        self.made, self.plan = made, plan

    def vehicle(self, stop):
        return next((number for number, route in enumerate(self.plan) if stop in route), None)

    def visited(self, stop):
        return self.vehicle(stop) is not None

    def serves(self, stop, vehicles):
        return self.vehicle(stop) in (*vehicles, None)

    def position(self, stop):
        return self.plan[self.vehicle(stop)].index(stop) if self.visited(stop) else 0

    def used(self, vehicle):
        return bool(self.plan[vehicle])

    def total(self, amounts, vehicle):
        return sum(amounts[stop] for stop in self.plan[vehicle])

    def peak(self, amounts, vehicle):
        return max([0, *itertools.accumulate(amounts[stop] for stop in self.plan[vehicle])])

    def _legs(self, vehicle):
        places = [self.made.starts[vehicle], *self.plan[vehicle], self.made.ends[vehicle]]
        return list(itertools.pairwise(places)) if self.plan[vehicle] else []

    def distance(self, vehicle=None):
        vehicles = range(len(self.plan)) if vehicle is None else [vehicle]
        legs = [leg for it in vehicles for leg in self._legs(it) if leg[1] is not None]
        return sum(self.made.km[first][second] for first, second in legs)

    def _times(self, vehicle, delay=0):
        """When it leaves, begins each service, and is back."""
        made = self.made
        times = [made.opens[made.starts[vehicle]] + delay]
        for first, second in self._legs(vehicle):
            ready = times[-1] + made.service[first]
            if second is not None:
                ready = max(ready + made.minutes[first][second], made.opens[second])
            times.append(ready)
        return times

    def at(self, stop):
        if not self.visited(stop):
            places = {*self.made.stops, *self.made.starts, *self.made.ends} - {None}
            return min(self.made.opens[place] for place in places)
        return self._times(self.vehicle(stop))[1 + self.position(stop)]

    def back(self, vehicle):
        return self._times(vehicle)[-1]

    def _lateness(self, vehicle, delay):
        places = [self.made.starts[vehicle], *(leg[1] for leg in self._legs(vehicle))]
        pairs = zip(self._times(vehicle, delay), places)
        return sum(max(0, time - self.made.closes.get(place, math.inf)) for time, place in pairs)

    def is_on_time(self):
        return not any(self._lateness(vehicle, 0) for vehicle in range(len(self.plan)))

    def duration(self, vehicle):
        """By trying each time to leave."""
        lateness, delays = self._lateness(vehicle, 0), range(max(self.made.opens) + 1)
        fine = itertools.takewhile(lambda it: self._lateness(vehicle, it) == lateness, delays)
        return min(times[-1] - times[0] for times in (self._times(vehicle, it) for it in fine))

    def of_stops(self, function, vehicle):
        return function(self.plan[vehicle])

    maximum, minimum = staticmethod(max), staticmethod(min)
    time = span = ticks = since = staticmethod(lambda number: number)
    implies = staticmethod(lambda premise, conclusion: not premise or conclusion)
    unless = staticmethod(lambda condition: not condition)


class Terms:
    """The same methods on the routes of the problem, so that a rule reads alike on both."""

    def __init__(self, made, has_dates):
        self.made, self.has_dates = made, has_dates
        names, vans = made.names, made.vans
        self.routes = made.problem.add_routes(
            "round",
            names[: len(made.stops)],
            vans,
            start=dict(zip(vans, map(names.__getitem__, made.starts))),
            end={van: None if end is None else names[end] for van, end in zip(vans, made.ends)},
            optional=[names[stop] for stop in made.optional],
        )
        self.km = self._by_pairs(made.km, lambda it: it if type(it) is int else float(it))
        self.clock = self.routes.clock(
            self._by_pairs(made.minutes, self.span),
            service=dict(zip(names, map(self.span, made.service))),
            earliest=dict(zip(names, map(self.time, made.opens))),
            latest={names[place]: self.time(it) for place, it in made.closes.items()},
        )

    def _by_pairs(self, matrix, convert):
        names = self.made.names
        return {
            (first, second): convert(entry)
            for first, row in zip(names, matrix)
            for second, entry in zip(names, row)
        }

    def vehicle(self, stop):
        return self.routes.vehicle(self.made.names[stop])

    def visited(self, stop):
        return self.routes.visited(self.made.names[stop])

    def serves(self, stop, vehicles):
        return self.vehicle(stop).isin([*map(self.made.vans.__getitem__, vehicles), None])

    def position(self, stop):
        return self.routes.position(self.made.names[stop])

    def used(self, vehicle):
        return self.routes.used(self.made.vans[vehicle])

    def total(self, amounts, vehicle):
        return self.routes.total(dict(zip(self.made.names, amounts)), self.made.vans[vehicle])

    def peak(self, amounts, vehicle):
        return self.routes.peak(dict(zip(self.made.names, amounts)), self.made.vans[vehicle])

    def distance(self, vehicle=None):
        return self.routes.distance(self.km, None if vehicle is None else self.made.vans[vehicle])

    def at(self, stop):
        return self.clock.at(self.made.names[stop])

    def back(self, vehicle):
        return self.clock.back(self.made.vans[vehicle])

    def duration(self, vehicle):
        return self.clock.duration(self.made.vans[vehicle])

    def of_stops(self, function, vehicle):
        numbers = {name: number for number, name in enumerate(self.made.names)}
        stops = self.routes.stops(self.made.vans[vehicle])
        return deap_csp.apply(lambda route: function([numbers[it] for it in route]), stops)

    def time(self, ticks):
        return ORIGIN + ticks * TICK if self.has_dates else ticks

    def span(self, ticks):
        return ticks * TICK if self.has_dates else ticks

    def ticks(self, span):
        return span // TICK if self.has_dates else span

    def since(self, time):
        return self.ticks(time - self.time(0))

    maximum, minimum = staticmethod(deap_csp.maximum), staticmethod(deap_csp.minimum)
    implies = staticmethod(lambda premise, conclusion: premise.implies(conclusion))
    unless = staticmethod(lambda condition: ~condition)


@dataclass
class Sample:
    features: frozenset
    stops: range
    names: list  # by place: the stops, and then the depots
    vans: list
    starts: list  # by vehicle: a place
    ends: list  # or None
    optional: list
    km: list  # [place][place]
    minutes: list
    service: list  # by place
    opens: list
    closes: dict
    rules: list = field(default_factory=list)  # functions of `Facts` or `Terms`, as the next two
    wishes: list = field(default_factory=list)  # each with its weight
    costs: list = field(default_factory=list)
    problem: Any = field(default_factory=deap_csp.Problem)
    terms: Any = None
    hidden: Any = None  # the plan near which the limits lie

    def is_sound(self, plan):
        served = sorted(itertools.chain(*plan))
        if len({*served}) < len(served) or {*served, *self.optional} != {*self.stops}:
            return False
        facts = Facts(self, plan)
        return facts.is_on_time() and all(rule(facts) for rule in self.rules)

    def cost(self, plan):
        """An integer or a fraction; None without an objective or a wish."""
        if not (self.costs or self.wishes):
            return None
        facts = Facts(self, plan)
        broken = sum(weight for weight, wish in self.wishes if not wish(facts))
        return broken + sum(cost(facts) for cost in self.costs)

    def plans(self):
        """Every way to put some of the stops on the vehicles."""
        count = len(self.vans)
        for owners in itertools.product(range(count + 1), repeat=len(self.stops)):
            shares = ([it for it in self.stops if owners[it] == own] for own in range(count))
            yield from itertools.product(*map(itertools.permutations, shares))

    def solutions(self):
        return list(filter(self.is_sound, self.plans()))

    def random_plan(self, chance):
        """With each stop that is not optional."""
        routes = [[] for _ in self.vans]
        for stop in chance.sample(self.stops, len(self.stops)):
            if stop not in self.optional or chance.random() < 0.7:
                chance.choice(routes).append(stop)
        return tuple(map(tuple, routes))

    def assignment_of(self, plan):
        values = {}
        for stop in self.stops:
            values[f"round.next({self.names[stop]!r})"] = None
            values[f"round.vehicle({self.names[stop]!r})"] = None
        for van, route in zip(self.vans, plan):
            names = [self.names[stop] for stop in route]
            for name, following in zip(names, [*names[1:], None]):
                values[f"round.next({name!r})"], values[f"round.vehicle({name!r})"] = following, van
        return values

    def plan_of(self, assignment):
        """Of an assignment that forms routes."""
        plan = []
        for van in self.vans:
            names = self.names[: len(self.stops)]
            own = [it for it in names if assignment[f"round.vehicle({it!r})"] == van]
            after = {it: assignment[f"round.next({it!r})"] for it in own}
            route = [it for it in own if it not in after.values()]
            while 0 < len(route) < len(own):
                route.append(after[route[-1]])
            plan.append(tuple(map(self.names.index, route)))
        return tuple(plan)


def indices_of(network, assignment):
    """None if the network has ruled out one of the values."""
    pairs = [(domain, assignment[name]) for name, domain in zip(network.names, network.domains)]
    if network.has_empty_domain or not all(value in domain for domain, value in pairs):
        return None
    return [domain.index[value] for domain, value in pairs]


def sample(seed, features=None, stops=None, vehicles=None):
    """Limits lie near what a hidden plan needs, so that they bite and yet most can be met."""
    chance = random.Random(seed)
    if features is None:
        features = [it for it in FEATURES if chance.random() < (0.3 if it in SHAPES else 0.14)]
    features = frozenset(features)
    assert features <= set(FEATURES)
    count = chance.randint(1, 4) if stops is None else stops
    made = _places(chance, features, count, vehicles or chance.randint(1, 3))
    made.hidden = made.random_plan(chance)
    hidden = Facts(made, made.hidden)
    if features & {"windows", "soft windows", "lateness", "durations"}:
        _add_windows(chance, made, hidden)
    for feature in FEATURES:
        if feature in features and count:
            _add(feature, chance, made, hidden)
    made.terms = terms = Terms(made, "dates" in features)
    for rule in made.rules:
        made.problem.add_constraint(rule(terms))
    for weight, wish in made.wishes:
        made.problem.add_constraint(wish(terms), weight=weight)
    if made.costs:
        made.problem.minimize(sum(cost(terms) for cost in made.costs))
    return made


def _places(chance, features, count, vehicles):
    depots = range(count, count + (3 if "depots" in features else 1))
    starts, ends = ([chance.choice(depots) for _ in range(vehicles)] for _ in range(2))
    used = sorted({*starts, *ends})
    starts, ends = ([count + used.index(it) for it in each] for each in (starts, ends))
    if "open" in features:
        ends = [None if chance.random() < 0.7 else end for end in ends]
    points = [complex(chance.randrange(20), chance.randrange(20)) for _ in range(count + len(used))]

    def matrix(digits, shrink):
        detour = 8 if "asymmetric" in features else 0  # which breaks the triangle inequality too
        rows = [
            [abs(one - other) + chance.uniform(0, detour) for other in points] for one in points
        ]
        whole = [[round(it * 10**digits / shrink) for it in row] for row in rows]
        return [[Fraction(it, 10**digits) if digits else it for it in row] for row in whole]

    return Sample(
        features=features,
        stops=range(count),
        names=[*(f"s{it}" for it in range(count)), *(f"depot {it}" for it in range(len(used)))],
        vans=[f"van {it}" for it in range(vehicles)],
        starts=starts,
        ends=ends,
        optional=[it for it in range(count) if "optional" in features and chance.random() < 0.6],
        km=matrix(2 if "decimals" in features else 0, 1),
        minutes=matrix(0, 3),
        service=[chance.randint(0, 2) for _ in range(count)] + [0] * len(used),
        opens=[0] * len(points),
        closes={},
    )


def _add_windows(chance, made, hidden):
    for depot in {*made.starts}:
        made.opens[depot] = chance.choice([0, 0, 2])
    for stop in made.stops:
        made.opens[stop] = max(0, hidden.at(stop) + chance.randint(-8, 5))
    if "windows" in made.features:
        for stop in made.stops:
            if chance.random() < 0.8:
                made.closes[stop] = max(made.opens[stop], hidden.at(stop)) + chance.randint(0, 8)
        for depot in {*made.ends} - {None}:
            backs = [hidden.back(it) for it, end in enumerate(made.ends) if end == depot]
            made.closes[depot] = max(*backs, made.opens[depot]) + chance.randint(0, 6)


def _add(feature, chance, made, hidden):
    stops, vehicles, rules, costs = made.stops, range(len(made.vans)), made.rules, made.costs
    amounts = [chance.randint(-4 if feature == "pickups" else 1, 5) for _ in stops]
    pairs = [(chance.choice(stops), chance.choice(stops)) for _ in range(1 + len(stops) // 6)]
    weights = [chance.randint(1, 3) for _ in range(max(len(stops), len(vehicles)))]
    dues = [hidden.at(stop) + chance.randint(-3, 3) for stop in stops]

    def limit(measure, convert=lambda on, number: number):
        """For each vehicle."""
        for it in vehicles:
            most = math.ceil(measure(hidden, it)) + chance.choice([-1, 0, 0, 0, 1, 2, 4, 9])
            most += len(stops) > 6
            rules.append(lambda on, it=it, most=most: measure(on, it) <= convert(on, most))

    if feature in ("capacities", "loads"):
        limit(lambda on, it: on.total(amounts, it))
    elif feature == "pickups":
        limit(lambda on, it: on.peak(amounts, it))
    elif feature == "shifts":
        limit(lambda on, it: on.duration(it), lambda on, ticks: on.span(ticks))
    elif feature == "range":
        limit(lambda on, it: on.distance(it))
    elif feature == "deadlines":
        for stop, _ in pairs:
            rules.append(
                lambda on, it=stop: on.implies(on.visited(it), on.at(it) <= on.time(dues[it] + 3))
            )
        due = hidden.back(0) + 2
        rules.append(lambda on: on.back(0) < on.time(due))
    elif feature == "skills":
        for stop in stops:
            able = [it for it in vehicles if it == hidden.vehicle(stop) or chance.random() < 0.5]
            rules.append(lambda on, stop=stop, able=able: on.serves(stop, able))
    elif feature == "together":
        for one, other in pairs:
            if len(stops) <= 6 or hidden.vehicle(one) == hidden.vehicle(other):
                rules.append(lambda on, a=one, b=other: on.vehicle(a) == on.vehicle(b))
    elif feature == "order":
        for one, other in (sorted(pair, key=hidden.position) for pair in pairs):
            rules.append(lambda on, a=one, b=other: on.position(a) <= on.position(b))
        one, other = sorted(pairs[0], key=hidden.at)
        rules.append(lambda on: on.at(one) <= on.at(other))
    elif feature == "least":
        least = hidden.total(amounts, 0) - 1
        rules.append(lambda on: on.total(amounts, 0) >= least)
    elif feature == "budget":
        most = math.ceil(hidden.distance())
        rules.append(lambda on: on.distance() <= most)
    elif feature == "function":
        parity = sum(hidden.plan[0][:2]) % 2
        rules.append(lambda on: on.of_stops(lambda route: sum(route[:2]) % 2, 0) == parity)
    elif feature == "wish":
        made.wishes.append((5, lambda on: on.unless(on.used(0))))
        made.wishes.append((4, lambda on: on.position(pairs[0][0]) == 1))
        made.wishes.append((3, lambda on: on.of_stops(lambda route: len(route) % 2, 0) == 0))
    elif feature == "soft windows":
        for stop in stops:
            wish = lambda on, it=stop: on.at(it) <= on.time(dues[it])  # noqa: E731
            made.wishes.append((4 * weights[stop], wish))
    elif feature == "distance":
        costs.append(lambda on: on.distance())
    elif feature == "rates":
        costs.append(lambda on: sum(weights[it] * on.distance(it) for it in vehicles))
    elif feature == "fixed":
        costs.append(lambda on: sum(9 * weights[it] * on.used(it) for it in vehicles))
    elif feature == "durations":
        costs.append(lambda on: sum(on.ticks(on.duration(it)) for it in vehicles))
    elif feature == "arrivals":
        costs.append(lambda on: sum(weights[it] * on.since(on.at(it)) for it in stops))
    elif feature == "longest":
        costs.append(lambda on: 3 * on.maximum([on.distance(it) for it in vehicles]))
    elif feature == "spread":
        loads = lambda on: [on.total(amounts, it) for it in vehicles]  # noqa: E731
        costs.append(lambda on: on.maximum(loads(on)) - on.minimum(loads(on)))
    elif feature == "lateness":
        late = lambda on, it: on.maximum([on.since(on.at(it)) - dues[it], 0])  # noqa: E731
        costs.append(lambda on: sum(weights[it] * late(on, it) for it in stops))
    elif feature == "optional" and made.optional and made.features & {*USUAL_COSTS, *ODD_COSTS}:
        left_out = lambda on, it: 12 * weights[it] * on.unless(on.visited(it))  # noqa: E731
        costs.append(lambda on: sum(left_out(on, it) for it in made.optional))
