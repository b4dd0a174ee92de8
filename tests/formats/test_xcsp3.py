import itertools

import pytest

from deap_csp import InputError, Linear
from tests.formats.samples import XCSP3, load_text, xcsp3
from tests.oracle import brute_force


def distinct(*values):
    return len(set(values)) == len(values)


def intension(text):
    return f"<intension> {text} </intension>"


def extension(scope, tuples, tag="supports"):
    return f"<extension><list> {scope} </list><{tag}> {tuples} </{tag}></extension>"


def total(terms, condition, coefficients=None):
    middle = f"<coeffs> {coefficients} </coeffs>" if coefficients else ""
    return f"<sum><list> {terms} </list>{middle}<condition> {condition} </condition></sum>"


def group(template, *arguments):
    return f"<group>{template}{''.join(f'<args> {it} </args>' for it in arguments)}</group>"


# Each meaning is that of the specification, on x[0] to x[3] with the values 0 to 3.
MEANINGS = {
    extension("x[0..1]", "(0,1) ( 2 , 3 )\n(9,9)"): lambda a, b, c, d: (a, b) in [(0, 1), (2, 3)],
    extension("x[0] x[2]", "(*,1)(2,*)", "conflicts"): lambda a, b, c, d: c != 1 and a != 2,
    extension("x[0] x[1]", "", "conflicts"): lambda *_: True,
    extension("x[0] x[1]", ""): lambda *_: False,
    extension("x[0] x[0]", "(1,1)(2,3)"): lambda a, *_: a == 1,
    extension("x[0] x[1]", f"(+1,1)({2**64 + 2},2)"): lambda a, b, *_: a == b == 1,
    extension("x[0]", "0 2..3"): lambda a, *_: a != 1,
    extension("x[0]", "(1)(2)"): lambda a, *_: a in (1, 2),
    extension("x[3]", "2..2000000000", "conflicts"): lambda a, b, c, d: d < 2,
    intension("eq( add(x[0] , 1),\n mul (x[1],x[1]) )"): lambda a, b, *_: a + 1 == b * b,
    intension("<function> in(x[0],set(1,3)) </function>"): lambda a, *_: a in (1, 3),
    intension("notin(x[0],set())"): lambda *_: True,
    intension("x[1]"): lambda a, b, *_: b != 0,
    intension("eq(div(neg(x[0]),2),-1)"): lambda a, *_: a >= 2,
    intension("eq(mod(neg(x[0]),2),-1)"): lambda a, *_: a in (1, 3),
    intension("eq(div(x[0],x[1]),0)"): lambda a, b, *_: a < b,
    "<allDifferent> x[] </allDifferent>": distinct,
    "<allDifferent> x[0] add(x[1], 1) 2 </allDifferent>": lambda a, b, *_: distinct(a, b + 1, 2),
    "<allDifferent><list> x[] </list><except> 0 1 </except></allDifferent>": lambda *x: distinct(
        *(value for value in x if value > 1)
    ),
    "<allDifferent><list>x[0..1]</list><list>x[2..3]</list></allDifferent>": lambda *x: (
        x[:2] != x[2:]
    ),
    "<allDifferent><list>x[0..1]</list><list>x[2..3]</list><except>(0,1)</except></allDifferent>": (
        lambda *x: x[:2] != x[2:] or x[:2] == (0, 1)
    ),
    "<allDifferent><matrix>(x[0],x[1])(x[2],x[3])</matrix></allDifferent>": lambda a, b, c, d: (
        a != b != d != c != a
    ),
    "<allEqual> x[1..3] </allEqual>": lambda a, b, c, d: b == c == d,
    "<allEqual><list> x[1] </list></allEqual>": lambda *_: True,
    "<ordered><list>x[]</list><operator>ge</operator></ordered>": lambda a, b, c, d: (
        a >= b >= c >= d
    ),
    '<ordered case="strictlyIncreasing"> x[0..2] </ordered>': lambda a, b, c, d: a < b < c,
    "<ordered><list>x[0..2]</list><lengths>1 x[3]</lengths><operator>le</operator></ordered>": (
        lambda a, b, c, d: a + 1 <= b and b + d <= c
    ),
    total("x[]", "(eq,5)"): lambda *x: sum(x) == 5,
    total("x[0..2]", "( lt , x[3] )", "2x2 -3"): lambda a, b, c, d: 2 * a + 2 * b - 3 * c < d,
    total("x[0] x[0] x[1] 2", "(ne,x[1])"): lambda a, *_: 2 * a + 2 != 0,
    total("x[0..1]", "(ge,4)", "x[2..3]"): lambda a, b, c, d: a * c + b * d >= 4,
    total("eq(x[0],1) gt(x[1], x[2])", "(eq,1)"): lambda a, b, c, d: (a == 1) != (b > c),
    total("x[]", "(in,2..4)"): lambda *x: 2 <= sum(x) <= 4,
    total("x[]", "(notin,2..4)"): lambda *x: not 2 <= sum(x) <= 4,
    total("x[]", "(in,{1,7})"): lambda *x: sum(x) in (1, 7),
    "<element><list>x[0..1]</list><index>x[2]</index><value>x[3]</value></element>": lambda *x: (
        x[2] < 2 and x[x[2]] == x[3]
    ),
    '<element><list startIndex="1">3 0 2</list><index>x[0]</index><value>x[1]</value></element>': (
        lambda a, b, *_: (a, b) in [(1, 3), (2, 0), (3, 2)]
    ),
    "<element><list>x[]</list><index>x[0]</index><condition>(gt,1)</condition></element>": (
        lambda *x: x[x[0]] > 1
    ),
    "<element><list>x[0] 2</list><index>x[1]</index>"
    "<condition>(notin,1..2)</condition></element>": (lambda a, b, *_: b == 0 and a in (0, 3)),
    "<element><list>x[0..2]</list><value>x[3]</value></element>": lambda *x: x[3] in x[:3],
    '<element><matrix startColIndex="1">(1,2)(3,x[3])</matrix><index>x[0..1]</index>'
    "<value>x[2]</value></element>": lambda a, b, c, d: (
        a < 2 and b in (1, 2) and [[1, 2], [3, d]][a][b - 1] == c
    ),
    "<instantiation><list>x[]</list><values>1x2 * 3</values></instantiation>": lambda a, b, c, d: (
        (a, b, d) == (1, 1, 3)
    ),
    group(intension("lt(%1,%0)"), "x[0..1]", "x[2] 1", "add(x[0], 1) x[3]"): lambda a, b, c, d: (
        b < a and c > 1 and d <= a
    ),
    group(intension("eq(%0,add(%...))"), "x[]", "2 x[1..2]"): lambda a, b, c, d: (
        a == b + c + d and b + c == 2
    ),
    group(extension("%1 %0", "(0,1)(2,1)"), "x[0..1]", "x[2..3]"): lambda a, b, c, d: (
        a == c == 1 and {b, d} <= {0, 2}
    ),
    group(extension("%...", "(0,1)"), "x[0..1]"): lambda a, b, *_: (a, b) == (0, 1),
    group(total("%...", "(eq,%0)"), "3 x[0..1]", "x[0] x[2..3]"): lambda a, b, c, d: (
        a + b == 3 and c + d == a
    ),
    f"<slide><list>x[]</list>{intension('le(%0,%1)')}</slide>": lambda a, b, c, d: a <= b <= c <= d,
    f'<slide circular="true"><list>x[]</list>{intension("ne(%0,%1)")}</slide>': lambda a, b, c, d: (
        a != b != c != d != a
    ),
    f'<slide><list offset="2">x[]</list>{intension("lt(%0,%1)")}</slide>': lambda a, b, c, d: (
        a < b and c < d
    ),
    f"<slide><list>x[0..1]</list><list>x[2..3]</list>{intension('lt(%0,%1)')}</slide>": (
        lambda a, b, c, d: a < c and b < d
    ),
}


@pytest.mark.parametrize("text", MEANINGS)
def test_a_constraint_means_what_the_specification_says(tmp_path, text):
    expected = [x for x in itertools.product(range(4), repeat=4) if MEANINGS[text](*x)]
    assert brute_force(load_text(tmp_path, xcsp3(text))) == expected


def test_arrays_keep_the_names_and_domains_of_their_cells(tmp_path):
    domains = {name: list(it) for name, it in load_text(tmp_path, XCSP3).domains.items()}
    assert domains == {
        "été": [0, 1, 2],
        "y": [0, 1, 2],
        "x[0][0]": [0, 1],
        "x[0][1]": [0, 1],
        "x[1][0]": [-1, 1, 2],
        "x[1][1]": [-1, 1, 2],
    }


def test_slices_pass_over_cells_without_a_domain(tmp_path):
    variables = '<array id="x" size="[3]"><domain for="x[0] x[2]">1 2</domain></array>'
    variables += '<array id="y" size="[3]" as="x"/>'
    problem = load_text(tmp_path, xcsp3("<allDifferent> x[] </allDifferent>", variables))
    assert problem.variables == ["x[0]", "x[2]", "y[0]", "y[2]"]
    assert problem.constraints[0].scope == ("x[0]", "x[2]")
    with pytest.raises(InputError, match=r"unknown variable 'x\[1\]'"):
        load_text(tmp_path, xcsp3("<allDifferent> x[0] x[1] </allDifferent>", variables))


def test_all_different_on_the_matrix_of_an_array_gives_latin_squares(tmp_path):
    variables = '<array id="x" size="[2][3][3]"><domain for="x[1][][]">1..3</domain></array>'
    text = xcsp3("<allDifferent><matrix> x[1][][] </matrix></allDifferent>", variables)
    assert len(brute_force(load_text(tmp_path, text))) == 12


def test_symbolic_variables(tmp_path):
    variables = '<array id="x" size="[2]" type="symbolic"> red green blue </array>'
    text = intension("and(ne(x[0],x[1]),ne(x[0],red))") + extension("x[]", "(*,blue)", "conflicts")
    assert brute_force(load_text(tmp_path, xcsp3(text, variables))) == [
        ("green", "red"),
        ("blue", "red"),
        ("blue", "green"),
    ]
    for meaningless in ("lt(x[0],x[1])", "eq(x[0],0)", "x[0]"):
        with pytest.raises(InputError, match="a symbol can only be compared with symbols"):
            load_text(tmp_path, xcsp3(intension(meaningless), variables))


def test_symbols_in_element_and_all_different(tmp_path):
    variables = '<array id="x" size="[2]" type="symbolic"> red blue </array><var id="i">0..2</var>'
    text = "<element><list>x[0] red</list><index>i</index><value>x[1]</value></element>"
    text += "<allDifferent><list>x[]</list><except>blue</except></allDifferent>"
    assert brute_force(load_text(tmp_path, xcsp3(text, variables))) == [
        ("blue", "red", 1),
        ("blue", "blue", 0),
    ]


def test_constraints_have_distinct_names_and_share_relations(tmp_path):
    text = group(intension("ne(%0,add(%1,%2))"), "x[0..1] 1", "x[2..3] 1", "x[2..3] 2")
    text += "\n" + total("x[]", "(le,x[0])").replace("<sum>", '<sum id="budget">')
    first, second, third, budget = constraints = load_text(tmp_path, xcsp3(text)).constraints
    assert [constraint.name for constraint in constraints] == [
        "intension at line 4",
        "intension at line 4 #2",
        "intension at line 4 #3",
        "budget",
    ]
    assert first.relation is second.relation is not third.relation
    assert isinstance(budget.relation, Linear)


REFUSALS = {
    "<stretch><list>x[]</list></stretch>": "<stretch> is not supported",
    group("<stretch><list>%...</list></stretch>", "x[]"): "<stretch> is not supported",
    '<intension reifiedBy="x[0]"> eq(x[1],1) </intension>': "reifiedBy='x[0]' is not supported",
    '<block cost="2"></block>': "cost='2' is not supported",
    '<extension type="hybrid-1"><list>x[0]</list><supports/></extension>': "type='hybrid-1'",
    '<element><list>x[]</list><index rank="first">x[0]</index><value>1</value></element>': "rank",
    "ne(x[0],x[1])": "unexpected text 'ne(x[0],x[1])'",
    "<allDifferent> x[0] <list> x[1..2] </list></allDifferent>": "unexpected text 'x[0]'",
    intension("sqrt(x[0])"): "operator 'sqrt'",
    intension("lt(x[0])"): "lt takes 2 operands, not 1",
    intension("lt(x[0],1"): "lacks a closing bracket",
    intension("lt(x[0],,1)"): "unexpected ','",
    intension("lt(x[0],1) x[1]"): "unexpected operand",
    intension("add(set(1),1)"): "operator 'set'",
    intension("lt(x[0],z)"): "unknown variable 'z'",
    intension("lt(x[0],1.5)"): "'1.5'",
    intension("not(" * 201 + "x[0]" + ")" * 201): "limit of 200",
    extension("x[0] x[4]", "(0,1)"): "unknown variable 'x[4]'",
    extension("x[0..1]", "(0,1)(1,2,3)(1)"): "tuple 2, '1,2,3', has 3 values, not 2",
    extension("x[0..1]", "(0,1)(1,"): "tuple 2 is malformed",
    extension("x[0..1]", "(0,1 2)"): "expected an integer",
    total("x[]", "(le,3)", "1 2"): "<coeffs> has 2 items, not 4",
    total("x[]", "(le,3)", "1x2000000000"): "limit of 1,000,000",
    total("x[]", "(in,1..2,3)"): "expected an integer",
    total("x[]", "le 3"): "a condition looks like",
    group(intension("lt(%0,%1)"), "x[]"): "expected 2 arguments, not 4",
    group(intension("lt(%0,%1)")): "lacks <args>",
}


@pytest.mark.parametrize("text", REFUSALS, ids=REFUSALS.values())
def test_a_bad_or_unsupported_constraint_is_refused_by_name_and_line(tmp_path, text):
    with pytest.raises(InputError, match="problem, line 4: ") as refusal:
        load_text(tmp_path, xcsp3(text))
    assert REFUSALS[text] in str(refusal.value)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ('<var id="a">1</var><var id="a">1</var>', "'a' is declared twice"),
        ('<var id="a" type="real">[0,1]</var>', "type='real'"),
        ('<var id="a" as="b"/>', "unknown variable"),
        ('<var id="a">0..+infinity</var>', "infinity"),
        ('<var id="a">3..1</var>', "ends before it starts"),
        ("<var>1</var>", "lacks the attribute id"),
        ('<array id="a" size="[2]"><domain for="a[] a[1]">1</domain></array>', "twice"),
    ],
)
def test_a_bad_variable_is_refused(tmp_path, variables, cause):
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        load_text(tmp_path, xcsp3("", variables))


def test_lines_are_exact_far_into_a_file(tmp_path):
    with pytest.raises(InputError, match="line 70004: "):
        load_text(tmp_path, xcsp3("\n" * 70_000 + "<stretch>\n\nx[]</stretch>"))


def test_an_expression_as_deep_as_the_limit_is_read(tmp_path):
    problem = load_text(tmp_path, xcsp3(intension("not(" * 200 + "x[0]" + ")" * 200)))
    assert problem.violated(dict.fromkeys(problem.variables, 1)) == []
