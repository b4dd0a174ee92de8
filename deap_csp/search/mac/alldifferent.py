"""Cliques of differences, filtered as allDifferent (Régin), on at most 64 values each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.constraints import bipartite
from deap_csp.constraints.bipartite import MATCHED, MEMBER, NO_MATCHING, OPTIONS, row_at
from deap_csp.jit.addresses import NO_ADDRESS
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.records import record
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state.domains import Domains, remove_value

MOST_VALUES = 64
_PATIENCE = Tuning.CLIQUE_PATIENCE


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
        scratch=np.zeros(bipartite.scratch_size(MOST_VALUES, 1), dtype=np.int64),
        state=record(pending=len(cliques), filter=NO_ADDRESS),
    )


def fresh_copy(cliques: Cliques) -> Cliques:
    """State for another search, from `cliques` as `new_cliques` made them."""
    changing = ("matched", "pending", "is_pending", "idle", "scratch")
    copies = {name: getattr(cliques, name).copy() for name in changing}
    state = record(pending=len(cliques.pending), filter=cliques.state.filter)
    return cliques._replace(**copies, state=state)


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


@subroutine
def filter_clique(cliques: Cliques, domains: Domains, clique: int) -> bool:
    """Remove the values that are in no matching; False if there is no matching at all.

    The domains must be arc consistent, so that the fixed members can be left out. It is called
    at the address `state.filter`, so that only a problem with such cliques compiles it.
    """
    cliques.idle[clique] += 1
    if cliques.idle[clique] > _PATIENCE and cliques.idle[clique] % _PATIENCE:
        return True
    count = _gather(cliques, domains, clique)
    domains.state.work += 20 + count * (count + 16)
    sets = cliques.scratch
    if bipartite.find_unmatchable(sets, count, 1) == NO_MATCHING:
        cliques.idle[clique] = 0
        return False
    for place in range(count):
        row = row_at(place, 1)
        member, barred = sets[at(row + MEMBER)], sets[at(row + OPTIONS)]
        cliques.matched[at(member)] = sets[at(row + MATCHED)]
        if barred:
            cliques.idle[clique] = 0
            _remove_symbols(cliques, domains, member, barred)
    return True


@inline
def _gather(cliques: Cliques, domains: Domains, clique: int) -> int:
    """List the members that are not fixed, each with its domain as a word of symbols."""
    sets, count = cliques.scratch, 0
    for member in range(cliques.first_member[clique], cliques.first_member[clique + 1]):
        variable = cliques.members[at(member)]
        if domains.sizes[at(variable)] > 1:
            values, options = domains.bits[at(domains.first_word[at(variable)])], 0
            while values:
                options |= bit(cliques.symbols[at(member), at(lowest_bit(values))])
                values &= values - 1
            row, count = row_at(count, 1), count + 1
            sets[at(row + MEMBER)], sets[at(row + OPTIONS)] = member, options
            sets[at(row + MATCHED)] = cliques.matched[at(member)]
    return count


@inline
def _remove_symbols(cliques: Cliques, domains: Domains, member: int, barred: int) -> None:
    variable = cliques.members[member]
    values = domains.bits[domains.first_word[variable]]
    while values:
        if barred & bit(cliques.symbols[member, lowest_bit(values)]):
            remove_value(domains, variable, lowest_bit(values))
        values &= values - 1
