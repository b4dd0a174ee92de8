"""Joins the counts of different values over one scope, such as the shifts of a day."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.flattening.posting import Poster, span_of
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import Scale, View
from deap_csp.pulse import paced

_FEWEST_TERMS = 8  # a tree tries all that fewer can do, sooner than the flow is compiled
_MOST_TERMS, _MOST_VALUES, _MOST_COUNTS = 2000, 256, 62
_MOST_TRIED = 4  # of the latest groups of a variable


class _Count(NamedTuple):
    members: dict[int, int]  # by variable: a bit for each index that counts
    low: int
    high: int
    origin: int


class _Group:
    def __init__(self) -> None:
        self.counts: list[_Count] = []
        self.taken: dict[int, int] = {}  # as `members`

    def takes(self, count: _Count) -> bool:
        """Scopes differ where a variable lacks a value."""
        shared = count.members.keys() & self.taken.keys()
        is_alike = 2 * len(shared) > min(len(count.members), len(self.taken))
        is_open = is_alike and len(self.counts) < _MOST_COUNTS
        return is_open and not any(count.members[it] & self.taken[it] for it in shared)

    def add(self, count: _Count) -> None:
        self.counts.append(count)
        for variable, members in count.members.items():
            self.taken[variable] = self.taken.get(variable, 0) | members


def post_cardinalities(poster: Poster) -> None:
    """One implied primitive for each group of counts that leave one another little room."""
    groups: list[_Group] = []
    groups_of: defaultdict[int, list[_Group]] = defaultdict(list)
    known: dict[Scale, int] = {}
    for primitive in paced(poster.primitives):
        if (count := _as_count(primitive, known)) is None:
            continue
        variables = [*count.members]
        near = (it for end in (0, -1) for it in groups_of[variables[end]][-_MOST_TRIED:])
        if (group := next((it for it in near if it.takes(count)), None)) is None:
            groups.append(group := _Group())
        for variable in count.members.keys() - group.taken.keys():
            groups_of[variable].append(group)
        group.add(count)
    for group in paced(groups):
        if len(group.counts) > 1 and _is_tight(poster, group):
            _post(poster, group)


def _as_count(primitive: Primitive, known: dict[Scale, int]) -> _Count | None:
    """Of the two sets of values that its terms tell apart, it counts the smaller."""
    if primitive.kind != "sum" or not _FEWEST_TERMS < len(primitive.operands) <= _MOST_TERMS:
        return None
    *terms, literal = primitive.operands
    scales = {scale for _, scale in terms}
    if literal.scale.low != 1 or not 2 < max(scale.size for scale in scales) <= _MOST_VALUES:
        return None
    if any(scale.high - scale.low != 1 for scale in scales) or min(dict(terms)) < 0:
        return None
    for scale in scales - known.keys():
        known[scale] = sum(1 << int(it) for it in np.flatnonzero(scale.values == scale.high))
    (low, high), (least, most) = primitive.parameters, span_of(terms)
    if sum(2 * known[scale].bit_count() - scale.size for _, scale in terms) <= 0:
        members = {variable: known[scale] for variable, scale in terms}
        return _Count(members, low - least, high - least, primitive.origin)
    members = {variable: known[scale] ^ (2**scale.size - 1) for variable, scale in terms}
    return _Count(members, most - high, most - low, primitive.origin)


def _is_tight(poster: Poster, group: _Group) -> bool:
    """Whether the counts ask for half of the variables, or those with no other value for half."""
    size, counts = poster.builder.size, group.counts
    bound = sum(taken.bit_count() == size(it) for it, taken in group.taken.items())
    is_needed = 2 * sum(it.low for it in counts) >= len(group.taken)
    return is_needed or 2 * bound >= sum(it.high for it in counts)


def _post(poster: Poster, group: _Group) -> None:
    """The last class is that of the values that nothing counts."""
    counts, views = group.counts, []
    for variable in paced(group.taken):
        classes = [len(counts)] * poster.builder.size(variable)
        for number, count in enumerate(counts):
            members = count.members.get(variable, 0)
            while members:
                classes[members.bit_length() - 1] = number
                members ^= 1 << members.bit_length() - 1
        views.append(View(variable, poster.scales.of(np.array(classes))))
    ends = (*((it.low, it.high) for it in counts), (0, len(views)))
    poster.builder.origin = counts[0].origin
    poster.add("cardinality", views, ends, is_implied=True)
