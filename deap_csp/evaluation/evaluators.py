"""Sets up the constraints of an n-ary network, edges too, for a walk or an evaluation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import typeof, types

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import Scales, View
from deap_csp.constraints.assembly import Assembly, assemble
from deap_csp.constraints.registry import KINDS, find_kind
from deap_csp.evaluation.moves import CULPRIT, LEAP, RECOUNT, SHIFT, count_afresh
from deap_csp.jit.addresses import address_of
from deap_csp.jit.records import record
from deap_csp.jit.references import reference_type
from deap_csp.pulse import paced
from deap_csp.state.evaluator import NO_LEADER, Evaluator
from deap_csp.state.system import System
from deap_csp.state.trail import new_trail

_MOST_RELATIVES = 1000  # looked at to rule out a cycle; beyond them the variable stays free


class _Plan(NamedTuple):
    assembly: Assembly
    leader: Ints
    units: Longs
    cells: int
    hooks: Longs  # filled in by the first evaluator


def new_evaluator(network: NaryNetwork, users_follow: bool) -> Evaluator:
    """Helpers always follow their inputs, and with `users_follow` so do the user's variables."""
    assembly, leader, units, cells, hooks = network.derived(_walking if users_follow else _judging)
    system = assembly.system
    evaluator = Evaluator(
        system=system,
        rows=network.core.arcs.rows,
        trail=new_trail(np.zeros(cells, dtype=np.int64), epochs=1),
        hooks=hooks,
        leader=leader,
        wanted=np.zeros(len(leader), dtype=np.int64),
        queue=np.zeros(1 << len(leader).bit_length(), dtype=np.int32),
        queued=np.zeros(len(leader), dtype=np.bool_),
        units=units,
        weights=1.0 / units,
        violated=np.zeros(len(units), dtype=np.int32),
        place=np.zeros(len(units), dtype=np.int32),
        scratch=assembly.new_scratch(),
        generator=np.zeros(1, dtype=np.int64),
        state=record(head=0, tail=0, total=0, n_violated=0, checks=0, work=0),
    )
    if not hooks[assembly.kinds, RECOUNT].all():
        link(evaluator, assembly.kinds)
    return evaluator


def link(evaluator: Evaluator, kinds: list[int]) -> None:
    """Compile or load what a walk needs of these places in `KINDS`."""
    system, hooks = evaluator.system, evaluator.hooks
    posted = reference_type(evaluator), typeof(system.constraints[0])
    shifted = (*posted, typeof(system.operands[0]), types.int64, types.int64)
    for number in kinds:
        kind = find_kind(KINDS[number])
        hooks[number, SHIFT] = address_of(kind.shift, shifted)
        hooks[number, CULPRIT] = address_of(kind.culprit, posted)
        hooks[number, LEAP] = address_of(kind.leap, posted)
        hooks[number, RECOUNT] = address_of(kind.recount, posted)


def walking_system(network: NaryNetwork) -> tuple[System, Ints]:
    """The constraints as a walk has them, and by variable the one that works it out."""
    plan = network.derived(_walking)
    return plan.assembly.system, plan.leader


def total_violation(network: NaryNetwork, values: Any) -> int:
    """The sum of the violations, which is 0 just for a solution."""
    return violation_and_cost(network, values)[0]


def violation_and_cost(network: NaryNetwork, values: Any) -> tuple[int, int]:
    """The total violation, and the cost if the network is priced."""
    spare: list[Evaluator] = network.derived(_spare_evaluators)  # threads each need their own
    try:
        evaluator = spare.pop()
    except IndexError:
        evaluator = new_evaluator(network, users_follow=False)
    total = count_afresh(evaluator, np.asarray(values, dtype=network.sizes.dtype))
    cost = int(evaluator.trail.cells[len(evaluator.leader) - 1]) if network.is_priced else 0
    spare.append(evaluator)
    return total, cost


def _spare_evaluators(_: NaryNetwork) -> list[Evaluator]:
    return []


def _judging(network: NaryNetwork) -> _Plan:
    core = network.core
    primitives = network.derived(_counted)
    assembly = assemble(primitives, core.n_variables, len(network.intervals))
    constraints, operands = assembly.system.constraints, assembly.system.operands
    leader = np.full(core.n_variables + len(network.intervals), NO_LEADER, dtype=np.int32)
    # A helper first occurs in the constraint that works it out, unless it is an input.
    is_helper = np.arange(len(leader)) >= network.n_variables
    is_helper[list(_inputs_of(network))] = False
    positions = np.flatnonzero(is_helper[operands.variable] & (operands.extent > 1))
    helpers, firsts = np.unique(operands.variable[positions], return_index=True)
    outputs = operands[positions[firsts]]
    leader[helpers], constraints.output[outputs.constraint] = outputs.constraint, outputs.position
    ends = np.cumsum([len(leader) + len(primitives), *(each.tallies for each in assembly.layouts)])
    constraints.cell = ends[:-1]
    units = np.array([layout.unit for layout in assembly.layouts], dtype=np.int64)
    return _Plan(assembly, leader, units, int(ends[-1]), np.zeros((len(KINDS), 4), dtype=np.int64))


def _walking(network: NaryNetwork) -> _Plan:
    """Let each of the user's variables that some constraint determines follow, short of cycles."""
    plan, primitives = network.derived(_judging), network.derived(_counted)
    system, leader = plan.assembly.system, plan.leader.tolist()
    constraints, variables = system.constraints.copy(), system.operands.variable.tolist()
    starts = [*constraints.first.tolist(), len(variables)]
    varies = (system.operands.extent > 1).tolist()

    def scope(number: int) -> list[int]:
        return [variables[at] for at in range(starts[number], starts[number + 1]) if varies[at]]

    def inputs_of(variable: int) -> list[int]:
        own = leader[variable]
        return [] if own == NO_LEADER else [it for it in scope(own) if leader[it] != own]

    def followers_after(variable: int) -> list[int]:
        numbers = watchers[system.first_watch[variable] : system.first_watch[variable + 1]].tolist()
        return [
            it for number in numbers if number != leader[variable] for it in led.get(number, ())
        ]

    def may_cycle(inputs: set[int], outputs: set[int]) -> bool:
        return _may_reach(inputs, outputs, inputs_of) and _may_reach(
            outputs, inputs, followers_after
        )

    watchers, given = system.watches.constraint, _inputs_of(network)
    led = {number: {helper} for helper, number in enumerate(leader) if number != NO_LEADER}
    for number, positions in paced(_candidates(network.core, primitives)):
        start = starts[number]
        places = [start + position for position in positions if varies[start + position]]
        outputs = {variables[place] for place in places}
        is_free = all(leader[variable] == NO_LEADER for variable in outputs)
        if not places or not is_free or outputs & given or constraints.output[number] >= 0:
            continue
        others = set(range(start, starts[number + 1])).difference(places)
        if not may_cycle({variables[place] for place in others if varies[place]}, outputs):
            constraints.output[number], led[number] = places[0] - start, outputs
            for variable in outputs:
                leader[variable] = number
    assembly = plan.assembly._replace(system=system._replace(constraints=constraints))
    return plan._replace(assembly=assembly, leader=np.array(leader, dtype=np.int32))


def _inputs_of(network: NaryNetwork) -> set[int]:
    """As an evaluator numbers them, with the intervals last."""
    return {it if it >= 0 else network.core.n_variables + ~it for it in network.inputs}


def _may_reach(starts: set[int], ends: set[int], after: Callable[[int], list[int]]) -> bool:
    """True also if it is too far to tell."""
    pending, seen = [*starts], set(starts)
    for _ in range(_MOST_RELATIVES):
        if not pending:
            break
        if (variable := pending.pop()) in ends:
            return True
        new = {*after(variable)} - seen
        seen |= new
        pending += new
    return bool(pending)


def _candidates(core: Network, primitives: Sequence[Primitive]) -> Iterator[tuple[int, Any]]:
    known: dict[Any, list[Sequence[int]]] = {}
    for number, (kind, operands, parameters, _, defines, _) in enumerate(primitives):
        if not defines:
            scales = tuple(view.scale for view in operands)
            if (key := (kind, scales, parameters)) not in known:
                given = (core.arcs.rows, parameters) if kind == "edge" else parameters
                known[key] = list(find_kind(kind).outputs(scales, given))
            yield from ((number, positions) for positions in known[key])


def _counted(network: NaryNetwork) -> list[Primitive]:
    """The primitives that are not implied, and one for each edge."""
    core, scales = network.core, Scales()
    views = [
        View(variable, scales.linear(size)) for variable, size in enumerate(core.sizes.tolist())
    ]
    arcs = np.column_stack([core.edge_arc, core.arcs.reverse[core.edge_arc]])
    edges = [
        Primitive("edge", (views[first], views[second]), tuple(first_rows))
        for (first, second), first_rows in zip(
            core.edges.tolist(), core.arcs.first_row[arcs].tolist()
        )
    ]
    return [each for each in network.primitives if not each.is_implied] + edges
