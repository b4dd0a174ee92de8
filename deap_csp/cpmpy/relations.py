"""From CPMpy's global constraints, where they must hold outright, to relations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.utils import get_bounds, is_star

from deap_csp.cpmpy.terms import Terms, condition
from deap_csp.model.relations import ANY, AllDifferent, Relation, Table
from deap_csp.model.sequences import Circuit, Lex, Regular
from deap_csp.model.terms.aggregates import maximum
from deap_csp.model.terms.tasks import Cumulative, NoOverlap
from deap_csp.model.terms.term import Term
from deap_csp.model.xcsp3.channels import Channel
from deap_csp.model.xcsp3.counting import Cardinality


class Scoped(NamedTuple):
    relation: Relation
    scope: list[Any]


Pieces: TypeAlias = Iterator[Scoped | Term]
"""Relations and conditions that together say what one global constraint says."""


def _all_different(constraint: Any, terms: Terms) -> Pieces:
    yield Scoped(AllDifferent(), terms.of(constraint.args))


def _all_different_except(constraint: Any, terms: Terms) -> Pieces:
    items, exempt = terms.of(constraint.args)
    yield Scoped(AllDifferent(exempt), items)


def _table(constraint: Any, terms: Terms) -> Pieces:
    items, rows = constraint.args
    if constraint.name == "short_table":
        rows = [[ANY if is_star(cell) else int(cell) for cell in row] for row in rows]
    yield Scoped(Table(rows, allowed=constraint.name != "negative_table"), terms.of(items))


def automaton_of(constraint: Any) -> tuple[list[tuple[Any, int, Any]], Any, list[Any]]:
    """The transitions, the start and the accepting states of CPMpy's `Regular` or `MDD`."""
    if constraint.name == "regular":
        _, _, start, accept = constraint.args
        return [(*key, to) for key, to in constraint.trans_dict.items()], start, accept
    steps = [(node, *arc) for node, arcs in constraint.mapping.items() for arc in arcs.items()]
    return steps, constraint.root_node, [constraint.sink_node]


def _regular(constraint: Any, terms: Terms) -> Pieces:
    yield Scoped(Regular(*automaton_of(constraint)), terms.of(constraint.args[0]))


def _circuit(constraint: Any, terms: Terms) -> Pieces:
    yield Scoped(Circuit(), terms.of(constraint.args))


def _inverse(constraint: Any, terms: Terms) -> Pieces:
    forth, back = terms.of(constraint.args)
    if forth:
        yield Scoped(Channel(len(forth)), forth + back)


def _lex(constraint: Any, terms: Terms) -> Pieces:
    first, second = terms.of(constraint.args)
    yield Scoped(Lex(strict=constraint.name == "lex_less"), first + second)


def _cardinality(constraint: Any, terms: Terms) -> Pieces:
    items, values, counts = terms.of(constraint.args)
    if values:
        yield Scoped(Cardinality(len(items), constraint.closed), items + values + counts + counts)
    elif items and constraint.closed:
        yield condition("and", 0)


class _Tasks:
    """CPMpy's tasks may be absent, have ends, and have sizes whose domains reach below zero."""

    def __init__(self, constraint: Any, terms: Terms, amounts: int) -> None:
        """`amounts` is the number of arguments that follow the ends, but for the presences."""
        starts, lengths, *rest = constraint.args
        self._terms = terms
        self.conditions: list[Term] = []
        is_optional = constraint.name.endswith("_optional")
        self._presences = terms.of(rest.pop()) if is_optional else [None] * len(starts)
        self.starts, self.lengths = terms.of(starts), self.sizes(lengths)
        ends = terms.of(rest.pop(0)) if len(rest) > amounts else []
        for start, length, end, presence in zip(self.starts, self.lengths, ends, self._presences):
            self._require(condition("eq", start + length, end), presence)
        self.amounts = rest

    def sizes(self, expressions: Sequence[Any]) -> list[Any]:
        return list(map(self.size, expressions, self._presences))

    def size(self, expression: Any, presence: Any = None) -> Any:
        term = self._terms.of(expression)
        if get_bounds(expression)[0] >= 0:
            return term
        self._require(condition("ge", term, 0), presence)
        return maximum(term, 0)

    def unless_absent(self, sizes: Sequence[Any]) -> list[Any]:
        return [size if it is None else size * it for size, it in zip(sizes, self._presences)]

    def _require(self, needed: Term, presence: Any) -> None:
        self.conditions.append(needed if presence is None else condition("imp", presence, needed))


def _no_overlap(constraint: Any, terms: Terms) -> Pieces:
    tasks = _Tasks(constraint, terms, amounts=0)
    yield Scoped(NoOverlap(tasks.unless_absent(tasks.lengths)), tasks.starts)
    yield from tasks.conditions


def _cumulative(constraint: Any, terms: Terms) -> Pieces:
    tasks = _Tasks(constraint, terms, amounts=2)
    demands, capacity = tasks.amounts
    heights = tasks.unless_absent(tasks.sizes(demands))
    yield Scoped(Cumulative(tasks.lengths, heights, tasks.size(capacity)), tasks.starts)
    yield from tasks.conditions


RELATIONS: dict[str, Callable[[Any, Terms], Pieces]] = {
    "alldifferent": _all_different,
    "alldifferent_except_0": _all_different_except,
    "alldifferent_except_n": _all_different_except,
    "table": _table,
    "negative_table": _table,
    "short_table": _table,
    "regular": _regular,
    "mdd": _regular,
    "circuit": _circuit,
    "inverse": _inverse,
    "lex_less": _lex,
    "lex_lesseq": _lex,
    "gcc": _cardinality,
    "no_overlap": _no_overlap,
    "no_overlap_optional": _no_overlap,
    "cumulative": _cumulative,
    "cumulative_optional": _cumulative,
}


def stated_by(constraints: Iterable[Any], terms: Terms) -> Iterator[tuple[Any, Any]]:
    """For transformed constraints: each relation with its scope, and last all the conditions."""
    conditions = []
    for constraint in constraints:
        if isinstance(constraint, GlobalConstraint) and constraint.name in RELATIONS:
            pieces: Iterable[Any] = RELATIONS[constraint.name](constraint, terms)
        else:
            pieces = [terms.of(constraint)]
        for piece in pieces:
            if isinstance(piece, Scoped):
                yield piece.relation, _with_a_term(piece.scope)
            elif isinstance(piece, Term) or not piece:  # plain truth says nothing
                conditions.append(piece)
    if conditions:
        yield _with_a_term(conditions), None


def _with_a_term(items: list[Any]) -> list[Any]:
    """Among constants alone, `add_constraint` would look for names."""
    if not items or any(isinstance(item, Term) for item in items):
        return items
    return [maximum([items[0]]), *items[1:]]
