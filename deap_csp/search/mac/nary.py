"""Native constraints in the tree: waking them, running them, and their share of a decision.

Each compiled function here takes None for the store of a binary problem, and is then empty.
"""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.network import Ints
from deap_csp.compiler.views import LARGEST
from deap_csp.jit.addresses import NO_ADDRESS, invoke
from deap_csp.jit.bits import at, highest_bit
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.mac.ordering import NO_VARIABLE, Scores, blame_variable
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state import trail
from deap_csp.state.domains import Domains, holds
from deap_csp.state.store import (
    WHOLE,
    Store,
    drop_indices,
    first_index,
    index_of,
    is_interval,
    keep_indices,
    last_index,
    spend,
    words_of,
)
from deap_csp.state.system import ON_BOUNDS, ON_FIXING, ON_REMOVAL, Posted, operand_of

PROPAGATE, NOTICE = range(2)
HEAD, TAIL = range(2)
# How a decision treats its value: the variable takes it, or stays up to it, or from it on.
EQUAL, AT_MOST, AT_LEAST = range(3)
# Value heuristics: which of its values a variable prefers.
NO_HEURISTIC, LOWEST, HIGHEST, ANYWHERE, CHEAPEST = range(5)
LEAPS = 2  # times the variables: from this depth on a wide one is halved, so that a branch ends
_PATIENCE, _CREEPING = Tuning.IMPLIED_PATIENCE, Tuning.CREEPING


@inline
def has_waiting(store: Store | None) -> bool:
    if store is None:
        return False
    ends, state = store.ends, store.state
    has_news = state.seen < store.domains.state.trail_top or state.narrowed > 0
    has_news |= trail.read(store.trail, state.cost_cell) > state.upper_bound
    return has_news or ends[0, HEAD] < ends[0, TAIL] or ends[1, HEAD] < ends[1, TAIL]


@subroutine
def run_waiting(store: Store | None, scores: Scores) -> bool:
    """Run some of the constraints that changes have woken. False if one of them fails.

    It breaks off when the edges, which are cheaper, have something to do.
    """
    if store is None:
        return True
    counters, state = store.domains.state, store.state
    is_too_high = trail.read(store.trail, state.cost_cell) > state.upper_bound
    if is_too_high and not keep_indices(store, state.cost_cell >> 1, 0, state.upper_bound):
        return False
    for _ in range(64):
        _take_in_changes(store)
        ring = 0 if store.ends[0, HEAD] < store.ends[0, TAIL] else 1
        # Wide bounds can creep round a cycle for ages, which a relaxation would refute at once.
        if len(store.is_refuted) and counters.checks % _CREEPING == _CREEPING - 1:
            ring = 1 if store.ends[1, HEAD] < store.ends[1, TAIL] else 0
        if store.ends[ring, HEAD] == store.ends[ring, TAIL]:
            break
        number = store.queues[ring, at(store.ends[ring, HEAD] & (store.queues.shape[1] - 1))]
        store.ends[ring, HEAD] += 1
        store.pending[at(number)] = False
        constraint = store.system.constraints[at(number)]
        if constraint.is_implied:
            store.idle[at(number)] += 1
            if store.idle[at(number)] > _PATIENCE and store.idle[at(number)] % (_PATIENCE // 4):
                continue
        counters.work += 15
        counters.checks += 1
        state.emptied = -1
        if not invoke(store.hooks[constraint.kind, PROPAGATE], (store, constraint)):
            store.idle[at(number)] = 0
            if state.emptied < -1:
                constraint = store.system.constraints[at(-2 - state.emptied)]
            _blame(store, scores, constraint)
            return False
        if state.seen < counters.trail_top or state.narrowed:
            store.idle[at(number)] = 0
            if counters.queue_head < counters.queue_tail:
                break
    return True


@inline
def _take_in_changes(store: Store) -> None:
    domains, state = store.domains, store.state
    entry, top = state.seen, domains.state.trail_top
    while entry < top or state.narrowed:
        lost, left, event = -1, -1, ON_BOUNDS
        if entry == top:
            state.narrowed -= 1
            variable = store.narrowed[at(state.narrowed)]
            store.is_narrowed[at(variable)] = False
            width = last_index(store, variable) - first_index(store, variable)
            if width == 0:
                event = ON_FIXING
            if store.twin[at(variable)] != variable:
                halvings = highest_bit(width) + 1 if width else 0
                drop_indices(store, store.twin[at(variable)], halvings + 1, 63)
        else:
            variable = domains.trail_variable[at(entry)]
            first, last = first_index(store, variable), last_index(store, variable)
            lost, event = 0, ON_FIXING if first == last else ON_REMOVAL
            while entry < top and domains.trail_variable[at(entry)] == variable:
                bits = domains.trail_bits[at(entry)]
                lowest = index_of(store, variable, domains.trail_word[at(entry)], bits)
                if lowest < first or (lowest & ~63) + highest_bit(bits) > last:
                    event = max(event, ON_BOUNDS)
                lost, entry = lost | bits, entry + 1
            start = domains.first_word[at(variable)]
            left = domains.bits[at(start + (first >> 6))] | domains.bits[at(start + (last >> 6))]
        _wake(store, variable, event, lost, left)
    state.seen = top


@inline
def _wake(store: Store, variable: int, event: int, lost: int, left: int) -> None:
    """A view is as it was if it lost none of its special values, and has a common one left."""
    system = store.system
    first, end = system.first_watch[at(variable)], system.first_watch[at(variable + 1)]
    work = 10 + end - first
    for watch in range(first, end):
        mask = system.masks[at(watch)]
        if mask & lost == 0 and left & ~mask != 0:
            continue
        operand = system.watches[at(watch)]
        if operand.event > event:
            continue
        constraint = system.constraints[at(operand.constraint)]
        notice = store.hooks[constraint.kind, NOTICE]
        if notice != NO_ADDRESS:
            work += 10
            if not invoke(notice, (store, constraint, operand)):
                continue
        if not store.pending[at(constraint.number)]:
            store.pending[at(constraint.number)] = True
            ring = constraint.is_costly
            place = store.ends[ring, TAIL] & (store.queues.shape[1] - 1)
            store.queues[ring, at(place)] = constraint.number
            store.ends[ring, TAIL] += 1
    spend(store, work)


@inline
def _blame(store: Store, scores: Scores, constraint: Posted) -> None:
    """As `ordering.blame_arc`: by 1, or by ca.cd, which shares it out among the free variables."""
    store.failures[constraint.number] += 1
    if not scores.state.learns:
        return
    sizes, free = store.domains.sizes, 0
    for position in range(constraint.count):
        operand = operand_of(store.system, constraint, position)
        free += _is_branchable(store, operand) and sizes[store.twin[at(operand.variable)]] > 1
    for position in range(constraint.count):
        operand = operand_of(store.system, constraint, position)
        if _is_branchable(store, operand):
            variable = store.twin[at(operand.variable)]
            size = sizes[variable]
            if not scores.state.refined:
                blame_variable(scores, variable, 1.0)
            elif operand.variable == store.state.emptied:
                blame_variable(scores, variable, 2.0 / max(free, 1))
            elif size > 1 or free == 0:
                blame_variable(scores, variable, 1.0 / ((free or constraint.count) * size))
    spend(store, 4 * constraint.count)


@inline
def _is_branchable(store: Store, operand: Any) -> bool:
    return operand.extent > 1 and not is_interval(store, store.twin[at(operand.variable)])


@inline
def suggested(store: Store | None, scores: Scores, suggestion: Ints, component: int) -> int:
    """The variable that the relaxation leaves most open, if the tree follows it."""
    if store is None or not len(suggestion):
        return NO_VARIABLE
    variable = suggestion[0]
    first, end = scores.first_block[component], scores.first_block[component + 1]
    is_free = store.domains.sizes[at(variable)] > 1 and first <= scores.block_of[at(variable)] < end
    return variable if is_free else NO_VARIABLE


@inline
def has_room(store: Store | None) -> bool:
    return True if store is None else trail.has_room(store.trail)


@inline
def note_failure(store: Store | None) -> None:
    if store is None:
        return
    state, top = store.state, store.domains.state.trail_top
    if state.decided >= 0:
        store.failure_rate[state.decided] += 1 / store.tries[state.decided]
    for entry in range(state.news, top):
        store.involvement[at(store.domains.trail_variable[at(entry)])] += 1 / (top - state.news)


@inline
def checkpoint(store: Store | None, depth: int, variable: int) -> int:
    """Just before a decision on `variable`."""
    if store is None:
        return 0
    store.state.decided, store.state.news = variable, store.domains.state.trail_top
    if variable >= 0:
        store.failure_rate[variable] *= store.tries[variable] / (store.tries[variable] + 1)
        store.tries[variable] += 1
    if depth == 0:
        trail.forget(store.trail)
    return trail.checkpoint(store.trail)


@inline
def restore(store: Store | None, mark: int, trail_mark: int) -> None:
    """Go back to a checkpoint, at which nothing was waiting."""
    if store is None:
        return
    spend(store, store.trail.state.top - mark)
    trail.restore(store.trail, mark)
    store.state.seen = store.state.news = trail_mark
    store.state.decided = -1
    for ring in range(2):
        for place in range(store.ends[ring, HEAD], store.ends[ring, TAIL]):
            store.pending[at(store.queues[ring, at(place & (store.queues.shape[1] - 1))])] = False
        store.ends[ring, HEAD] = store.ends[ring, TAIL] = 0
    for place in range(store.state.narrowed):
        store.is_narrowed[at(store.narrowed[at(place)])] = False
    store.state.narrowed = 0


@inline
def halve(
    store: Store | None, variable: int, wanted: int, depth: int, generator: Any
) -> tuple[int, int]:
    """Keep the half of a large range of numbers that is nearer `wanted`. Says how it decided."""
    if store is None:
        return EQUAL, wanted
    if store.twin[at(variable)] != variable:
        return _cut_wide(store, variable, wanted, depth, generator)
    if not store.is_halved[variable] or store.domains.sizes[variable] <= 4:
        return EQUAL, wanted
    first, last = first_index(store, variable), last_index(store, variable)
    middle = (first + last) // 2
    if wanted < 0 and has_value_heuristic(store, variable):
        wanted = preferred_value(store, variable, generator)
    if wanted <= middle:
        drop_indices(store, variable, middle + 1, last)
        return AT_MOST, middle
    drop_indices(store, variable, first, middle)
    return AT_LEAST, middle + 1


@subroutine
def _cut_wide(
    store: Store, variable: int, wanted: int, depth: int, generator: Any
) -> tuple[int, int]:
    """Right at the value, which two such cuts fix. Once one has been refuted, in the middle."""
    interval, listed = store.twin[at(variable)], len(store.domains.sizes)
    first, last = first_index(store, interval), last_index(store, interval)
    heuristic, is_halved = store.value_heuristic[variable], store.is_refuted[interval - listed]
    if wanted < 0 and heuristic == ANYWHERE:
        wanted = first + below(generator, last - first + 1)
    elif wanted < 0:
        wanted = last if heuristic == HIGHEST else first
    cut = wanted
    if heuristic == CHEAPEST:
        aim = min(max(store.prices[64 * store.domains.first_word[variable]], 0.0), float(LARGEST))
        wanted = cut = int(aim + 0.5)
        if abs(aim - wanted) > WHOLE and first < aim < last:
            cut, is_halved = int(aim), False
    cut = min(max(cut, first), last - 1)
    if is_halved or depth >= LEAPS * listed:
        cut = (first + last) // 2
    if wanted <= cut:
        drop_indices(store, interval, cut + 1, last)
        return AT_MOST, cut
    drop_indices(store, interval, first, cut)
    return AT_LEAST, cut + 1


@inline
def begin_run(store: Store | None) -> None:
    if store is not None:
        for place in range(len(store.is_refuted)):
            store.is_refuted[place] = False


@inline
def note_wide_values(store: Store | None, scores: Scores, mark: int) -> None:
    """Put the index of each wide variable that was fixed from `mark` on into `scores.fixed`."""
    if store is None:
        return
    for entry in range(mark, store.domains.state.trail_top if len(store.is_refuted) else 0):
        variable = store.domains.trail_variable[at(entry)]
        if store.twin[at(variable)] != variable and scores.fixed[at(variable)] >= 0:
            scores.fixed[at(variable)] = first_index(store, store.twin[at(variable)])


@inline
def size_of(store: Store | None, domains: Domains, variable: int) -> int:
    """How many values are left, also to a wide variable."""
    if store is not None:
        twin = store.twin[at(variable)]
        if twin != variable:
            return last_index(store, twin) - first_index(store, twin) + 1
    return domains.sizes[at(variable)]


@inline
def can_take(store: Store | None, domains: Domains, variable: int, index: int) -> bool:
    if store is not None:
        twin = store.twin[at(variable)]
        if twin != variable:
            return first_index(store, twin) <= index <= last_index(store, twin)
    return holds(domains, variable, index)


@inline
def has_value_heuristic(store: Store | None, variable: int) -> bool:
    """Whether the variable has a preferred value for when the guide's value is gone."""
    return False if store is None else store.value_heuristic[variable] != NO_HEURISTIC


@subroutine
def preferred_value(store: Store | None, variable: int, generator: Any) -> int:
    if store is None:
        return 0
    heuristic = store.value_heuristic[variable]
    if heuristic == LOWEST:
        return first_index(store, variable)
    if heuristic == HIGHEST:
        return last_index(store, variable)
    chosen, least, ties = 0, 0.0, 0
    first = 64 * store.domains.first_word[variable]
    for word in words_of(store, variable):
        bits = store.domains.bits[at(word)]
        while bits:
            index = index_of(store, variable, word, bits)
            bits &= bits - 1
            price = store.prices[at(first + index)] if heuristic == CHEAPEST else 0.0
            if ties == 0 or price < least:
                least, ties = price, 0
            if price == least:
                ties += 1
                chosen = index if below(generator, ties) == 0 else chosen
    spend(store, 5 * store.domains.sizes[variable])
    return chosen


@inline
def take_other_half(store: Store | None, variable: int, value: int, way: int) -> None:
    """A decision on `NO_VARIABLE` was on the cost."""
    if store is None:
        return
    if variable == NO_VARIABLE:
        variable = store.state.cost_cell >> 1
    elif store.twin[at(variable)] != variable:
        variable = store.twin[at(variable)]
        store.is_refuted[variable - len(store.domains.sizes)] = True
    first, last = (0, value) if way == AT_MOST else (value, last_index(store, variable))
    drop_indices(store, variable, first, last)
