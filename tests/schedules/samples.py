"""Small random schedules of every feature, each with its meaning in plain Python.

    made = sample(seed)                            # some features, chosen by the seed
    made = sample(seed, {"choices", "setups", "lateness"}, tasks=30, horizon=200)

`made.problem` is the `Problem`. A *plan* has a `Slot` for each task, in whole ticks.
`made.plan_of(assignment)` and `made.assignment_of(plan)` convert, and `is_sound`, `cost` and
`solutions` judge plans without any code of the package. Not every sample has a solution.
"""

import itertools
import operator
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import deap_csp

RESOURCES = ("choices", "capacities", "setups", "breaks", "optional", "instants")
TIMES = ("dates", "holes")
USUAL_RULES = ("precedences", "lags", "windows")
ODD_RULES = ("no-wait", "together", "either", "function", "wish")
OBJECTIVES = ("makespan", "lateness", "earliness", "spread", "latest")
FEATURES = (*RESOURCES, *TIMES, *USUAL_RULES, *ODD_RULES, *OBJECTIVES)

ORIGIN, TICK = datetime(2025, 3, 3, 8), timedelta(minutes=15)
_ABSENCE = 7  # the cost of leaving a task out


class Slot(NamedTuple):
    start: int
    length: int
    resource: Any
    present: bool

    @property
    def end(self):
        return self.start + self.length


class Machine(NamedTuple):
    capacity: int
    setups: dict  # by pairs of tasks
    breaks: list


class Job(NamedTuple):
    starts: Any
    lengths: dict  # by the resource that it chooses
    uses: dict  # besides that
    optional: bool


class Words(NamedTuple):
    """What a rule needs beyond operators, so that it reads the same on slots and on tasks."""

    time: Any
    span: Any
    ticks: Any
    maximum: Any
    negation: Any
    apply: Any


def _same(value):
    return value


PLAIN = Words(_same, _same, _same, max, operator.not_, lambda function, *its: function(*its))
ON_NUMBERS = Words(_same, _same, _same, deap_csp.maximum, operator.invert, deap_csp.apply)
ON_DATES = ON_NUMBERS._replace(
    time=lambda tick: ORIGIN + tick * TICK,
    span=lambda ticks: ticks * TICK,
    ticks=lambda span: span // TICK,
)


@dataclass
class Sample:
    """A rule, a wish or an objective is a function of the slots or the tasks, and of `Words`."""

    features: frozenset
    machines: dict = field(default_factory=dict)
    jobs: dict = field(default_factory=dict)
    rules: list = field(default_factory=list)
    wishes: list = field(default_factory=list)  # (rule, weight)
    objective: Any = None
    sense: str = "min"
    problem: Any = None

    @property
    def words(self):
        return ON_DATES if "dates" in self.features else ON_NUMBERS

    def slots(self, name):
        job = self.jobs[name]
        ways = [(length, resource, True) for resource, length in job.lengths.items()]
        ways += [(0, None, False)] * job.optional
        return [Slot(start, *way) for start in job.starts for way in ways]

    def overused(self, plan):
        """The resources that a whole or a partial plan breaks, tick by tick."""
        broken = []
        for name, (capacity, setups, breaks) in self.machines.items():
            loads, runs = {}, []
            for task, slot in plan.items():
                amount = self.jobs[task].uses.get(name, 0) + (slot.resource == name)
                for tick in range(slot.start, slot.end) if amount else ():
                    loads[tick] = loads.get(tick, 0) + amount
                runs += [(slot.start, slot.end, task)] * bool(amount and slot.length)
            pairs = itertools.pairwise(sorted(runs)) if len(plan) == len(self.jobs) else ()
            if (
                max(loads.values(), default=0) > capacity
                or any(tick in loads for pause in breaks for tick in range(*pause))
                or any(a[1] + setups.get((a[2], b[2]), 0) > b[0] for a, b in pairs if setups)
            ):
                broken.append(name)
        return broken

    def is_sound(self, plan):
        return all(rule(plan, PLAIN) for rule in self.rules) and not self.overused(plan)

    def cost(self, plan):
        """The objective with the wishes, or None if there is neither."""
        if self.objective is None and not self.wishes:
            return None
        missed = sum(weight for rule, weight in self.wishes if not rule(plan, PLAIN))
        own = self.objective(plan, PLAIN) if self.objective else 0
        return own + missed if self.sense == "min" else own - missed

    def solutions(self):
        """By brute force."""
        plans = [{}]
        for name in self.jobs:
            longer = ({**plan, name: slot} for plan in plans for slot in self.slots(name))
            plans = [plan for plan in longer if not self.overused(plan)]
        return [plan for plan in plans if all(rule(plan, PLAIN) for rule in self.rules)]

    def best(self, plans):
        return {"min": min, "max": max}[self.sense](map(self.cost, plans))

    def assignment_of(self, plan):
        assignment = {}
        for name, slot in plan.items():
            assignment[f"{name}.start"] = self.words.time(slot.start)
            for part in ("resource", "present"):
                if f"{name}.{part}" in self.problem:
                    assignment[f"{name}.{part}"] = getattr(slot, part)
        return assignment

    def plan_of(self, assignment):
        plan = {}
        for name, job in self.jobs.items():
            start = int(self.words.ticks(assignment[f"{name}.start"] - self.words.time(0)))
            resource = assignment.get(f"{name}.resource", next(iter(job.lengths)))
            resource = resource if assignment.get(f"{name}.present", True) else None
            plan[name] = Slot(start, job.lengths.get(resource, 0), resource, resource is not None)
        return plan


def sample(seed, features=None, tasks=3, horizon=6):
    """Every start is before `horizon`. Of several `OBJECTIVES` among the features, one is taken."""
    rng = random.Random(seed)
    if features is None:
        features = [it for it in FEATURES if rng.random() < (0.2 if it in ODD_RULES else 0.4)]
    made = Sample(frozenset(features))
    assert made.features <= set(FEATURES)
    names = [f"t{number}" for number in range(tasks)]
    _add_machines(made, rng, names, horizon)
    _add_jobs(made, rng, names, horizon)
    for feature, make in _RULES.items():
        for _ in range(rng.randint(1, max(1, tasks // 3)) * (feature in made.features)):
            made.rules.append(make(rng, horizon, *sorted(rng.sample(names, 2), key=names.index)))
    if "wish" in made.features:
        make = rng.choice([_precedence, _window, _no_wait, _together])
        made.wishes.append((make(rng, horizon, *rng.sample(names, 2)), rng.randint(1, 5)))
    if objectives := [it for it in OBJECTIVES if it in made.features]:
        kind = rng.choice(objectives)
        made.objective = _objective(rng, kind, names, horizon)
        made.sense = "max" if kind == "latest" else "min"
    made.problem = _stated(made, rng)
    return made


def _add_machines(made, rng, names, horizon):
    def machine(capacity):
        setups, breaks = {}, []
        if "setups" in made.features and capacity == 1:  # a detour may be shorter than a set-up
            setups = {it: rng.choice([0, 1, 1, 4]) for it in itertools.permutations(names, 2)}
        for _ in range(rng.randint(0, 1 + horizon // 20) * ("breaks" in made.features)):
            begins = rng.randrange(-1, horizon - 2)  # so the last start always has room
            breaks.append((begins, begins + rng.randint(1, 2)))
        return Machine(capacity, setups, breaks)

    made.machines = {f"m{number}": machine(1) for number in range(2 + len(names) // 8)}
    if "capacities" in made.features:
        made.machines["crew"] = machine(rng.randint(2, 4))


def _add_jobs(made, rng, names, horizon):
    machines = [name for name in made.machines if name != "crew"]
    for name in names:
        starts = range(horizon)
        if "holes" in made.features:
            some = rng.sample(range(horizon - 1), horizon // 2)
            starts = rng.choice([starts, range(horizon - 1, -1, -2), [horizon - 1, *some]])
        count = rng.randint(1, 2) if "choices" in made.features else 1
        least = 0 if "instants" in made.features else 1
        lengths = {it: rng.randint(least, 3) for it in rng.sample(machines, count)}
        uses = {}
        if "capacities" in made.features and rng.random() < 0.8:
            uses["crew"] = rng.randint(1, made.machines["crew"].capacity)
        optional = "optional" in made.features and rng.random() < 0.5
        made.jobs[name] = Job(starts, lengths, uses, optional)


def _precedence(rng, horizon, one, other):
    return lambda its, _: its[one].end <= its[other].start


def _lag(rng, horizon, one, other):
    least, side = rng.randint(-2, 2), operator.attrgetter(rng.choice(["start", "end"]))
    return lambda its, words: side(its[one]) + words.span(least) <= its[other].start


def _window(rng, horizon, one, other):
    release, deadline = rng.randrange(horizon // 2), rng.randint(horizon // 2 + 1, horizon + 1)
    return lambda its, words: (
        (its[one].start >= words.time(release)) & (its[other].end <= words.time(deadline))
    )


def _no_wait(rng, horizon, one, other):
    return lambda its, _: its[one].end == its[other].start


def _together(rng, horizon, one, other):
    part, compare = rng.choice(
        [("resource", operator.eq), ("resource", operator.ne), ("present", operator.eq)]
    )
    return lambda its, _: compare(getattr(its[one], part), getattr(its[other], part))


def _either(rng, horizon, one, other):
    gap = rng.randint(1, 3)
    return lambda its, words: (
        (abs(its[one].start - its[other].start) >= words.span(gap))
        | words.negation(its[other].present)
    )


def _function(rng, horizon, one, other):
    rest = rng.randrange(3)

    def rule(its, words):
        def holds(first, second):
            return words.ticks(first - second) % 3 != rest

        return words.apply(holds, its[one].start, its[other].start)

    return rule


_RULES = {
    "precedences": _precedence,
    "lags": _lag,
    "windows": _window,
    "no-wait": _no_wait,
    "together": _together,
    "either": _either,
    "function": _function,
}


def _objective(rng, kind, names, horizon):
    dues = {name: (rng.randint(1, horizon), rng.randint(1, 3)) for name in names}

    def objective(its, words):
        ends = {name: words.ticks(its[name].end - words.time(0)) for name in names}
        absences = sum(_ABSENCE * words.negation(its[name].present) for name in names)
        if kind == "makespan":
            return words.maximum(list(ends.values())) + absences
        if kind == "spread":
            return abs(ends[names[0]] - ends[names[-1]]) + absences
        if kind == "latest":
            return sum(ends.values()) - absences
        late = sum(by * words.maximum(ends[name] - due, 0) for name, (due, by) in dues.items())
        early = sum(words.maximum(due - ends[name], 0) for name, (due, _) in dues.items())
        return late + absences + (early if kind == "earliness" else 0)

    return objective


def _stated(made, rng):
    problem, words = deap_csp.Problem("sample"), made.words
    for name, (capacity, setups, breaks) in made.machines.items():
        spans = {pair: words.span(ticks) for pair, ticks in setups.items()}
        setup = rng.choice([spans, lambda *pair, spans=spans: spans[pair]]) if spans else None
        problem.add_resource(name, capacity, setup, [(*map(words.time, it),) for it in breaks])
    for name, (starts, lengths, uses, optional) in made.jobs.items():
        starts = [*map(words.time, starts)] if "dates" in made.features else starts
        length = {resource: words.span(ticks) for resource, ticks in lengths.items()}
        if len(length) == 1 and rng.random() < 0.5:
            [(resource, length)] = length.items()
            uses = {resource: 1, **uses}
        problem.add_task(name, starts, length, uses, optional)
    for rule in made.rules:
        problem.add_constraint(rule(problem.tasks, words))
    for rule, weight in made.wishes:
        problem.add_constraint(rule(problem.tasks, words), weight=weight)
    if made.objective:
        state = problem.minimize if made.sense == "min" else problem.maximize
        state(made.objective(problem.tasks, words))
    return problem
