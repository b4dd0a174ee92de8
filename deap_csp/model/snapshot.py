"""All that a problem's network depends on, to tell whether it must be compiled again."""

from __future__ import annotations

from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import astuple
from datetime import date, time, timedelta
from enum import Enum
from functools import partial
from operator import attrgetter
from types import (
    BuiltinFunctionType,
    FunctionType,
    MethodType,
    MethodWrapperType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

import numpy as np

from deap_csp.model.closures import names_in, outer_variables
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.model.limits import limits
from deap_csp.model.measures import reading
from deap_csp.model.objective import Objective
from deap_csp.model.relations import Relation
from deap_csp.model.values import TOLD_BY_EQUALITY, Identity, likeness
from deap_csp.pulse import paced

# Their functions depend on their arguments alone, but for those in _OUTSIDE.
_PURE_MODULES = {
    *("builtins", "math", "cmath", "operator", "_operator", "itertools", "functools", "_functools"),
    *("string", "fractions", "datetime", "collections", "enum", "abc", "numpy"),
}
_OUTSIDE = {
    *("eval", "exec", "globals", "open", "input", "__import__", "__globals__", "now", "today"),
    *("utcnow", "random", "load", "loadtxt", "genfromtxt", "fromfile", "memmap"),
}
_CLASS_BOOKKEEPING = {
    *("__dict__", "__weakref__", "__annotations__", "__repr__", "__slotnames__", "_abc_impl"),
    *("__dataclass_fields__", "__dataclass_params__"),
}


class Snapshot:
    """The constraints, and a record of all that their relations and the domains can reach."""

    def __init__(
        self,
        domains: Mapping[Hashable, Domain],
        constraints: Sequence[Constraint],
        objectives: Mapping[int, Objective],
    ) -> None:
        fields = "name", "scope", "priority", "weight", "relation"
        *others, relations = (list(map(attrgetter(field), constraints)) for field in fields)
        kinds = {*map(type, others[-1])}  # of the weights: 2 and 2.0 are reported apart
        self._outline = len(domains), astuple(limits), others, kinds, relations, dict(objectives)
        roots: list[Any] = [  # numbers and times never change
            it.values for it in dict.fromkeys(domains.values()) if not all(map(reading, it.samples))
        ]
        roots += dict(zip(map(id, relations), relations)).values()
        roots += [objective.term for objective in objectives.values()]
        try:
            self._record: list[Any] | None = _record(roots)
        except _Opaque:
            self._record = None

    def is_surely(self, other: Snapshot | None) -> bool:
        """Whether it is certain that nothing has changed since `other`."""
        if other is None or self._record is None:
            return False
        return self._outline == other._outline and self._record == other._record


class _Opaque(Exception):
    """Something may change without our seeing it."""


def _record(pending: list[Any]) -> list[Any]:
    """A flat description of some objects and of all that they hold, equal only if those are."""
    record: list[Any] = []
    met: dict[int, tuple[int, Any]] = {}  # holding each object keeps its id its own
    for _ in paced(iter(pending.__len__, 0)):  # until none is left
        thing = pending.pop()
        kind = type(thing)
        if kind in TOLD_BY_EQUALITY or kind is Identity:
            record += kind, thing
        elif id(thing) in met:
            record.append(met[id(thing)][0])
        else:
            met[id(thing)] = len(met), thing
            mark, held = _opened(thing)
            parts = tuple(held)
            kinds = {*map(type, parts)}
            if len(kinds) == 1 and kinds <= TOLD_BY_EQUALITY:
                record += kind, mark, kinds, parts
            else:
                record += kind, mark, len(parts)
                pending += parts
    return record


def _opened(thing: Any) -> tuple[Any, Iterable[Any]]:
    """What tells an object from others of its type, and the objects that it holds."""
    kind = type(thing)
    if kind in (list, tuple, set, frozenset, deque):
        return None, thing
    if kind is np.ndarray:
        if thing.dtype.hasobject:
            return thing.shape, thing.ravel().tolist()
        return (thing.dtype, thing.shape, hash(thing.tobytes())), ()
    if isinstance(thing, Relation) and kind.__module__.startswith("deap_csp."):
        return None, thing.contents()
    if kind in (dict, OrderedDict, Counter, defaultdict):
        return None, (list(thing), list(thing.values()), getattr(thing, "default_factory", None))
    if kind is FunctionType:
        return _opened_function(thing)
    if kind is partial:
        return None, (thing.func, thing.args, thing.keywords)
    if kind is MethodType:
        return None, (thing.__func__, thing.__self__)
    if kind in (BuiltinFunctionType, MethodWrapperType) and thing.__name__ not in _OUTSIDE:
        return thing.__qualname__, [thing.__self__]
    if kind is ModuleType and thing.__name__ in _PURE_MODULES:
        return Identity(thing), ()
    if kind in (property, staticmethod, classmethod):
        return None, [thing.fget if kind is property else thing.__func__]
    if isinstance(thing, type):
        return _opened_class(thing)
    if isinstance(thing, tuple) and hasattr(thing, "_fields"):
        methods = [it for it in vars(kind).values() if isinstance(it, (FunctionType, property))]
        return None, (*thing, *methods, getattr(thing, "__dict__", None), kind.__bases__)
    if kind is np.ufunc and getattr(np, thing.__name__, None) is thing:
        return Identity(thing), ()
    if type(mark := likeness(thing)) is not Identity or isinstance(thing, (date, time, timedelta)):
        return mark, ()
    if isinstance(thing, Enum):
        return mark, [thing.value, *(it for name, it in vars(thing).items() if name[0] != "_")]
    if hasattr(thing, "__dict__") and (kind is SimpleNamespace or _is_plain_class(kind)):
        return mark, (vars(thing), kind)
    raise _Opaque


def _opened_function(function: FunctionType) -> tuple[Any, Iterable[Any]]:
    names = names_in(function.__code__)
    if names.imports or not names.all.isdisjoint(_OUTSIDE):
        raise _Opaque
    outer = outer_variables(function)
    own = function.__defaults__, function.__kwdefaults__, function.__dict__ or None
    return (function.__code__, *outer), (*own, *(value for _, value in outer.values()))


def _opened_class(kind: type) -> tuple[Any, Iterable[Any]]:
    if kind.__module__ in _PURE_MODULES or kind is SimpleNamespace:
        return Identity(kind), ()
    if issubclass(kind, Enum):
        return Identity(kind), list(kind)
    members = {name: it for name, it in vars(kind).items() if name not in _CLASS_BOOKKEEPING}
    return Identity(kind), (members, kind.__bases__)


def _is_plain_class(kind: type) -> bool:
    """Whether its instances keep all they have in `__dict__`. Slots and C are found out later."""
    return all(base.__module__ not in _PURE_MODULES for base in kind.__mro__[:-1])
