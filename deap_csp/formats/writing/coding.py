"""The integers that stand for the user's values in a file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from typing import Any

import numpy as np

from deap_csp.formats.writing.integer_trees import affine
from deap_csp.model.domain import Domain, EvenDomain
from deap_csp.model.limits import limits
from deap_csp.model.measures import Steps
from deap_csp.model.nodes import Argument, Call, Node
from deap_csp.model.values import coarsened, is_number_type
from deap_csp.pulse import paced

LARGEST = 2**31 - 100  # solvers keep the last few 32-bit integers for "infinite" and "any"


class Coding:
    """An integer for each value: itself if it is one, and the same in every domain.

    The `counted` domains stand apart: their values are evenly spaced, and coded by position.
    """

    def __init__(self, domains: Iterable[Domain]) -> None:
        distinct = list(dict.fromkeys(domains))
        self.counted = {it for it in distinct if _is_counted(it)}
        self.recoded: dict[Domain, Sequence[int]]
        self.recoded = {it: range(len(it)) for it in distinct if it in self.counted}
        distinct = [domain for domain in distinct if domain not in self.counted]
        others = [domain for domain in distinct if not _is_plain(domain)]
        long = [domain for domain in distinct if _is_long(domain)]
        values = paced(chain(*(it for it in distinct if not _is_long(it)))) if others else ()
        self._code_of = {value: int(value) for value in values if _is_whole(value)}
        self._used = set(self._code_of.values())
        self._free = (code for code in _outside(long) if code not in self._used)
        self.recoded.update({domain: list(map(self.code, paced(domain))) for domain in others})

    def code(self, value: Any) -> int:
        """The integer of a value, which need not be in any domain."""
        if (value := coarsened(value)) not in self._code_of:
            is_own = _is_whole(value) and value not in self._used
            self._code_of[value] = int(value) if is_own else next(self._free)
            self._used.add(self._code_of[value])
        return self._code_of[value]

    def codes(self, domain: Domain) -> Sequence[int]:
        """The integer of each value, in the domain's order."""
        if domain in self.recoded:
            return self.recoded[domain]
        if _is_long(domain):
            return range(domain[0], domain[-1] + (step := domain[1] - domain[0]), step)
        return domain.integers.tolist()

    def bounds(self, domain: Domain) -> tuple[int, int]:
        if domain in self.counted:
            return 0, len(domain) - 1
        if domain.is_even and domain not in self.recoded:
            return min(ends := (int(domain[0]), int(domain[-1]))), max(ends)
        codes = np.array(self.recoded[domain]) if domain in self.recoded else domain.integers
        return int(codes.min()), int(codes.max())

    def in_codes(self, node: Node, domains: Sequence[Domain]) -> Node | None:
        """A counted integer, or `Steps` of any counted argument, as a tree on its code."""
        match node:
            case Argument(at) if (domain := domains[at]) in self.counted and domain.is_integer:
                return affine(node, int(domain[1] - domain[0]), int(domain[0]))
            case Call(Steps() as steps, (Argument(at) as argument,)) if domains[at] in self.counted:
                if (measure := domains[at].measure) and (line := steps.line(measure)):
                    return affine(argument, line[0] * measure.steps[1], line[1])
        return None


def _is_whole(value: Any) -> bool:
    kind: type = type(value)
    is_real = is_number_type(kind) and value == value
    return bool(is_real and -LARGEST < value < LARGEST and value == int(value))


def _is_counted(domain: Domain) -> bool:
    """XCSP has no range with a step."""
    if domain.is_integer:
        return _is_even_and_long(domain) and not _is_long(domain)
    return isinstance(domain, EvenDomain)


def _is_even_and_long(domain: Domain) -> bool:
    return len(domain) > max(limits.domain_size, 1) and domain.is_even and domain.is_integer


def _is_plain(domain: Domain) -> bool:
    return _is_long(domain) or (domain.is_integer and magnitude_of(domain) < LARGEST)


def _is_long(domain: Domain) -> bool:
    """Whether it is a run of integers that is written by its ends, whatever their size."""
    return _is_even_and_long(domain) and abs(domain[1] - domain[0]) == 1


def _outside(long: Sequence[Domain]) -> Iterator[int]:
    """Integers that are in none of these domains, on the side where they are smaller."""
    ends = [int(end) for domain in long for end in (domain[0], domain[-1])] or [-1]
    return count(min(ends) - 1, -1) if abs(min(ends)) < abs(max(ends)) else count(max(ends) + 1)


def magnitude_of(domain: Domain) -> int:
    """The furthest from 0 of the values of an integer domain."""
    if domain.is_even and domain:
        return max(abs(int(domain[0])), abs(int(domain[-1])))
    return int(abs(domain.integers).max(initial=0))
