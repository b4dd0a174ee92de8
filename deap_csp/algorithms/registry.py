"""Every algorithm by name. A new one is a module with an `Algorithm`, and a line here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Network
from deap_csp.errors import InputError
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance

# name: "module:attribute" in this package, imported on first use
ALGORITHMS = {
    "auto": "default.auto:AUTO",
    "memetic": "default.memetic:MEMETIC",
    "order-ga": "default.order_ga:ORDER_GA",
    "local-search": "default.local_search:LOCAL_SEARCH",
    "mac": "papers.mac:MAC",
    "ga": "papers.ga:GA",
    "gahc": "papers.gahc:GAHC",
    "mchc": "papers.hill_climbing:MCHC",
    "ihc": "papers.hill_climbing:IHC",
    "arc": "papers.riff:ARC",
    "asexual": "papers.riff:ASEXUAL",
    "ga-grasp": "papers.ga_grasp:GA_GRASP",
    "grasp": "papers.grasp:GRASP",
    "reactive-grasp": "papers.grasp:REACTIVE_GRASP",
    "saw": "papers.saw:SAW",
    "glass-box": "papers.glass_box:GLASS_BOX",
    "coevo-mac": "papers.learners.coevolved:COEVO_MAC",
    "rndi-mac": "papers.learners.probing:RNDI_MAC",
    "wndi-mac": "papers.learners.probing:WNDI_MAC",
    "hc-mac": "papers.learners.sampling:HC_MAC",
    "aco-mac": "papers.learners.sampling:ACO_MAC",
    "coevolution": "papers.coevolution_solver:COEVOLUTION",
    "permutation-ga": "papers.permutation_ga:PERMUTATION_GA",
    "breakout": "papers.breakout:BREAKOUT",
}

TAKE_NARY = ("auto", "mac", "local-search", "memetic", "order-ga", "ga", "gahc", "mchc", "ihc")
"""These take every constraint as it is. The others are binary by definition."""
TRY_EVERY_VALUE = ("gahc", "mchc", "ihc")


@dataclass(frozen=True)
class Algorithm:
    """What `solve`, the command line, the studies and the shared tests know of an algorithm."""

    summary: str
    source: str
    parameters: type
    """A frozen dataclass with a default for each field; see `deap_csp.parameters`."""
    run: Callable[..., None]
    """`run(network, parameters, budget)`, with a toolbox as well if the algorithm has one.

    It ends by the budget's `Stop`, or by returning if it gives up. No domain is empty.
    """
    make_toolbox: Callable[..., Any] | None = None
    """`make_toolbox(network, parameters)` gives a `deap.base.Toolbox`."""
    complete: bool = False
    """Whether it can prove that there is no solution."""
    optimises: bool = False
    """Whether it goes on after a first solution, where the budget has a `goal`."""
    has_generations: bool = False
    takes_specialists: bool = False
    """Whether it leaves the fewest colours and a black box to the searches made for them."""
    default_allowance: Allowance = field(default_factory=Allowance)
    """Ends an incomplete algorithm when the user sets no limit that would."""


class Request(NamedTuple):
    """What the user asked `solve` to run."""

    algorithm: str
    parameters: Any
    toolbox: Any
    takes_specialists: bool
    problem: Any = None  # for a search that compiles further networks

    def run(self, budget: Budget) -> None:
        chosen, network = find_algorithm(self.algorithm), budget.network
        if chosen.make_toolbox is None:
            chosen.run(network, self.parameters, budget)
        else:
            toolbox = self.toolbox or chosen.make_toolbox(network, self.parameters)
            chosen.run(network, self.parameters, budget, toolbox)


def binary_form(network: AnyNetwork, user: str) -> Network:
    """The network in edges alone, or a refusal that names `user`, who needs it so."""
    try:
        return network.binary
    except InputError as error:
        able = (it for it in TAKE_NARY if not (network.core.wide and it in TRY_EVERY_VALUE))
        raise InputError(
            f"{error}. {user} needs every constraint encoded as binary ones; "
            f"these algorithms take it as it is: {', '.join(able)}"
        ) from error.__cause__


def find_algorithm(name: str) -> Algorithm:
    """The algorithm of that name."""
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"unknown algorithm {name!r}; choose from {', '.join(ALGORITHMS)}")
    module, attribute = ALGORITHMS[name].split(":")
    return getattr(import_module(f"{__package__}.{module}"), attribute)
