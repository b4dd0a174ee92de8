"""Individuals that are cheap to copy, and that pickle without `deap.creator`."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, MutableSequence, Sequence
from copy import deepcopy
from typing import Any, TypeAlias

from deap import base

from deap_csp.errors import InputError

Genes: TypeAlias = MutableSequence[int]
"""What operators take: an `Individual`, or a list, array or ndarray made with `deap.creator`."""

_new_array: Any = array.__new__
_new_object = object.__new__


class Fitness(base.Fitness):
    """One objective, minimised. DEAP's own accessors cost more than a compiled evaluation."""

    __slots__ = ("wvalues",)
    weights = (-1.0,)
    wvalues: tuple[float, ...]

    def __init__(self, values: Sequence[float] = ()) -> None:
        self.wvalues = ()
        if len(values):
            self.values = values

    @property
    def values(self) -> Sequence[float]:
        return (self.wvalues[0] / self.weights[0],) if self.wvalues else ()

    @values.setter
    def values(self, values: Sequence[float]) -> None:
        try:
            (value,) = values
            self.wvalues = (value * self.weights[0],)
        except (TypeError, ValueError):
            raise InputError(
                f"a fitness is a tuple of one number, not {values!r}; "
                "for several objectives, make your own individuals with deap.creator"
            ) from None

    @values.deleter
    def values(self) -> None:
        self.wvalues = ()

    def __gt__(self, other: base.Fitness) -> bool:
        return self.wvalues > other.wvalues

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.values,), vars(self) or None


class Individual(array):
    """An array of 32-bit genes with a `fitness`. It can take further attributes."""

    __slots__ = ("__dict__", "_alleles", "fitness")
    fitness: Fitness
    _alleles: object
    _TYPECODE = "i"

    def __new__(cls, genes: Iterable[int] = ()) -> Individual:
        individual = _new_array(cls, cls._TYPECODE, genes)
        individual.fitness, individual._alleles = Fitness(), None
        return individual

    def __copy__(self) -> Individual:
        twin = type(self)(self)
        twin.fitness, twin._alleles = self.fitness, self._alleles
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Individual:
        twin = memo[id(self)] = type(self)(self)
        twin.fitness, twin._alleles = deepcopy(self.fitness, memo), self._alleles
        vars(twin).update(deepcopy(vars(self), memo))
        return twin

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return type(self), (self.tolist(),), (vars(self), {"fitness": self.fitness})

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.tolist()})"


class LongIndividual(Individual):
    """With 64-bit genes, for a problem in which a variable has 2**31 values or more."""

    __slots__ = ()
    _TYPECODE = "q"


def individual_of(values: Any) -> Individual:
    """With a copy of an array of int32 or int64 as its genes."""
    return (Individual if values.itemsize == 4 else LongIndividual)(values.tobytes())


def clone(individual: Any) -> Any:
    """As `copy.deepcopy`, and far quicker for an `Individual` with no further attributes."""
    if type(individual) is Individual and not individual.__dict__:
        original = individual.fitness
        if type(original) is Fitness:
            twin = _new_array(Individual, "i", individual)
            twin.fitness = fitness = _new_object(Fitness)
            fitness.wvalues = original.wvalues
            twin._alleles = individual._alleles
            return twin
    return deepcopy(individual)
