"""What the local searches share: the assignment, the best so far, the conflicts and the values."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.chance import new_generator
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.jit.sparse_sets import toggle
from deap_csp.state.domains import all_values, unless_wide, word_starts


class Walk(NamedTuple):
    values: Ints
    best: Ints
    moved: Ints  # the variables moved since `best` was saved, while they are few
    conflicting: Ints  # the violated edges or the conflicting variables, in no order
    place: Ints  # by edge or variable: where it is in `conflicting`
    sizes: Ints
    candidates: Longs  # a bitset of the values that a move may choose
    first_word: Ints
    picks: Longs  # by variable: how often it was to blame, which hints at its weight for a tree
    generator: Longs
    state: Any


def new_walk(network: AnyNetwork, items: int) -> Walk:
    variables, core = network.n_variables, network.core
    return Walk(
        values=np.zeros(variables, dtype=network.sizes.dtype),
        best=np.zeros(variables, dtype=network.sizes.dtype),
        moved=np.zeros(variables + 1, dtype=np.int32),
        conflicting=np.zeros(items + 1, dtype=np.int32),
        place=np.zeros(items + 1, dtype=np.int32),
        sizes=network.sizes,
        candidates=core.derived(all_values).copy(),
        first_word=unless_wide(core.derived(word_starts), core),
        picks=np.zeros(core.n_variables, dtype=np.int64),
        generator=new_generator(),
        state=record(
            is_new=True,  # `values` was set from outside, and nothing is derived from it yet
            steps=0,
            n_conflicting=0,
            violations=0,
            fewest=0,
            improved_at=0,
            patience=0,  # how many steps it may go on without a new best
            moved=0,
            checks=0,
            work=0,
        ),
    )


@inline
def begin(walk: Walk, violations: int) -> None:
    """Take the values as they stand for the best so far."""
    state = walk.state
    state.is_new = False
    state.violations = state.fewest = violations
    state.steps = state.improved_at = state.moved = 0
    for variable in range(len(walk.values)):
        walk.best[variable] = walk.values[variable]


@inline
def goes_on(walk: Walk, last_step: int, work_limit: int) -> bool:
    state = walk.state
    in_time = state.steps < min(last_step, state.improved_at + state.patience)
    return in_time and state.violations > 0 and state.work < work_limit


@inline
def set_conflicting(walk: Walk, item: int, joins: bool) -> None:
    state = walk.state
    state.n_conflicting = toggle(walk.conflicting, walk.place, state.n_conflicting, item, joins)


@inline
def end_step(walk: Walk, variable: int) -> None:
    note_move(walk, variable)
    save_if_best(walk)


@inline
def note_move(walk: Walk, variable: int) -> None:
    walk.moved[at(walk.state.moved)] = variable
    walk.state.moved = min(walk.state.moved + 1, len(walk.values))


@inline
def save_if_best(walk: Walk) -> None:
    state = walk.state
    if state.violations < state.fewest:
        save_best(walk)
        state.fewest, state.improved_at = state.violations, state.steps


@inline
def save_best(walk: Walk) -> None:
    """At a cost that follows the moves and not the size."""
    state, count = walk.state, len(walk.values)
    for index in range(state.moved):
        changed = index if state.moved == count else walk.moved[index]
        walk.best[changed] = walk.values[changed]
    state.moved = 0
