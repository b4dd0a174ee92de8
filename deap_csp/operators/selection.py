"""Selection, which honours `weights`: a compiled tournament, and the roulettes of Kanoh et al."""

from __future__ import annotations

import random
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
from deap import tools

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Floats, Ints, Longs
from deap_csp.errors import InputError
from deap_csp.jit.chance import below, local_generator, new_seed
from deap_csp.jit.decorators import kernel
from deap_csp.operators.genes import BAD_GENES, checked_genes, genes_of, in_range, refuse

merit = attrgetter("fitness.wvalues")
"""The greater, the fitter, as DEAP compares. It spares a Python call for each comparison."""


def selQuickTournament(individuals: Sequence[Any], k: int, tournsize: int) -> list[Any]:
    """As `deap.tools.selTournament`, with the tournaments held in a kernel."""
    if k and (len(individuals) == 0 or tournsize < 1):
        raise InputError("a tournament needs at least one individual")
    try:
        merits = [only for individual in individuals for (only,) in [individual.fitness.wvalues]]
    except ValueError:  # several objectives, or none yet
        return tools.selTournament(individuals, k, tournsize)
    winners = np.empty(k, dtype=np.int64)
    _hold_tournaments(np.array(merits, dtype=np.float64), int(tournsize), winners, new_seed())
    return [individuals[winner] for winner in winners.tolist()]


def selSquareRoulette(individuals: Sequence[Any], k: int, network: AnyNetwork) -> list[Any]:
    """Roulette on F², the plain GA's selection in Kanoh et al., 4.3."""
    return _spin(individuals, k, satisfied_shares(individuals, network) ** 2)


def selDistantRoulette(individuals: Sequence[Any], k: int, network: AnyNetwork) -> list[Any]:
    """The elite, then k - 1 by roulette on F · H / n (Kanoh et al., 3.3 and 3.4).

    The elite is the first of the fittest, and H is the Hamming distance from it.
    """
    if k == 0:
        return []
    shares = satisfied_shares(individuals, network)
    elite = max(individuals, key=merit)
    return [elite, *_spin(individuals, k - 1, shares * distant_shares(individuals, elite, network))]


def satisfied_shares(individuals: Sequence[Any], network: AnyNetwork) -> Floats:
    """F of Kanoh et al., equation 1, where fitness is the number of violated constraints.

    It goes by the first objective. One that is maximised, and positive, is a share of the best.
    """
    if not all(individual.fitness.valid for individual in individuals):
        raise InputError("evaluate the individuals before selecting among them")
    values = np.array([individual.fitness.values[0] for individual in individuals])
    is_maximised = len(values) > 0 and individuals[0].fitness.weights[0] > 0
    if is_maximised and values.max() > 0:
        gains = values - values.min(initial=0)
        return gains / gains.max()
    violations = -values if is_maximised else values
    # A user's own fitness may pass the number of constraints; F must not become negative.
    return 1 - violations / max(network.n_constraints, violations.max(initial=1))


def distant_shares(individuals: Sequence[Any], elite: Any, network: AnyNetwork) -> Floats:
    """H / n of Kanoh et al., equation 2: the share of genes that differ from the elite's."""
    sizes = network.sizes
    centre = checked_genes(elite, sizes)
    distances = [_distance(genes_of(other, sizes), centre, sizes) for other in individuals]
    if BAD_GENES in distances:
        refuse(sizes, *individuals)
    return np.array(distances) / max(1, len(sizes))


def _spin(individuals: Sequence[Any], k: int, weights: Floats) -> list[Any]:
    return random.choices(individuals, weights.tolist() if weights.any() else None, k=k)


@kernel
def _hold_tournaments(merits: Floats, size: int, winners: Longs, seed: int) -> None:
    generator = local_generator(seed)
    for tournament in range(len(winners)):
        winner = below(generator, len(merits))
        for _ in range(size - 1):
            rival = below(generator, len(merits))
            if merits[rival] > merits[winner]:
                winner = rival
        winners[tournament] = winner


@kernel
def _distance(genes: Any, centre: Any, sizes: Ints) -> int:
    if not in_range(genes, sizes):
        return BAD_GENES
    distance = 0
    for position in range(len(sizes)):
        distance += genes[position] != centre[position]
    return distance
