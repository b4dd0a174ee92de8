"""The restarting search on a wide network, whose runs take turns among styles."""

from __future__ import annotations

import math

from deap_csp.analysis.roles import Anatomy
from deap_csp.compiler.network import Ints
from deap_csp.compiler.wide import AnyNetwork, WideNetwork
from deap_csp.run.budget import Budget
from deap_csp.search.mac.ordering import recount_degrees
from deap_csp.search.mac.restarts import HOPELESS, RestartingMac, Techniques
from deap_csp.search.mac.strategies import Style, adopt, satisfying_styles

_LAST_CONFLICT_RUNS = 300
_NEAR = 2e10  # work left, from which a style is worth most of the turns


class VaryingMac(RestartingMac):
    """Nogoods and weights carry over from each run to all later ones."""

    def __init__(self, network: AnyNetwork, techniques: Techniques | None = None) -> None:
        super().__init__(network, techniques)
        self.styles = satisfying_styles()
        self._style: Style | None = None

    def _prepare_search(self, budget: Budget) -> None:
        super()._prepare_search(budget)
        self.styles = [style for style in self.styles if self._suits(style)]
        self._take_up(self.styles[0])

    def _suits(self, style: Style) -> bool:
        network = self.whole
        assert isinstance(network, WideNetwork)
        if style.focus is None:
            return True
        # An easy problem should not wait for an analysis that is seldom of use to it.
        is_worth_asking = network.is_priced or any(it.kind == "order" for it in network.primitives)
        return is_worth_asking and len(network.derived(Anatomy).shortlists[style.focus]) > 0

    def _begin_run(self) -> None:
        style, state = self._style, self.tree.branch.state
        assert style is not None
        self.root_values[:] = self.tree.domains.bits
        explored, spent = min(1.0, max(float(state.explored), 1e-200)), self.work - self._run_start
        style.work_left = spent * (1 - explored) / explored
        prover = min(self.styles, key=lambda each: each.work_left)
        self.work_left = prover.work_left
        # A tree that can be finished wants long runs. In one that cannot, only luck helps.
        is_prover = style is prover
        style.run_length *= 1.3 if is_prover and style.work_left < 100 * HOPELESS else 1.1
        share = style.share if not is_prover else 12 if style.work_left < _NEAR else 3
        style.work += spent / share
        self._run_start, state.explored, state.share = self.work, 0.0, 1.0
        self._runs += 1
        self._take_up(min(self.styles, key=lambda each: each.work))

    def _take_up(self, style: Style) -> None:
        self._style, state = style, self.tree.branch.state
        adopt(
            self, style, self._guide() if self._use.value_guide else None, self._use.refined_weights
        )
        recount_degrees(self.network, self.tree.scores)
        is_short = style.order == "weights" and style.run_length < _LAST_CONFLICT_RUNS
        state.last_conflict = self._use.last_conflict and is_short
        if self._use.restarts:
            state.restart_at = state.failures + math.ceil(style.run_length)

    def _guide(self) -> Ints:
        is_advised = self.advised_values is not None and self._runs % 2
        return self.advised_values if is_advised else self.tree.branch.deepest  # type: ignore[return-value]
