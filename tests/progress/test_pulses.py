"""No relation or aggregate works for long without a pulse, at which a limit can stop it."""

import inspect
import pkgutil
import tracemalloc
from importlib import import_module

import pytest

import deap_csp
from deap_csp import pulse
from deap_csp.compiler.rewriting import automata
from deap_csp.model.relations import Relation
from deap_csp.model.terms import aggregates
from tests.progress.large import AGGREGATES, ENCODED, RELATIONS, Maker
from tests.progress.meter import LONGEST_SILENCE, Meter, Silence

pytestmark = pytest.mark.filterwarnings("ignore")
WEIGHTS = pytest.mark.parametrize("weight", [None, 1], ids=["hard", "wish"])


def each_of(cases):
    return pytest.mark.parametrize(
        "case",
        [
            pytest.param(case, id=f"{kind.__name__} {name}".strip())
            for kind, named in cases.items()
            for name, case in named.items()
        ],
    )


def stated(case, weight=None):
    make = Maker()
    make.problem.add_constraint(*case(make), weight=weight)
    return make.problem


def solve_under_meter(problem):
    """It builds, sets up the search, takes some steps, and checks what it has."""
    with Meter().running():
        result = deap_csp.solve(problem, seed=1, max_nodes=50, max_evaluations=2000)
    assert "checking" in result.phases


def kinds_of(kind):
    for heir in kind.__subclasses__():
        yield heir
        yield from kinds_of(heir)


def test_no_relation_and_no_aggregate_is_left_out():
    for module in pkgutil.walk_packages(deap_csp.model.__path__, "deap_csp.model."):
        import_module(module.name)
    exports = [getattr(deap_csp, name) for name in deap_csp.__all__]
    own = {kind for kind in kinds_of(Relation) if kind.__module__.startswith("deap_csp.")}
    assert {kind for kind in own if not inspect.isabstract(kind)} == set(RELATIONS)
    assert {it for it in exports if inspect.getmodule(it) is aggregates} | {sum} == set(AGGREGATES)


@WEIGHTS
@each_of(RELATIONS)
def test_a_relation(case, weight):
    solve_under_meter(stated(case, weight))


@WEIGHTS
@each_of(AGGREGATES)
def test_an_aggregate_in_a_constraint(case, weight):
    solve_under_meter(stated(lambda make: [case(make) >= 3], weight))


@each_of(AGGREGATES)
def test_an_aggregate_as_the_objective(case):
    make = Maker()
    make.problem.minimize(case(make))
    solve_under_meter(make.problem)


@each_of(ENCODED)
def test_the_encoding_in_edges(case):
    problem = stated(case)
    with Meter().running():
        assert problem.network.binary.n_edges > 0


def test_a_loop_of_the_package_that_loses_its_pulse_is_caught(monkeypatch):
    monkeypatch.setattr(automata, "paced", iter)
    with pytest.raises(Silence, match="in unrolled"):
        solve_under_meter(stated(RELATIONS[deap_csp.Regular]["wide"]))


def test_the_meter_tells_a_silent_loop_from_a_paced_one():
    def add_up(numbers):
        return sum(number for number in numbers)

    numbers = range(5 * LONGEST_SILENCE)
    with Meter().running() as meter:
        add_up(pulse.paced(numbers))
    assert meter.lines > len(numbers)
    with pytest.raises(Silence, match="in add_up"), Meter().running():
        add_up(numbers)


@pytest.mark.parametrize("pulses", [1, 30, 300])
def test_a_build_that_is_stopped_at_a_pulse_can_be_made_again(pulses):
    problem, left = stated(RELATIONS[deap_csp.Circuit]["alike"], weight=5), iter(range(pulses))

    def stop():
        if next(left, None) is None:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), pulse.listening(stop):
        _ = problem.network
    tour = {place: (place + 1) % len(problem.variables) for place in problem.variables}
    assert deap_csp.solve(problem, start=tour, max_nodes=1).objective == 0


def test_an_element_of_constants_takes_no_grid_for_each_item():
    make = Maker()
    constants, (x, y) = make.numbers(1000), make.alike(2, 400)
    make.problem.minimize(deap_csp.element(constants, x + y))
    tracemalloc.start()
    try:
        [matrix] = make.problem.network.goal.tables.matrices
        most = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert matrix[123].tolist() == [it - 1 for it in constants[123:523]]
    assert most < 300 * matrix.size
