"""Every constraint and function of CPMpy has the same solutions here as by its own reckoning."""

import inspect
from functools import cache
from itertools import product

import numpy as np
import pytest

import deap_csp

cp = pytest.importorskip("cpmpy")

from cpmpy.expressions import globalconstraints, globalfunctions  # noqa: E402
from cpmpy.expressions.core import Comparison, Expression, Operator  # noqa: E402
from cpmpy.expressions.utils import argval  # noqa: E402
from cpmpy.transformations.get_variables import get_variables  # noqa: E402

from deap_csp.cpmpy import Solver  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error::deap_csp.InputWarning")

x, y, z = xyz = cp.intvar(0, 2, shape=3, name="v")
w = cp.intvar(0, 3, name="w")
m, n = cp.intvar(-4, 4, name="m"), cp.intvar(-2, 2, name="n")
d = cp.intvar(-1, 1, name="d")
p, q, r = pqr = cp.boolvar(shape=3, name="b")
flag = cp.boolvar(name="flag")
ROWS = [[0, 1, 2], [1, 1, 0], [2, 0, 7], [2, 2, 2]]
NO_TWO_ONES = [("a", 0, "a"), ("a", 2, "a"), ("a", 1, "b"), ("b", 0, "a")]
DIAGRAM = [("r", 0, "a"), ("r", 2, "b"), ("a", 1, "c"), ("b", 0, "c"), ("b", 1, "d")]
DIAGRAM += [("c", 2, "t"), ("d", 0, "t"), ("d", 1, "t")]

CASES = {
    "a variable": p,
    "a negated variable": ~p,
    "true": cp.BoolVal(True),
    "false": cp.BoolVal(False),
    **{name: Comparison(name, x + y, w) for name in ("==", "!=", "<", "<=", ">", ">=")},
    **{f"true {it}": Comparison(it, cp.BoolVal(True), x) for it in sorted(Comparison.allowed)},
    "a constant first": Comparison("<", 1, cp.Count(xyz, w)),
    "constants alone": Comparison("<", cp.BoolVal(False), cp.BoolVal(True)) & p,
    "a value that is never taken": (x != 7) & (y == 1),
    "and, or": (p | (x > y)) & (q | ~r),
    "implies": p.implies(x < y),
    "not": ~((x < y) | p),
    "conditions compared": (x < y) != (p & q),
    "conditions as numbers": (x < y) + ~p + True >= z,
    "weighted sum": 2 * x - 3 * y + np.int64(4) * w == 3,
    "sub, minus": Operator("sub", [x, y]) == -n,
    "a variable that drops out": 0 * w + x**0 == y,
    "alldifferent": cp.AllDifferent(x, y, w),
    "alldifferent on terms": cp.AllDifferent(x + 1, y, 2, p),
    "alldifferent on constants": cp.AllDifferent(1, 2, 1),
    "alldifferent with a repeat": cp.AllDifferent(x, y, x),
    "alldifferent except 0": cp.AllDifferentExcept0(x, y, z, w),
    "alldifferent except some": cp.AllDifferentExceptN([x, y, z, w], [1, 3]),
    "allequal": cp.AllEqual(x, y, w - 1),
    "allequal except some": cp.AllEqualExceptN([x, y, w], [0, 3]),
    "circuit": cp.Circuit(x, w, y + 1, z),
    "circuit out of range": cp.Circuit(d, x, w),
    "inverse": cp.Inverse([x, y], [w, d]),
    "inverse with constants": cp.Inverse([x, y, z], [w, 0, n]),
    "table": cp.Table(xyz, ROWS),
    "table on terms": cp.Table([p, x + y, x], ROWS),
    "empty table": cp.Table([x, y], np.empty((0, 2), dtype=int)),
    "short table": cp.ShortTable(xyz, [[0, "*", 2], ["*", 1, "*"], [2, 2, 2]]),
    "negative table": cp.NegativeTable(xyz, ROWS),
    "regular": cp.Regular([x, y, z, w], NO_TWO_ONES, "a", ["a"]),
    "regular from 1": cp.Regular(xyz, [(1, 0, 1), (1, 1, 2), (2, 2, 1), (2, 1, 2)], 1, [2]),
    "mdd": cp.MDD(xyz, DIAGRAM),
    "if": cp.IfThenElse(p, x < y, q),
    "in domain": cp.InDomain(x + w, [0, 2, 5, 9]),
    "in no domain": cp.InDomain(x, []),
    "xor": cp.Xor([p, q, x < y, True]),
    "cumulative": cp.Cumulative(xyz, [2, 1, 2], demand=[1, 2, 1], capacity=2),
    "cumulative with ends": cp.Cumulative([x, y], [d, 2], [z, y + 2], [2, 1], 2),
    "cumulative below zero": cp.Cumulative([x, y], [2, 1], demand=[d, 1], capacity=n),
    "optional cumulative": cp.CumulativeOptional([x, y], [2, 1], None, [d, 2], 2, [p, q]),
    "optional cumulative with ends": cp.CumulativeOptional([x, 1], [d, 2], [y, w], 1, 1, [p, True]),
    "no overlap": cp.NoOverlap([x, y, w], [1, 2, 1]),
    "no overlap with ends": cp.NoOverlap([x, y], [d, 2], [z, y + 2]),
    "no overlap of constants": cp.NoOverlap([0, 1], [x, y]),
    "optional no overlap": cp.NoOverlapOptional([x, y, 1], [2, 1, z], None, [p, ~q, True]),
    "optional no overlap with ends": cp.NoOverlapOptional([x, y], [2, 1], [w, y + 1], [p, q]),
    "reservoir": cp.Reservoir(xyz, [2, -1, -1], 0, 1),
    "optional reservoir": cp.ReservoirOptional([x, y], [2, -1], 0, 1, [p, q]),
    "precedence": cp.Precedence([x, y, w], [1, 0, 2]),
    "cardinality": cp.GlobalCardinalityCount(xyz, [0, 2], [1, w]),
    "closed cardinality": cp.GlobalCardinalityCount([x, y, 2], [0, 2], [z, w], closed=True),
    "increasing": cp.Increasing(xyz),
    "decreasing": cp.Decreasing(x, y, 1),
    "strictly increasing": cp.IncreasingStrict(x, y, w),
    "strictly decreasing": cp.DecreasingStrict(w, y, z),
    "lex less": cp.LexLess([x, y], [z, w]),
    "lex less or equal": cp.LexLessEq([x, y + 1], [z, 2]),
    "lex chain": cp.LexChainLess([[p, x], [q, y], [r, z]]),
    "lex chain or equal": cp.LexChainLessEq([[p, x], [q, y], [r, z]]),
    "min": cp.Minimum([x, y + 1, 2]) == n,
    "max": cp.Maximum([x, n, p]) < w,
    "abs": abs(m - x) == w,
    "product": n * d * p == x - 1,
    "power": n**3 + d**2 > m,
    "division": m // n == d,
    "division by a constant": m // -3 == d,
    "division from zero": 5 // w > x,
    "modulo": m % n == d,
    "modulo of a constant": m % 3 != n,
    "element": cp.Element([x, 2, y], z) == w,
    "element out of range": cp.Element([3, x, 1], m) != w,
    "element of an element": cp.Element([1, 0, 5], cp.Element([x, 7], d)) < 3,
    "element with an undefined item": cp.Element([1, x // y], z) == 1,
    "element of a matrix": cp.cpm_array([[1, x], [3, 0]])[y, d] >= z,
    "count": cp.Count([x, y, 1], z) == w,
    "count of undefined items": cp.Count([x // y, z], 1) <= 1,
    "among": cp.Among([x, y, w], [0, 3]) == z,
    "nvalue": cp.NValue([x, y, z]) == w,
    "nvalue except": cp.NValueExcept([x, y, z], 1) == w,
    "undefined in a relation": cp.AllDifferentExcept0(x % y, z, w),
    "undefined in a decomposition": cp.AllEqualExceptN([w // x, y, z], 0),
    "undefined in a disjunction": (w // x == 1) | (y == 0),
}
CONTEXTS = {
    "plain": (lambda it: it, lambda holds, _: holds),
    "negated": (lambda it: ~it, lambda holds, _: not holds),
    "reified": (lambda it: flag == it, lambda holds, raised: holds == raised),
    "implied": (flag.implies, lambda holds, raised: holds or not raised),
}
# CPMpy 1.1 decomposes it with a dead state 2, and so disagrees with its own evaluation.
MISSTATED_TO_CP_SAT = [("regular from 1", "negated"), ("regular from 1", "reified")]


@cache
def truths_of(case):
    """By CPMpy's own evaluation of each assignment."""
    variables, truths = get_variables(CASES[case]), {}
    for values in product(*(range(it.lb, it.ub + 1) for it in variables)):
        for variable, value in zip(variables, values):
            variable._value = bool(value) if variable.is_bool() else value
        truths[values] = bool(argval(CASES[case]))
    return truths


def solutions_by(solver, variables):
    found = []
    count = solver.solveAll(lambda: found.append(tuple(int(it.value()) for it in variables)))
    assert count == len(found)
    return sorted(found)


@pytest.mark.parametrize("context", CONTEXTS)
@pytest.mark.parametrize("case", CASES)
def test_the_solutions_are_those_of_brute_force_and_of_cp_sat(case, context):
    wrapped, is_met = CONTEXTS[context]
    variables = [*get_variables(CASES[case]), flag]
    model = cp.Model(wrapped(CASES[case]), [variable >= variable.lb for variable in variables])
    expected = [
        (*values, raised)
        for values, holds in truths_of(case).items()
        for raised in (0, 1)
        if is_met(holds, raised)
    ]
    solver = Solver(model)
    assert solutions_by(solver, variables) == expected
    assert deap_csp.count(solver.native_model) == len(expected)  # no helper is left free
    assert solver.solve(seed=0) == bool(expected)
    if (case, context) not in MISSTATED_TO_CP_SAT:
        peer = cp.SolverLookup.get("ortools", model)
        assert sorted(set(solutions_by(peer, variables))) == expected


def parts_of(expression):
    if isinstance(expression, Expression):
        yield expression
        expression = getattr(expression, "_args", ())
    if isinstance(expression, (list, tuple, np.ndarray)):
        for part in expression:
            yield from parts_of(part)


def test_the_cases_have_all_that_cpmpy_has():
    parts = list(parts_of(list(CASES.values())))
    bases = (globalconstraints.GlobalConstraint, globalfunctions.GlobalFunction)
    kinds = {
        kind
        for module in (globalconstraints, globalfunctions)
        for _, kind in inspect.getmembers(module, inspect.isclass)
        if issubclass(kind, bases) and kind not in bases
    }
    assert len(kinds) > 40
    assert kinds - set(map(type, parts)) == set()
    assert {*Operator.allowed, *Comparison.allowed} - {part.name for part in parts} == set()
