"""Objectives and wishes come back from a file, and mean the same to the official checker."""

import importlib.util
import itertools
import random
import re
import shutil
import subprocess
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import deap_csp as csp
from deap_csp import InputError, InputWarning, Problem, load, save
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import count_afresh
from deap_csp.formats.assignments import as_v_line
from deap_csp.formats.loading import read_instance
from deap_csp.model.objective import NoValue
from deap_csp.model.scheduling import Load
from deap_csp.model.sequences import Subcircuit
from tests.constraints.samples import sample
from tests.formats.random_terms import problem_with_wishes
from tests.formats.samples import WCSP, load_text
from tests.formats.test_saving_kinds import a_solution
from tests.oracle import brute_force

WEIGHTS = [1, 3, 0, -2, 0.1, Fraction(1, 3), Decimal("2.50")]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.xml"


def standing(problem, assignment):
    try:
        objective = problem.objective_of(assignment)
    except NoValue:
        objective = None
    not_granted = [wish.name for wish in problem.violated(assignment, soft=True)]
    return objective, not_granted, bool(problem.violated(assignment))


def assert_agree(copy, problem, tries=30):
    assert (copy.variables, copy.sense) == (problem.variables, problem.sense)
    assert [(it.name, it.weight) for it in copy.wishes] == [
        (it.name, it.weight) for it in problem.wishes
    ]
    rng = random.Random(0)
    for _ in range(tries):
        assignment = {name: rng.choice(domain) for name, domain in problem.domains.items()}
        assert standing(copy, assignment) == standing(problem, assignment)


@pytest.mark.parametrize("seed", range(60))
def test_random_objectives_and_wishes_come_back(path, seed):
    problem = problem_with_wishes(seed, WEIGHTS)
    save(problem, path)
    assert_agree(load(path), problem)


def roster():
    problem = Problem()
    days = list(problem.add_variables(range(28), ["off", "day", "night"]).values())
    steps = [(0, "off", 0), (0, "day", 0), (0, "night", 1), (1, "off", 0), (1, "night", 1)]
    problem.add_constraint(csp.Regular(steps, 0, [0, 1]), days[:12], "rest <&>", weight=5)
    problem.add_constraint(csp.Table([["off"] + [csp.ANY] * 27]), days, weight=2)
    problem.add_constraint(lambda one, other: one < other, days[:2], "in order", weight=1)
    problem.add_constraint(sum(day == "off" for day in days) >= 9, weight=4)
    problem.add_constraint(days[0] != days[1])
    return problem


def with_objective(make, size=14):
    problem = Problem()
    terms = list(problem.add_variables([f"x{at}" for at in range(size)], range(100)).values())
    problem.add_constraint(terms[0] != terms[1])
    problem.maximize(make(terms))
    return problem


OBJECTIVES = [
    lambda terms: terms[0],
    lambda terms: 7,
    csp.distinct,
    csp.minimum,
    lambda terms: csp.maximum(term + place for place, term in enumerate(terms)),
    lambda terms: 2 * csp.distinct(terms) - terms[0] * terms[1] + 5,
    lambda terms: sum(term.map([it**3 for it in range(100)]) for term in terms[:3]),
    lambda terms: terms[0] // terms[1] + csp.element(terms, terms[2] % 15),
]


@pytest.mark.parametrize("make", OBJECTIVES)
def test_each_form_of_objective_comes_back(path, make):
    save(problem := with_objective(make), path)
    assert_agree(load(path), problem)


def test_wide_wishes_come_back(path):
    save(problem := roster(), path)
    assert_agree(load(path), problem, tries=100)


def as_wishes(problem):
    wished = Problem()
    for name, domain in problem.domains.items():
        wished.add_variable(name, list(domain))
    for weight, constraint in enumerate(problem.constraints, 2):
        wished.add_constraint(constraint.relation, constraint.scope, f"w{weight}", weight=weight)
    return wished


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["order", "boxes", "cumulative", "circuit", "lex"])
def test_tasks_tours_and_orders_come_back_as_wishes(path, kind, seed):
    hard = sample(kind, seed)
    save(problem := as_wishes(hard), path)
    assert_agree(copy := load(path), problem)
    granting = [dict(zip(hard.variables, it)) for it in brute_force(hard)]
    assert all(copy.objective_of(assignment) == 0 for assignment in granting[:50])
    for each in (problem, copy):
        result = csp.solve(each, seed=0)
        assert (result.objective, result.optimal) == (0 if granting else 2, True)


@pytest.mark.parametrize("relation", [csp.Circuit(), Subcircuit(), Load()])
def test_a_wish_is_granted_in_a_file_and_in_a_network_just_where_it_holds(path, relation):
    """Successors go past both ends, and heights are negative."""
    problem = Problem()
    domains = range(-1, 6), range(4), range(4), (0, 2, 3)
    a, b, c, d = map(problem.add_variable, "abcd", domains)
    scope = [a, b, 0, 2, 2, 3, c - 2, d - 2, 1, 0] if relation == Load() else [a, b, c, d]
    problem.add_constraint(relation, scope, "wish", weight=1)
    save(problem, path)
    copy, evaluator = load(path), new_evaluator(problem.network.goal.priced, users_follow=False)
    costs = set()
    for genes in itertools.product(*(range(len(it)) for it in domains)):
        assignment = {name: it[gene] for name, it, gene in zip("abcd", domains, genes)}
        costs.add(cost := problem.objective_of(assignment))
        count_afresh(evaluator, np.array(genes, dtype=np.int32))
        assert (
            copy.objective_of(assignment)
            == cost
            == evaluator.trail.cells[len(evaluator.leader) - 1]
        )
    assert costs == {0, 1}


def test_tasks_on_dates_come_back_as_a_wish(path):
    problem = Problem()
    days = [date(2030, 1, 1) + timedelta(days) for days in range(6)]
    starts = list(problem.add_variables("abc", days).values())
    lengths = [timedelta(2), timedelta(1), timedelta(2)]
    problem.add_constraint(csp.NoOverlap(lengths), starts, "apart", weight=3)
    problem.add_constraint(csp.Cumulative(lengths, [1, 0.5, 2], 2.5), starts, "load", weight=2)
    save(problem, path)
    assert_agree(load(path), problem, tries=100)


def test_a_cost_function_network_is_saved_as_xcsp3(tmp_path, path):
    save(problem := load_text(tmp_path, WCSP), path)
    assert_agree(load(path), problem)


def test_large_weights_stay_exact_with_a_warning(path):
    problem = with_objective(lambda terms: (2**70 + 1) * terms[0])
    problem.add_constraint(problem["x1"] < 50, weight=2**53 + 1)
    with pytest.warns(InputWarning, match="past 32 bits"):
        save(problem, path)
    assert_agree(load(path), problem)


def test_what_no_file_can_hold_is_refused_by_name(path):
    with pytest.raises(InputError, match="XCSP 2 cannot hold the problem's wishes"):
        save(roster(), path, format="xcsp2")
    with pytest.raises(InputError, match=r"writing \.wcsp is not supported"):
        save(roster(), path.with_name("roster.wcsp.gz"))
    with pytest.raises(InputError, match="the objective is a Python function"):
        save(with_objective(lambda terms: len), path)
    problem = with_objective(sum)
    problem.add_constraint(lambda *values: sum(values) > 9, name="vast", weight=1)
    with pytest.raises(InputError, match=r"the wish vast .* cannot be saved"):
        save(problem, path)
    assert list(path.parent.iterdir()) == []


def test_a_weight_that_was_edited_in_the_file_is_not_passed_over(path):
    save(roster(), path)
    path.write_text(path.read_text().replace("<coeffs> 5 2", "<coeffs> 6 2"))
    with pytest.raises(InputError, match="a coefficient of the objective has changed"):
        load(path)


def test_the_official_checker_prints_the_same_objective(tmp_path, path):
    package = importlib.util.find_spec("pycsp3")
    if package is None or not shutil.which("java"):
        pytest.skip("needs java, and the checker in pycsp3")
    jar = next(Path(package.origin).parent.rglob("ACE*.jar"))
    problems = [roster(), load_text(tmp_path, WCSP), *map(with_objective, OBJECTIVES[4:6])]
    problems += [as_wishes(sample(kind, 1)) for kind in ("order", "cumulative", "circuit")]
    for problem in problems:
        save(problem, path)
        found = a_solution(path, read_instance(path).problem, random.Random(0))
        objective = read_instance(path).problem.objective_of(found)
        verdict = subprocess.run(
            ["java", "-cp", jar, "org.xcsp.parser.callbacks.SolutionChecker", path],
            input=as_v_line(found, objective)[2:],
            capture_output=True,
            text=True,
        )
        assert re.search(rf"^OK\s+{objective}\b", verdict.stdout, re.MULTILINE), verdict.stdout


@pytest.mark.parametrize(
    ("scale", "cause"),
    [(it, "scale of the objective") for it in ("2.0", "NaN", "null", '"2"', "0")]
    + [("2,", "JSON is malformed")],
)
def test_a_legend_that_was_edited_is_refused_with_the_cause(tmp_path, scale, cause):
    problem = Problem()
    problem.add_constraint(problem.add_variable("x", range(3)) == 1, weight=0.5)
    save(problem, path := tmp_path / "problem.xml")
    path.write_text(path.read_text().replace('"scale":2', f'"scale":{scale}'))
    with pytest.raises(InputError, match=f"problem.xml: its legend .*{cause}"):
        load(path)
