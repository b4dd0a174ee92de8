"""Any relation as one that XCSP has, on 32-bit integers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.compiler.tabulation import check_calls, factors_of, index_rows, tabulate
from deap_csp.compiler.windows import window_of
from deap_csp.errors import InputError
from deap_csp.formats.writing.coding import LARGEST, Coding, magnitude_of
from deap_csp.formats.writing.conditions import statements_of
from deap_csp.formats.writing.decomposition import condition_of
from deap_csp.formats.writing.draft import Draft, Written
from deap_csp.formats.writing.globals import GLOBALS, global_of
from deap_csp.formats.writing.lowering import Lowering
from deap_csp.formats.writing.trees import as_condition
from deap_csp.model.domain import MOST_EVEN, Domain, check_size
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Argument, Call, Node, arguments_of, nodes_of
from deap_csp.model.predicate import Predicate
from deap_csp.model.relations import ANY, WILDCARD_CODE, AllDifferent, Linear, Relation, Table
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.scoped import OnTerms, unwrapped
from deap_csp.model.values import whole_numbers
from deap_csp.pulse import paced

_SMALL_GRID = 100_000
_BYTES_A_VALUE = 16  # of a table, while it is made
_NOT_EQUAL = Expression(Call("ne", (Argument(0), Argument(1))))


def portable(
    relation: Relation,
    domains: Sequence[Domain],
    axes: Sequence[int],
    coding: Coding,
    is_xcsp3: bool,
) -> Relation | Written:
    """`relation` on the codes of its distinct variables, which have `domains`.

    `axes` is as for `tabulate`. What can never hold may come back as a table on the first
    variable alone.
    """
    plain = not any(domain in coding.recoded for domain in domains)
    if isinstance(relation, Table):
        rows = index_rows(relation, domains, axes)
        if relation.has_wildcards and not (is_xcsp3 and relation.allowed and len(domains) > 1):
            rows = _without_wildcards(rows, domains)
        return _table(rows, relation.allowed, domains, coding)
    if isinstance(relation, AllDifferent) and not relation.exempt:
        if len(axes) > len(domains) or len(axes) == 1:
            return _table(np.empty((0, len(domains)), np.int32), len(axes) > 1, domains, coding)
        return _NOT_EQUAL if plain and len(axes) == 2 else relation
    written: Relation | Written | None = None
    cause = ""
    if isinstance(relation, Linear) and plain:
        factors = factors_of(relation, len(domains), axes)
        (whole, [bound]), _ = whole_numbers(factors, [relation.bound])
        linear = Linear(whole, relation.operator, bound)
        written = linear if not _is_small(domains) or _suits_solvers(linear, domains) else None
    elif all(domains):
        try:
            written = _stated(relation, domains, axes, coding, is_xcsp3)
        except InputError as error:
            cause = f"{error}; as a table, "
    if written is not None:
        return written
    try:
        check_calls(relation, domains)
        if max(sizes := [*map(len, domains)], default=0) > limits.domain_size:
            cells = math.prod(sizes)
            limits.check("predicate_calls", cells, f"it would be tried on {cells:,} combinations")
    except InputError as error:
        raise InputError(f"{cause}{error}") from None
    grid = tabulate(relation, domains, axes)
    allowed = 2 * np.count_nonzero(grid) <= grid.size
    return _table(np.argwhere(grid == allowed), bool(allowed), domains, coding)


def _is_small(domains: Sequence[Domain]) -> bool:
    return math.prod(map(len, domains)) <= _SMALL_GRID


def _stated(
    relation: Relation,
    domains: Sequence[Domain],
    axes: Sequence[int],
    coding: Coding,
    is_xcsp3: bool,
) -> Relation | Written | None:
    """`relation` as what it is. None if a table is better, or is all that there is."""
    is_window = len(domains) == 1 and bool(window_of(relation, domains[0]))
    relation, operands = unwrapped(relation, list(map(Argument, axes)))
    if isinstance(relation, Predicate):
        return None
    draft = Draft(Lowering(domains, coding), takes_helpers=is_xcsp3)
    if is_xcsp3 and type(relation) in GLOBALS:
        return global_of(relation, operands, draft)
    if isinstance(relation, Sharing):
        if not is_xcsp3:
            raise InputError("this format has no resources")
        return _in_pieces(relation, operands, draft)
    if not isinstance(relation, (Expression, Linear, AllDifferent)):
        raise InputError(f"this format has no {type(relation).__name__}")
    tree = condition_of(relation, operands, draft.lowering)
    if not isinstance(tree, Call) and not isinstance(tree, Argument):
        return _table(np.empty((0, len(domains)), np.int32), not tree, domains, coding)
    small = _is_small(domains) and not is_window
    if small and _has_hard_arithmetic(tree):
        return None
    if is_xcsp3 and (statements := statements_of(tree, draft)):
        return draft.written(statements)
    if small and len(domains) <= 2 and any(domain in coding.recoded for domain in domains):
        return None
    tree = as_condition(draft.flat(tree))
    if small and _troubles_solvers(tree, draft, len(domains)):
        return None
    return draft.written([draft.intension(tree)]) if draft.helpers else Expression(tree)


def _in_pieces(relation: Sharing, operands: Sequence[Node], draft: Draft) -> Written:
    statements: list[str] = []
    for piece in paced(relation.pieces(operands)):
        if isinstance(piece, OnTerms):
            statements += global_of(piece.relation, piece.operands, draft).statements
        elif (tree := draft.lowering.condition(piece)) != 1:
            statements.append(draft.intension(tree))
    return draft.written(statements or [draft.intension(1)])


def _table(rows: Any, allowed: bool, domains: Sequence[Domain], coding: Coding) -> Table:
    if allowed and not len(rows):  # ACE fails on that, but takes a variable with no value left
        rows, allowed = np.arange(len(domains[0]))[:, None], False
    check_size(max(map(len, domains)), MOST_EVEN)
    columns = [
        np.array([*coding.codes(domain), LARGEST + 1])[indices]  # the last is for a wildcard
        for domain, indices in zip(domains, rows.T)
    ]
    coded = np.column_stack(columns)
    coded = coded[np.lexsort(columns[::-1])]
    distinct = np.ones(len(coded), dtype=np.bool_)
    distinct[1:] = (coded[1:] != coded[:-1]).any(axis=1)
    coded = coded[distinct]
    if not (rows == WILDCARD_CODE).any():
        return Table(coded, allowed)
    return Table([[ANY if it > LARGEST else it for it in row] for row in coded.tolist()], allowed)


def _without_wildcards(rows: Ints, domains: Sequence[Domain]) -> Ints:
    sizes = np.where(rows == WILDCARD_CODE, [float(len(domain)) for domain in domains], 1.0)
    with np.errstate(over="ignore"):
        size = int(min(sizes.prod(axis=1).sum(), 1e18)) * len(domains) * _BYTES_A_VALUE
    limits.check("network_bytes", size, f"without * its tuples need {size:,} bytes or more")
    for axis, domain in enumerate(domains):
        starred = rows[:, axis] == WILDCARD_CODE
        spelt = np.repeat(rows[starred], len(domain), axis=0)
        spelt[:, axis] = np.tile(np.arange(len(domain)), np.count_nonzero(starred))
        rows = np.concatenate([rows[~starred], spelt])
    return rows


def _suits_solvers(linear: Linear, domains: Sequence[Domain]) -> bool:
    reach = abs(int(linear.bound)) + sum(
        abs(int(factor)) * max(magnitude_of(domain), 1)
        for factor, domain in zip(linear.coefficients, domains)
    )
    return len(domains) > 1 and reach < LARGEST and all(linear.coefficients)


def _has_hard_arithmetic(tree: Node) -> bool:
    """ACE fails on powers, on divisors that may not be positive, and on very large numbers."""
    for node in nodes_of(tree):
        if isinstance(node, int) and abs(node) >= LARGEST:
            return True
        if isinstance(node, Call) and node.operator in ("pow", "div", "mod"):
            last = node.operands[-1]
            if node.operator == "pow" or not (isinstance(last, int) and last > 0):
                return True
    return False


def _troubles_solvers(tree: Node, draft: Draft, width: int) -> bool:
    """ACE fails on some negative numbers, and on what is constantly false."""
    if width == 1 or not set(arguments_of(tree)).issuperset(range(width)):
        return True
    nodes = list(nodes_of(tree))
    least = min(draft.lowering.span(node)[0] for node in nodes if not isinstance(node, Call))
    risky = ("abs", "dist", "mul", "div", "mod")
    return least < 0 and any(isinstance(it, Call) and it.operator in risky for it in nodes)
