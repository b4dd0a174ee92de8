"""Min-sum message passing (TRW-S) proposes a whole labelling from the binary cost tables.

Kolmogorov, "Convergent tree-reweighted message passing for energy minimization". Reinforcement, a
growing bias to each site's last beliefs, forces a decision, as in Braunstein and Zecchina,
"Learning by message passing in networks of discrete synapses".
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.cost_network import CELL, FACTOR, MATRIX, SITE, WIDTH, CostNetwork
from deap_csp.compiler.network import Floats, Ints, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.references import by_reference
from deap_csp.jit.vectors import HALF_LANES, aligned, lower_to


class Messages(NamedTuple):
    net: CostNetwork
    sent: Any  # for each link, an energy for each label of its other site
    first_sent: Longs  # by link
    reverse: Longs  # by link
    received: Any  # by cell: the sum of the messages to it
    biases: Floats  # by cell
    beliefs: Floats  # by label of one site
    outgoing: Any  # likewise
    labels: Ints  # by site: the most believed


def new_messages(net: CostNetwork) -> Messages:
    count, kind = len(net.first_cell) - 1, net.unary.dtype
    own, other = np.repeat(np.arange(count), np.diff(net.first_link)), net.links[:, SITE]
    first_sent = np.cumsum(np.append(0, net.links[:, WIDTH]), dtype=np.int64)
    widest = int(np.diff(net.first_cell).max())
    return Messages(
        net,
        sent=aligned(int(first_sent[-1]), kind),
        first_sent=first_sent,
        reverse=np.searchsorted(own * count + other, other.astype(np.int64) * count + own),
        received=aligned(len(net.unary), kind),
        biases=np.zeros(len(net.unary)),
        beliefs=np.zeros(widest),
        outgoing=aligned(widest, kind),
        labels=np.zeros(count, dtype=np.int32),
    )


def work_of_a_sweep(net: CostNetwork) -> int:
    """At most."""
    heights = np.repeat(np.diff(net.first_cell), np.diff(net.first_link)).astype(np.int64)
    return int((20 + heights * (3 + net.links[:, WIDTH] // HALF_LANES)).sum()) // 2 + len(net.unary)


@kernel
def sweep_messages(state: Messages, noise: Floats, is_forward: bool, reinforcement: float) -> int:
    """Each site in turn tells those that are still to come. Gives the work."""
    messages = by_reference(state)
    net, count, work = messages.net, len(messages.labels), 0
    for turn in range(count):
        site = turn if is_forward else count - 1 - turn
        first, end = net.first_link[site], net.first_link[site + 1]
        middle = first
        while middle < end and net.links[middle, SITE] < site:
            middle += 1
        work += _believe(messages, site, noise, reinforcement)
        share = 1 / max(middle - first, end - middle, 1)
        for link in range(middle, end) if is_forward else range(first, middle):
            work += _send(messages, site, link, share)
    return work


@inline
def _believe(messages: Messages, site: int, noise: Floats, reinforcement: float) -> int:
    net, beliefs, least = messages.net, messages.beliefs, np.inf
    first, width = net.first_cell[site], net.first_cell[site + 1] - net.first_cell[site]
    for label in range(width):
        cell = first + label
        beliefs[label] = np.inf
        if net.unary[cell] != net.closed:
            beliefs[label] = noise[cell] + messages.biases[cell] + net.unary[cell]
            beliefs[label] += messages.received[cell]
        if beliefs[label] < least:
            least, messages.labels[site] = beliefs[label], label
    for label in range(width):
        beliefs[label] -= least
        messages.biases[first + label] = reinforcement * min(beliefs[label], net.penalty)
    return 10 + 2 * width


@inline
def _send(messages: Messages, site: int, link: int, share: float) -> int:
    """Each message is from 0 and below `net.penalty`, and so is the sum of those to a cell."""
    net, sent = messages.net, messages.sent
    outgoing, beliefs = messages.outgoing, messages.beliefs
    height, width = net.first_cell[site + 1] - net.first_cell[site], net.links[link, WIDTH]
    matrix, factor = net.links[link, MATRIX], net.links[link, FACTOR]
    back, own = messages.first_sent[messages.reverse[link]], messages.first_sent[link]
    least, best = np.inf, 0
    for label in range(height):
        if share * beliefs[at(label)] - sent[at(back + label)] < least:
            least, best = share * beliefs[at(label)] - sent[at(back + label)], label
    most, work = 0, 20 + height + width
    for label in range(width):
        outgoing[at(label)] = factor * net.matrices[at(matrix + best * width + label)]
        most = max(most, outgoing[at(label)])
    for label in range(height):
        shift = share * beliefs[at(label)] - sent[at(back + label)] - least
        if shift < most:
            for lane in range(0, width, HALF_LANES):
                row = matrix + label * width + lane
                lower_to(outgoing, lane, net.matrices, row, factor, np.int64(shift))
            work += 2 + width // HALF_LANES
    cell = net.links[link, CELL]
    for label in range(width):
        messages.received[at(cell + label)] += outgoing[at(label)] - sent[at(own + label)]
        sent[at(own + label)] = outgoing[at(label)]
    return work
