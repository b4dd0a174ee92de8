"""A digest of what a `Problem` says, from its statement alone: the same in every process."""

from __future__ import annotations

import hashlib
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cached_property, partial
from itertools import product
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.model.arithmetic import value_of
from deap_csp.model.domain import Domain
from deap_csp.model.functions import Applied
from deap_csp.model.nodes import Argument, Call, Constant, arguments_of
from deap_csp.model.predicate import Predicate
from deap_csp.model.problem import Problem
from deap_csp.model.relations import Relation
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.plan import Plan
from deap_csp.model.scoped import OnTerms
from deap_csp.model.sequences import Regular
from deap_csp.study.running.first_digest import first_digest, is_cheap
from deap_csp.study.running.identity import DIGITS, code_parts, digest_of, plain

_MOST_ANSWERS = 2**16
_SAMPLED_ANSWERS = 1000
_SAMPLED_PLANS = 16


def problem_digest(problem: Problem) -> str:
    """A digest of the variables, domains, constraints, wishes and objective."""
    return (is_cheap(problem) and first_digest(problem)) or _Statement(problem).digest()


class _SomePlans:
    """Stands for the domain of routes, which cannot be listed."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet, self._plans = fleet, dict[int, Plan]()

    def __len__(self) -> int:
        return _SAMPLED_PLANS

    def __getitem__(self, seed: int) -> Plan:
        if seed not in self._plans:
            fleet, chance = self._fleet, random.Random(seed)
            routes: list[list[int]] = [[] for _ in fleet.vehicles]
            for stop in chance.sample(range(len(fleet.stops)), len(fleet.stops)):
                chance.choice(routes).append(stop)
            self._plans[seed] = fleet.plan_of(fleet.values_of(routes))
        return self._plans[seed]


class _Statement:
    """Walks any relation by its attributes, so that a new kind needs no line here."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._nameless: dict[Any, int] = {}  # values whose repr is only an address
        self._answers: dict[Any, str] = {}
        self._domains: list[Domain] = []  # of the scope at hand

    def digest(self) -> str:
        problem = self._problem
        shared = {
            domain: self._of(domain.values) for domain in dict.fromkeys(problem.domains.values())
        }
        parts = [self._of([(name, shared[domain]) for name, domain in problem.domains.items()])]
        domains: dict[Any, Any] = dict(problem.domains)
        domains.update((it._fleet, _SomePlans(it._fleet)) for it in problem.routes.values())
        for constraint in (*problem.constraints, *problem.wishes):
            self._domains = [domains[name] for name in constraint.scope]
            stated = _attributes(constraint)
            del stated["name"]
            if not (constraint.weight is not None and constraint.priority):
                del stated["priority"]  # as before there were any
            parts.append(self._of(stated))
        for priority, objective in sorted(problem._objectives.items()):
            parts += [self._of(priority)] if priority else []
            self._domains = [domains[name] for name in objective.scope]
            parts.append(self._of([objective.sense, objective.scope, objective.term]))
            # It may be a long simulation, so it is not called.
            parts.append(self._of(plain(_code_and_data(objective.function))))
        return digest_of(parts)

    def _of(self, thing: Any) -> str:
        content, pending = hashlib.sha256(), [thing]
        while pending:  # a term may be deeper than Python's stack
            item = pending.pop()
            is_leaf = type(item) in (int, str, Argument)
            head, parts = (item, ()) if is_leaf else self._opened(item)
            content.update(ascii((head, len(parts))).encode())
            pending += parts
        return content.hexdigest()[:DIGITS]

    def _opened(self, thing: Any) -> tuple[Any, Sequence[Any]]:
        """What a thing is, and its parts."""
        kind = type(thing).__name__
        if isinstance(thing, Call) and isinstance(thing.operator, Applied):
            return self._answers_of(thing), thing.operands
        if isinstance(thing, OnTerms) and _is_code(thing.relation):
            return self._answers_of(thing), thing.operands
        if _is_code(thing):
            return self._answers_of(thing), ()
        if isinstance(thing, Regular):  # its sequences may have been sets
            return kind, [frozenset(thing.transitions), thing.start, frozenset(thing.accept)]
        if isinstance(thing, Constant):
            return kind, [thing.value]
        if isinstance(thing, np.ndarray) and thing.dtype.kind in "iub":
            return (thing.shape, hashlib.sha256(thing.astype("<i8").tobytes()).hexdigest()), ()
        if isinstance(thing, (list, tuple)):
            return "sequence", thing
        if isinstance(thing, (set, frozenset)):
            return sorted(map(self._of, thing)), ()
        if isinstance(thing, Mapping):
            return sorted((self._of(key), self._of(item)) for key, item in thing.items()), ()
        if _is_ours(thing) and (attributes := _attributes(getattr(thing, "_as_stated", thing))):
            return (kind, *attributes), list(attributes.values())
        if type(thing).__repr__ is object.__repr__ and not _is_ours(thing):
            key = thing if thing.__hash__ else id(thing)
            return (kind, self._nameless.setdefault(key, len(self._nameless))), ()
        return (kind, plain(thing)), ()

    def _answers_of(self, code: Any) -> str:
        """A function may read anything, so only its answers tell whether it has changed."""
        ask: Callable[[Any], Any]
        key: Any
        if isinstance(code, Call):
            key, function, ask = code, code.operator.function, partial(value_of, code)
            places = sorted(set(arguments_of(code)))
        else:
            relation = code.relation if isinstance(code, OnTerms) else code
            key, function, ask = code.key(), getattr(relation, "function", None), code.holds
            places = list(range(len(self._domains)))
        domains = [self._domains[place] for place in places]
        if (key := (key, *domains)) not in self._answers:
            rows: Iterable[Sequence[Any]]
            besides = None
            is_on_routes = _SomePlans in map(type, domains)
            if is_on_routes or math.prod(map(len, domains)) > _MOST_ANSWERS:
                count = _SAMPLED_PLANS if is_on_routes else _SAMPLED_ANSWERS
                choice = random.Random(0).choice
                rows = ([choice(domain) for domain in domains] for _ in range(count))
                besides = plain(_code_and_data(function))
            else:
                rows = product(*domains)
            self._answers[key] = self._of([besides, *self._asked(ask, places, rows)])
        return self._answers[key]

    def _asked(
        self, ask: Callable[[Any], Any], places: list[int], rows: Iterable[Sequence[Any]]
    ) -> Iterator[Any]:
        values: list[Any] = [None] * len(self._domains)
        for row in rows:
            for place, value in zip(places, row):
                values[place] = value
            try:
                answer = ask(values)
            except InputError:  # left for the runs to report
                answer = "raises"
            yield int(answer) if type(answer) is bool else answer


def _is_ours(thing: Any) -> bool:
    return type(thing).__module__.startswith("deap_csp.")


def _is_code(thing: Any) -> bool:
    return isinstance(thing, Predicate) or (isinstance(thing, Relation) and not _is_ours(thing))


def _attributes(thing: Any) -> dict[str, Any]:
    """What was stated. A default is left out, so that a field added later changes no digest."""
    if is_dataclass(thing):
        stated = ((field, getattr(thing, field.name)) for field in fields(thing) if field.compare)
        return {
            field.name: value
            for field, value in stated
            if type(value) is not type(field.default) or value != field.default
        }
    return {
        name: value
        for name, value in sorted(getattr(thing, "__dict__", {}).items())
        if name[0] != "_" and not isinstance(getattr(type(thing), name, None), cached_property)
    }


def _code_and_data(function: Any) -> Any:
    """A function's instructions and the values that it names, for what a sample may miss."""
    if isinstance(function, partial):
        return _code_and_data(function.func), function.args, function.keywords
    if isinstance(function, MethodType):
        return _code_and_data(function.__func__), getattr(function.__self__, "__dict__", None)
    if not isinstance(function, FunctionType):
        call = function.__call__ if callable(function) else None
        return _code_and_data(call) if isinstance(call, MethodType) else None
    named = [function.__globals__.get(name) for name in function.__code__.co_names]
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    values = [getattr(value, "__code__", value) for value in (function, *named, *enclosed)]
    values = [value.__name__ if isinstance(value, ModuleType) else value for value in values]
    return list(map(code_parts, values)), function.__defaults__, function.__kwdefaults__
