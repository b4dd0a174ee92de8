"""Which variables a move may change, and the lines, rows and tours in which they stand.

A *line* is the scope of an n-ary constraint. In an array of variables, the numbers of those on a
line mostly rise by one *stride*. Lines of one stride are a *direction*, and those that meet are a
*row*.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from deap_csp.analysis.structure import symbols_of
from deap_csp.compiler.flattening.posting import span_of
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.constraints.registry import KINDS
from deap_csp.evaluation.evaluators import walking_system
from deap_csp.pulse import paced
from deap_csp.search.local.tuning import Tuning
from deap_csp.state.domains import all_values, unless_wide, word_starts
from deap_csp.state.evaluator import NO_LEADER
from deap_csp.state.system import System

NO_ROW = -1
_NONE, _SEVERAL = -1, -2


class MoveTables(NamedTuple):
    free: Ints  # the variables that are worth moving
    sizes: Ints  # by variable of the user's
    candidates: Longs  # a bitset of the values that a move may choose
    first_word: Ints
    first_symbol: Longs  # by variable: where its domain begins in the next two
    symbols: Ints  # equal values have the same, in whichever domain
    by_symbol: Ints  # the indices of each domain, by rising symbol
    strides: Ints  # by direction; 0 for the last, which has all other lines
    rows: Ints  # [direction, variable]: a number that it shares with its row, or NO_ROW
    members: Ints  # line after line
    ends: Ints  # by place in `members`: where its line starts and ends
    places: Ints  # in `members`, by direction and then by variable
    first_place: Ints
    tours: Ints  # the circuit constraints


def move_tables_of(network: NaryNetwork) -> MoveTables:
    users, (system, leader) = network.n_variables, walking_system(network)
    is_watched = np.diff(system.first_watch)[:users] > 0
    is_free = is_watched & (leader[:users] == NO_LEADER)
    directions = _directions(_lines(system, leader, is_free), np.flatnonzero(is_free).tolist())
    lines = [line for direction in directions.values() for line in direction]
    lengths = np.array([*map(len, lines)], dtype=np.int64)
    members = np.array([variable for line in lines for variable in line], dtype=np.int32)
    ends = np.column_stack([np.cumsum(lengths) - lengths, np.cumsum(lengths)])
    sizes = [sum(map(len, direction)) for direction in directions.values()]
    keys = np.repeat(np.arange(len(sizes)), sizes) * users + members
    places = np.argsort(keys, kind="stable")
    symbols = network.core.derived(symbols_of)
    by_symbol = np.zeros_like(symbols.numbers)
    for kind in np.unique(symbols.kind[:users]):
        own = slice(*symbols.first[kind : kind + 2])
        by_symbol[own] = np.argsort(symbols.numbers[own])
    return MoveTables(
        free=np.flatnonzero(is_free).astype(np.int32),
        sizes=network.sizes,
        candidates=_candidates(network, is_free),
        first_word=unless_wide(network.core.derived(word_starts), network.core),
        first_symbol=unless_wide(symbols.first[symbols.kind[:users]], network.core),
        symbols=symbols.numbers,
        by_symbol=by_symbol,
        strides=np.array([*directions], dtype=np.int32),
        rows=np.array([_rows(each, users) for each in directions.values()], dtype=np.int32),
        members=members,
        ends=np.repeat(ends, lengths, axis=0).astype(np.int32),
        places=places.astype(np.int32),
        first_place=keys[places].searchsorted(np.arange(len(sizes) * users + 1)).astype(np.int32),
        tours=np.flatnonzero(system.constraints.kind == KINDS.index("circuit")).astype(np.int32),
    )


def _lines(system: System, leader: Ints, is_free: Flags) -> list[tuple[int, ...]]:
    """A follower of just one free variable stands for that one."""
    operands = system.operands[system.operands.extent > 1]
    owners, variables = operands.constraint, operands.variable
    source = np.full(len(leader), _NONE)
    source[np.flatnonzero(is_free)] = np.flatnonzero(is_free)
    followers, is_input = np.flatnonzero(leader != NO_LEADER), leader[variables] != owners
    for _ in range(3):
        inputs = np.where(source[variables] < 0, _SEVERAL, source[variables])[is_input]
        least = np.full(len(system.constraints), len(leader))
        most = np.full(len(system.constraints), _NONE)
        np.minimum.at(least, owners[is_input], inputs)
        np.maximum.at(most, owners[is_input], inputs)
        source[followers] = np.where(least == most, most, _SEVERAL)[leader[followers]]
    sources = source[variables]
    starts = owners[sources >= 0].searchsorted(np.arange(len(system.constraints) + 1)).tolist()
    flat = sources[sources >= 0].tolist()
    scopes = (sorted({*flat[start:end]}) for start, end in pairwise(starts) if end - start > 2)
    return [line for line in dict.fromkeys(map(tuple, paced(scopes))) if len(line) > 2]


def _directions(lines: Iterable[Sequence[int]], free: list[int]) -> dict[int, list[Sequence[int]]]:
    """The lines of the commonest strides, and under 0 the rest, with one line of all variables."""
    by_stride: dict[int, list[Sequence[int]]] = {}
    for line in lines:
        [(stride, count)] = Counter(high - low for low, high in pairwise(line)).most_common(1)
        by_stride.setdefault(stride if 2 * count >= len(line) else 0, []).append(line)
    reach = {stride: len({*np.concatenate(own)}) for stride, own in by_stride.items() if stride}
    ranked = sorted(reach, key=lambda stride: -reach[stride])[: Tuning.MOST_STRIDES]
    directions = {it: by_stride.pop(it) for it in ranked if 2 * reach[it] >= len(free)}
    return {**directions, 0: [free, *(line for rest in by_stride.values() for line in rest)]}


def _rows(lines: Iterable[Sequence[int]], users: int) -> list[int]:
    row_of: list[int] = [NO_ROW] * users
    rows: dict[int, list[int]] = {}
    for number, line in enumerate(paced(lines)):
        met = {row_of[variable] for variable in line} - {NO_ROW}
        largest = max(met, key=lambda row: len(rows[row]), default=number)
        joining = [variable for variable in line if row_of[variable] == NO_ROW]
        joining += [variable for row in met - {largest} for variable in rows.pop(row)]
        rows.setdefault(largest, []).extend(joining)
        for variable in joining:
            row_of[variable] = largest
    return row_of


def _candidates(network: NaryNetwork, is_free: Flags) -> Longs:
    """The values of free variables, but for those that alone take a sum out of its range."""
    bits, first_word = network.core.derived(all_values).copy(), network.core.derived(word_starts)
    bits[: first_word[len(is_free)]][~np.repeat(is_free, np.diff(first_word)[: len(is_free)])] = 0
    wide = {*network.core.wide}
    for kind, (*terms, truth), ends, *_ in paced(network.primitives):
        if kind != "sum" or truth.scale.low == 0:
            continue
        (least, most), (low, high) = span_of(terms), ends  # type: ignore[misc]
        for variable, scale in terms:
            is_listed = variable >= 0 and variable not in wide
            if scale.high - scale.low > min(high - least, most - low) and is_listed:
                values = scale.values
                is_out = (values - scale.low > high - least) | (scale.high - values > most - low)
                own = bits[first_word[variable] : first_word[variable + 1]].view(np.uint8)
                own[: (scale.size + 7) // 8] &= ~np.packbits(is_out, bitorder="little")
    return bits
