"""From a problem to edges where those suit it, and to native constraints elsewhere."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from deap_csp.compiler.binary import Compiler, Part
from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.callbacks import CallBudget, calls_python
from deap_csp.compiler.horizons import has_resources
from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.network import Flags, Ints, Network
from deap_csp.compiler.views import BeyondKernels, Scales
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.relations import AllDifferent, Linear, Relation, Table
from deap_csp.model.routes.constraint import Paths
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.scheduling import Load
from deap_csp.model.scoped import Decomposed, OnTerms
from deap_csp.model.xcsp3.counting import LoadWithEnds
from deap_csp.model.xcsp3.orders import DifferentLists
from deap_csp.pulse import paced

if TYPE_CHECKING:
    from deap_csp.compiler.flattening.posting import Poster
    from deap_csp.compiler.flattening.statements import Statements

_MOST_IN_CLIQUE = 64  # as many as the filter of cliques takes
# Cells of arithmetic on two variables that are always tabulated; and the most, of one relation
# and of all, in a problem that is otherwise binary.
_SMALL_PAIR, _LARGEST_PAIR, _ALL_PAIRS = 2**12, 2**20, 2**25
_CALLED_PAIR, _LISTED_PAIR = 2**6, 2**26
WIDE_FROM, WIDE_HORIZON = 2**14, 100_000
"""A longer range is wide, if it can be. A schedule gains more from the gaps in a bitset."""
_SLOW_CELL = 32  # a cell of the user's own objects counts as so many of integers


class NativeCompiler(Compiler):
    """A binary problem gets the same network as from `Compiler`."""

    _builder: NetworkBuilder | None

    def __init__(self, domains: Mapping[Hashable, Domain], is_schedule: bool = False) -> None:
        """`is_schedule` is for a problem with resources beyond the constraints that it is given."""
        super().__init__(domains)
        self._is_part_of_schedule, self._lists_ranges = is_schedule, False

    def compile(self, constraints: Sequence[Constraint]) -> AnyNetwork:  # type: ignore[override]
        try:
            return self._listing_if_need_be(partial(self._compile, constraints))
        except BeyondKernels as refusal:
            # The encodings work with integers of any size, as long as there are few of them.
            try:
                self._builder = None
                return self._encoder(constraints)()
            except InputError:
                raise refusal from None

    def _listing_if_need_be(self, work: Callable[[], AnyNetwork]) -> AnyNetwork:
        """A table holds what arithmetic on bounds may not, such as a high power."""
        try:
            return work()
        except BeyondKernels as refusal:
            if self._lists_ranges or self._builder is None or not self._builder.wide:
                raise
            try:
                self._lists_ranges = True
                return work()
            except InputError:
                raise refusal from None
            finally:
                self._lists_ranges = False

    def _compile(self, constraints: Sequence[Constraint]) -> AnyNetwork:
        self._poster: Poster | None = None
        self._is_schedule = self._is_part_of_schedule or has_resources(constraints)
        self._constraints, self._calls = constraints, CallBudget()
        self._fleets = {
            origin: constraint.relation.fleet
            for origin, constraint in paced(enumerate(constraints if self._is_schedule else ()))
            if type(constraint.relation) is Paths
        }
        self._on_routes: list[int] = []
        core = super().compile(constraints)
        if self._poster is None or not self._poster.primitives:
            return NaryNetwork(core, [], [], self._encoder(constraints)) if core.wide else core
        primitives, intervals = [*self._poster.primitives], [*self._poster.intervals]
        resources = [*self._poster.resources]
        return NaryNetwork(
            core, primitives, intervals, self._encoder(constraints), resources=resources
        )

    def _new_builder(self) -> NetworkBuilder:
        builder = super()._new_builder()
        self._builder, builder.is_schedule = builder, self._is_schedule
        return builder

    def _wide_variables(self, builder: NetworkBuilder) -> set[int]:
        most = min(WIDE_HORIZON if self._is_schedule else WIDE_FROM, limits.domain_size)
        long = {it for it in {*builder.domains} if len(it) > max(most, 1) and it.is_even}
        if not long or self._lists_ranges:
            return set()
        return {at for at, it in enumerate(builder.domains[: len(self._names)]) if it in long}

    def _build(self, builder: NetworkBuilder, constraint_names: list[str]) -> Network:
        return builder.build(constraint_names, self._poster.primitives if self._poster else ())

    def _encoder(self, constraints: Sequence[Constraint]) -> Callable[[], Network]:
        if self._fleets:
            return partial(_refuse_routes, next(iter(self._fleets.values())).name)
        encoder = Compiler(dict(zip(self._names, self._domains)))
        return partial(encoder.compile, [_copy(constraint) for constraint in constraints])

    def _sort_out(
        self, constraints: Sequence[Constraint]
    ) -> tuple[Ints, list[Relation], list[Part]]:
        """Those with terms of routes are set apart, since they can never be tabulated."""
        if self._fleets:
            constraints, nothing = list(constraints), Constraint("", (), Expression(1))
            for origin, constraint in paced(enumerate(constraints)):
                if origin in self._fleets:
                    constraints[origin] = nothing
                elif Fleet in map(type, constraint.scope):
                    constraints[origin] = nothing
                    self._on_routes.append(origin)
        return super()._sort_out(constraints)

    def _splits(self, expression: Expression) -> bool:
        return not isinstance(expression, DifferentLists) and super()._splits(expression)

    def _constrain(
        self, builder: NetworkBuilder, pairs: Ints, relations: list[Relation], others: list[Part]
    ) -> None:
        called: list[Part] = []
        if self._is_schedule:
            pairs, others, called = self._set_apart_calls(builder, pairs, relations, others)
        is_nary = bool(called or self._fleets or builder.wide) or not all(
            _is_binary(builder, part) for part in others
        )
        is_large = _large_pairs(builder, pairs, relations, is_nary)
        if not (is_nary or is_large.any()):
            super()._constrain(builder, pairs, relations, others)
            return
        # Imported here, since a binary problem has no use for them.
        from deap_csp.compiler.flattening.cardinalities import post_cardinalities
        from deap_csp.compiler.flattening.statements import Statements

        self._poster = poster = self._new_poster(builder)
        statements = Statements(poster)
        if self._fleets:
            self._post_routes(poster, statements)
        self._join(builder, np.arange(len(self._names)), pairs[~is_large], relations)
        for part in paced(others):
            builder.origin = part.origin
            if len(part.variables) == 2 and not isinstance(part.relation, _ARITHMETIC):
                self._connect(builder, part)
            else:
                statements.post(part.relation, part.variables, part.axes)
        for first, second, number, builder.origin in paced(pairs[is_large].tolist()):
            statements.post(relations[number], (first, second), (0, 1))
        for builder.origin, relation, variables, axes in paced(called):
            statements.post_called(
                relation, variables, axes, str(self._constraints[builder.origin])
            )
        poster.finish()
        post_cardinalities(poster)

    def _new_poster(self, builder: NetworkBuilder) -> Poster:
        from deap_csp.compiler.flattening.posting import Poster

        return Poster(builder, Scales())

    def _post_routes(self, poster: Poster, statements: Statements) -> None:
        from deap_csp.compiler.flattening.fleets import Fleets

        poster.fleets = fleets = Fleets(poster)
        for poster.builder.origin, fleet in self._fleets.items():
            fleets.add(fleet, self._numbers)
            self._numbers[fleet] = fleets.placeholder
        for origin in paced(self._on_routes):
            poster.builder.origin, constraint = origin, self._constraints[origin]
            statements.post_on_routes(constraint, [self._numbers[it] for it in constraint.scope])

    def _set_apart_calls(
        self, builder: NetworkBuilder, pairs: Ints, relations: list[Relation], others: list[Part]
    ) -> tuple[Ints, list[Part], list[Part]]:
        """The pairs and the other parts that remain, and those whose functions get no table."""

        def is_called(part: Part) -> bool:
            domains = [builder.domains[part.variables[axis]] for axis in part.axes]
            return len(part.variables) > 1 and not self._calls.admits(part.relation, domains)

        has_function = np.array([*map(calls_python, paced(relations))], dtype=np.bool_)
        kept: list[Part] = []
        called, rows = [], []
        for row in paced(np.flatnonzero(has_function[pairs[:, 2]]).tolist()):
            first, second, number, origin = pairs[row].tolist()
            if is_called(part := Part(origin, relations[number], (first, second), (0, 1))):
                called.append(part)
                rows.append(row)
        for part in paced(others):
            (called if calls_python(part.relation) and is_called(part) else kept).append(part)
        return np.delete(pairs, rows, axis=0), kept, called


_ARITHMETIC = (Expression, Linear, OnTerms, Decomposed)


def _is_binary(builder: NetworkBuilder, part: Part) -> bool:
    if len(part.variables) <= 2:
        return True
    if not isinstance(part.relation, AllDifferent) or len(part.axes) > _MOST_IN_CLIQUE:
        return False
    domains = {builder.domains[variable] for variable in part.variables}  # any two need a matrix
    return sum(map(len, domains)) ** 2 <= _LISTED_PAIR


def _large_pairs(
    builder: NetworkBuilder, pairs: Ints, relations: list[Relation], is_nary: bool
) -> Flags:
    """Which of the binary constraints are better served by a native constraint than by an edge."""
    sizes = np.fromiter(map(len, builder.domains), dtype=np.int64)
    first, second, relation, _ = pairs.T
    most = np.array([_most_cells(each) for each in relations], dtype=np.int64)
    if not len(pairs) or (int(sizes.max()) ** 2 <= most.min() and not builder.wide):
        return np.zeros(len(pairs), dtype=np.bool_)
    sizes = sizes.clip(max=2**31)  # so that two can be multiplied
    cells = sizes[first] * sizes[second]
    is_large = cells > most[relation]
    if builder.wide:
        is_arithmetic = np.array([isinstance(each, _ARITHMETIC) for each in relations])
        is_large |= np.isin(pairs[:, :2], [*builder.wide]).any(axis=1) & is_arithmetic[relation]
        is_large |= np.maximum(sizes[first], sizes[second]) > builder.most_listed
    is_global = np.array([isinstance(each, (OnTerms, Decomposed)) for each in relations])
    if is_nary or not is_large.any() or is_global[relation[is_large]].any():
        return is_large
    is_slow = np.array([not domain.is_integer for domain in builder.domains])
    efforts = cells * np.where(is_slow[first] | is_slow[second], _SLOW_CELL, 1)
    effort = np.unique(np.column_stack([relation, efforts])[is_large], axis=0)[:, 1].sum()
    return is_large & (cells[is_large].max() > _LARGEST_PAIR or effort > _ALL_PAIRS)


def _most_cells(relation: Relation) -> int:
    """Up to which a relation on two variables is surely an edge."""
    if isinstance(relation, Sharing):
        return 0
    if isinstance(relation, AllDifferent):
        return _LISTED_PAIR
    if isinstance(relation, Table):  # if sparse, it is smaller by rows
        return max(_LISTED_PAIR, (4 * len(relation.codes)) ** 2)
    if isinstance(getattr(relation, "relation", relation), (Load, LoadWithEnds)):
        return _CALLED_PAIR  # it is no tree, so each cell would take a call
    return _SMALL_PAIR if isinstance(relation, _ARITHMETIC) else 2**62


def _refuse_routes(name: Hashable) -> Network:
    raise InputError(f"routes {name!r} cannot be stated as constraints on pairs of variables")


def _copy(constraint: Constraint) -> Constraint:
    return Constraint(constraint.name, constraint.scope, constraint.relation)
