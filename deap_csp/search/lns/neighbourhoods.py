"""Which variables to keep next. It learns the basis, the destroy operator and the size."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.roles import Roles
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints
from deap_csp.jit.chance import new_seed
from deap_csp.run.bandit import Bandit
from deap_csp.search.lns import destroy
from deap_csp.search.lns.tuning import Tuning


class Neighbourhood(NamedTuple):
    basis: int
    operator: Any
    freed: Flags  # by unit of the basis
    kept: Ints


class Neighbourhoods:
    def __init__(self, priced: NaryNetwork) -> None:
        self.roles: Roles = priced.derived(Roles)
        self.chance, self._listed = np.random.default_rng(new_seed()), priced.core.n_variables
        bases = [*range(len(self.roles.bases))]
        self._bases = Bandit(bases)
        self._operators = {basis: Bandit(destroy.OPERATORS) for basis in bases}
        self._sizes: dict[Any, float] = defaultdict(lambda: Tuning.FIRST_SIZE)

    def around(self, values: Ints) -> Neighbourhood:
        basis = self._bases.choose()
        operator = self._operators[basis].choose()
        units, size = self.roles.bases[basis].units, self._sizes[basis, operator]
        wanted = min(len(units), 2 + int(size * len(units) * self.chance.uniform(*Tuning.SPREAD)))
        freed = operator(destroy.Request(self.roles, units, values, wanted, self.chance))
        return Neighbourhood(basis, operator, freed, self.kept(basis, freed))

    def learn(self, tried: Neighbourhood, is_exhausted: bool, gain: float, work: int) -> None:
        basis, operator, freed, _ = tried
        size = self._sizes[basis, operator] * (Tuning.LARGER if is_exhausted else Tuning.SMALLER)
        self._sizes[basis, operator] = min(1.0, max(0.5 / len(freed), size))
        self._bases.learn(basis, gain, work)
        self._operators[basis].learn(operator, gain, work)

    def kept(self, basis: int, freed: Flags) -> Ints:
        roles = self.roles
        units, is_time = roles.bases[basis]
        if is_time is None:
            return units[~freed]
        is_kept = np.zeros(self._listed, dtype=np.bool_)
        is_kept[units[freed]] = True
        undone = roles.choices[is_kept[roles.choice_inputs]]
        is_kept[units], is_kept[roles.choices], is_kept[undone] = ~freed & ~is_time, True, False
        return np.flatnonzero(is_kept).astype(np.int32)
