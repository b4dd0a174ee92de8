"""The predicates that are conditions, as trees. Each may also be reified or half-reified."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.flatzinc.signatures import check_arguments, check_lengths
from deap_csp.formats.flatzinc.syntax import Array
from deap_csp.formats.flatzinc.variables import IntSet, Tree
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import COMPARISONS, Call, call
from deap_csp.model.xcsp3.conditions import between, total

_MOST_MEMBERS = 8  # of a set, beyond which its runs are tested rather than its values


def negated(tree: Tree) -> Tree:
    return 1 - tree if type(tree) is int else Call("not", (tree,))


def _junction(name: str, neutral: int, operands: Iterable[Tree]) -> Tree:
    kept = tuple(it for it in operands if it != neutral)
    if 1 - neutral in kept:
        return 1 - neutral
    return Call(name, kept) if len(kept) > 1 else kept[0] if kept else neutral


all_of, any_of = partial(_junction, "and", 1), partial(_junction, "or", 0)


def member(tree: Tree, values: IntSet) -> Tree:
    if not values:
        return 0
    if isinstance(values, range):
        return between(tree, values[0], values[-1])
    listed = sorted(values)
    firsts = [it for it in listed if it - 1 not in values]
    if len(firsts) == 1 or len(listed) > _MOST_MEMBERS * len(firsts):
        lasts = [it for it in listed if it + 1 not in values]
        return any_of(between(tree, first, last) for first, last in zip(firsts, lasts))
    return call("in", tree, *listed)


def weighted_sum(pairs: Iterable[tuple[int, Tree]]) -> Tree:
    terms = [it if by == 1 else Call("mul", (by, it)) for by, it in pairs if by]
    return terms[0] if len(terms) == 1 else total(terms)


def _linear(operator: str, factors: Array, terms: Array, limit: Tree) -> Tree:
    check_lengths(factors, terms)
    return Call(operator, (weighted_sum(zip(factors, terms)), limit))


def _function(operator: str, *arguments: Tree) -> Tree:
    return Call("eq", (arguments[-1], Call(operator, arguments[:-1])))


def _aggregate(operator: str, result: Tree, items: Array) -> Tree:
    if not items:
        return call("eq", result, 0) if operator == "distinct" else 0
    return _function(operator, *items, result)


@cache
def lookup_of(items: Array) -> Lookup:
    """One for all constraints on equal arrays. The reader clears the cache."""
    return Lookup(dict(enumerate(items, 1)))


def element(index: Tree, items: Array, result: Tree) -> Tree:
    if not items:
        return 0
    if items.kinds == {int}:
        return call("eq", result, Call(lookup_of(items), (index,)))
    return _function("element", call("sub", index, 1), *items, result)


def _if_then_else(conditions: Array, items: Array, result: Tree) -> Tree:
    check_lengths(conditions, items)
    if conditions[-1:] != (1,):
        raise InputError("its last condition must be true")
    if len(items) == 2:
        return _function("if", conditions[0], *items, result)
    last = len(items) - 1
    places = (call("if", it, place, last) for place, it in enumerate(conditions))
    return _function("element", call("min", *places), *items, result)


def _clause(positive: Array, negative: Array) -> Tree:
    return any_of([*positive, *map(negated, negative)])


def _reified(condition: Tree, flag: Tree) -> Tree:
    if type(flag) is int:
        return condition if flag else negated(condition)
    return Call("iff", (flag, condition))


_CONDITIONS: dict[str, tuple[str, Callable[..., Tree]]] = {
    **{f"int_{name}": ("ii", partial(call, name)) for name in COMPARISONS},
    **{f"bool_{name}": ("bb", partial(call, name)) for name in COMPARISONS},
    **{f"int_lin_{name}": ("CIc", partial(_linear, name)) for name in COMPARISONS},
    **{f"bool_lin_{name}": ("CBi", partial(_linear, name)) for name in COMPARISONS},
    "int_abs": ("ii", partial(_function, "abs")),
    "int_plus": ("iii", partial(_function, "add")),
    "int_times": ("iii", partial(_function, "mul")),
    **{f"int_{it}": ("iii", partial(_function, it)) for it in ("div", "mod", "min", "max", "pow")},
    "int_pow_fixed": ("ici", partial(_function, "pow")),
    "array_int_maximum": ("iI", partial(_aggregate, "max")),
    "array_int_minimum": ("iI", partial(_aggregate, "min")),
    "fzn_nvalue": ("iI", partial(_aggregate, "distinct")),
    "set_in": ("is", member),
    "bool2int": ("bi", lambda flag, number: call("eq", number, flag)),
    "bool_not": ("bb", lambda one, other: _reified(negated(one), other)),
    "bool_and": ("bb", lambda *both: all_of(both)),
    "bool_or": ("bb", lambda *both: any_of(both)),
    "bool_xor": ("bb", partial(call, "ne")),
    "bool_clause": ("BB", _clause),
    "array_bool_and": ("B", all_of),
    "array_bool_or": ("B", any_of),
    "array_bool_xor": ("B", lambda items: call("xor", *items) if items else 0),
    "array_int_element": ("iCi", element),
    "array_bool_element": ("iCb", element),
    "array_var_int_element": ("iIi", element),
    "array_var_bool_element": ("iBb", element),
    **{f"fzn_if_then_else_{it}int": ("BIi", _if_then_else) for it in ("", "var_")},
    **{f"fzn_if_then_else_{it}bool": ("BBb", _if_then_else) for it in ("", "var_")},
}
_WITH_RESULT = {f"{it}bool_{name}" for it in ("", "array_") for name in ("and", "or", "xor")}


def condition_of(name: str, arguments: Sequence[Any]) -> Tree | None:
    """None if there is no such predicate."""
    base, _, form = (name, "", "") if name in _CONDITIONS else name.rpartition("_")
    if base not in _CONDITIONS or (base != name and form not in ("reif", "imp")):
        return None
    signature, make = _CONDITIONS[base]
    if not form and (name not in _WITH_RESULT or len(arguments) <= len(signature)):
        check_arguments(arguments, signature)
        return make(*arguments)
    check_arguments(arguments, signature + "b")
    condition, flag = make(*arguments[:-1]), arguments[-1]
    return any_of([negated(flag), condition]) if form == "imp" else _reified(condition, flag)
