"""Objectives are worked out exactly, and reported in the type of number that the user gave."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from deap_csp.errors import InputError
from deap_csp.model.arithmetic import value_of
from deap_csp.model.domain import Domain
from deap_csp.model.functions import Applied, Lookup
from deap_csp.model.measures import Scaling
from deap_csp.model.nodes import CONDITIONS, Argument, Call, Constant, Node
from deap_csp.model.values import exactly, is_integer_type, is_number_type

Rational: TypeAlias = int | Fraction
Number: TypeAlias = Any
"""An int, a float, a Fraction or a Decimal."""

_WIDENING = int, Decimal, Fraction, float
_COUNTS = CONDITIONS | {"distinct"}
_PROBES = 3  # of a function, to see what type it returns


def widest(kinds: Iterable[type]) -> type:
    """The type of a sum of numbers of these types, which may be numpy's. Others do not count."""
    fractional = (it for it in set(kinds) if is_number_type(it) and not is_integer_type(it))
    ours = (next((our for our in _WIDENING if issubclass(it, our)), float) for it in fractional)
    return max(ours, key=_WIDENING.index, default=int)


def kind_of_tree(tree: Node, domains: Sequence[Domain]) -> type:
    """The widest type among the numbers that go into the value of a tree."""
    kinds: set[type] = set()
    pending, seen = [tree], set()
    while pending:
        node = pending.pop()
        source: Any = domains[node.position] if isinstance(node, Argument) else None
        if isinstance(node, Call):
            if isinstance(node.operator, str):
                if node.operator not in _COUNTS:
                    pending += node.operands[node.operator in ("element", "if") :]
                continue
            source = node.operator
        mark = getattr(getattr(source, "function", None), "__code__", source)
        if id(mark) not in seen:
            seen.add(id(mark))
            kinds.update(map(type, _samples(source, node, domains)))
    return widest(kinds)


def _samples(source: Any, node: Node, domains: Sequence[Domain]) -> Iterable[Any]:
    if isinstance(source, Domain) and not source.is_integer:
        yield from source.samples
    elif isinstance(source, Lookup):
        yield from source.entries.values()
    elif isinstance(source, Scaling):
        yield source.sample
    elif isinstance(source, Constant):
        yield source.value
    elif isinstance(source, Applied) and all(domains):
        for probe in range(_PROBES):
            values = [
                it.values[(probe * place - 1) % len(it)] for place, it in enumerate(domains, 1)
            ]
            with suppress(InputError):  # building reports it, unless constraints rule that out
                yield value_of(node, values)


def as_reported(value: Rational, kind: type = int) -> Number:
    """`value` as a number of this type. It is rounded only to a float, and only below 2**53."""
    if kind is Fraction:
        return Fraction(value)
    if kind is Decimal:
        places = range(value.denominator.bit_length())
        place = next((it for it in places if 10**it % value.denominator == 0), None)
        return value if place is None else Decimal(f"{value * 10**place}e-{place}")
    if kind is float or value.denominator > 1:
        with suppress(OverflowError):
            if -(2**53) < value < 2**53 or exactly(float(value)) == value:
                return float(value)
    return int(value) if value.denominator == 1 else value


def negated(number: Number) -> Number:
    """Without the rounding that a minus sign brings to a long Decimal."""
    return number.copy_negate() if isinstance(number, Decimal) else -number
