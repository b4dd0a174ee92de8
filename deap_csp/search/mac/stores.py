"""Sets up the native constraints of a network for one tree."""

from __future__ import annotations

from collections.abc import Sized
from typing import Any, NamedTuple

import numpy as np
from numba import typeof

from deap_csp.analysis.structure import least_linked
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.ranges import with_intervals
from deap_csp.constraints.assembly import Assembly, assemble
from deap_csp.constraints.registry import KINDS, find_kind
from deap_csp.jit.addresses import address_of
from deap_csp.jit.records import record
from deap_csp.jit.references import reference_type
from deap_csp.search.mac.fusing import fused
from deap_csp.search.mac.nary import NOTICE, PROPAGATE, TAIL
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state.domains import Domains, word_starts
from deap_csp.state.store import Store
from deap_csp.state.system import ON_BOUNDS
from deap_csp.state.trail import new_trail


class _Plan(NamedTuple):
    assembly: Assembly
    cells: Longs
    is_halved: Flags
    is_active: Flags  # by constraint: no other stands for it
    hooks: Longs  # filled in by the first store


def new_store(network: NaryNetwork, domains: Domains) -> Store:
    """With every constraint waiting to run."""
    assembly, cells, is_halved, is_active, hooks = network.derived(_plan)
    constraints, variables = assembly.system.constraints, len(is_halved)
    queues = np.zeros((2, 1 << len(constraints).bit_length()), dtype=np.int32)
    ends = np.zeros((2, 2), dtype=np.int64)
    for ring in range(2):
        waiting = np.flatnonzero(is_active & (constraints.is_costly == ring))
        queues[ring, : len(waiting)], ends[ring, TAIL] = waiting, len(waiting)
    wide, twin = [*network.core.wide], np.arange(variables, dtype=np.int32)
    intervals = len(domains.sizes) + np.arange(len(wide))
    twin[wide], twin[intervals] = intervals, wide
    store = Store(
        domains=domains,
        system=assembly.system,
        trail=new_trail(cells.copy(), epochs=4),
        hooks=hooks,
        queues=queues,
        ends=ends,
        pending=is_active.copy(),
        failures=np.zeros(len(network.primitives), dtype=np.int64),
        tries=np.ones(len(domains.sizes)),
        failure_rate=np.full(len(domains.sizes), 0.5),
        involvement=np.zeros(len(domains.sizes)),
        idle=np.zeros(len(constraints), dtype=np.int32),
        narrowed=np.zeros(variables, dtype=np.int32),
        is_narrowed=np.zeros(variables, dtype=np.bool_),
        is_halved=is_halved,
        twin=twin,
        is_refuted=np.zeros(len(wide), dtype=np.bool_),
        value_heuristic=np.zeros(len(domains.sizes), dtype=np.int32),
        prices=np.zeros(64 * len(domains.bits) if network.is_priced else 0),
        scratch=assembly.new_scratch(),
        state=record(
            seen=0,
            narrowed=0,
            emptied=-1,
            decided=-1,
            news=0,
            cost_cell=2 * variables - 1,  # on a priced network, it holds the most the cost can be
            upper_bound=2**62,
        ),
    )
    if not hooks[assembly.kinds, PROPAGATE].all():
        link(store, assembly.kinds)
    return store


def link(store: Store, kinds: list[int]) -> None:
    """Compile or load the propagators of these places in `KINDS`."""
    system = store.system
    arguments = reference_type(store), typeof(system.constraints[0]), typeof(system.operands[0])
    for number in kinds:
        kind = find_kind(KINDS[number])
        store.hooks[number, NOTICE] = address_of(kind.notice, arguments)
        store.hooks[number, PROPAGATE] = address_of(kind.propagate, arguments[:2])


def _plan(network: NaryNetwork) -> _Plan:
    core, network = network.core, with_intervals(network)
    graph, covered = fused(network.primitives, bool(core.wide))
    primitives = [*network.primitives, graph] if graph else network.primitives
    is_active = np.ones(len(primitives), dtype=np.bool_)
    is_active[covered] = False
    assembly = assemble(primitives, core.n_variables, len(network.intervals), is_active)
    starts, operands = core.derived(word_starts), assembly.system.watches
    words = np.column_stack([starts[:-1], starts[1:] - 1]).ravel()
    ends = [end for size in network.intervals for end in (0, size - 1)]
    parts: list[Sized] = [words, ends, *(layout.cells for layout in assembly.layouts)]
    assembly.system.constraints.cell = np.cumsum([len(part) for part in parts])[1:-1]
    cells = np.concatenate([np.asarray(part, dtype=np.int64) for part in parts])

    is_halved = np.zeros(core.n_variables + len(network.intervals), dtype=np.bool_)
    is_halved[operands.variable[operands.extent > Tuning.HALVED_FROM]] = True
    is_halved[operands.variable[operands.event != ON_BOUNDS]] = False
    is_halved[core.edges] = False
    return _Plan(assembly, cells, is_halved, is_active, np.zeros((len(KINDS), 2), dtype=np.int64))


def stated_operands(store: Store) -> Any:
    """Those of the network's own primitives, without the constant ones, and on wide variables."""
    operands = store.system.operands
    stated = operands[(operands.extent > 1) & (operands.constraint < len(store.failures))]
    stated.variable = store.twin[stated.variable]
    return stated


def joined_components(store: Store, labels: Ints) -> Ints:
    """The components of the edges, where -1 is a fixed variable, joined by native constraints."""
    listed, watches = len(labels), stated_operands(store)
    ends = store.trail.cells[2 * listed : 2 * len(store.is_halved)]
    intervals = np.where(ends[::2] < ends[1::2], listed + np.arange(len(ends) // 2), -1)
    members = np.concatenate([labels, intervals])[watches.variable]
    links = np.column_stack([members, len(store.is_halved) + watches.constraint])[members >= 0]
    least = least_linked(len(store.is_halved) + len(store.pending), links)
    return np.where(labels >= 0, least[labels], -1).astype(np.int32)
