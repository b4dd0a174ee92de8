"""The part that all toolboxes share."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from deap import base, tools

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.fitness import decode, evalViolations, expressValues
from deap_csp.operators.individual import Genes, clone
from deap_csp.operators.selection import selQuickTournament
from deap_csp.operators.variation import cxUniformGenes, initGenes, mutUniformGenes


def base_toolbox(
    network: AnyNetwork,
    individual: Callable[[], Genes],
    express: Callable[[Genes], Genes],
    tournament_size: int = 2,
) -> base.Toolbox:
    """All but `evaluate`, `mate` and `mutate`. `express` gives an individual's value vector."""
    toolbox = base.Toolbox()
    toolbox.register("clone", clone)
    register_partial(toolbox, "individual", individual)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    register_partial(toolbox, "express", express)
    toolbox.register("decode", decode, network=network, express=toolbox.express)
    toolbox.register("select", selQuickTournament, tournsize=tournament_size)
    return toolbox


def value_toolbox(
    network: AnyNetwork, gene_mutation_rate: float | None = None, tournament_size: int = 2
) -> base.Toolbox:
    """A whole toolbox on value vectors, with blind operators. The default rate is 1/n."""
    sizes = network.sizes
    if gene_mutation_rate is None:
        gene_mutation_rate = 1 / max(1, len(sizes))
    express = partial(expressValues, network=network)
    toolbox = base_toolbox(network, partial(initGenes, sizes), express, tournament_size)
    toolbox.register("evaluate", evalViolations, network=network)
    toolbox.register("mate", cxUniformGenes, sizes=sizes)
    toolbox.register("mutate", mutUniformGenes, sizes=sizes, indpb=gene_mutation_rate)
    return toolbox


def register_partial(toolbox: base.Toolbox, alias: str, function: Any, **keywords: Any) -> None:
    """As `toolbox.register`, but with a partial's arguments left where `decorate` finds them."""
    if isinstance(function, partial):
        toolbox.register(alias, function.func, *function.args, **{**function.keywords, **keywords})
    else:
        toolbox.register(alias, function, **keywords)
