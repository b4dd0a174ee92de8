"""The typed routes of a network, read as their contract says, against plain Python."""

import random
from itertools import accumulate, pairwise

import numpy as np
import pytest

import deap_csp
from deap_csp.compiler.routing.reading import routing_of
from deap_csp.compiler.routing.routing import Measure
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import NO_VARIABLE, count_afresh, keep_move, make_move
from deap_csp.jit.decorators import kernel
from deap_csp.jit.references import by_reference
from deap_csp.state.evaluator import NO_LEADER
from tests.routes.samples import FEATURES, SHAPES, USUAL_COSTS, USUAL_RULES, indices_of, sample


@kernel
def set_input(state, variable, index):
    evaluator = by_reference(state)
    make_move(evaluator, variable, index, NO_VARIABLE, 0)
    keep_move(evaluator)


def measured(routing, quantity, plan):
    measure, source, subject = quantity.measure, quantity.source, quantity.subject
    vehicle = subject
    if measure <= Measure.AT:
        vehicle = next((number for number, it in enumerate(plan) if subject in it), len(plan))
        if vehicle == len(plan) or measure == Measure.VEHICLE:
            return {Measure.VEHICLE: vehicle, Measure.NEXT: subject}.get(measure, 0)
    route = list(plan[vehicle])
    places = [routing.starts[vehicle], *route, routing.ends[vehicle]] if route else []
    if measure in (Measure.POSITION, Measure.NEXT):
        position = route.index(subject)
        return position if measure == Measure.POSITION else places[position + 2]
    if measure == Measure.USED:
        return int(bool(route))
    if measure in (Measure.TOTAL, Measure.PEAK):
        loads = list(accumulate(routing.amounts[source][route], initial=0))
        return loads[-1] if measure == Measure.TOTAL else max(loads)
    if measure == Measure.DISTANCE:
        return sum(routing.matrices[source][leg] for leg in pairwise(places))
    matrix, service, earliest, latest = routing.clocks[source]

    def times(leaves):
        found = [leaves]
        for leg in pairwise(places):
            arrives = found[-1] + service[leg[0]] + routing.matrices[matrix][leg]
            found.append(max(arrives, earliest[leg[1]]))
        return found

    first = times(earliest[routing.starts[vehicle]])
    if measure != Measure.DURATION:
        return first[-1] if measure == Measure.BACK else first[places.index(subject)]
    return min(
        later[-1] - later[0]
        for later in map(times, range(first[0], first[-1] + 1))
        if all(it <= max(own, latest[place]) for it, own, place in zip(later, first, places))
    )


def judged(routing, plan):
    """Whether it is a solution, and its cost but for a constant."""
    values = [measured(routing, it, plan) for it in routing.quantities]
    owners = {stop: vehicle for vehicle, route in enumerate(plan) for stop in route}
    is_sound = all(row[owners.get(stop, -1)] for stop, row in enumerate(routing.allowed))
    is_sound &= all(value <= it.most for it, value in zip(routing.quantities, values))
    cost = sum(it.price * value for it, value in zip(routing.quantities, values))
    cost += sum(it for stop, it in enumerate(routing.penalties) if stop not in owners)
    rest = routing.rest
    evaluator = new_evaluator(rest, users_follow=True)
    count_afresh(evaluator, np.zeros(rest.n_variables, dtype=np.int32))
    for variable, quantity, low, indices in routing.inputs:
        number = variable if variable >= 0 else rest.core.n_variables + ~variable
        assert evaluator.leader[number] == NO_LEADER
        value = values[quantity]
        set_input(evaluator, number, int(value - low if indices is None else indices[value]))
    if rest.is_priced and evaluator.leader[-1] != NO_LEADER:
        cost += evaluator.trail.cells[len(evaluator.leader) - 1]
    return is_sound and not evaluator.state.total, cost


@pytest.mark.parametrize("seed", range(2 * len(FEATURES)))
def test_the_parts_judge_a_plan_as_plain_python_does(seed):
    chance = random.Random(seed)
    features = {FEATURES[seed], *chance.sample(FEATURES, 3)} if seed < len(FEATURES) else None
    made = sample(seed, features, stops=5)
    network = made.problem.network
    if (routing := routing_of(network)) is None:
        assert network.has_empty_domain and not made.is_sound(made.hidden)
        return
    offsets = set()
    for plan in [made.hidden, *(made.random_plan(chance) for _ in range(20))]:
        is_sound, cost = judged(routing, plan)
        assert is_sound == made.is_sound(plan)
        if (indices := indices_of(network, made.assignment_of(plan))) is None:
            continue
        assert routing.values_of(plan).tolist() == [indices[it] for it in routing.variables]
        assert routing.stops_of(np.array(indices)) == list(map(list, plan))
        if network.goal is not None:
            offsets.add(network.goal.cost_at(made.cost(plan)) - int(cost))
    assert len(offsets) <= 1


@pytest.mark.parametrize("seed", range(10))
def test_the_usual_rules_and_costs_leave_no_rest(seed):
    features = {*SHAPES, *USUAL_RULES, *USUAL_COSTS} - {"deadlines", "dates"}
    routing = routing_of(sample(seed, features, stops=12, vehicles=2).problem.network)
    assert not routing.rest.n_constraints and not routing.inputs


def test_an_equation_in_the_rest_does_not_set_its_input():
    problem = deap_csp.Problem()
    routes = problem.add_routes("round", [1, 2], 2, start=0)
    problem.add_constraint(routes.total([0, 3, 4], 0) == 4)
    routing = routing_of(problem.network)
    plans = [[1], [0]], [[0], [1]], [[0, 1], []]
    assert [judged(routing, plan)[0] for plan in plans] == [True, False, False]


def test_any_indices_give_routes_that_have_no_stop_twice():
    network = sample(1, {"optional", "skills"}, stops=9, vehicles=3).problem.network
    routing, chance = routing_of(network), np.random.default_rng(1)
    for _ in range(50):
        assignment = network.decode(values := chance.integers(network.sizes))
        for van, route in enumerate(routing.stops_of(values)):
            own = [it for it in range(9) if assignment[f"round.vehicle('s{it}')"] == f"van {van}"]
            assert sorted(route) == own


def test_a_stop_whose_vehicle_is_unknown_is_on_no_route():
    network = sample(1, {"distance"}, stops=5, vehicles=2).problem.network
    routing = routing_of(network)
    values = routing.values_of([[3, 0], [1, 4, 2]])
    values[[2, 5 + 2]] = -1
    assert routing.stops_of(values) == [[3, 0], [1, 4]]


def test_two_sets_of_routes_become_one():
    problem, chance = deap_csp.Problem(), random.Random(1)
    km, minutes, kilos = np.random.default_rng(1).integers(1, 9, (3, 6, 6))
    early = problem.add_routes("early", [1, 2, 3], 2, start=0, end=None, optional=[2])
    late = problem.add_routes("late", [2, 5], 2, start={0: 4, 1: 0})
    problem.add_constraint(early.total(kilos[0], 0) <= 11)
    problem.add_constraint(late.clock(minutes, service=1).at(5) <= 9)
    problem.add_constraint(early.vehicle(2) != late.vehicle(2))
    problem.add_constraint(deap_csp.apply(lambda it: it != (5, 2), late.stops(1)))
    problem.minimize(early.distance(km) + 2 * late.distance(km) + 7 * ~early.visited(2))
    network, offsets, verdicts = problem.network, set(), set()
    routing = routing_of(network)
    for _ in range(80):
        plan = [[] for _ in range(4)]
        for stop in chance.sample(range(5), 5):
            if stop != 1 or chance.random() < 0.6:
                plan[chance.randrange(2) + 2 * (stop > 2)].append(stop)
        values = np.zeros(network.n_variables, dtype=np.int32)
        values[routing.variables] = routing.values_of(plan)
        assert routing.stops_of(values) == plan
        (is_sound, cost), assignment = judged(routing, plan), network.decode(values)
        assert is_sound == (not problem.violated(assignment))
        verdicts.add(is_sound)
        offsets.add(network.goal.cost_at(problem.objective_of(assignment)) - int(cost))
    assert len(offsets) == 1 and len(verdicts) == 2
