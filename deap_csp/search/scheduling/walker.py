"""All that the kernels of one search on a schedule share."""

from __future__ import annotations

from typing import Any, NamedTuple

from deap_csp.compiler.network import Arcs, Flags, Floats, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline
from deap_csp.search.scheduling.decoder import Plan, copy_cells
from deap_csp.search.scheduling.pricing import Inputs
from deap_csp.search.scheduling.tables import Tables
from deap_csp.search.scheduling.timelines import Timelines
from deap_csp.state.evaluator import Evaluator


class Targets(NamedTuple):
    """What moves choose among."""

    first: int  # the places in an order that may change are from this to `end`
    end: int
    jobs: Longs  # by task
    choices: Longs  # the variables that are searched, but for those of one value
    owners: Longs  # by variable: the task that it settles or whose mode it is, or NOBODY
    is_choice: Flags  # by variable: whether it is searched
    may_be_open: Flags  # by variable: whether only its task's end depends on it
    ties: Arcs  # the network's, with its `extents`; those between two choices are kept by each move
    dear: Longs  # the tasks that cost more if they start later
    waiting: Longs  # those that may gain by a wait
    cheapest: Longs  # by task: the first of its cheapest starts, or FAR if nothing reads its start


class Walker(NamedTuple):
    tables: Tables
    backward: Tables
    inputs: Inputs
    targets: Targets
    lines: Timelines
    evaluator: Evaluator
    current: Plan
    trial: Plan
    best: Plan
    mirrored: Plan
    marks: Longs  # by task or by variable: the last stamp that it got
    scratch: Longs
    shares: Floats  # by kind of move, added up
    gains: Floats  # [kind of move, gain or work]
    generator: Longs
    state: Any


@inline
def draw(walker: Walker, bound: int) -> int:
    return below(walker.generator, bound)


@inline
def any_of(walker: Walker, items: Longs) -> int:
    return items[at(draw(walker, len(items)))]


@inline
def new_stamp(walker: Walker) -> int:
    walker.state.stamp += 1
    return walker.state.stamp


@inline
def keep_if_best(walker: Walker, violation: int, cost: float) -> None:
    """The trial plan."""
    state = walker.state
    if (violation, cost) < (state.best_violation, state.best_cost):
        copy_cells(walker.trial.cells, walker.best.cells, len(walker.best.cells))
        state.best_violation, state.best_cost = violation, cost
