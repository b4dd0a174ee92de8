"""A reified sum: the last operand, a literal, says whether the others add up to within a range.

It covers linear sums, counts, capacities and clauses. Its parameters are the ends of the range.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, gap_to, held, leads
from deap_csp.state.store import Store, bounds, drop, keep, meets, spend
from deap_csp.state.system import Operand, Posted, datum, operand_of
from deap_csp.state.trail import read, write

_LOW, _HIGH, _KNOWN_LITERAL, _RANGES = range(4)  # data; then the lowest and highest of each term
_LEAST, _MOST, _WIDEST, _LITERAL, _TERMS = range(5)  # cells; then the least and most of each term
_UNKNOWN = -1
# _WIDEST bounds the span of each term but the last, which is often the total of the others.
_TOTAL = 0  # the tally


def lay_out(scales: Sequence[Scale], ends: tuple[int, int]) -> Layout:
    *terms, literal = scales
    ranges = [end for term in terms for end in (term.low, term.high)]
    widest = max((term.high - term.low for term in terms[:-1]), default=0)
    known = literal.low if literal.low == literal.high else _UNKNOWN
    steps = sorted(_step(term) for term in terms)
    cells = [sum(ranges[::2]), sum(ranges[1::2]), widest, known, *ranges]
    return Layout([*ends, known, *ranges], cells, tallies=1, unit=steps[len(steps) // 2])


def _step(term: Scale) -> int:
    if term.table is None:
        return abs(term.step)
    return (term.high - term.low) // (len(set(term.table.tolist())) - 1)


def outputs(scales: Sequence[Scale], ends: tuple[int, int]) -> Iterable[Sequence[int]]:
    *terms, literal = scales
    if literal.low < literal.high:
        yield [len(terms)]
    elif literal.low and ends[0] == ends[1]:
        # A term can follow the others if it has a value for most of what they add up to.
        sizes = [term.size if term.step and term.is_injective else 0 for term in terms]
        ranked = sorted(range(len(terms)), key=lambda position: (-sizes[position], -position))
        if len(terms) <= 3:
            yield from ([it] for it in ranked if 4 * sizes[it] >= max(sizes) and sizes[it] > 2)
        elif 2 * sizes[ranked[0]] > 3 * sizes[ranked[1]]:
            yield [ranked[0]]


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    trail, cell = store.trail, constraint.cell
    least, most = bounds(store, operand)
    if operand.position == constraint.count - 1:
        write(trail, cell + _LITERAL, least if least == most else _UNKNOWN)
        return least == most
    own = cell + _TERMS + 2 * operand.position
    risen, fallen = least - read(trail, own), read(trail, own + 1) - most
    if risen:
        write(trail, own, least)
        write(trail, cell + _LEAST, read(trail, cell + _LEAST) + risen)
    if fallen:
        write(trail, own + 1, most)
        write(trail, cell + _MOST, read(trail, cell + _MOST) - fallen)

    least, most = read(trail, cell + _LEAST), read(trail, cell + _MOST)
    low, high = datum(store.system, constraint, _LOW), datum(store.system, constraint, _HIGH)
    widest = _widest(store, constraint)
    if read(trail, cell + _LITERAL) == 1:
        return (risen > 0 and high - least < min(widest, most - least)) or (
            fallen > 0 and most - low < min(widest, most - least)
        )
    if read(trail, cell + _LITERAL) == 0 and (least >= low or most <= high):
        return True
    return most < low or least > high or low <= least <= most <= high or most - least <= widest


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    trail, cell = store.trail, constraint.cell
    least, most = read(trail, cell + _LEAST), read(trail, cell + _MOST)
    low, high = datum(store.system, constraint, _LOW), datum(store.system, constraint, _HIGH)
    holds = read(trail, cell + _LITERAL)
    literal = operand_of(store.system, constraint, constraint.count - 1)
    if most < low or least > high:
        return holds == 0 or keep(store, literal, 0, 0)
    if least >= low and most <= high:
        return holds == 1 or keep(store, literal, 1, 1)
    if holds == 1:
        return _narrow_terms(store, constraint, high - least, most - low)
    if holds == 0 and least >= low:
        return _narrow_terms(store, constraint, LARGEST, most - high - 1)
    if holds == 0 and most <= high:
        return _narrow_terms(store, constraint, low - 1 - least, LARGEST)

    if most - least <= _widest(store, constraint):
        for position in range(constraint.count - 1):
            own = cell + _TERMS + 2 * position
            if read(trail, own + 1) - read(trail, own) == most - least:  # the only free term
                term = operand_of(store.system, constraint, position)
                rest = least - read(trail, own)
                if holds == 0:
                    return drop(store, term, low - rest, high - rest)
                return meets(store, term, low - rest, high - rest) or keep(store, literal, 0, 0)
    return True


@inline
def _widest(store: Store, constraint: Posted) -> int:
    last = constraint.cell + _TERMS + 2 * (constraint.count - 2)
    span = read(store.trail, last + 1) - read(store.trail, last)
    return max(span, read(store.trail, constraint.cell + _WIDEST))


@inline
def _narrow_terms(store: Store, constraint: Posted, headroom: int, legroom: int) -> bool:
    """No term may rise by more than `headroom` from its least, or fall by more than `legroom`."""
    trail, room, widest = store.trail, min(headroom, legroom), 0
    last = constraint.count - 2
    first = last if room >= read(trail, constraint.cell + _WIDEST) else 0
    for position in range(first, last + 1):
        own = constraint.cell + _TERMS + 2 * position
        least, most = read(trail, own), read(trail, own + 1)
        span = most - least
        if span > room:
            term = operand_of(store.system, constraint, position)
            low, high = max(least, most - legroom), min(most, least + headroom)
            if not keep(store, term, low, high):
                return False
            spend(store, 10)
            span = high - low
        widest = max(widest, span * (position < last))
    if first < last:
        write(trail, constraint.cell + _WIDEST, widest)
    spend(store, constraint.count - first)
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    total = 0
    for position in range(constraint.count - 1):
        total += held(evaluator, constraint, position)
    return _distance(evaluator, constraint, total)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    change = new - old if operand.position < constraint.count - 1 else 0
    return _distance(
        evaluator, constraint, read(evaluator.trail, constraint.cell + _TOTAL) + change
    )


@inline
def _distance(evaluator: Evaluator, constraint: Posted, total: int) -> int:
    write(evaluator.trail, constraint.cell + _TOTAL, total)
    low = datum(evaluator.system, constraint, _LOW)
    high = datum(evaluator.system, constraint, _HIGH)
    outside, last = max(low - total, total - high, 0), constraint.count - 1
    output = constraint.output
    if output == last:
        gap_to(evaluator, constraint, last, outside == 0)
    elif output >= 0:
        gap_to(evaluator, constraint, output, held(evaluator, constraint, output) + low - total)
    holds = datum(evaluator.system, constraint, _KNOWN_LITERAL)
    if holds == 1 or (holds == _UNKNOWN and held(evaluator, constraint, last)):
        return outside
    return 0 if outside else 1 + min(total - low, high - total)


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """A term that has room to take the total towards its range."""
    system, terms = evaluator.system, constraint.count - 1
    total = read(evaluator.trail, constraint.cell + _TOTAL)
    if operand_of(system, constraint, terms).extent > 1 or not held(evaluator, constraint, terms):
        return any_position(evaluator, constraint.count)
    spent_end = _RANGES + (total < datum(system, constraint, _LOW))
    position = 0
    for _ in range(2 * terms):
        position = any_position(evaluator, terms)
        if leads(evaluator, constraint, position):
            continue
        if held(evaluator, constraint, position) != datum(
            system, constraint, spent_end + 2 * position
        ):
            break
    return position
