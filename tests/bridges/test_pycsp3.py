"""A PyCSP3 model reaches us through its XCSP3 file. PyCSP3 runs in a process of its own, since
importing it reads the command line, patches built-in types and writes a file at exit."""

import re
import subprocess
import sys
from importlib.util import find_spec
from itertools import permutations, product

import pytest

import deap_csp
from tests.conftest import ROOT

pytestmark = pytest.mark.skipif(find_spec("pycsp3") is None, reason="needs pycsp3")

SEATING = """
from pycsp3 import *

x = VarArray(size=5, dom=range(5))
satisfy(
    AllDifferent(x),
    (x[0], x[1]) not in {(0, 1), (2, ANY)},
    If(x[2] > x[3], Then=abs(x[2] - x[4]) == 1),
    x[x[0]] != 3,
    Count(x[:3], values=[0, 4]) <= 1,
)
"""


def compiled(model, name, folder, *options):
    (folder / name).write_text(model)
    subprocess.run([sys.executable, name, *options], cwd=folder, check=True, timeout=120)
    (file,) = folder.glob("*.xml")
    return file


def test_the_model_of_the_manual_is_solved_as_the_manual_says(tmp_path):
    page = (ROOT / "docs" / "cpmpy.md").read_text("utf-8").partition("## PyCSP3")[2]
    model, commands = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)[:2]
    compiling, solving = (line.split() for line in commands.splitlines())
    file = compiled(model, compiling[1], tmp_path, *compiling[2:])
    assert file.name in solving

    result = deap_csp.solve(deap_csp.load(file), seed=0)
    assert result.optimal and result.objective == 11  # the shortest Golomb ruler with 5 marks
    assert result.assignment["mark[4]"] == 11


def test_a_model_has_the_solutions_of_brute_force(tmp_path):
    problem = deap_csp.load(compiled(SEATING, "seating.py", tmp_path))
    found = [tuple(each[f"x[{i}]"] for i in range(5)) for each in deap_csp.solutions(problem)]
    assert sorted(found) == [
        x
        for x in permutations(range(5))
        if x[:2] != (0, 1) and x[0] != 2
        if x[2] <= x[3] or abs(x[2] - x[4]) == 1
        if x[x[0]] != 3 and len({0, 4} & {*x[:3]}) <= 1
    ]


def extremes(best, items):
    return [place for place, item in enumerate(items) if item == best(items)]


# What a model says of x[0..2] and i in 0..2, and of b[0..3] in 0..1; and what that means.
FORMS = {
    "Clause(b[:3], phases=[True, False, True])": lambda x, i, b: b[0] or not b[1] or b[2],
    "[Clause(b[k], b[k + 1], phases=[False, True]) for k in range(3)]": (
        lambda x, i, b: list(b) == sorted(b)
    ),
    "MaximumArg(x) == i": lambda x, i, b: i in extremes(max, x),
    "MinimumArg(x) != i": lambda x, i, b: extremes(min, x) != [i],
    "MaximumArg(x[k] - k for k in range(3)) > i": (
        lambda x, i, b: extremes(max, [x[k] - k for k in range(3)])[-1] > i
    ),
    "MinimumArg(x, rank=TypeRank.FIRST) == i": lambda x, i, b: extremes(min, x)[0] == i,
    "MinimumArg(x, rank=TypeRank.LAST) < 2": lambda x, i, b: extremes(min, x)[-1] < 2,
    "MaximumArg(x, rank=TypeRank.FIRST) in {0, 2}": lambda x, i, b: extremes(max, x)[0] != 1,
    "MaximumArg(x, rank=TypeRank.LAST) == i": lambda x, i, b: extremes(max, x)[-1] == i,
    "Exist(b[:3], reified_by=b[3])": lambda x, i, b: b[3] == any(b[:3]),
    "Exist(x, value=i, reified_by=b[0])": lambda x, i, b: b[0] == (i in x),
    "Exist([x[k] > k for k in range(2)], reified_by=b[1])": (
        lambda x, i, b: b[1] == (x[0] > 0 or x[1] > 1)
    ),
    "[Exist(x, value=k, reified_by=b[k]) for k in range(3)]": (
        lambda x, i, b: all(b[k] == (k in x) for k in range(3))
    ),
    "AllEqualList(b[:2], b[2:], x[:2])": lambda x, i, b: b[:2] == b[2:] == x[:2],
    "AllEqualList(b[:2], b[2:], x[:2], excepting=(0, 1))": (
        lambda x, i, b: len({b[:2], b[2:], x[:2]} - {(0, 1)}) <= 1
    ),
}
MODEL = """
from pycsp3 import *

x = VarArray(size=3, dom=range(3))
i = Var(range(3))
b = VarArray(size=4, dom=range(2))
"""
NAMES = ["x[0]", "x[1]", "x[2]", "i", "b[0]", "b[1]", "b[2]", "b[3]"]


@pytest.mark.parametrize("form", FORMS)
def test_a_form_beyond_the_core_has_the_solutions_of_brute_force(tmp_path, form):
    problem = deap_csp.load(
        compiled(f"{MODEL}satisfy({form}, Sum(x, i, b) >= 0)", "m.py", tmp_path)
    )
    rows = product(*[range(3)] * 4, *[range(2)] * 4)
    expected = [row for row in rows if FORMS[form](row[:3], row[3], row[4:])]
    deap_csp.save(problem, tmp_path / "saved.xml")
    for each in (problem, deap_csp.load(tmp_path / "saved.xml")):
        assert sorted(tuple(map(it.get, NAMES)) for it in deap_csp.solutions(each)) == expected


@pytest.mark.parametrize(("sense", "optimum"), [("minimize", 1), ("maximize", 2)])
def test_an_objective_counts_values_with_an_exception(tmp_path, sense, optimum):
    model = f"{MODEL}satisfy(x[0] != x[1])\n{sense}(NValues(x, excepting=0))"
    problem = deap_csp.load(compiled(model, "m.py", tmp_path))
    deap_csp.save(problem, tmp_path / "saved.xml")
    for each in (problem, deap_csp.load(tmp_path / "saved.xml")):
        result = deap_csp.solve(each, seed=0)
        assert (result.objective, result.optimal) == (optimum, True)
