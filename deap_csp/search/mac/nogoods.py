"""Nogoods from restarts, with two watched literals each.

Lecoutre, Saïs, Tabary and Vidal, "Nogood recording from restarts". A nogood is a set of
assignments that no solution has together. Its first two are the watched ones.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.state.domains import Domains, first_value, holds, remove_value

_NO_WATCH = 0  # so watch number w belongs to nogood w // 2, and nogood 0 is not used


class Nogoods(NamedTuple):
    first_literal: Ints  # by nogood
    literals: Ints  # rows (variable, value)
    first_slot: Longs  # by variable, into `first_watch`
    first_watch: Ints  # by value of a variable: the head of a linked list
    next_watch: Ints
    state: Any


def new_nogoods(network: Network, capacity: int) -> Nogoods:
    """Room for `capacity` literals. Once that is full, restarts record no more."""
    first_slot = np.concatenate([[0], np.cumsum(network.sizes, dtype=np.int64)])
    return Nogoods(
        first_literal=np.zeros(capacity // 2 + 2, dtype=np.int32),
        literals=np.zeros((capacity, 2), dtype=np.int32),
        first_slot=first_slot,
        first_watch=np.zeros(first_slot[-1] if capacity else 0, dtype=np.int32),
        next_watch=np.zeros(capacity + 2, dtype=np.int32),
        state=record(count=0),
    )


@inline
def add_nogood(nogoods: Nogoods, decisions: Ints, depth: int, variable: int, value: int) -> None:
    """Record that the first `depth` decisions, at least one, rule out `value` for `variable`."""
    nogood = nogoods.state.count + 1
    start, literals = nogoods.first_literal[nogood], nogoods.literals
    if start + depth + 1 > len(literals):
        return
    literals[start, 0], literals[start, 1] = variable, value
    for level in range(depth):
        literals[start + depth - level, 0] = decisions[level, 0]
        literals[start + depth - level, 1] = decisions[level, 1]
    nogoods.first_literal[nogood + 1] = start + depth + 1
    nogoods.state.count = nogood
    for side in range(2):
        _watch(nogoods, 2 * nogood + side, literals[start + side, 0], literals[start + side, 1])


@inline
def enforce_nogoods(nogoods: Nogoods, domains: Domains, variable: int) -> bool:
    """Follow up a variable that has one value left; False if that completes a nogood."""
    literals = nogoods.literals
    slot = nogoods.first_slot[variable] + first_value(domains, variable)
    watch, consistent = nogoods.first_watch[slot], True
    nogoods.first_watch[slot] = _NO_WATCH
    while watch != _NO_WATCH:
        following = nogoods.next_watch[watch]
        start = nogoods.first_literal[watch >> 1]
        own, other = start + (watch & 1), start + 1 - (watch & 1)
        domains.state.work += 8
        if consistent and holds(domains, literals[other, 0], literals[other, 1]):
            for spare in range(start + 2, nogoods.first_literal[(watch >> 1) + 1]):
                if not _is_true(domains, literals[spare, 0], literals[spare, 1]):
                    for column in range(2):
                        literals[own, column], literals[spare, column] = (
                            literals[spare, column],
                            literals[own, column],
                        )
                    break
            else:
                consistent = domains.sizes[literals[other, 0]] > 1
                if consistent:
                    remove_value(domains, literals[other, 0], literals[other, 1])
        _watch(nogoods, watch, literals[own, 0], literals[own, 1])
        watch = following
    return consistent


@inline
def _is_true(domains: Domains, variable: int, value: int) -> bool:
    return domains.sizes[variable] == 1 and holds(domains, variable, value)


@inline
def _watch(nogoods: Nogoods, watch: int, variable: int, value: int) -> None:
    slot = nogoods.first_slot[variable] + value
    nogoods.next_watch[watch] = nogoods.first_watch[slot]
    nogoods.first_watch[slot] = watch
