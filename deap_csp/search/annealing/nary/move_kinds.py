"""The kinds of move that the move tables allow, and how often each is tried."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from deap_csp.jit.records import records
from deap_csp.run.bandit import Bandit
from deap_csp.search.annealing.nary import moves
from deap_csp.search.annealing.nary.ejection_chains import CROSS, GROW, REPAIR
from deap_csp.search.annealing.nary.tuning import Tuning
from deap_csp.search.local.move_tables import MoveTables

# A basic move in a direction, then at most `steps` of a chain `along` one; and its statistics.
_FIELDS = ("basic", "direction", "chain", "along", "steps", "tries", "work", "gain")
_SLOTS = 1024


class MoveKinds:
    """Each gets work by how much it has lately changed the assignment, for its work."""

    def __init__(self, tables: MoveTables) -> None:
        self.records = records(_FIELDS, [(*kind, 0, 0, 0) for kind in _kinds(tables)])
        self.wheel = np.arange(_SLOTS, dtype=np.int32) % np.int32(len(self.records))
        self._counts = self.records.view(np.int64).reshape(-1, len(_FIELDS))[:, -3:]
        self._bandit = Bandit(range(len(self.records)), Tuning.KINDS_EVENLY, Tuning.KINDS_FADING)
        self._tries = self._work = np.zeros(len(self.records))

    def learn(self) -> None:
        for kind, (_, work, gain) in enumerate(self._counts.tolist()):
            self._bandit.observe(kind, gain + 1e-7, work + 100)  # so that an untried one is tried
        self._tries = (1 - Tuning.KINDS_FADING) * self._tries + self._counts[:, 0]
        self._work = (1 - Tuning.KINDS_FADING) * self._work + self._counts[:, 1]
        self._counts[:] = 0
        shares = np.fromiter(self._bandit.shares().values(), float)
        chances = np.cumsum(shares * (self._tries + 1) / (self._work + 100))
        self.wheel[:] = chances.searchsorted((np.arange(_SLOTS) + 0.5) / _SLOTS * chances[-1])


def _kinds(tables: MoveTables) -> Iterator[tuple[int, ...]]:
    directions, strided = range(len(tables.strides)), np.flatnonzero(tables.strides).tolist()
    plain = [(moves.CHANGE, 0), *((moves.SWAP, direction) for direction in directions)]
    if len(tables.tours):
        plain += [(moves.REROUTE, 0), (moves.UNCROSS, 0)]
    for basic, direction in plain:
        for steps in Tuning.REPAIR_CHAINS:
            yield basic, direction, REPAIR, 0, steps
    for along in strided:
        yield moves.CHANGE, 0, GROW, along, Tuning.SHORT_CHAIN
        for direction in strided:
            yield moves.SWAP, direction, GROW, along, Tuning.SHORT_CHAIN
            if direction != along:
                yield moves.SWAP, direction, GROW, along, Tuning.LONG_CHAIN
                yield moves.SWAP, direction, CROSS, along, Tuning.CROSS_CHAIN
    for direction in directions:
        for basic in range(moves.REVERSE, moves.MERGE + 1):
            yield basic, direction, REPAIR, 0, 0
