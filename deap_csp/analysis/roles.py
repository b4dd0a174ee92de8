"""What the variables of an n-ary network are for, as far as its constraints and names show."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from deap_csp.analysis.prices import prices_of
from deap_csp.analysis.structure import symbols_of
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Floats, Ints, Longs
from deap_csp.compiler.primitives import Primitive
from deap_csp.evaluation.evaluators import walking_system
from deap_csp.pulse import paced
from deap_csp.state.domains import WIDE, unless_wide
from deap_csp.state.evaluator import NO_LEADER

_NUMERIC_KINDS = {"sum", "maximum", "product", "quotient", "lex"}
_NUMERIC_KINDS |= {"order", "cumulative", "boxes", "machine", "breaks"}
_FEW_VALUES, _FEW_INPUTS, _SMALLEST_ARRAY, _MOST_ARRAYS = 20, 8, 4, 3


class Graph(NamedTuple):
    """Variables, with the intervals last, and the constraints on them, edges included."""

    first_member: Ints  # by constraint
    members: Ints
    first_use: Ints  # by variable
    uses: Ints


class Basis(NamedTuple):
    """Variables that settle much of a solution. A neighbourhood frees some, and keeps the rest."""

    units: Ints  # of the user's
    never_kept: Flags | None = None  # by unit: times, for which only their order is kept


class Roles:
    def __init__(self, network: NaryNetwork) -> None:
        users = network.n_variables
        self._network = network
        varies = network.sizes > 1
        self.bounding = _bounding(network)
        inputs = varies & (walking_system(network)[1][:users] == NO_LEADER) & ~self.bounding
        starts = [use.start.variable for resource in network.resources for use in resource.uses]
        self.is_time = inputs & (_is_numeric(network) | np.isin(np.arange(users), starts))
        self.choices, self.choice_inputs = _choices_on(network, self.is_time)
        """Pairs of a helper with two values, such as the order of two tasks, and an input of it."""

        masks = [inputs, *_arrays_of(network, varies)] if inputs.any() else [varies]
        distinct = {mask.tobytes(): mask for mask in masks}.values()
        self.bases = [Basis(np.flatnonzero(mask).astype(np.int32)) for mask in distinct]
        if len(self.choices):
            units = self.bases[0].units
            self.bases.insert(0, Basis(units, self.is_time[units]))

    @property
    def graph(self) -> Graph:
        return self._network.derived(_graph_of)

    def numbers(self, variables: Ints, values: Ints) -> Floats:
        """For each variable, its value as a number: its own, or one that equal values share."""
        numbers, first = self._network.derived(_numbers_of)
        starts, indices = first[variables], values[variables]
        if not self._network.core.wide:
            return numbers[starts + indices]
        found, is_listed = indices.astype(np.float64), starts != WIDE
        found[is_listed] = numbers[(starts + indices)[is_listed]]
        return found


def _graph_of(network: NaryNetwork) -> Graph:
    listed = network.core.n_variables
    scopes = [scope for each in paced(network.primitives) for scope in _scopes_of(each)]
    sizes = np.array([*map(len, scopes), *[2] * network.core.n_edges], dtype=np.int64)
    flat = np.array([variable for scope in scopes for variable in scope], dtype=np.int64)
    members = np.concatenate([np.where(flat < 0, listed + ~flat, flat), network.core.edges.ravel()])
    order = np.argsort(members, kind="stable")
    first_use = np.searchsorted(members[order], np.arange(listed + len(network.intervals) + 1))
    owners = np.repeat(np.arange(len(sizes)), sizes)[order]
    parts = np.concatenate([[0], np.cumsum(sizes)]), members, first_use, owners
    return Graph(*(part.astype(np.int32) for part in parts))


def _scopes_of(primitive: Primitive) -> list[list[int]]:
    views = primitive.operands
    if primitive.kind == "costs":
        return [[views[place].variable for place in scope] for scope in primitive.parameters.scopes]
    variables = dict.fromkeys(view.variable for view in views if not view.is_constant)
    return [] if primitive.is_implied else [list(variables)]


def _bounding(network: NaryNetwork) -> Flags:
    """The few variables that the cost is made of, such as a makespan. Others bound them."""
    users, bounding = network.n_variables, np.zeros(network.n_variables, dtype=np.bool_)
    prices = network.derived(prices_of) if network.is_priced else ()
    priced = [variable for variable in prices if 0 <= variable < users]
    terms = [view.variable for view in network.primitives[-1].operands] if priced else []
    own = [variable for variable in terms if variable in priced[: users // 5]]
    bounding[own] = len(terms) - 2 <= users // 5
    return bounding


def _is_numeric(network: NaryNetwork) -> Flags:
    """Variables with many values, of which constraints ask only how high or low they are."""
    is_compared = np.zeros(network.core.n_variables, dtype=np.bool_)
    is_listed = is_compared.copy()
    for each in paced(network.primitives):
        for variable, scale in () if each.is_implied else each.operands:
            if variable >= 0 and scale.size > _FEW_VALUES:
                is_plain = each.kind in _NUMERIC_KINDS and scale.step != 0
                (is_compared if is_plain else is_listed)[variable] = True
    return (is_compared & ~is_listed)[: network.n_variables]


def _choices_on(network: NaryNetwork, is_time: Flags) -> tuple[Ints, Ints]:
    users, pairs = network.n_variables, []
    inputs_of: dict[int, set[int]] = {}
    for each in paced(network.primitives) if is_time.any() else ():
        if each.defines and len(each.operands) <= _FEW_INPUTS:
            variables = {view.variable for view in each.operands if not view.is_constant}
            new = [it for it in variables if not 0 <= it < users and it not in inputs_of]
            if len(new) == 1:
                inputs = {
                    it for other in variables - {*new} for it in inputs_of.get(other, [other])
                }
                inputs_of[new[0]] = inputs
                is_choice = new[0] >= 0 and network.core.sizes[new[0]] == 2
                if is_choice and is_time[list(inputs)].sum() > 1:
                    pairs += [(new[0], variable) for variable in inputs]
    columns = np.array(pairs, dtype=np.int32).reshape(-1, 2).T
    return columns[0], columns[1]


def _arrays_of(network: NaryNetwork, varies: Flags) -> list[Flags]:
    """Variables that are named alike. A model often has one array, and others that follow it."""
    arrays: dict[Hashable, list[int]] = {}
    for variable in paced(np.flatnonzero(varies).tolist()):
        arrays.setdefault(_stem(network.names[variable]), []).append(variable)
    large = [members for members in arrays.values() if len(members) >= _SMALLEST_ARRAY]
    everything = np.arange(len(varies))
    return [np.isin(everything, members) for members in large[:_MOST_ARRAYS]]


def _stem(name: Hashable) -> Hashable:
    if isinstance(name, str):
        return re.split(r"[\[\d]", name, maxsplit=1)[0]
    return tuple(map(type, name)) if isinstance(name, tuple) else type(name)


def _numbers_of(network: NaryNetwork) -> tuple[Floats, Longs]:
    domains = list(dict.fromkeys(network.domains))
    is_listed = not network.core.wide
    if is_listed and all(it.is_integer and it.integers.dtype != object for it in domains):
        starts = dict(zip(domains, np.cumsum([0, *map(len, domains)]).tolist()))
        numbers = np.concatenate([domain.integers for domain in domains])
        return numbers.astype(np.float64), np.array([starts[it] for it in network.domains])
    symbols = network.core.derived(symbols_of)
    return symbols.numbers.astype(np.float64), unless_wide(
        symbols.first[symbols.kind], network.core
    )
