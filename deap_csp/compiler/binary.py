"""From a problem to its binary network. The encodings are imported only where one is needed."""

from __future__ import annotations

import math
from array import array
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.builder import BYTES_PER_EDGE, BYTES_PER_VALUE, NetworkBuilder
from deap_csp.compiler.matrices import Matrices
from deap_csp.compiler.network import Ints, Network
from deap_csp.compiler.tabulation import axes_of, check_calls, listed_pairs, tabulate
from deap_csp.compiler.windows import window_of
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain, DomainPool
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.relations import AllDifferent, Relation, Table
from deap_csp.model.scheduling import Boxes
from deap_csp.model.scoped import Decomposed, OnTerms
from deap_csp.model.sequences import Lex
from deap_csp.model.values import ABSENT, plain
from deap_csp.pulse import paced, pulse

_FEW_CALLS, _LARGE_GRID = 32, 2**18
_BYTES_PER_LISTED_VALUE = 40
_DECOMPOSABLE = (OnTerms, Decomposed, Boxes, Lex)


class Part(NamedTuple):
    """A constraint, or one conjunct of an n-ary one, on numbered variables."""

    origin: int
    relation: Relation
    variables: tuple[int, ...]  # distinct
    axes: tuple[int, ...]  # for each position of the scope, its place in `variables`


class Compiler:
    """Compiles sets of one problem's constraints, and tabulates equal relations only once."""

    def __init__(self, domains: Mapping[Hashable, Domain]) -> None:
        self._names = list(domains)
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._domains = list(domains.values())
        self._pool = DomainPool()
        self._matrices = Matrices()
        self._tabulated: dict[Hashable, Any] = {}

    def compile(self, constraints: Sequence[Constraint]) -> Network:
        builder = self._new_builder()
        pairs, relations, others = self._sort_out(constraints)
        try:
            others = self._after_unary(builder, constraints, others)
        except InputError as error:
            raise constraints[builder.origin].blamed(error) from error.__cause__
        builder.wide = self._wide_variables(builder)
        builder.check_values()
        try:
            if all(builder.domains):
                self._constrain(builder, pairs, relations, others)
        except InputError as error:
            raise constraints[builder.origin].blamed(error) from error.__cause__
        return self._build(builder, [constraint.name for constraint in constraints])

    def _new_builder(self) -> NetworkBuilder:
        return NetworkBuilder(self._names, self._domains, self._matrices)

    def _wide_variables(self, builder: NetworkBuilder) -> set[int]:
        return set()

    def _build(self, builder: NetworkBuilder, constraint_names: list[str]) -> Network:
        return builder.build(constraint_names)

    def _after_unary(
        self, builder: NetworkBuilder, constraints: Sequence[Constraint], parts: list[Part]
    ) -> list[Part]:
        """Unary parts come first, since the others are tabulated on the domains they leave.

        Gives those others. Among them is what is no bound, on a range too long to be listed.
        """
        most, left, put_off = builder.most_listed, [], []
        if max(map(len, {*self._domains}), default=0) > limits.domain_size:
            self._keep_to_tables(builder, constraints)
        for part in paced(parts):
            builder.origin = part.origin
            if len(part.variables) > 1:
                left.append(part)
            elif not self._restrict(builder, part, most):
                put_off.append(part)
        for part in paced(put_off):  # a bound may have come after it
            builder.origin = part.origin
            if not self._restrict(builder, part, most):
                left.append(part)
        return left

    def _keep_to_tables(self, builder: NetworkBuilder, constraints: Sequence[Constraint]) -> None:
        """A range that is too long to be listed keeps the values that a table allows."""
        for constraint in paced(constraints):
            table = constraint.relation
            if type(table) is Table and table.allowed and not table.has_wildcards:
                for name, codes in zip(constraint.scope, table.codes.T):
                    variable = self._numbers.get(name)
                    if variable is not None and builder.size(variable) > limits.domain_size:
                        domain = builder.domains[variable]
                        symbols = map(table.symbols.__getitem__, paced(np.unique(codes).tolist()))
                        kept = sorted({*map(domain.positions.__getitem__, symbols)} - {ABSENT})
                        builder.domains[variable] = self._pool.get([domain[at] for at in kept])

    def _constrain(
        self, builder: NetworkBuilder, pairs: Ints, relations: list[Relation], others: list[Part]
    ) -> None:
        self._join(builder, np.arange(len(self._names)), pairs, relations)
        for part in others:
            builder.origin = part.origin
            self._connect(builder, part)

    def _sort_out(
        self, constraints: Sequence[Constraint]
    ) -> tuple[Ints, list[Relation], list[Part]]:
        """Rows (x, y, relation, origin) for the plain binary constraints, which can be millions;
        the distinct relations that those number; and the parts of all other constraints.
        """
        numbers, pairs = self._numbers, array("i")
        others: list[Part] = []
        distinct: dict[Hashable, tuple[int, Relation]] = {}
        latest, relation_number = None, 0
        for origin, constraint in paced(enumerate(constraints)):
            relation, scope = constraint.relation, constraint.scope
            if len(scope) == 2 and (first := numbers[scope[0]]) != (second := numbers[scope[1]]):
                if relation is not latest:
                    latest = relation
                    relation_number = distinct.setdefault(
                        relation.key(), (len(distinct), relation)
                    )[0]
                pairs.extend((first, second, relation_number, origin))
            else:
                others.extend(self._parts(origin, relation, [numbers[name] for name in scope]))
        relations = [relation for _, relation in distinct.values()]
        return np.frombuffer(pairs, dtype=np.int32).reshape(-1, 4), relations, others

    def _parts(self, origin: int, relation: Relation, scope: list[int]) -> Iterator[Part]:
        if isinstance(relation, Expression) and len(set(scope)) > 2 and self._splits(relation):
            from deap_csp.compiler.encodings.expressions import split_conjunction

            for conjunct, variables in split_conjunction(relation.tree, scope):
                yield Part(origin, conjunct, *axes_of(variables))
        else:
            yield Part(origin, relation, *axes_of(scope))

    def _splits(self, expression: Expression) -> bool:
        from deap_csp.compiler.rewriting.trees import is_conjunction

        return is_conjunction(expression.tree)

    def _restrict(self, builder: NetworkBuilder, part: Part, most: int) -> bool:
        """False if it would have to look at more than `most` values."""
        if not part.variables:
            if not part.relation.holds([]):
                builder.add_contradiction()
            return True
        [variable] = part.variables
        domain = builder.domains[variable]
        key = part.relation.key(), part.axes, domain
        if key not in self._tabulated and (left := window_of(part.relation, domain)) is not None:
            self._tabulated[key] = left if left is domain else self._pool.get(left)
        if key not in self._tabulated:
            if len(domain) > most:
                return False
            builder.check_room(len(domain) * BYTES_PER_VALUE)
            relation = _quick(part.relation, [domain], part.axes)
            kept = [tabulate(relation, [band], part.axes) for band in paced(_bands(domain))]
            left = self._tabulated[key] = self._pool.part(domain, np.concatenate(kept))
            if left is not domain and isinstance(vars(left).get("values"), tuple):
                self._matrices.bytes += len(left) * _BYTES_PER_LISTED_VALUE
        builder.domains[variable] = self._tabulated[key]
        return True

    def _connect(self, builder: NetworkBuilder, part: Part) -> None:
        pulse()
        _, relation, variables, axes = part
        if len(variables) == 2:
            first, second = map(builder.listed, variables)
            matrix = self._matrix(relation, axes, builder.domains[first], builder.domains[second])
            builder.add_edge(first, second, matrix)
        elif isinstance(relation, AllDifferent) and len(variables) == len(axes) > 2:
            self._separate(builder, relation, variables)
        else:
            self._encode(builder, part)

    def _encode(self, builder: NetworkBuilder, part: Part) -> None:
        from deap_csp.compiler.encodings import encode_nary
        from deap_csp.compiler.encodings.decomposition import simpler_relations
        from deap_csp.compiler.encodings.tables import encode_grid

        _, relation, variables, axes = part
        if len(variables) < 2:  # a piece, which may not shrink a domain: genes index those
            domains = [builder.domains[variable] for variable in variables]
            encode_grid(builder, variables, tabulate(relation, domains, axes))
        elif isinstance(relation, _DECOMPOSABLE):
            whole = [variables[axis] for axis in axes]
            for piece, scope in simpler_relations(builder, relation, whole):
                self._connect(builder, Part(part.origin, piece, *axes_of(scope)))
        elif not isinstance(relation, AllDifferent):
            encode_nary(builder, relation, variables, axes)
        else:
            for axis in {axis for axis, uses in Counter(axes).items() if uses > 1}:
                exempt = [plain(it) in relation.exempt for it in builder.domains[variables[axis]]]
                encode_grid(builder, [variables[axis]], np.array(exempt))
            self._separate(builder, relation, variables)

    def _matrix(
        self, relation: Relation, axes: tuple[int, ...], down: Domain, across: Domain
    ) -> int:
        key = relation.key(), axes, down, across
        matrix = self._tabulated.get(key)
        if matrix is None:
            matrix = self._tabulated[key] = self._new_matrix(relation, axes, down, across)
        return matrix

    def _new_matrix(
        self, relation: Relation, axes: tuple[int, ...], down: Domain, across: Domain
    ) -> int:
        is_large = len(down) * len(across) > _LARGE_GRID
        if is_large and (pairs := listed_pairs(relation, down, across, axes)) is not None:
            return self._matrices.from_pairs(len(down), len(across), *pairs)
        relation = _quick(relation, [down, across], axes)
        check_calls(relation, [down, across])

        def grid_of(start: int, stop: int) -> Any:
            band = down if stop - start == len(down) else down.sliced(slice(start, stop))
            return tabulate(relation, [band, across], axes)

        return self._matrices.from_grid(len(down), len(across), grid_of)

    def _separate(self, builder: NetworkBuilder, relation: Relation, scope: Sequence[int]) -> None:
        """Join every two of the variables by a difference."""
        builder.check_room(len(scope) * (len(scope) - 1) // 2 * BYTES_PER_EDGE)
        columns = np.broadcast_arrays(*np.triu_indices(len(scope), 1), 0, builder.origin)
        pairs = np.stack(columns, axis=1, dtype=np.int32)
        self._join(builder, np.array(scope), pairs, [relation])

    def _join(
        self,
        builder: NetworkBuilder,
        variables: NDArray[Any],
        pairs: Ints,
        relations: list[Relation],
    ) -> None:
        """Add an edge for each row (x, y, relation, origin), where x and y index `variables`."""
        kind_of: dict[Domain, int] = {}
        own = map(builder.domains.__getitem__, variables.tolist())
        kinds = np.array(
            [kind_of.setdefault(domain, len(kind_of)) for domain in own], dtype=np.int64
        )
        first, second, relation, origin = pairs.T
        shapes = np.unique(kinds[first] << 32 | kinds[second], return_inverse=True)[1]
        _, examples, alike = np.unique(
            shapes << 32 | relation, return_index=True, return_inverse=True
        )
        first, second = variables[first], variables[second]
        matrices = np.zeros(len(examples), dtype=np.int32)
        columns = (column[examples].tolist() for column in (origin, relation, first, second))
        for source, number, x, y, place in paced(sorted(zip(*columns, range(len(examples))))):
            builder.origin = source
            down, across = builder.domains[builder.listed(x)], builder.domains[builder.listed(y)]
            matrices[place] = self._matrix(relations[number], (0, 1), down, across)
        builder.add_edges(first, second, matrices[alike], origin)


def _bands(domain: Domain) -> Iterable[Domain]:
    if len(domain) <= _LARGE_GRID:
        return [domain]
    starts = range(0, len(domain), _LARGE_GRID)
    return (domain.sliced(slice(start, start + _LARGE_GRID)) for start in starts)


def _quick(relation: Relation, domains: Sequence[Domain], axes: Sequence[int]) -> Relation:
    if not isinstance(relation, _DECOMPOSABLE) or math.prod(map(len, domains)) <= _FEW_CALLS:
        return relation
    from deap_csp.compiler.encodings.decomposition import as_expression

    return as_expression(relation, [domains[axis] for axis in axes])
