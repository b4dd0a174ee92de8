"""Models of our own through the real program. Gecode gets MiniZinc's own decompositions."""

import json
import os
import random
import re
import shutil
import subprocess
import sys

import pytest

from deap_csp import count, load, solutions, solve
from deap_csp.minizinc.configuration import write_configuration
from tests.formats.flatzinc_meanings import CONDITIONS, FUNCTIONS, RandomFile

pytestmark = pytest.mark.skipif(
    not (shutil.which("minizinc") and shutil.which("fzn-gecode")),
    reason="the program minizinc, with Gecode, is not installed",
)
GECODE = ["--solver", "gecode", "-G", "std"]
# Each line is one case: the predicate that must reach us, its file, and a constraint on x.
NATIVE = """
fzn_all_different_int | all_different | all_different([x[2], x[3] + 1, x[4], 2])
fzn_alldifferent_except | alldifferent_except_0 | alldifferent_except_0(x)
fzn_nvalue | nvalue | nvalue(x[2], x)
deap_table_int | table | table([x[2], x[3] - 1, x[2]], [| 1, 2, 1 | 0, -1, 0 | 3, 3, 2 | 4, 0, 4 |])
deap_table_bool | table | table([x[2] > 1, x[3] = x[4]], [| true, false | false, true |])
deap_regular | regular | regular(x, 2, 3, [| 1, 2, 0 | 1, 0, 2 |], 1, {2})
deap_regular | regular | regular(x, 2, 0..1, array2d(1..2, 0..1, [1, 2, 1, 0]), 1, 1..2)
fzn_global_cardinality | global_cardinality | global_cardinality(x, [1, 2], [x[2], x[3]])
cardinality_closed | global_cardinality_closed | global_cardinality_closed(x, [1, 3], [x[2], x[5]])
cardinality_low_up | global_cardinality | global_cardinality(x, [0, 4], [1, 0], [2, 1])
low_up_closed | global_cardinality_closed | global_cardinality_closed(x, [0, 4], [1, 0], [3, 2])
fzn_cumulative | cumulative | cumulative([x[2], x[3], 1], [2, x[4], 2], [1, 2, x[5]], 3)
fzn_disjunctive | disjunctive | disjunctive([x[2], x[3], 1], [2, x[4], x[5] - 1])
fzn_disjunctive_strict | disjunctive_strict | disjunctive_strict([x[2], x[3], 1], [2, x[4], x[5]])
fzn_diffn | diffn | diffn([x[2], 1], [x[3], 1], [x[4], 3], [2, x[5]])
fzn_diffn_nonstrict | diffn_nonstrict | diffn_nonstrict([x[2], 1], [x[3], 1], [x[4], 3], [2, x[5]])
deap_circuit | circuit | circuit(array1d(2..5, [it + 1 | it in x]))
deap_subcircuit | subcircuit | subcircuit(array1d(0..3, x))
fzn_lex_less_int | lex_less | lex_less([x[2], x[3]], [x[4], x[5], 0])
fzn_lex_lesseq_int | lex_lesseq | lex_lesseq([x[2], x[3], 0], [x[4], x[5]])
fzn_lex_less_bool | lex_less | lex_less([x[2] > 1, x[3] > 1], [x[4] > 2, x[5] > 2])
fzn_lex_lesseq_bool | lex_lesseq | lex_lesseq([x[2] > 1, x[3] > 1], [x[4] > 2, x[5] > 2])
deap_inverse | inverse | inverse(array1d(0..1, [x[2], x[3]]), array1d(3..4, [x[4], x[5]]))
deap_bin_packing_capa | bin_packing | bin_packing(4, array1d(x), [1, 2, 3, 4])
deap_bin_packing_capa | bin_packing_capa | bin_packing_capa([3, 6, 4], array1d(x), [1, 2, 3, 4])
deap_bin_packing_load | bin_packing_load | bin_packing_load([x[2], x[3]], [x[4], x[5]], [1, 3])
if_then_else_var_int | count | x[2] = if x[3] > 2 then x[4] elseif x[3] = 0 then 1 else x[5] endif
fzn_if_then_else_int | count | x[2] < if x[3] > 2 then 1 elseif x[4] = 0 then 3 else 2 endif
array_int_maximum | count | max(x) - min(x) = 2
int_pow | count | pow(x[2] - 2, 3) < pow(x[3], 2)
array_var_int_element | count | x[x[2]] = 1 \\/ x[3] div (x[4] - 2) = -1
bool_clause | count | let { var set of 0..4: s = {x[2], x[3]} } in card(s intersect 1..x[4]) = 1
ne_reif | all_different | all_different(x) xor x[2] = 0
"""


def minizinc(*arguments, **settings):
    done = subprocess.run(["minizinc", *arguments], capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("case", NATIVE.strip().splitlines(), ids=lambda it: it.split()[0])
def test_a_native_constraint_has_gecodes_solutions(case, tmp_path):
    predicate, library, constraint = case.split(" | ", 2)
    model, flat = tmp_path / "model.mzn", tmp_path / "model.fzn"
    model.write_text(
        f'include "{library}.mzn"; array[2..5] of var 0..4: x; constraint {constraint};'
        'output ["\\([it | it in x])\\n"];'
    )
    lines = minizinc(*GECODE, "-a", model).splitlines()
    expected = sorted(tuple(json.loads(line)) for line in lines if line.startswith("["))
    minizinc("-c", "--solver", write_configuration(tmp_path), model, "--fzn", flat, "-O-")
    assert re.search(rf"constraint \w*{predicate}", flat.read_text())
    problem = load(flat)
    assert sorted(problem._annotations.shown(it)[0] for it in solutions(problem)) == expected
    assert 0 < count(problem) == len(expected) < 5**4

    cells = re.search(r"output_array.* = (\[.*\]);", flat.read_text())[1]
    goal = f"constraint int_lin_eq([3,-5,7,-2,-1], {cells[:-1]},cost], 0); solve minimize cost;"
    flat.write_text(re.sub(r"solve\s+satisfy;", f"var -99..99: cost; {goal}", flat.read_text()))
    result = solve(load(flat), "mac")
    assert result.optimal
    assert result.objective == min(3 * a - 5 * b + 7 * c - 2 * d for a, b, c, d in expected)


# Gecode 6.2 does not read these. It has bool_xor only with a result, which others call _reif.
LACKED = {"int_pow", "int_pow_fixed", "array_bool_xor_reif", "bool_xor"}


@pytest.mark.parametrize("name", sorted({*CONDITIONS, *FUNCTIONS} - LACKED))
def test_a_builtin_has_gecodes_count(name, tmp_path):
    rng = random.Random(name)
    while not (file := RandomFile(rng), file.post(name))[0].solutions or "[]" in file.text():
        pass
    (path := tmp_path / "model.fzn").write_text(file.text().replace("bool_xor_reif", "bool_xor"))
    done = subprocess.run(["fzn-gecode", "-a", path], capture_output=True, text=True, check=True)
    assert count(load(path)) == done.stdout.count("----------") > 0


def test_minizinc_finds_the_solver_and_gets_gecodes_optimum(tmp_path):
    (model := tmp_path / "shop.mzn").write_text("""
        include "globals.mzn";
        array[1..3, 1..2] of int: length = [| 3, 2 | 2, 5 | 4, 1 |];
        array[1..3, 1..2] of var 0..30: start;
        var set of 1..3: early = {job | job in 1..3 where start[job, 2] < 6};
        constraint forall(job in 1..3)(start[job, 1] + length[job, 1] <= start[job, 2]);
        constraint forall(step in 1..2)(disjunctive(start[.., step], length[.., step]));
        var int: cost = 2 * max(job in 1..3)(start[job, 2] + length[job, 2]) - card(early);
        solve minimize cost;
        output ["\\(cost)"];""")
    command = [sys.executable, "-m", "deap_csp", "minizinc"]
    folder = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    ours = minizinc("--solver", "deap-csp", model, env={**os.environ, "MZN_SOLVER_PATH": folder})
    assert ours == minizinc(*GECODE, model) and ours.endswith("==========\n")
