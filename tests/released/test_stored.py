"""What the releases wrote opens, and works. `write.py` says how the archives were made."""

import json
import pickle
import random
import tarfile
from functools import cache
from itertools import product
from pathlib import Path

import pytest
from deap import algorithms

import deap_csp
from deap_csp import learning, operators, study
from deap_csp.algorithms.registry import TAKE_NARY
from tests.released.interface import interface
from tests.released.problems import PROBLEMS, STUDIED, STUDY

pytestmark = pytest.mark.filterwarnings("ignore:.*first solution")


def _contents(path):
    with tarfile.open(path) as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


RELEASES = {
    path.name.removesuffix(".tar.xz"): _contents(path)
    for path in sorted(Path(__file__).parent.glob("*.tar.xz"))
}


def each(folder):
    """Run a test with the bytes of each file, and the two parts of its name."""
    cases = [
        pytest.param(data, *Path(name).stem.partition("-")[::2], id=f"{release}/{name}")
        for release, files in RELEASES.items()
        for name, data in files.items()
        if name.startswith(f"{folder}/")
    ]
    assert cases
    return pytest.mark.parametrize(("data", "name", "variant"), cases)


def objectives_of(problem):
    """{solution: objective}, by brute force."""
    found = {}
    for values in product(*problem.domains.values()):
        assignment = dict(zip(problem.variables, values))
        if not problem.violated(assignment):
            found[frozenset(assignment.items())] = problem.objective_of(assignment)
    return found


@cache
def expected(name):
    return objectives_of(PROBLEMS[name]())


def check_answers(problem, name):
    assert objectives_of(problem) == expected(name)
    assert {frozenset(it.items()) for it in deap_csp.solutions(problem)} == set(expected(name))
    result = deap_csp.solve(problem, "mac", seed=1, max_evaluations=10_000)
    assert result.status == ("SAT" if expected(name) else "UNSAT")
    if problem.sense is not None:
        best = {"min": min, "max": max}[problem.sense](expected(name).values())
        assert (result.objective, result.optimal) == (best, True)


@each("problem")
def test_a_pickled_problem_is_solved_and_grows(data, name, variant):
    problem = pickle.loads(data)
    assert [it.name for it in problem.constraints] == [
        it.name for it in PROBLEMS[name]().constraints
    ]
    check_answers(problem, name)
    check_answers(pickle.loads(pickle.dumps(problem)), name)
    first = problem.variables[0]
    problem.add_constraint(problem.add_variable("twin", problem.domains[first]) == problem[first])
    assert deap_csp.count(problem) == len(expected(name))


@each("saved")
def test_a_saved_instance_has_the_same_solutions(data, name, variant, tmp_path):
    (tmp_path / "saved.xml").write_bytes(data)
    check_answers(deap_csp.load(tmp_path / "saved.xml"), name)


@pytest.mark.filterwarnings("error:.*made for other constraints")
@each("checkpoint")
def test_a_checkpoint_goes_on(data, name, variant, request):
    saved = pickle.loads(data)
    problem, toolbox, population = saved["problem"], saved["toolbox"], saved["population"]
    assert [toolbox.decode(it) for it in population] == saved["assignments"]
    for individual in [*population, saved["best"][0]]:
        assert toolbox.evaluate(individual) == individual.fitness.values
    random.seed(1)
    population += toolbox.population(n=2)
    algorithms.eaSimple(population, toolbox, 1, 1, 2, halloffame=saved["best"], verbose=False)
    for individual in population:
        if individual.fitness.values[0] == 0:
            assert frozenset(toolbox.decode(individual).items()) in expected(name)
    assert saved["logbook"].select("gen") == [0, 1]

    # An encoding of n-ary constraints may change, and the first release gave its helpers genes.
    is_binary = problem.network is problem.network.core
    if is_binary or (variant in TAKE_NARY and "aec92eb" not in request.node.name):
        fresh = deap_csp.make_toolbox(PROBLEMS[name](), variant)
        assert all(fresh.evaluate(it) == it.fitness.values for it in population)
    if is_binary or "aec92eb" not in request.node.name:
        result = deap_csp.solve(problem, variant, toolbox=toolbox, seed=1, max_evaluations=100)
        assert result.violations == len(PROBLEMS[name]().violated(result.assignment))


def test_a_released_toolbox_is_warned_of_once_the_problem_has_changed():
    saved = pickle.loads(RELEASES["e2e813e"]["checkpoint/terms-ga.pickle"])
    problem = saved["problem"]
    problem.add_constraint(lambda *values: True, problem.variables[:2])
    with pytest.warns(deap_csp.InputWarning, match="made for other constraints"):
        deap_csp.solve(problem, "ga", toolbox=saved["toolbox"], max_evaluations=0)


@pytest.mark.parametrize("name", ["nary", "terms", "sequences", "cost_functions"])
def test_a_pickled_encoder_gives_the_binary_form(name):
    toolbox = pickle.loads(RELEASES["e2e813e"][f"checkpoint/{name}-ga.pickle"])["toolbox"]
    network = toolbox.decode.keywords["network"]
    assert isinstance(network.encode, bytes)
    solutions = {
        frozenset(toolbox.decode(list(genes)).items())
        for genes in product(*map(range, network.sizes))
        if operators.evalArc(list(genes), network) == (0,)
    }
    assert solutions == set(expected(name))


@each("feasible")
def test_a_toolbox_keeps_its_population_feasible(data, name, variant):
    saved = pickle.loads(data)
    toolbox = saved["toolbox"]
    random.seed(1)
    population = saved["population"] + toolbox.population(n=2)
    algorithms.eaSimple(population, toolbox, 1, 1, 3, verbose=False)
    assert {frozenset(toolbox.decode(it).items()) for it in population} <= set(expected(name))


@each("result")
def test_a_result_is_read_and_is_a_start(data, name, variant):
    result = pickle.loads(data)
    assert (result.status, result.algorithm, result.seed) == (deap_csp.Status.SAT, variant, 1)
    assert result.objective == expected(name)[frozenset(result.assignment.items())]
    assert result.history[-1].objective == result.objective
    assert "SAT" in repr(result) and "SAT" in result._repr_html_()
    assert set(result.to_frame().to_numpy().flat) <= set(result.assignment.values())
    again = deap_csp.solve(PROBLEMS[name](), "mac", start=result, max_evaluations=0)
    assert again.assignment == result.assignment


@each("explanation")
def test_an_explanation_names_its_conflict(data, name, variant):
    conflict = pickle.loads(data)
    assert (conflict.status, conflict.minimal) == ("UNSAT", True)
    assert sorted(it.name for it in conflict) == ["ab", "ac", "bc"]
    assert conflict.verdict() == deap_csp.explain(PROBLEMS[name]()).verdict()
    assert not any(it.holds(dict.fromkeys("abc", 0)) for it in conflict)


@each("analysis")
def test_an_analysis_keeps_its_figures(data, name, variant):
    assert pickle.loads(data) == deap_csp.graph.analyze(PROBLEMS[name]())


@each("learner")
def test_a_learner_learns_as_a_new_one(data, name, variant):
    problem = PROBLEMS["impossible"]()
    old, new = (learning.learn_weights(problem, it, seed=1) for it in (pickle.loads(data), name))
    assert old.tolist() == new.tolist()


@pytest.mark.parametrize("release", RELEASES)
def test_a_study_resumes(release, tmp_path):
    runs = RELEASES[release]["study/runs.jsonl"]
    (tmp_path / "runs.jsonl").write_bytes(runs)
    names = dict.fromkeys(json.loads(line)["instance"] for line in runs.splitlines())
    instances = {name: PROBLEMS[name]() for name in names}
    if "cost_functions" in names:  # the reader now gives forbidden tuples another cost
        stored = RELEASES[release]["problem/cost_functions-stated.pickle"]
        instances["cost_functions"] = pickle.loads(stored)
    study.compare(instances, STUDIED, out=tmp_path, **STUDY)
    assert (tmp_path / "runs.jsonl").read_bytes() == runs
    grown = study.compare(instances, ["mac"], out=tmp_path, **STUDY | {"runs": 2, "report": True})
    assert len(grown) == len(names) * (len(STUDIED) + 1)


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_parameter_and_flag_stays(release):
    now, lost = interface(), []
    for name, parameters in json.loads(RELEASES[release]["interface.json"]).items():
        if name not in now or not _accepts(now[name], parameters):
            lost.append((name, parameters, now.get(name)))
    assert not lost


def _accepts(new, old):
    """Whether each call that fitted the old parameters fits the new ones."""

    def positional(parameters):
        return [name for name, kind, _ in parameters if kind.startswith("POSITIONAL")]

    def required(parameters):
        return {name for name, _, is_required in parameters if is_required}

    return (
        positional(new)[: len(positional(old))] == positional(old)
        and {it[0] for it in old} <= {it[0] for it in new}
        and required(new) <= required(old)
    )
