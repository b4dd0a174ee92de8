"""Medium models of all kinds, in the checking mode, against CP-SAT's optimum."""

import random
from itertools import permutations

import numpy as np
import pytest

import deap_csp
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.learning.checking import CheckedSolver
from deap_csp.search.learning.solver import Solver
from deap_csp.search.learning.tuning import Tuning
from tests.constraints.test_kinds import SEEDS

cp = pytest.importorskip("cpmpy")
pytestmark = pytest.mark.filterwarnings("ignore")


def medium_model(seed):
    """Arrays under global constraints, which random conditions and the objective tie together."""
    rng = random.Random(seed)
    x, tour = cp.intvar(0, 11, shape=9, name="x"), cp.intvar(0, 6, shape=7, name="tour")
    starts, ends = cp.intvar(0, 400, shape=8, name="s"), cp.intvar(0, 460, shape=8, name="e")
    lengths, heights = ([rng.randint(*span) for _ in starts] for span in ((9, 50), (1, 4)))
    rows = [rng.choices(range(12), k=4) for _ in range(400)]
    model = cp.Model(cp.AllDifferent(x[:7]), cp.Circuit(tour), cp.Table(x[5:], rows))
    model += cp.Cumulative(starts, lengths, ends, heights, 5)
    model += cp.NoOverlap(starts[:3], lengths[:3], ends[:3])
    model += cp.LexLess(x[:3], x[6:])

    def term():
        one, other, third = rng.sample([*x, *tour], 3)
        return rng.choice(
            [
                one * (other - third),
                (one + 3 * other) // (third + 1),
                cp.max([one, other + third, rng.choice(starts) // 9]),
                x[rng.choice(tour)],
                cp.NValue(rng.sample([*x], 5)),
                abs(rng.choice(starts) - rng.choice(ends)) // 10,
                cp.cpm_array(rng.choices(range(20), k=12))[one],
                2 * one - other,
            ]
        )

    for _ in range(6):
        model += (term() <= term()) | (term() == rng.randint(0, 6))
    model.minimize(cp.max(ends) + sum(rng.randint(1, 4) * term() for _ in range(6)))
    return model


def check_proof(problem, objective, seed):
    goal = problem.network.goal
    network, optimum = goal.priced, goal.cost_at(objective)
    witness, solver = Solver(network), CheckedSolver(network)
    cost = [solver.variables - 1]
    witness.assume(witness.at_most(cost, [optimum]))
    assert witness.go_on(Budget(network), UNLIMITED).values[-1] == optimum
    solver.witnesses, solver.step = np.array([witness.engine.bounds.low]), 200_000
    while (values := solver.go_on(Budget(network), UNLIMITED).values)[-1] > optimum:
        assert not problem.violated(network.decode(values))
        solver.restrict(solver.at_most(cost, [(values[-1] + optimum) // 2]))
    solver.restrict(solver.at_most(cost, [optimum - 1]))
    solver.witnesses = solver.witnesses[:0]
    assert solver.go_on(Budget(network), UNLIMITED).core == []
    assert solver.state.conflicts > 20

    result = deap_csp.solve(problem, seed=seed)
    assert (result.objective, result.optimal) == (objective, True)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_no_clause_rules_out_the_optimum_and_the_proof_ends_there(seed, monkeypatch):
    from deap_csp.cpmpy import to_problem

    if seed % 2:  # so that clauses and atoms are deleted, and the trail runs over
        for name, value in {"FIRST_CLAUSES": 20, "MORE_CLAUSES": 2, "NEW_ATOMS": 150}.items():
            monkeypatch.setattr(Tuning, name, value)
        monkeypatch.setattr(Tuning, "REASON_CELLS", 1500)
    model = medium_model(seed)
    problem = to_problem(model)
    assert model.solve("ortools", num_workers=1)
    check_proof(problem, model.objective_value(), seed)


@pytest.mark.parametrize("seed", range(4))
def test_so_it_is_on_routes_with_windows_and_loads(seed):
    rng, stops, vans = random.Random(seed), range(1, 13), range(3)
    km = [[rng.randint(3, 30) * (one != other) for other in range(13)] for one in range(13)]
    opens, kilos = ([0, *(rng.randint(*span) for _ in stops)] for span in ((20, 110), (1, 9)))
    capacity = sum(kilos) * 2 // 5
    problem = deap_csp.Problem()
    routes = problem.add_routes("round", stops, vans, start=0, end=0)
    clock = routes.clock(km, earliest=dict(enumerate(opens)))
    problem.add_constraint([clock.at(stop) <= opens[stop] + 25 for stop in stops])
    problem.add_constraint([routes.total(dict(enumerate(kilos)), it) <= capacity for it in vans])
    problem.minimize(routes.distance(km))

    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    times = [model.new_int_var(it, it + 25 * bool(it), "") for it in opens]
    loads = [model.new_int_var(it, capacity, "") for it in kilos]
    arcs = [(*pair, model.new_bool_var("")) for pair in permutations(range(13), 2)]
    model.add_multiple_circuit(arcs)
    model.add(sum(is_taken for one, _, is_taken in arcs if not one) <= len(vans))
    for one, other, is_taken in arcs:
        if other:
            model.add(times[other] >= times[one] + km[one][other]).only_enforce_if(is_taken)
            model.add(loads[other] >= loads[one] + kilos[other]).only_enforce_if(is_taken)
    model.minimize(sum(km[one][other] * is_taken for one, other, is_taken in arcs))
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    check_proof(problem, round(solver.objective_value), seed)


def test_the_checking_mode_sees_a_clause_that_is_wrong():
    problem = deap_csp.Problem()
    terms = [*problem.add_variables(range(5), range(3)).values()]
    problem.add_constraint(sum(terms) <= 4)
    solver = CheckedSolver(problem.network)
    solver.witnesses = solver.engine.roots[None].copy()
    solver.witnesses[0, 2:12] = [2, -2] * 5  # no solution
    solver.assume(solver.at_least([0, 1], [2, 2]))
    with pytest.raises(AssertionError, match="a reason is wrong"):
        solver.go_on(Budget(problem.network), UNLIMITED)
