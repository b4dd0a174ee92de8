import itertools

import pytest

from deap_csp import InputError, count, solve
from deap_csp.formats.xcsp3 import comparing
from deap_csp.model.arithmetic import truth_of
from deap_csp.model.nodes import Argument
from deap_csp.model.scoped import Decomposed, OnTerms
from deap_csp.model.xcsp3.orders import DifferentLists
from tests.formats.core_forms import FORMS, ONES, group, tag
from tests.formats.samples import load_text, xcsp3
from tests.oracle import brute_force

ROWS = list(itertools.product(range(4), repeat=4))


@pytest.mark.parametrize("text", FORMS)
def test_a_form_means_what_the_specification_says(tmp_path, text):
    problem = load_text(tmp_path, xcsp3(text))
    assert brute_force(problem) == [row for row in ROWS if FORMS[text](*row)]
    for constraint in problem.constraints:
        _assert_that_pieces_agree(constraint)


def _assert_that_pieces_agree(constraint):
    whole = constraint.relation
    if not isinstance(whole, OnTerms):
        whole = OnTerms(whole, map(Argument, range(len(constraint.scope))))
    if not isinstance(whole.relation, Decomposed):
        return
    pieces = list(whole.relation.pieces(whole.operands))
    for row in ROWS:
        values = [row[int(name[2])] for name in constraint.scope]
        truths = (
            it.holds(values) if isinstance(it, OnTerms) else truth_of(it, values) for it in pieces
        )
        assert all(truths) == whole.holds(values)


def test_all_equal_with_an_exception_has_31_solutions(tmp_path):
    text = xcsp3(tag("allEqual", list="x[]", except_=0), '<array id="x" size="[4]">0..2</array>')
    assert len(brute_force(load_text(tmp_path, text))) == 31


# The windows are those of the official checker.
@pytest.mark.parametrize(
    ("circular", "lists", "windows"),
    [
        ("true", "<list>a b c d</list><list>e f</list>", "ae bf ce df"),
        ("true", "<list>e f</list><list>a b c d</list>", "ea fb"),
        ("false", "<list>a b c</list><list>e f</list>", "ae bf ce"),
        ("true", '<list offset="2">a b c d e</list>', "ab cd ea"),
        ("false", '<list offset="2">a b c d e</list>', "ab cd"),
        ("true", '<list collect="2">a b c</list><list offset="2">d e f</list>', "abd bcf cae"),
        ("false", '<list offset="3">a b c d</list><list collect="2">e f</list>', "aef dfe"),
        ("true", "<list>a b</list>", "aba bab"),
    ],
)
def test_the_first_list_of_a_slide_sets_its_steps(tmp_path, circular, lists, windows):
    parameters = " ".join(f"%{place}" for place in range(windows.index(" ")))
    template = tag("extension", list=parameters, conflicts="")
    variables = "".join(f'<var id="{name}">0 1</var>' for name in "abcdef")
    text = xcsp3(f'<slide circular="{circular}">{lists}{template}</slide>', variables)
    scopes = [constraint.scope for constraint in load_text(tmp_path, text).constraints]
    assert " ".join(map("".join, scopes)) == windows


HOLED = '<array id="h" size="[4]"><domain for="h[0] h[2..3]">0..2</domain></array>'
HOLED += '<array id="x" size="[3]">0..2</array>'


@pytest.mark.parametrize(
    "text",
    [
        tag("element", list="h[]", index="x[0]", value="1"),
        tag("element", list="h[0..2]", index="x[0]", condition="(lt,x[1])"),
        group(tag("element", list="%...", index="%0", value="1"), "x[0] h[]"),
        group(tag("element", list="%0 %1 %2", index="x[0]", value="1"), "h[]"),
        group(tag("sum", list="%...", condition="(eq,%0)"), "h[1..3]"),
        "<slide><list>h[]</list><intension>lt(%0,%1)</intension></slide>",
        "<channel>h[]</channel>",
        "<circuit>h[]</circuit>",
        tag("channel", list="h[]", value="x[0]"),
        tag("allDifferent", list="h[]", list_="x[]"),
        tag("lex", list="h[]", list_="x[]", operator="lt"),
        tag("sum", list="h[]", coeffs="x[]", condition="(eq,1)"),
        tag("sum", list="x[]", coeffs="h[]", condition="(eq,1)"),
        tag("ordered", list="h[]", lengths="x[0..1]", operator="lt"),
        tag("regular", list="h[]", **ONES),
        tag("cardinality", list="x[]", values="0 1 2", occurs="h[]"),
        tag("binPacking", list="x[]", sizes="1 1 1", loads="h[]"),
        tag("noOverlap", origins="h[]", lengths="x[]"),
    ],
)
def test_a_cell_with_no_domain_is_refused_where_positions_matter(tmp_path, text):
    with pytest.raises(InputError, match=r"line 4: h\[1\] has no domain"):
        load_text(tmp_path, xcsp3(text, HOLED))


@pytest.mark.parametrize(
    "text",
    [
        tag("element", list="h[]", value="1"),
        tag("count", list="h[]", values="1", condition="(eq,1)"),
        tag("sum", list="h[]", coeffs="1 2 3", condition="(eq,4)"),
        group(tag("maximum", list="%...", condition="(eq,%0)"), "x[0] h[]"),
        group("<intension>eq(%0,add(%...))</intension>", "x[0] h[]"),
    ],
)
def test_a_cell_with_no_domain_is_passed_over_where_it_shifts_nothing(tmp_path, text):
    spelt = load_text(tmp_path, xcsp3(text.replace("h[]", "h[0] h[2] h[3]"), HOLED))
    assert brute_force(load_text(tmp_path, xcsp3(text, HOLED))) == brute_force(spelt)


REFUSALS = {
    tag("maximumArg", 'rank="mid"', list="x[]", condition="(eq,1)"): "rank='mid' is not supported",
    tag(
        "element", 'reifiedBy="x[0]"', list="x[]", value=1
    ): "reifiedBy takes a variable of 0 and 1",
    tag("element", 'reifiedBy="b"', list="x[]", value=1): "unknown variable 'b'",
    tag("allEqual", list="x[]", list_="x[0]"): "the lists of <allEqual> differ in length",
    tag("maximum", list="x[]", index="x[0]"): "<index> in <maximum> is not supported",
    tag("count", list="", values="1", condition="(eq,1)"): "<list> is empty",
    tag("count", list="x[] s", values="1", condition="(eq,1)"): "'s' is symbolic",
    tag("cardinality", list="x[]", values="1 2", occurs="1"): "<occurs> has 1 items, not 2",
    tag("cardinality", list="x[]", values='closed="yes"|1', occurs="1"): "closed='yes'",
    tag("cardinality", list="0x99999", values="0x99999", occurs="1"): "network_bytes",
    tag("count", list="0x999999 " * 999, values="1", condition="(eq,1)"): "limit of 1,000,000",
    tag("channel", list="x[0..2]", list_="x[3]"): "longer than the second",
    tag("lex", list="x[0..2]", list_="x[3]", operator="lt"): "<list> has 1 items, not 3",
    tag("lex", list="x[0]", list_="x[3]", operator="eq"): "lt, le, ge or gt, not 'eq'",
    tag("precedence", list="x[]", values="1 2 1"): "must all differ",
    tag("mdd", list="x[]", transitions="(r,0,a)(r,1,b)"): "one root and one terminal",
    tag("mdd", list="x[]", transitions="(r,0,a)(a,1,a)(a,0,t)"): "a cycle through 'a'",
    tag("regular", list="x[]", **ONES | {"start": "a b"}): "<start> has 2 states",
    tag("noOverlap", origins="x[0..1]", lengths="(1,1)(1,1)"): "2 by 1, but",
    tag("cumulative", origins="x[0]", lengths=1, heights=1, condition="(ge,1)"): "operator ge",
    tag("knapsack", list="x[0]", weights=1, profits=1, condition="(ge,1)"): "one on its profit",
}


@pytest.mark.parametrize("text", REFUSALS, ids=REFUSALS.values())
def test_a_bad_form_is_refused_by_name_and_line(tmp_path, text):
    variables = '<array id="x" size="[4]">0..3</array><var id="s" type="symbolic">u v</var>'
    with pytest.raises(InputError, match="problem, line 4: ") as refusal:
        load_text(tmp_path, xcsp3(text, variables))
    assert REFUSALS[text] in str(refusal.value)


@pytest.mark.parametrize("values", ["0..3", "-7 0 5 9", "0 1 2 1000000000"])
def test_many_lists_that_differ_are_compared_as_numerals(tmp_path, monkeypatch, values):
    monkeypatch.setattr(comparing, "_FEW_COMPARISONS", 0)
    lists = ["x[0..2]", "x[3..5]", "x[1] x[0] x[6]"]
    text = f"<allDifferent>{''.join(f'<list>{it}</list>' for it in lists)}</allDifferent>"
    problem = load_text(tmp_path, xcsp3(text, f'<array id="x" size="[7]">{values}</array>'))
    assert isinstance(problem.constraints[0].relation, DifferentLists)
    rows = itertools.product(range(4), repeat=7)
    assert count(problem) == sum(len({x[:3], x[3:6], (x[1], x[0], x[6])}) == 3 for x in rows)
    for algorithm in ("local-search", "wndi-mac"):
        assert solve(problem, algorithm, seed=1).status == "SAT"


def test_a_negative_power_of_1_or_minus_1_has_a_value(tmp_path):
    variables = '<var id="b">-1 1</var><var id="e">-2 -1</var><var id="r">-1..1</var>'
    text = xcsp3("<intension> eq(pow(b,e),r) </intension>", variables)
    assert count(load_text(tmp_path, text)) == 4
