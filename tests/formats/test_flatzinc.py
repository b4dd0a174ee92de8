import copy
import io
import itertools
import pickle
import random
import re
import warnings
from unittest import mock

import pytest
from hypothesis import given, settings

from deap_csp import InputError, InputWarning, Problem, count, load, save, solutions, solve
from deap_csp.cli import main
from deap_csp.model.annotations import Branching
from tests.formats.flatzinc_meanings import FUNCTIONS, PREDICATES, RandomFile
from tests.oracle import seeds

SAMPLE = """% two jobs; "of three"
predicate deap_table_int(array [int] of var int: x,array [int] of int: rows);
int: most = 0x10;
set of int: odd = {1, 3, 5};
array [1..3] of int: factors = [3,2,-1];
array [1..6] of int: rows = [1,2, 3,1, 5,0];
var 0..5: x :: output_var;
var 0..5: y;
var bool: late ::var_is_introduced :: is_defined_var;
var 0..most: cost :: output_var :: is_defined_var;
var 0..9: same :: output_var = y;
array [1..4] of var int: both :: output_array([0..1,1..2]) = [x, y, 7, x];
constraint set_in(x, odd) :: mzn_constraint_name("odd; 100%");
constraint deap_table_int([both[1], y], rows);
constraint int_lin_eq(factors,
    [x, y, cost], 0) :: defines_var(cost);
constraint int_lt_reif(y, x, late) :: defines_var(late);
constraint bool_clause([late], []);
solve :: seq_search([int_search([y, 3, x], first_fail, indomain_max, complete),
    warm_start([x, y], [5, 0])]) :: restart_geometric(1.5, 100) minimize cost;
"""


def load_text(text):
    with mock.patch("sys.stdin", io.StringIO(text)):
        return load("-")


def assert_same_solutions(file):
    problem = load_text(text := file.text())
    shown = [sum(problem._annotations.shown(it), ()) for it in solutions(problem)]
    assert sorted(shown) == sorted(file.shown()), text
    assert count(problem) == len(shown), text


@pytest.mark.parametrize("name", PREDICATES)
def test_each_predicate_has_its_meaning(name):
    rng, satisfiable = random.Random(name), 0
    while satisfiable < 10:
        file = RandomFile(rng)
        file.post(name)
        assert_same_solutions(file)
        satisfiable += bool(file.solutions)


def chained(seed):
    rng = random.Random(seed)
    file = RandomFile(rng)
    for names in [[*FUNCTIONS, *["int_lin_eq"] * 4]] * rng.randint(2, 7) + [PREDICATES] * 2:
        before = copy.deepcopy(file) if len(file.solutions) < 50 else None
        file.post(rng.choice(names))
        file = file if file.solutions or before is None else before
    return file


@settings(max_examples=150)
@given(seeds)
def test_definitions_within_definitions_keep_the_solutions_and_the_optimum(seed):
    assert_same_solutions(file := chained(seed))
    name, (goal, best) = file.names["i"][-1], [("minimize", min), ("maximize", max)][seed % 2]
    result = solve(load_text(file.text(f"{goal} {name}")), "mac", seed=0)
    assert result.objective == best((it[name] for it in file.solutions), default=None)
    assert result.optimal or result.status == "UNSAT"


def test_a_sample_with_every_kind_of_item():
    problem = load_text(SAMPLE)
    assert problem.variables == ["x", "y", "same"]
    result, annotations = solve(problem, "mac"), problem._annotations
    assert (result.objective, result.optimal, count(problem)) == (11, True, 2)
    assert annotations.shown(result.assignment) == ((3,), (11,), (1,), (3, 1, 7, 3))
    assert annotations.outputs[-1].index_sets == (range(2), range(1, 3))
    assert annotations.search == (Branching(("y", "x"), "first_fail", "indomain_max"),)
    assert [it.name for it in problem.violated({"x": 1, "y": 2, "same": 2})] == [
        "line 18: bool_clause"
    ]


def test_a_problem_survives_pickling_and_saving(tmp_path):
    problem = pickle.loads(pickle.dumps(load_text(SAMPLE)))
    assert problem._annotations.start == {"x": 5, "y": 0}
    save(problem, tmp_path / "saved.xml")
    assert solve(load(tmp_path / "saved.xml"), "mac").objective == 11


def test_a_warm_start_is_the_start():
    text = "var 0..99: x; var 0..99: y; solve :: warm_start([x, y], [41, 17]) satisfy;"
    assert solve(load_text(text)).assignment == {"x": 41, "y": 17}
    assert solve(load_text(text), start={"x": 1, "y": 2}).assignment == {"x": 1, "y": 2}


def test_solutions_that_show_the_same_count_once():
    text = "var 1..3: x {}; var 1..3: y; constraint int_le(x, y); solve satisfy;"
    assert count(load_text(text.format(":: output_var"))) == 3
    assert count(load_text(text.format(""))) == 6


@settings(max_examples=150)
@given(seeds)
def test_solutions_are_told_apart_by_any_choice_of_outputs(seed):
    rng = random.Random(seed)
    files = [chained(rng.random()) for _ in range(2)]
    texts, expected = [], 1
    for prefix, file in zip("pq", files):
        names = sorted({*file.names["i"], *file.names["b"]})
        file.outputs = rng.sample(names, rng.randint(1, 3))
        text = re.sub(r":: (output_var|var_is_introduced)", "", file.text())
        text = re.sub(rf": ({'|'.join(file.outputs)}) ;", r": \1 :: output_var;", text)
        texts.append(re.sub(r"\b[ib]\d+\b", rf"{prefix}\g<0>", text))
        expected *= len(file.shown())
    problem = load_text(texts[0].replace("solve satisfy;", texts[1]))
    listed = [problem._annotations.shown(it) for it in solutions(problem)]
    assert count(problem) == len(listed) == len(set(listed)) == expected


@pytest.mark.parametrize("most", [9, 10**9])
def test_variables_that_are_not_shown_are_not_gone_through(most):
    hidden = ",".join(f"h[{at}]" for at in range(1, 41))
    text = f"""var 0..9: x :: output_var; array [1..40] of var 0..{most}: h;
        constraint int_lin_le([-1{",1" * 40}], [x,{hidden}], 99); constraint int_lt(x, h[1]);
        constraint int_lt(h[1], 9);"""
    problem = load_text(text + "solve satisfy;")
    assert sorted(it["x"] for it in solutions(problem)) == list(range(8))
    free = "array [1..70] of var bool: b :: output_array([1..70]); solve satisfy;"
    assert count(load_text(text + free)) == 8 * 2**70


def test_automata_and_conditionals():
    problem = load_text("""
        array [1..3] of var 0..3: w; var bool: a; var bool: b; var 0..9: z;
        constraint deap_regular(w, 1..2, [1,2, 1,0], 1, {1,2});
        constraint int_eq_reif(w[1], 2, a); constraint int_eq_reif(w[3], 2, b);
        constraint fzn_if_then_else_var_int([a, b, true], [7, 8, w[2]], z);
        solve satisfy;""")
    found = {(it["w[1]"], it["w[2]"], it["w[3]"], it["z"]) for it in solutions(problem)}
    assert found == {(1, 1, 1, 1), (1, 2, 1, 2), (2, 1, 1, 7), (2, 1, 2, 7), (1, 1, 2, 8)}


def test_equal_tables_are_stored_once():
    uses = "".join(
        f"constraint deap_table_int([x[{at}], x[{at + 1}], x[{at + 2}]], [1,2,3, 2,3,1, 3,1,2]);"
        for at in range(1, 6)
    )
    problem = load_text(f"array [1..7] of var 1..3: x; {uses} solve satisfy;")
    assert len({id(it.relation) for it in problem.constraints}) == 1
    assert count(problem) == 3


def test_wide_variables_that_others_define_become_terms():
    problem = load_text("""
        var 0..9: x; var 0..9: y; var int: total; var 0..999999999: most;
        constraint int_max(total, 5000000, most);
        constraint int_lin_eq([1000000, 7, -1], [x, y, total], 0);
        constraint int_le(most, 6000050);
        solve maximize total;""")
    assert problem.variables == ["x", "y"]
    result = solve(problem, "mac")
    assert (result.objective, result.optimal) == (6_000_049, True)


def test_a_term_that_is_used_twice_at_each_level_does_not_blow_up():
    levels = range(1, 300)
    problem = load_text(
        "var bool: a; var bool: b0;"
        + "".join(f"var bool: b{at};" for at in levels)
        + "".join(
            f"constraint bool_clause_reif([a], [b{at - 1}, b{at - 1}], b{at})::defines_var(b{at});"
            for at in levels
        )
        + "solve satisfy;"
    )
    assert len(problem.variables) < 150 and count(problem) == 4


def test_definitions_in_a_cycle_stay_constraints():
    problem = load_text("""
        var -3..3: x; var -3..3: y;
        constraint int_abs(x, y) :: defines_var(y); constraint int_abs(y, x) :: defines_var(x);
        solve satisfy;""")
    assert count(problem) == 4


@given(seeds)
def test_implied_bounds_lose_no_solution(seed):
    rng = random.Random(seed)
    a, b, low, high = rng.choice([-3, -2, 2, 3]), *(rng.randint(-9, 9) for _ in range(3))
    problem = load_text(f"""
        var -2..3: x; var int: y;
        constraint int_lin_le([{a}, {b}], [y, x], {high});
        constraint int_lin_le([{-a}, {-b}], [y, x], {-low}); solve satisfy;""")
    pairs = [(x, y) for x in range(-2, 4) for y in range(-50, 50) if low <= a * y + b * x <= high]
    assert not problem._annotations.unbounded and count(problem) == len(pairs)


def test_an_element_goes_by_the_index_sets_of_its_model():
    text = """var {}: i; var 2..4: j; var 0..9: k; var 0..99: y; var 0..99: z;
        array [1..6] of var int: m {} = [10, 11, 12, 13, j, 15];
        array [1..2] of var int: v :: output_array([5..6]) = [i, j];
        constraint array_var_int_element2d_nonshifted(i, j, m, y) :: defines_var(y);
        constraint array_var_int_element_nonshifted(k, v, z);
        array [1..3] of var int: all :: output_array([1..3]) = [k, y, z]; solve satisfy;"""
    expected = {
        (i, j, k, [[10, 11, 12], [13, j, 15]][i][j - 2], (i, j)[k - 5])
        for i, j, k in itertools.product([0, 1], [2, 3, 4], [5, 6])
    }
    for rows, note in [("-1..5", ":: output_array([0..1, 2..4])"), ("0..1", "")]:
        found = solutions(load_text(text.format(rows, note)))
        assert {tuple(map(it.get, "ijkyz")) for it in found} == expected
    with pytest.raises(InputError, match=r"line 4: .* how many rows and columns"):
        load_text(text.format("0..0", ""))


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("var float: f;", "the float variable 'f' is not supported"),
        ("var 0.0..1.5: f;", "the float variable 'f' is not supported"),
        ("constraint float_le(1.0, 2.0);", "'float_le' is not supported; floats"),
        ("var set of 1..3: s;", "the set variable 's' is not supported"),
        ("constraint gecode_nooverlap(x);", "'gecode_nooverlap' is not supported"),
        ("constraint int_le(x);", "int_le: it takes 2 arguments, not 1"),
        ("constraint int_le(x, y);", "'y' is not declared"),
        ("constraint int_le(x, 1 2);", "expected a name, a number, a set or an array, not '1 2'"),
        ("constraint bool_eq(x, true);", "argument 1 must have the type var bool"),
        ("constraint int_lin_le([1, 2], [x], 3);", "equally long, but have 2, 1 items"),
        ("constraint int_lin_le([1, [x], 3);", "the brackets of .* do not match"),
        ("constraint int_le(x, 99999999999999999999);", "does not fit in 64 bits"),
        ("constraint int_le(x, 1)\nconstraint int_le(x, 2);", "a ';' is missing"),
        ("constraint x > 1;", "a MiniZinc model must first be compiled"),
        ("var 1..2: x;", "'x' is declared twice"),
        ("array [1..3] of int: a = [1, 2];", "'a' has 2 items, not 3"),
        ("array [1..2] of var int: a :: output_array([1..3]) = [x, x];", "3 cells for 2 items"),
        ("array [1..999999999] of var 1..2: a;", "above the limit of 1,000,000"),
        (f"var 0..{2**61}: wide;", "variable 'wide': a range of 2,305,843,009,213,693,953"),
    ],
)
def test_an_error_names_its_line_and_its_cause(item, cause):
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        load_text(f"% a comment;\nvar 1..3: x;\n{item}\nsolve satisfy;")


@pytest.mark.parametrize("end", ["solve", "minimize", ";\nconstraint bool_clause"])
def test_a_truncated_file_is_refused(end):
    with pytest.raises(InputError, match="may be truncated"):
        load_text(SAMPLE[: SAMPLE.index(end)])


@settings(max_examples=500)
@given(seeds)
def test_a_mutated_file_gives_a_problem_or_an_input_error(seed):
    rng = random.Random(seed)
    file = RandomFile(rng)
    file.post(rng.choice(PREDICATES))
    words = re.findall(r"\w+|\W", rng.choice([SAMPLE, file.text()]))
    strays = [*words, *PREDICATES, "int", "1.5", "{}", "[]", "1..0", str(2**63), "9" * 5000, "é"]
    numbers = [at for at, word in enumerate(words) if word.isdigit()]
    for _ in range(rng.randint(1, 2)):
        if rng.random() < 0.5:
            words[rng.choice(numbers)] = str(rng.choice([0, 1, 2, 7, 10**6, 2**62, 2**63]))
        else:
            words[rng.randrange(len(words))] = rng.choice(["", rng.choice(strays)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            problem = load_text("".join(words))
            problem.refresh()
        except InputError as error:
            assert "\n" not in str(error)
        else:
            assert isinstance(problem, Problem)


def test_the_commands_take_a_file(tmp_path, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main(list(map(str, arguments)))
        assert ending.value.code == 0
        return capsys.readouterr().out

    (file := tmp_path / "jobs.fzn").write_text(SAMPLE)
    (answer := tmp_path / "answer.json").write_text(run("solve", file, "--format", "json"))
    assert run("verify", file, answer).endswith("Objective: 11\n")
    assert run("count", file) == "2\n"
    run("compare", file, "--algorithms", "mac", "--runs", 1, "--out", tmp_path / "study")
    assert '"objective":11,' in (tmp_path / "study/runs.jsonl").read_text()
