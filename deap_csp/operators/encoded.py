"""Operators that are binary by definition, on a network with n-ary constraints.

An individual has genes for the user's variables alone. Such an operator works out those of the
encoding's helpers, does its work on the binary form, and drops them again.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.errors import InputError
from deap_csp.jit.bits import lowest_bit, popcount, row_start
from deap_csp.jit.decorators import inline, kernel
from deap_csp.operators.costs import UNASSIGNED
from deap_csp.operators.genes import checked_genes, store
from deap_csp.operators.individual import Genes, Individual
from deap_csp.state.domains import all_values, word_starts


def on_edges(
    operator: Callable[..., Any], individuals: Sequence[Genes], network: AnyNetwork, **settings: Any
) -> Any:
    """Vary `individuals` in place with an operator that needs the binary form, and return them."""
    wholes = [extended(individual, network) for individual in individuals]
    operator(*wholes, network=network.binary, **settings)
    return tuple(store(own, cut(whole, network)) for own, whole in zip(individuals, wholes))


def cut(values: Genes, network: AnyNetwork) -> Individual:
    """The genes of `network`, from a value vector of its binary form."""
    return Individual(values[: network.n_variables])


def extended(individual: Genes, network: AnyNetwork) -> Individual:
    """The checked value vector on the binary form. It violates no edge if it is a solution.

    Each helper takes the value that the others imply, passing over those that contradict.
    """
    genes, binary = checked_genes(individual, network.sizes), network.binary
    if binary is network:
        return genes
    start, first_word, full = binary.derived(_before_any_gene)
    values = start.copy()
    values[: len(genes)] = genes
    binary.checks += _work_out(binary.arcs, values, first_word, full.copy(), np.empty_like(values))
    return Individual(values.tobytes())


def _before_any_gene(binary: Network) -> tuple[Ints, Ints, Longs]:
    """The values that are known, and a bitset of the values of each variable."""
    if binary.has_empty_domain:
        raise InputError("the problem has no solution: its constraints leave a variable no value")
    start = np.where(binary.sizes == 1, 0, UNASSIGNED).astype(np.int32)
    return start, binary.derived(word_starts), binary.derived(all_values)


@kernel
def _work_out(arcs: Arcs, values: Ints, first_word: Ints, left: Longs, queue: Ints) -> int:
    """Forward checking that never fails. Returns the checks, one for each row that it reads."""
    head = tail = checks = undecided = 0
    for variable in range(len(values)):
        if values[variable] != UNASSIGNED:
            queue[tail] = variable
            tail += 1
    while head < len(values):
        if head == tail:  # only a broken constraint leaves a helper a choice
            while values[undecided] != UNASSIGNED:
                undecided += 1
            values[undecided] = _first_value(left, first_word[undecided])
            queue[tail] = undecided
            tail += 1
        variable = queue[head]
        head += 1
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            helper = arcs.target[arc]
            if values[helper] == UNASSIGNED:
                checks += 1
                row = row_start(arcs, arc, values[variable])
                if _narrow(left, first_word[helper], arcs.rows, row, arcs.words[helper]) == 1:
                    values[helper] = _first_value(left, first_word[helper])
                    queue[tail] = helper
                    tail += 1
    return checks


@inline
def _narrow(left: Longs, start: int, rows: Longs, row: int, words: int) -> int:
    """Keep the values that are in the row, unless none is. Returns how many are."""
    count = 0
    for word in range(words):
        count += popcount(left[start + word] & rows[row + word])
    if count:
        for word in range(words):
            left[start + word] &= rows[row + word]
    return count


@inline
def _first_value(left: Longs, start: int) -> int:
    word = 0
    while left[start + word] == 0:
        word += 1
    return 64 * word + lowest_bit(left[start + word])
