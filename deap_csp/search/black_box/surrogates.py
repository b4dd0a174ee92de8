"""Linear models of what a move does to the cost, so that only promising moves are evaluated.

Each sees other features of an assignment. All are fitted to the moves so far by normalised least
mean squares, and the one that has lately foretold them best is asked.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Floats, Ints
from deap_csp.jit.chance import below, local_generator, new_seed, uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.search.black_box.moves import Space, code_of
from deap_csp.search.black_box.tuning import Tuning

FAMILIES = range(6)
# A variable's value; its place in its domain; the values of two consecutive variables.
VALUES, SLOPES, SEQUENCES = FAMILIES[:3]
# Whether the values of two variables are equal; are consecutive; rise.
GROUPS, CHAINS, ORDERS = FAMILIES[3:]
_FEATURES = 65521  # a prime: further features share weights
_MOST_TOUCHED = 2048
_MOST_MOVES, _MOST_CELLS = 4096, 2**21
_REPLAYS, _RATE, _ERROR_FADING = Tuning.REPLAYS, Tuning.RATE, Tuning.ERROR_FADING
_RIVAL = Tuning.RIVAL


class Fit(NamedTuple):
    weights: Floats  # by family and feature
    errors: Floats  # by family
    parents: Ints  # a ring of the last moves
    children: Ints
    changes: Floats
    amounts: Floats  # by feature: what the move in hand adds to it
    touched: Ints  # how many features the move in hand has, then those
    listed: Floats  # their amounts


class Surrogates:
    def __init__(self, space: Space) -> None:
        count = len(space.sizes)
        moves = max(1, min(_MOST_MOVES, _MOST_CELLS // count))
        self._space, self._learned = space, 0
        self._fit = Fit(
            weights=np.zeros((len(FAMILIES), _FEATURES)),
            errors=np.zeros(len(FAMILIES)),
            parents=np.zeros((moves, count), dtype=space.sizes.dtype),
            children=np.zeros((moves, count), dtype=space.sizes.dtype),
            changes=np.zeros(moves),
            amounts=np.zeros(_FEATURES),
            touched=np.zeros(_MOST_TOUCHED, dtype=np.int32),
            listed=np.zeros(_MOST_TOUCHED),
        )

    def learn(self, parent: Ints, child: Ints, change: float) -> None:
        fit, slot = self._fit, self._learned % len(self._fit.changes)
        fit.parents[slot], fit.children[slot], fit.changes[slot] = parent, child, change
        _train(self._space, fit, self._learned, new_seed())
        self._learned += 1

    def changes(self, parent: Ints, children: Ints) -> Floats:
        """How much more than the parent each row is likely to cost."""
        changes, family = np.zeros(len(children)), int(self._fit.errors.argmin())
        _foretell(self._space, self._fit, family, parent, children, changes)
        return changes


@kernel
def _foretell(
    space: Space, fit: Fit, family: int, parent: Ints, children: Ints, changes: Floats
) -> None:
    for row in range(len(children)):
        _describe(space, fit, family, parent, children[row])
        changes[row] = _settle(fit, family, 0.0, 0.0)


@kernel
def _train(space: Space, fit: Fit, newest: int, seed: int) -> None:
    """On the newest move, and again on older ones, the recent more often."""
    generator, room = local_generator(seed), len(fit.changes)
    known, least = min(newest + 1, room), fit.errors[0]
    for family in range(len(fit.errors)):
        least = min(least, fit.errors[family])
    for family in range(len(fit.errors)):
        replays = _REPLAYS if fit.errors[family] <= _RIVAL * least else _REPLAYS // 4
        for replay in range(1 + replays):
            age = below(generator, known) if replay % 3 else int(known ** uniform(generator)) - 1
            slot = (newest - (age if replay else 0)) % room
            _describe(space, fit, family, fit.parents[slot], fit.children[slot])
            error = abs(fit.changes[slot] - _settle(fit, family, fit.changes[slot], _RATE))
            if replay == 0:
                fit.errors[family] += _ERROR_FADING * (error - fit.errors[family])


@subroutine
def _describe(space: Space, fit: Fit, family: int, parent: Ints, child: Ints) -> None:
    count, width = len(parent), len(space.codes)
    for variable in range(count):
        if parent[variable] == child[variable] or fit.touched[0] >= _MOST_TOUCHED - 1:
            continue
        if family == VALUES:
            _add(fit, variable * width + code_of(space, child, variable), 1.0)
            _add(fit, variable * width + code_of(space, parent, variable), -1.0)
        elif family == SLOPES:
            _add(fit, variable, (child[variable] - parent[variable]) / space.sizes[variable])
        elif family == SEQUENCES:
            for side in range(2):
                other = (variable + (count - 1 if side else 1)) % count
                if side == 0 or parent[other] == child[other]:
                    _add(fit, _pair_of_values(space, child, variable, other), 1.0)
                    _add(fit, _pair_of_values(space, parent, variable, other), -1.0)
        else:
            old, new = code_of(space, parent, variable), code_of(space, child, variable)
            for other in range(count):
                if other > variable or parent[other] == child[other]:
                    sign = 1 if variable < other else -1
                    was = _is_related(family, sign * (code_of(space, parent, other) - old))
                    if was != _is_related(family, sign * (code_of(space, child, other) - new)):
                        _add(fit, _pair(variable, other, count), -1.0 if was else 1.0)


@inline
def _is_related(family: int, gap: int) -> bool:
    return gap > 0 if family == ORDERS else abs(gap) == (family == CHAINS)


@inline
def _pair_of_values(space: Space, values: Ints, one: int, other: int) -> int:
    return _pair(code_of(space, values, one), code_of(space, values, other), len(space.codes))


@inline
def _pair(one: int, other: int, width: int) -> int:
    return min(one, other) * width + max(one, other)


@inline
def _add(fit: Fit, feature: int, amount: float) -> None:
    if fit.touched[0] < _MOST_TOUCHED - 1:
        fit.touched[0] += 1
        fit.touched[fit.touched[0]] = feature % _FEATURES
        fit.amounts[feature % _FEATURES] += amount


@subroutine
def _settle(fit: Fit, family: int, change: float, rate: float) -> float:
    """What the model foretells of the move in hand. It then goes `rate` of the way to `change`."""
    foretold, norm, places = 0.0, 0.0, range(1, fit.touched[0] + 1)
    for place in places:  # a feature that is listed twice gives its amount to the first
        feature = fit.touched[place]
        fit.listed[place], fit.amounts[feature] = fit.amounts[feature], 0.0
        foretold += fit.weights[family, feature] * fit.listed[place]
        norm += fit.listed[place] ** 2
    step = rate * (change - foretold) / norm if norm else 0.0
    for place in places:
        fit.weights[family, fit.touched[place]] += step * fit.listed[place]
    fit.touched[0] = 0
    return foretold
