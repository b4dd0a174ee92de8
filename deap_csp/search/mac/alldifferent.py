"""Cliques of differences, filtered as allDifferent (Régin), on at most 64 values each.

Régin, "A filtering algorithm for constraints of difference in CSPs". With the values in one word,
a transitive closure takes the place of the strongly connected components.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.state.domains import Domains, remove_value

MOST_VALUES = 64
_PATIENCE = 32  # after this many useless runs in a row, a clique runs only once in as many wakes


class Cliques(NamedTuple):
    first_member: Ints  # by clique
    members: Ints
    symbols: NDArray[np.int8]  # [member, value]: the value's number within the clique
    matched: Ints  # by member: the symbol of the last matching, a good start for the next
    first_clique: Ints  # by variable, into `cliques_of`
    cliques_of: Ints
    pending: Ints
    is_pending: Flags
    idle: Ints  # by clique: wakes since it last pruned
    scratch: Longs
    state: Any


_MEMBER, _OPTIONS, _REACH, _OWNER, _CAME_FROM, _FRONTIER = range(6)


def new_cliques(count: int, cliques: Sequence[Ints] = (), symbols: Any = None) -> Cliques:
    """The state for these cliques of `count` variables, all of them pending."""
    members = np.concatenate([np.zeros(0, dtype=np.int32), *cliques])
    lengths = np.array([len(clique) for clique in cliques], dtype=np.int32)
    clique_of = np.repeat(np.arange(len(cliques), dtype=np.int32), lengths)
    memberships = np.bincount(members, minlength=count)
    return Cliques(
        first_member=np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32),
        members=members,
        symbols=np.zeros((0, MOST_VALUES), dtype=np.int8) if symbols is None else symbols,
        matched=np.zeros(len(members), dtype=np.int32),
        first_clique=np.concatenate([[0], np.cumsum(memberships)]).astype(np.int32),
        cliques_of=clique_of[np.argsort(members, kind="stable")],
        pending=np.arange(len(cliques), dtype=np.int32),
        is_pending=np.ones(len(cliques), dtype=np.bool_),
        idle=np.zeros(len(cliques), dtype=np.int32),
        scratch=np.zeros((6, MOST_VALUES), dtype=np.int64),
        state=record(pending=len(cliques)),
    )


def fresh_copy(cliques: Cliques) -> Cliques:
    """State for another search, from `cliques` as `new_cliques` made them."""
    changing = ("matched", "pending", "is_pending", "idle", "scratch")
    copies = {name: getattr(cliques, name).copy() for name in changing}
    return cliques._replace(**copies, state=record(pending=len(cliques.pending)))


@inline
def wake_cliques(cliques: Cliques, variable: int) -> None:
    """Queue the cliques of a variable that lost values."""
    for index in range(cliques.first_clique[at(variable)], cliques.first_clique[at(variable + 1)]):
        clique = cliques.cliques_of[at(index)]
        if not cliques.is_pending[at(clique)]:
            cliques.is_pending[at(clique)] = True
            cliques.pending[cliques.state.pending] = clique
            cliques.state.pending += 1


@inline
def take_clique(cliques: Cliques) -> int:
    cliques.state.pending -= 1
    clique = cliques.pending[cliques.state.pending]
    cliques.is_pending[clique] = False
    return clique


@inline
def filter_clique(cliques: Cliques, domains: Domains, clique: int) -> bool:
    """Remove the values that are in no matching; False if there is no matching at all.

    The domains must be arc consistent, so that the fixed members can be left out.
    """
    cliques.idle[clique] += 1
    if cliques.idle[clique] > _PATIENCE and cliques.idle[clique] % _PATIENCE:
        return True
    count = _gather(cliques, domains, clique)
    domains.state.work += 20 + count * (count + 16)
    taken = _match(cliques, count)
    if taken == 0 and count > 0:
        cliques.idle[clique] = 0
        return False

    members, options, reach = (
        cliques.scratch[_MEMBER],
        cliques.scratch[_OPTIONS],
        cliques.scratch[_REACH],
    )
    for index in range(count):
        reach[index] = options[index]
    for via in range(count):
        symbol, onward = cliques.matched[members[via]], reach[via]
        for index in range(count):
            reach[index] |= onward & -((reach[index] >> symbol) & 1)

    for index in range(count):
        # A member can take another's symbol if that one can move on to a free one, or to its own.
        exits = ~taken | bit(cliques.matched[members[index]])
        rivals, barred = options[index] & ~exits, 0
        while rivals:
            if reach[cliques.scratch[_OWNER, lowest_bit(rivals)]] & exits == 0:
                barred |= rivals & -rivals
            rivals &= rivals - 1
        if barred:
            cliques.idle[clique] = 0
            _remove_symbols(cliques, domains, members[index], barred)
    return True


@inline
def _gather(cliques: Cliques, domains: Domains, clique: int) -> int:
    """List the members that are not fixed, each with its domain as a word of symbols."""
    count = 0
    for member in range(cliques.first_member[clique], cliques.first_member[clique + 1]):
        variable = cliques.members[at(member)]
        if domains.sizes[at(variable)] > 1:
            values, options = domains.bits[at(domains.first_word[at(variable)])], 0
            while values:
                options |= bit(cliques.symbols[at(member), at(lowest_bit(values))])
                values &= values - 1
            cliques.scratch[_MEMBER, count] = member
            cliques.scratch[_OPTIONS, count] = options
            count += 1
    return count


@inline
def _match(cliques: Cliques, count: int) -> int:
    """Give each gathered member a symbol of its own. Returns those taken, or 0 if it cannot."""
    scratch, matched = cliques.scratch, cliques.matched
    taken, unmatched = 0, 0
    for index in range(count):
        symbol = matched[scratch[_MEMBER, index]]
        if scratch[_OPTIONS, index] & ~taken & bit(symbol):
            taken |= bit(symbol)
            scratch[_OWNER, symbol] = index
        else:
            unmatched |= bit(index)
    while unmatched:
        start = lowest_bit(unmatched)
        unmatched &= unmatched - 1
        index, symbol = _path_to_free_symbol(scratch, start, taken)
        if index < 0:
            return 0
        taken |= bit(symbol)
        while True:
            member = scratch[_MEMBER, index]
            scratch[_OWNER, symbol] = index
            symbol, matched[member] = matched[member], symbol
            if index == start:
                break
            index = scratch[_CAME_FROM, index]
    return taken


@inline
def _path_to_free_symbol(scratch: Longs, start: int, taken: int) -> tuple[int, int]:
    """Search breadth first for a member, and a free symbol for it, that make room for `start`."""
    scratch[_FRONTIER, 0] = start
    head, tail, seen = 0, 1, 0
    while head < tail:
        index = scratch[_FRONTIER, head]
        head += 1
        fresh = scratch[_OPTIONS, index] & ~seen
        if fresh & ~taken:
            return index, lowest_bit(fresh & ~taken)
        seen |= fresh
        while fresh:
            owner = scratch[_OWNER, lowest_bit(fresh)]
            fresh &= fresh - 1
            scratch[_CAME_FROM, owner] = index
            scratch[_FRONTIER, tail] = owner
            tail += 1
    return -1, -1


@inline
def _remove_symbols(cliques: Cliques, domains: Domains, member: int, barred: int) -> None:
    variable = cliques.members[member]
    values = domains.bits[domains.first_word[variable]]
    while values:
        if barred & bit(cliques.symbols[member, lowest_bit(values)]):
            remove_value(domains, variable, lowest_bit(values))
        values &= values - 1
