"""A number for each distinct value of many domains."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from deap_csp.model.domain import Domain
from deap_csp.model.measures import MOST_STEPS, common_grain
from deap_csp.pulse import paced

_FEW_VALUES = 4096


def value_numbers(domains: Sequence[Domain]) -> NDArray[np.int32]:
    """The numbers, from 0, of the values of each domain in turn. One number means one value.

    A few values are numbered as they appear. Many that have measures are numbered by rank, and
    apart from those in a domain without one.
    """
    ends = np.cumsum([0, *map(len, domains)])
    numbers = np.empty(ends[-1], dtype=np.int32)
    shares = {it: numbers[start:stop] for it, start, stop in zip(domains, ends, ends[1:])}
    kinds: dict[Hashable, list[Domain]] = {}
    for domain in paced(domains):
        measure = len(numbers) > _FEW_VALUES and len(domain.samples) == 1 and domain.measure
        kinds.setdefault(measure.kind if measure else None, []).append(domain)
    used = 0
    for kind, alike in kinds.items():
        own = {domain: shares[domain] for domain in alike}
        used += (kind is not None and _by_rank(own, used)) or _as_they_appear(own, used)
    return numbers


def _as_they_appear(shares: dict[Domain, NDArray[np.int32]], first: int) -> int:
    number_of: dict[Hashable, int] = {}
    for domain, share in shares.items():
        share[:] = [number_of.setdefault(it, first + len(number_of)) for it in paced(domain)]
    return len(number_of)


def _by_rank(shares: dict[Domain, NDArray[np.int32]], first: int) -> int:
    """How many numbers it gave out: none if the values do not lie close on one grid."""
    measures = [measure for domain in shares if (measure := domain.measure)]
    origin = min(it.origin for it in measures)
    grain = common_grain([amount for it in measures for amount in (it.grain, it.origin - origin)])
    lines = [(it, it.grain // grain, (it.origin - origin) // grain) for it in measures]
    ends = [by * end + offset for it, by, offset in paced(lines) for end in it.bounds]
    least, span = min(ends), max(ends) - min(ends) + 1
    largest = max(abs(number) for _, by, offset in lines for number in (by, offset, least))
    if span > 16 * sum(map(len, shares)) or largest >= MOST_STEPS:
        return 0
    ranks = np.zeros(span, dtype=np.int32)
    for measure, factor, offset in paced(lines):
        ranks[factor * measure.step_array + (offset - least)] = 1
    np.cumsum(ranks, out=ranks)
    for share, (measure, factor, offset) in paced(zip(shares.values(), lines)):
        share[:] = ranks[factor * measure.step_array + (offset - least)] + (first - 1)
    return int(ranks[-1])
