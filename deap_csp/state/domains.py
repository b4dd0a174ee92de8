"""The values still possible at a node of the search, and the trail that brings them back."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.horizons import check_per_value
from deap_csp.compiler.network import Flags, Ints, Longs, Network
from deap_csp.jit.bits import at, bit, lowest_bit, popcount
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.jit.vectors import LANES

WIDE = -1
"""In the place of where a variable's values begin in an array, for one that has none there."""
_QUEUE_WINDOW = 24


class Domains(NamedTuple):
    bits: Longs
    first_word: Ints  # by variable
    sizes: Ints
    trail_variable: Ints  # an entry for each removal from one word
    trail_word: Ints
    trail_bits: Longs
    queue: Ints  # a ring of the variables whose neighbours must be revised
    queued: Flags
    wake_size: Ints  # by variable: above this size it supports every value of its neighbours
    state: Any


def word_starts(network: Network) -> Ints:
    """Where the words of each variable begin in a bitset over all values."""
    check_per_value(network)
    return np.concatenate([[0], np.cumsum(network.arcs.words)]).astype(np.int32)


def unless_wide(starts: Any, network: Network) -> Any:
    """The `starts`, by variable, with `WIDE` for the wide ones."""
    if network.wide:
        starts = starts.copy()
        starts[[*network.wide]] = WIDE
    return starts


def all_values(network: Network) -> Longs:
    """A bitset of every value of every variable, padded so that whole blocks can be read."""
    first_word = network.derived(word_starts)
    bits = np.zeros(first_word[-1] + LANES, dtype=np.int64)
    bits[: first_word[-1]] = -1
    spare = -network.sizes.astype(np.int64) % 64
    bits[first_word[1:] - 1] = (np.uint64(2**64 - 1) >> spare.astype(np.uint64)).view(np.int64)
    return bits


def new_domains(network: Network, wake_size: Ints) -> Domains:
    """Full domains, with each variable that may prune another waiting in the queue."""
    # Each entry of the trail removes a value. Pages that it never reaches cost no memory.
    capacity = int(network.sizes.sum())
    queued = network.sizes <= wake_size
    waiting = np.flatnonzero(queued)
    queue = np.zeros(1 << network.n_variables.bit_length(), dtype=np.int32)
    queue[: len(waiting)] = waiting
    return Domains(
        bits=network.derived(all_values).copy(),
        first_word=network.derived(word_starts),
        sizes=network.sizes.copy(),
        trail_variable=np.empty(capacity, dtype=np.int32),
        trail_word=np.empty(capacity, dtype=np.int32),
        trail_bits=np.empty(capacity, dtype=np.int64),
        queue=queue,
        queued=queued,
        wake_size=wake_size,
        state=record(trail_top=0, queue_head=0, queue_tail=len(waiting), checks=0, work=0),
    )


def values_left(domains: Domains, variable: int) -> list[int]:
    words = domains.bits[domains.first_word[variable] : domains.first_word[variable + 1]]
    return np.flatnonzero(np.unpackbits(words.view(np.uint8), bitorder="little")).tolist()


@inline
def remove_bits(domains: Domains, variable: int, word: int, lost: int) -> None:
    """Take `lost`, which it must hold, out of one word of a variable's domain."""
    state = domains.state
    top, tail = state.trail_top, state.queue_tail
    size = domains.sizes[at(variable)] - popcount(lost)
    domains.bits[at(word)] ^= lost
    domains.sizes[at(variable)] = size
    domains.trail_variable[at(top)] = variable
    domains.trail_word[at(top)] = word
    domains.trail_bits[at(top)] = lost
    # Written without a branch, as it would be mispredicted half of the time.
    joins = (size <= domains.wake_size[at(variable)]) & (not domains.queued[at(variable)])
    domains.queue[at(tail & (len(domains.queue) - 1))] = variable
    domains.queued[at(variable)] |= joins
    state.trail_top, state.queue_tail = top + 1, tail + joins


@inline
def remove_value(domains: Domains, variable: int, value: int) -> None:
    remove_bits(domains, variable, domains.first_word[variable] + (value >> 6), bit(value))


@inline
def assign(domains: Domains, variable: int, value: int) -> None:
    """Remove every other value."""
    first = domains.first_word[variable]
    for word in range(first, domains.first_word[variable + 1]):
        lost = domains.bits[word] & ~(bit(value) if word - first == value >> 6 else 0)
        if lost:
            remove_bits(domains, variable, word, lost)


@inline
def holds(domains: Domains, variable: int, value: int) -> bool:
    return domains.bits[at(domains.first_word[at(variable)] + (value >> 6))] & bit(value) != 0


@inline
def first_value(domains: Domains, variable: int) -> int:
    word = first = np.int64(domains.first_word[at(variable)])
    while domains.bits[at(word)] == 0:
        word += 1
    return 64 * (word - first) + lowest_bit(domains.bits[at(word)])  # type: ignore[return-value]


@inline
def take_from_queue(domains: Domains) -> int:
    """The smallest domain near the head of the queue: it is the likeliest to cause a failure."""
    queue, state = domains.queue, domains.state
    head, ring = state.queue_head, len(queue) - 1
    least = 1 << 62
    for offset in range(min(state.queue_tail - head, _QUEUE_WINDOW)):
        size = domains.sizes[at(queue[at((head + offset) & ring)])]
        least = min(least, size * 64 + offset)
    place = at((head + (least & 63)) & ring)
    variable = queue[place]
    queue[place] = queue[at(head & ring)]
    state.queue_head = head + 1
    domains.queued[at(variable)] = False
    return variable


@inline
def undo(domains: Domains, mark: int) -> None:
    """Go back to when the trail was `mark` long, and empty the queue."""
    state = domains.state
    for entry in range(mark, state.trail_top):
        lost = domains.trail_bits[at(entry)]
        domains.bits[at(domains.trail_word[at(entry)])] |= lost
        domains.sizes[at(domains.trail_variable[at(entry)])] += popcount(lost)
    for place in range(state.queue_head, state.queue_tail):
        domains.queued[at(domains.queue[at(place & (len(domains.queue) - 1))])] = False
    state.work += 3 * (state.trail_top - mark)  # for making the removals, too
    state.trail_top = mark
    state.queue_head = state.queue_tail = 0
