"""The relations that XCSP3 has a name for. A new one is a function, and a line in `GLOBALS`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.writing.coded import Coded, on_one_scale, task_times
from deap_csp.formats.writing.draft import (
    Draft,
    Written,
    bracketed,
    element,
    extension,
    spaced,
    starting,
)
from deap_csp.formats.writing.integer_trees import conjunction
from deap_csp.model.nodes import Node
from deap_csp.model.relations import ANY, AllDifferent, Relation, Table
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.sequences import Circuit, Lex, Regular, Subcircuit
from deap_csp.model.xcsp3.channels import Channel, OneHot, SizedCircuit
from deap_csp.model.xcsp3.conditions import Condition, chunks
from deap_csp.model.xcsp3.counting import (
    AllEqual,
    BinLoads,
    BinPacking,
    Cardinality,
    Knapsack,
    LoadWithEnds,
)
from deap_csp.model.xcsp3.orders import LexChain, Mdd, Precedence


def global_of(relation: Relation, operands: Sequence[Node], draft: Draft) -> Written:
    """`relation` on trees. One more statement says that they have values, if that is in doubt."""
    terms = [draft.lowering.coded(operand) for operand in operands]
    statements = [GLOBALS[type(relation)](relation, terms, draft)]
    if guards := [guard for term in terms for guard in term.guards]:
        statements.append(draft.intension(conjunction(guards)))
    return draft.written(statements)


def _numbers(terms: Sequence[Coded], whole: bool = True) -> list[Node]:
    aligned = on_one_scale(terms)
    if aligned is None or (whole and aligned[1] > 1):
        raise InputError("XCSP3 takes only integers for it")
    return aligned[0]


def _list(draft: Draft, trees: Iterable[Node], tag: str = "list") -> tuple[str, str]:
    return tag, spaced(draft.variables(trees))


def _constants(tag: str, trees: Sequence[Node]) -> tuple[str, str]:
    if not all(isinstance(tree, int) for tree in trees):
        raise InputError(f"XCSP3 takes only constants for its {tag}")
    return tag, spaced(trees)


def _table(table: Table, terms: list[Coded], draft: Draft) -> str:
    trees, coders = zip(*(draft.lowering.alike([term]) for term in terms))
    coded = (
        ["*" if it is ANY else code(it) for it, code in zip(row, coders)] for row in table.tuples
    )
    rows = [",".join(map(str, row)) for row in coded if None not in row]
    if not rows or rows.count("*"):
        return draft.intension(int(bool(rows) == table.allowed))
    rows = rows if len(terms) > 1 else sorted(set(rows), key=int)
    return extension(_list(draft, [tree for [tree] in trees]), rows, len(terms), table.allowed)


def _all_different(relation: AllDifferent, terms: list[Coded], draft: Draft) -> str:
    trees, code = draft.lowering.alike(terms)
    exempt = sorted(it for it in map(code, relation.exempt) if it is not None)
    return element("allDifferent", ("list", draft.terms(trees)), ("except", spaced(exempt) or None))


def _all_equal(relation: AllEqual, terms: list[Coded], draft: Draft) -> str:
    exempt = spaced(sorted(relation.exempt)) or None
    return element("allEqual", _list(draft, _numbers(terms)), ("except", exempt))


def _regular(automaton: Regular, terms: list[Coded], draft: Draft) -> str:
    trees, code = draft.lowering.alike(terms)
    states = {automaton.start: "q0"}

    def name(state: Any) -> str:
        return states.setdefault(state, f"q{len(states)}")

    coded = [(state, code(value), target) for state, value, target in automaton.transitions]
    steps = [f"({name(a)},{spaced([by])},{name(b)})" for a, by, b in coded if by is not None]
    reached = {target for _, by, target in coded if by is not None}
    final = " ".join(dict.fromkeys(states[it] for it in automaton.accept if it in reached))
    if not final or not any(step.startswith("(q0,") for step in steps):
        return draft.intension(0)
    children = _list(draft, trees), ("transitions", "".join(dict.fromkeys(steps)))
    if isinstance(automaton, Mdd) and len(steps) == len(coded):
        return element("mdd", *children)
    return element("regular", *children, ("start", "q0"), ("final", final))


def _lex(relation: Lex | LexChain, terms: list[Coded], draft: Draft) -> str:
    if isinstance(relation, Lex):
        relation = LexChain(len(terms) // 2, "lt" if relation.strict else "le")
    trees, operator = _numbers(terms, whole=False), ("operator", relation.operator)
    if relation.columns_too:
        return element(
            "lex", ("matrix", bracketed(draft.variables(trees), relation.width)), operator
        )
    *rows, last = chunks(trees, relation.width)
    lists = [_list(draft, row) for row in rows]
    lists.append(("list", spaced(draft.uniform(last))) if len(rows) == 1 else _list(draft, last))
    return element("lex", *lists, operator)


def _precedence(relation: Precedence, terms: list[Coded], draft: Draft) -> str:
    values = 'values covered="true"' if relation.covered else "values", spaced(relation.chain)
    return element("precedence", _list(draft, _numbers(terms)), values)


def _cardinality(relation: Cardinality, terms: list[Coded], draft: Draft) -> str:
    items, values, least, most = relation.split(_numbers(terms))
    if least == most:
        occurs = spaced(draft.uniform(least))
    else:
        bounds = [_constants("ranges", pair)[1] for pair in zip(least, most)]
        occurs = " ".join(pair.replace(" ", "..") for pair in bounds)
    counted = 'values closed="true"' if relation.closed else "values", spaced(draft.uniform(values))
    return element("cardinality", _list(draft, items), counted, ("occurs", occurs))


def _channel(relation: Channel, terms: list[Coded], draft: Draft) -> str:
    trees = _numbers(terms)
    sides = (
        (trees[: relation.size], relation.first_start),
        (trees[relation.size :], relation.second_start),
    )
    return element("channel", *(_list(draft, it, starting("list", at)) for it, at in sides if it))


def _one_hot(relation: OneHot, terms: list[Coded], draft: Draft) -> str:
    *flags, chosen = _numbers(terms)
    listed = _list(draft, flags, starting("list", relation.start))
    return element("channel", listed, _list(draft, [chosen], "value"))


def _circuit(relation: Relation, terms: list[Coded], draft: Draft) -> str:
    successors, size = _numbers(terms), None
    if isinstance(relation, SizedCircuit):
        size = draft.single(successors.pop())
    elif isinstance(relation, Circuit):
        size = str(len(successors))
    if len(successors) < 2:
        raise InputError("a tour in XCSP3 has two places or more")
    return element("circuit", _list(draft, successors), ("size", size))


def _no_overlap(boxes: Boxes, terms: list[Coded], draft: Draft) -> str:
    starts, sizes = chunks(terms, len(terms) // 2)
    step = boxes.dimensions  # each has a unit of its own
    axes = [task_times(starts[axis::step], sizes[axis::step]) for axis in range(step)]
    origins, lengths = ([*chain(*zip(*part))] for part in zip(*axes))
    if len(origins) == boxes.dimensions:
        return draft.intension(1)
    texts = [
        spaced(trees) if boxes.dimensions == 1 else bracketed(trees, boxes.dimensions)
        for trees in (draft.variables(origins), draft.uniform(lengths))
    ]
    opening = "noOverlap" if boxes.zero_ignored else 'noOverlap zeroIgnored="false"'
    return element(opening, *zip(("origins", "lengths"), texts))


def _cumulative(relation: Load | LoadWithEnds, terms: list[Coded], draft: Draft) -> str:
    load, ends = relation.split(terms) if isinstance(relation, LoadWithEnds) else (terms, ())
    tasks = len(load) // 3
    origins, lengths = task_times(load[:tasks], load[tasks : 2 * tasks])
    *heights, capacity = _numbers(load[2 * tasks :], whole=False)
    return element(
        "cumulative",
        _list(draft, origins, "origins"),
        ("lengths", spaced(draft.uniform(lengths))),
        ("ends", spaced(draft.variables(_numbers(ends))) or None),
        ("heights", spaced(draft.uniform(heights))),
        draft.condition(Condition("le"), capacity),
    )


def _bin_packing(relation: BinPacking | BinLoads, terms: list[Coded], draft: Draft) -> str:
    items, sizes, bounds = relation.split(_numbers(terms))
    if isinstance(relation, BinPacking):
        last = draft.condition(relation.condition, bounds)  # type: ignore[arg-type]
    else:
        last = "limits" if relation.operator == "le" else "loads", spaced(draft.uniform(bounds))
    return element("binPacking", _list(draft, items), ("sizes", spaced(draft.uniform(sizes))), last)


def _knapsack(relation: Knapsack, terms: list[Coded], draft: Draft) -> str:
    amounts, sums = relation.split(_numbers(terms))
    children = [_list(draft, amounts)]
    for tag, (factors, condition, limit) in zip(("weights", "profits"), sums):
        children += (tag, spaced(draft.uniform(factors))), draft.condition(condition, limit)
    return element("knapsack", *children)


GLOBALS: dict[type, Callable[[Any, list[Coded], Draft], str]] = {
    Table: _table,
    AllDifferent: _all_different,
    AllEqual: _all_equal,
    **dict.fromkeys([Regular, Mdd], _regular),
    **dict.fromkeys([Lex, LexChain], _lex),
    Precedence: _precedence,
    Cardinality: _cardinality,
    Channel: _channel,
    OneHot: _one_hot,
    **dict.fromkeys([Circuit, Subcircuit, SizedCircuit], _circuit),
    Boxes: _no_overlap,
    **dict.fromkeys([Load, LoadWithEnds], _cumulative),
    **dict.fromkeys([BinPacking, BinLoads], _bin_packing),
    Knapsack: _knapsack,
}
