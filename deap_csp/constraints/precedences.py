"""Many constraints `earlier + gap <= later` at once, each of which may depend on a switch.

The operands are the indices of the times, and then of the switches. Bounds run along the arcs in
plain cells, and the domains hear only where they end. The tree puts it in the place of the
constraints that it covers, and blames those for its failures.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import (
    Store,
    blame_instead,
    drop_indices,
    first_index,
    last_index,
    spend,
)
from deap_csp.state.system import Operand, Posted, datum, operand_of
from deap_csp.state.trail import read, write, write_untrailed

ALWAYS = -1
# Node 2t is the least index of time t, and 2t + 1 its greatest, negated: so both only rise.
# Literal 2s + i says that switch s has index i. It is a node too, whose arcs are those it turns on.
# Data: the number of nodes for times, where each node's arcs begin, and the arcs.
_TIME_NODES, _FIRST_ARC = range(2)
_SOURCE, _TARGET, _GAP, _LITERAL, _OWNER, _ARC = range(6)
# Cells: two ends of a ring; then by node its bound or value, whether it is in the ring, the ring.
_HEAD, _TAIL, _LEVELS = range(3)
# Scratch: for each node of a time, whether it has risen, by how long a chain, and those that have.
_HAS_RISEN, _CHAIN, _RISEN, _NOTES = range(4)


@dataclass(eq=False)
class Precedences:
    times: int
    arcs: Longs  # rows of earlier, later, gap, a literal or ALWAYS, and the constraint's number


def lay_out(scales: Sequence[Scale], graph: Precedences) -> Layout:
    nodes, time_nodes = 2 * len(scales), 2 * graph.times
    earlier, later, gap, literal, owner = graph.arcs.T
    literal = np.where(literal == ALWAYS, ALWAYS, time_nodes + literal)
    forward = np.column_stack([2 * earlier, 2 * later, gap, literal, owner])
    backward = np.column_stack([2 * later + 1, 2 * earlier + 1, gap, literal, owner])
    arcs = np.concatenate([forward, backward] * 2)
    starts = np.concatenate([2 * earlier, 2 * later + 1, literal, literal])
    order = np.argsort(starts, kind="stable")
    first_arc = _FIRST_ARC + nodes + 1 + _ARC * np.searchsorted(starts[order], np.arange(nodes + 1))
    levels = np.zeros(nodes, dtype=np.int64)
    levels[1:time_nodes:2] = [1 - scale.size for scale in scales[: graph.times]]
    is_queued, ring = np.arange(nodes) < time_nodes, np.arange(nodes + 1)
    return Layout(
        data=np.concatenate([[time_nodes], first_arc, arcs[order].ravel()]),
        cells=np.concatenate([[0, time_nodes], levels, is_queued, ring]),
        scratch=_NOTES * time_nodes,
    )


@inline
def _raise(store: Store, constraint: Posted, node: int, level: int) -> None:
    trail, cell, nodes = store.trail, constraint.cell, 2 * constraint.count
    write(trail, cell + _LEVELS + node, level)
    if not read(trail, cell + _LEVELS + nodes + node):
        tail = read(trail, cell + _TAIL)
        write_untrailed(trail, cell + _LEVELS + nodes + node, 1)
        write_untrailed(trail, cell + _LEVELS + 2 * nodes + tail, node)
        write_untrailed(trail, cell + _TAIL, tail + 1 if tail < nodes else 0)


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    trail, node, levels = store.trail, 2 * operand.position, constraint.cell + _LEVELS
    low, high = first_index(store, operand.variable), -last_index(store, operand.variable)
    if node >= datum(store.system, constraint, _TIME_NODES):
        low, high = 1 + high, low  # whether each of its two literals holds
    if low > read(trail, levels + node):
        _raise(store, constraint, node, low)
    if high > read(trail, levels + node + 1):
        _raise(store, constraint, node + 1, high)
    return read(trail, constraint.cell + _HEAD) != read(trail, constraint.cell + _TAIL)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    trail, cell, nodes = store.trail, constraint.cell, 2 * constraint.count
    time_nodes, risen = datum(store.system, constraint, _TIME_NODES), 0
    notes = store.scratch
    for place in range(_NOTES * time_nodes):
        notes[at(place)] = 0
    spend(store, time_nodes // 4)
    while read(trail, cell + _HEAD) != read(trail, cell + _TAIL):
        head = read(trail, cell + _HEAD)
        node = read(trail, cell + _LEVELS + 2 * nodes + head)
        write_untrailed(trail, cell + _HEAD, head + 1 if head < nodes else 0)
        write_untrailed(trail, cell + _LEVELS + nodes + node, 0)
        if node < time_nodes and not notes[at(_NOTES * node + _HAS_RISEN)]:
            notes[at(_NOTES * node + _HAS_RISEN)], notes[at(_NOTES * risen + _RISEN)] = 1, node
            risen += 1
        if not _follow_arcs(store, constraint, node):
            return False
    for place in range(risen):
        if not _narrow(store, constraint, notes[at(_NOTES * place + _RISEN)]):
            return False
    return True


@inline
def _follow_arcs(store: Store, constraint: Posted, node: int) -> bool:
    system, trail, levels = store.system, store.trail, constraint.cell + _LEVELS
    first = datum(system, constraint, _FIRST_ARC + node)
    end = datum(system, constraint, _FIRST_ARC + node + 1)
    spend(store, 8 + (end - first) // 2)
    for arc in range(first, end, _ARC):
        target = datum(system, constraint, arc + _TARGET)
        source = datum(system, constraint, arc + _SOURCE)
        level = read(trail, levels + source) + datum(system, constraint, arc + _GAP)
        if level <= read(trail, levels + target):
            continue
        literal = datum(system, constraint, arc + _LITERAL)
        is_too_late = level + read(trail, levels + (target ^ 1)) > 0
        if literal == ALWAYS or read(trail, levels + literal):
            # A chain with more arcs than there are times runs round a cycle, and would never end.
            chain = store.scratch[at(_NOTES * source + _CHAIN)] + 2
            store.scratch[at(_NOTES * target + _CHAIN)] = chain
            if is_too_late or chain > datum(system, constraint, _TIME_NODES):
                return blame_instead(store, datum(system, constraint, arc + _OWNER))
            _raise(store, constraint, target, level)
        elif is_too_late and not read(trail, levels + (literal ^ 1)):
            switch = operand_of(system, constraint, literal >> 1).variable
            if not drop_indices(store, switch, literal & 1, literal & 1):
                return blame_instead(store, datum(system, constraint, arc + _OWNER))
            _raise(store, constraint, literal ^ 1, 1)
    return True


@inline
def _narrow(store: Store, constraint: Posted, node: int) -> bool:
    """Tell the domain of a bound. That fails only where the domain has holes."""
    system, level = store.system, read(store.trail, constraint.cell + _LEVELS + node)
    time = operand_of(system, constraint, node >> 1)
    first, last = (1 - level, time.extent) if node & 1 else (0, level - 1)
    spend(store, 6)
    if drop_indices(store, time.variable, first, last):
        return True
    own = datum(system, constraint, _FIRST_ARC + (node & -2))
    return blame_instead(store, datum(system, constraint, own + _OWNER))
