"""The global constraints that our library for MiniZinc hands over whole."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from deap_csp.errors import InputError
from deap_csp.formats.flatzinc.builtins import all_of, member
from deap_csp.formats.flatzinc.signatures import check_arguments, check_lengths
from deap_csp.formats.flatzinc.syntax import Array
from deap_csp.formats.flatzinc.variables import IntSet, Tree, is_too_wide
from deap_csp.model.limits import limits
from deap_csp.model.nodes import call
from deap_csp.model.relations import AllDifferent, Relation, Table
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.sequences import Circuit, Lex, Regular, Subcircuit
from deap_csp.model.xcsp3.channels import Channel
from deap_csp.model.xcsp3.counting import BinLoads, Cardinality


class Global(NamedTuple):
    relation: Relation
    operands: Sequence[Tree]


class Within(NamedTuple):
    """What a relation implies of items whose values it lists, for any that have too many."""

    items: Array
    values: IntSet


Parts = Iterator[Global | Within | Tree]


def _listed(values: IntSet) -> list[int]:
    if values and isinstance(values, range):
        size = values.stop - values.start
        limits.check("domain_size", size, f"a set of {size:,} values")
    return sorted(values)


def _from_zero(items: Array, first: int) -> list[Tree]:
    if first == 0:
        return list(items)
    return [it - first if type(it) is int else call("sub", it, first) for it in items]


def _at_least(items: Array, least: int) -> Parts:
    return (call("ge", it, least) for it in items if getattr(it, "low", it) < least)


def _all_different(items: Array, exempt: IntSet = frozenset()) -> Parts:
    if len(items) > 1:
        yield Global(AllDifferent(_listed(exempt)), items)


@cache
def table_of(cells: Array, width: int) -> Table:
    """One for all constraints on equal arrays. The reader clears the cache."""
    if width == 0 or len(cells) % width:
        raise InputError(f"{len(cells):,} values make no rows of {width}")
    fits = max(cells, default=0) < 2**63
    return Table(np.array(cells, dtype=np.int64 if fits else object).reshape(-1, width))


def _table(items: Array, cells: Array) -> Parts:
    table = table_of(cells, len(items))
    for at, item in enumerate(items):
        if is_too_wide(item):
            yield Within(Array([item]), frozenset(cells[at :: len(items)]))
    yield Global(table, items) if cells else 0


@cache
def automaton_of(symbols: IntSet, targets: Array, start: int, accept: IntSet) -> Regular:
    """As `table_of`."""
    letters = _listed(symbols)
    if not letters or len(targets) % len(letters):
        raise InputError(f"{len(targets):,} transitions make no rows of {len(letters)}")
    width = len(letters)
    steps = [(1 + at // width, letters[at % width], to) for at, to in enumerate(targets) if to]
    return Regular(steps, start, [it for it in sorted({start, *targets} - {0}) if it in accept])


def _regular(items: Array, symbols: IntSet, targets: Array, start: int, accept: IntSet) -> Parts:
    automaton = automaton_of(symbols, targets, start, accept)
    yield Within(items, symbols)
    yield Global(automaton, items) if items else int(start in accept)


def _cardinality(closed: bool, items: Array, cover: Array, least: Array, *most: Array) -> Parts:
    check_lengths(cover, least, *most)
    yield Within(least, range(len(items) + 1))
    if closed:
        yield Within(items, frozenset(cover))
    if cover:
        operands = [*items, *cover, *least, *(most[0] if most else least)]
        yield Global(Cardinality(len(items), closed), operands)
    elif closed and items:
        yield 0


def _cumulative(starts: Array, lengths: Array, heights: Array, capacity: Tree) -> Parts:
    check_lengths(starts, lengths, heights)
    if starts:
        yield from chain(_at_least(lengths, 0), _at_least(heights, 0))
        yield Global(Load(), [*starts, *lengths, *heights, capacity])


def _disjunctive(is_strict: bool, starts: Array, lengths: Array) -> Parts:
    check_lengths(starts, lengths)
    yield from _at_least(lengths, 0)
    if len(starts) > 1:
        yield Global(Boxes(1, not is_strict), [*starts, *lengths])


def _diffn(is_strict: bool, x: Array, y: Array, widths: Array, heights: Array) -> Parts:
    check_lengths(x, y, widths, heights)
    if len(x) > 1:
        yield Global(Boxes(2, not is_strict), [*chain(*zip(x, y), *zip(widths, heights))])


def _circuit(successors: Array, first: int) -> Parts:
    yield Within(successors, range(first, first + len(successors)))
    if len(successors) > 1:
        yield Global(Circuit(), _from_zero(successors, first))
    elif successors:
        yield 0  # no place may follow itself


def _subcircuit(successors: Array, first: int) -> Parts:
    """Our tour is never empty, so two more places make one of their own just when this is."""
    count = len(successors)
    is_empty = all_of(call("eq", it, place) for place, it in enumerate(successors, first))
    spare = call("add", count, is_empty), call("sub", count + 1, is_empty)
    yield Within(successors, range(first, first + count))
    yield Global(Subcircuit(), [*_from_zero(successors, first), *spare])


def _lex(is_strict: bool, one: Array, other: Array) -> Parts:
    length = min(len(one), len(other))
    is_strict = is_strict if len(one) == len(other) else len(one) > len(other)
    yield Global(Lex(is_strict), one[:length] + other[:length]) if length else int(not is_strict)


def _inverse(one: Array, other: Array, first: int, other_first: int) -> Parts:
    if len(one) != len(other):
        yield 0
    elif one:
        yield Within(one, range(other_first, other_first + len(one)))
        yield Within(other, range(first, first + len(one)))
        yield Global(Channel(len(one), first, other_first), one + other)


def _bin_packing(operator: str, loads: Array, bins: Array, sizes: Array, first: int) -> Parts:
    check_lengths(bins, sizes)
    yield Within(bins, range(first, first + len(loads)))
    yield Within(loads, range(sum(min(0, it) for it in sizes), sum(max(0, it) for it in sizes) + 1))
    yield from (member(it, range(first, first + len(loads))) for it in bins)
    relation = BinLoads(len(bins), operator, closed=True)
    yield Global(relation, [*_from_zero(bins, first), *sizes, *loads])


_GLOBALS: dict[str, tuple[str, Callable[..., Parts]]] = {
    "fzn_all_different_int": ("I", _all_different),
    "fzn_alldifferent_except": ("Is", _all_different),
    "deap_table_int": ("IC", _table),
    "deap_table_bool": ("BC", _table),
    "deap_regular": ("IsCcs", _regular),
    "fzn_global_cardinality": ("ICI", partial(_cardinality, False)),
    "fzn_global_cardinality_closed": ("ICI", partial(_cardinality, True)),
    "fzn_global_cardinality_low_up": ("ICCC", partial(_cardinality, False)),
    "fzn_global_cardinality_low_up_closed": ("ICCC", partial(_cardinality, True)),
    "fzn_cumulative": ("IIIi", _cumulative),
    "fzn_disjunctive": ("II", partial(_disjunctive, False)),
    "fzn_disjunctive_strict": ("II", partial(_disjunctive, True)),
    "fzn_diffn": ("IIII", partial(_diffn, True)),
    "fzn_diffn_nonstrict": ("IIII", partial(_diffn, False)),
    "deap_circuit": ("Ic", _circuit),
    "deap_subcircuit": ("Ic", _subcircuit),
    "fzn_lex_less_int": ("II", partial(_lex, True)),
    "fzn_lex_less_bool": ("BB", partial(_lex, True)),
    "fzn_lex_lesseq_int": ("II", partial(_lex, False)),
    "fzn_lex_lesseq_bool": ("BB", partial(_lex, False)),
    "deap_inverse": ("IIcc", _inverse),
    "deap_bin_packing_capa": ("CICc", partial(_bin_packing, "le")),
    "deap_bin_packing_load": ("IICc", partial(_bin_packing, "eq")),
}


def parts_of(name: str, arguments: Sequence[Any]) -> list[Global | Within | Tree] | None:
    """What must all hold; None if there is no such predicate."""
    if name not in _GLOBALS:
        return None
    signature, make = _GLOBALS[name]
    check_arguments(arguments, signature)
    return list(make(*arguments))
