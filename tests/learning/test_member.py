"""Learning in `auto`'s portfolio."""

import gc
import itertools
import random

import pytest

import deap_csp
from deap_csp import Problem, solve
from deap_csp.algorithms.default import auto
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.learning.engine import LearningSearch
from deap_csp.search.learning.solver import Solver
from deap_csp.search.learning.tuning import Tuning
from deap_csp.state.domains import word_starts
from tests.constraints.samples import sample
from tests.oracle import brute_force
from tests.routes import samples as routes
from tests.routes.test_brute_force import EACH
from tests.schedules import samples as schedules
from tests.schedules.test_search import with_makespan

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture
def alone(monkeypatch):
    """With turns so short that each of its ways has some."""
    for members in ("SATISFYING", "OPTIMISING"):
        monkeypatch.setattr(auto, members, ["search.learning.engine:LearningSearch"])
    monkeypatch.setattr(Tuning, "TURN", 30_000)


def pigeons(holes):
    problem = Problem()
    sits = problem.add_variables(itertools.product(range(holes + 1), range(holes)), [0, 1])
    for pigeon in range(holes + 1):
        problem.add_constraint(sum(sits[pigeon, hole] for hole in range(holes)) >= 1)
    for hole in range(holes):
        problem.add_constraint(sum(sits[pigeon, hole] for pigeon in range(holes + 1)) <= 1)
    return problem


@pytest.mark.parametrize("seed", range(30))
def test_it_proves_the_optimum_of_brute_force_on_schedules(seed, alone):
    made = schedules.sample(seed)
    plans, budget = made.solutions(), Budget(made.problem.network, optimises=True)
    if not LearningSearch.suits(budget) or budget.incumbent.is_black_box:
        return
    result = solve(made.problem, seed=seed)
    assert result.status == ("SAT" if plans else "UNSAT")
    if plans and made.problem.sense:
        assert (result.objective, result.optimal) == (made.best(plans), True)


@pytest.mark.parametrize(("seed", "features"), EACH)
def test_it_proves_the_optimum_of_brute_force_on_routes(seed, features, alone):
    made = routes.sample(seed, features, stops=features and 4)
    plans, result = made.solutions(), solve(made.problem, seed=seed)
    assert result.status == ("SAT" if plans else "UNSAT")
    if plans and made.problem.sense:
        assert result.optimal and result.objective == float(min(map(made.cost, plans)))


@pytest.mark.parametrize("kind", ["sum", "element", "product", "circuit", "cumulative"])
def test_it_proves_the_optimum_of_brute_force_with_any_cost(kind, alone):
    for seed in range(6):
        problem, chance = sample(kind, seed), random.Random(seed)
        terms = [problem[name] for name in problem.variables]
        problem.maximize(abs(sum(chance.randint(-9, 9) * term for term in terms)))
        assignments = (dict(zip(problem.variables, it)) for it in brute_force(problem))
        best = max(map(problem.objective_of, assignments), default=None)
        if best is not None and LearningSearch.suits(Budget(problem.network, optimises=True)):
            result = solve(problem, seed=seed)
            assert (result.objective, result.optimal) == (best, True)


def test_a_seed_repeats(alone):
    problem = with_makespan(jobs=10, machines=8)
    runs = [solve(problem, seed=1, max_nodes=2000) for _ in range(2)]
    assert runs[0].nodes == 2000 and runs[0].assignment == runs[1].assignment


def test_the_clauses_stay_within_their_memory(monkeypatch):
    monkeypatch.setattr(Tuning, "LEARNED_CELLS", 3000)
    network = pigeons(7).network
    solver = Solver(network)
    assert solver.solve(Budget(network)).core == []
    assert solver.state.conflicts > 2000 and solver.state.n_learned < 750


def test_the_solvers_of_past_runs_do_not_pile_up(alone):
    gc.collect()
    before, problem = sum(type(it) is Solver for it in gc.get_objects()), pigeons(3)
    thresholds = gc.get_threshold()
    gc.set_threshold(10**9)
    try:
        assert {solve(problem, seed=seed).status for seed in range(10)} == {"UNSAT"}
        assert sum(type(it) is Solver for it in gc.get_objects()) <= before + 4
    finally:
        gc.set_threshold(*thresholds)


def test_the_values_that_it_hands_to_the_walks_are_those_within_its_bounds():
    problem = Problem()
    x, y, z = problem.add_variables("xyz", range(200)).values()
    problem.add_constraint([x + y + z <= 130, x + 70 <= y])
    network = problem.network
    solver = Solver(network)
    solver.go_on(Budget(network), UNLIMITED)
    words = solver.candidates()[slice(*network.core.derived(word_starts)[1:3])]
    bits = int.from_bytes(words.tobytes(), "little")
    assert [value for index, value in enumerate(network.domains[1]) if bits >> index & 1] == [
        *range(70, 131)
    ]


def test_the_search_annotation_of_a_file_leads_to_the_first_solution(alone, tmp_path):
    lines = [f"var 1..9: {name} :: output_var;" for name in "abcd"]
    lines += ["constraint int_lin_le([1, 1, 1, 1], [a, b, c, d], 17);"]
    lines += ["solve :: int_search([c, b, a, d], input_order, indomain_max, complete) satisfy;"]
    (tmp_path / "sum.fzn").write_text("\n".join(lines))
    assert dict(solve(deap_csp.load(tmp_path / "sum.fzn")).assignment) == dict(
        zip("abcd", (1, 6, 9, 1))
    )


def test_edges_alone_do_not_suit_it():
    assert not LearningSearch.suits(Budget(deap_csp.generators.queens(8).network))
