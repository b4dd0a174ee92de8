"""Terms whose values are listed one by one: the user's own, whatever they are."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.flattening.posting import Poster
from deap_csp.compiler.primitives import Rows
from deap_csp.compiler.rewriting.times import evaluate_over
from deap_csp.compiler.tabulation import distinct_values, spread
from deap_csp.compiler.views import BeyondKernels, View
from deap_csp.errors import InputError
from deap_csp.model.arithmetic import Column, evaluate
from deap_csp.model.domain import Domain
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Argument, Node, call
from deap_csp.model.values import is_number_type, whole_numbers
from deap_csp.pulse import paced

NO_VARIABLE = 0  # a listing of one value may name any variable


class NotNumeric(BeyondKernels):
    """A term's values are not numbers."""


class Values:
    """What a term is for each index of a variable. Where it has no value, another stands in."""

    def __init__(self, column: Column) -> None:
        self.column = column

    def __len__(self) -> int:
        return len(self.column.values)

    @cached_property
    def defined(self) -> NDArray[np.bool_]:
        return spread(self.column.defined, (len(self),))

    @cached_property
    def is_total(self) -> bool:
        return bool(self.defined.all())

    @cached_property
    def objects(self) -> NDArray[Any]:
        values = self.column.values
        if self.is_total:
            return values
        stand_in = values[self.defined][:1] if self.defined.any() else np.zeros(1, dtype=np.int64)
        return np.where(self.defined, values, stand_in)

    @cached_property
    def integers(self) -> tuple[NDArray[Any], int] | None:
        """Numerators and their one denominator, if all are numbers."""
        if self.objects.dtype != object:
            return self.objects, 1
        try:
            [numerators], denominator = whole_numbers(self.objects)
        except InputError:
            return None
        return np.array(numerators, object), denominator

    @cached_property
    def domain(self) -> Domain:
        return Domain(tuple(self.objects.tolist()))


class _OwnValues(Values):
    """Those of a variable itself, which are listed only when nothing else will do."""

    def __init__(self, domain: Domain) -> None:
        self.domain, self.is_total = domain, True

    def __len__(self) -> int:
        return len(self.domain)

    @cached_property
    def column(self) -> Column:  # type: ignore[override]
        return Column.over(self.domain)

    @cached_property
    def integers(self) -> tuple[NDArray[Any], int] | None:
        if not all(map(is_number_type, map(type, self.domain.samples))):
            return None
        if self.domain.is_integer or (measure := self.domain.measure) is None:
            return super().integers
        [[origin, grain]], unit = whole_numbers([measure.origin, measure.grain])
        line = call("add", call("mul", Argument(0), grain), origin)
        return evaluate(line, {0: Column.of(measure.step_array)}).values, unit


class Listing(NamedTuple):
    variable: int
    values: Values


class Columns:
    def __init__(self, poster: Poster) -> None:
        self._poster = poster
        self._known: dict[Hashable, Any] = {}

    def of_variable(self, variable: int) -> Listing:
        domain = self._poster.builder.domains[self._poster.builder.listed(variable)]
        if domain not in self._known:
            self._known[domain] = _OwnValues(domain)
        return Listing(variable, self._known[domain])

    def of_view(self, view: View, denominator: int = 1) -> Listing:
        if (key := (view.scale, denominator)) not in self._known:
            values: Any = view.scale.values
            if denominator > 1:
                values = np.array([Fraction(each, denominator) for each in paced(values.tolist())])
            self._known[key] = Values(Column.of(values))
        return Listing(view.variable, self._known[key])

    def of_symbols(self, view: View, symbols: Sequence[Any]) -> Listing:
        """`symbols[view]`, for a listed view."""
        chosen = tuple(symbols[code] for code in view.scale.values.tolist())
        return Listing(view.variable, Values(Column.over(Domain(chosen))))

    def apply(self, tree: Node, arguments: Sequence[Listing], apart: bool = False) -> Listing:
        """`tree` on these arguments, through a helper if it depends on more than one variable.

        With `apart`, always through one, whose values are then distinct.
        """
        variables = list(dict.fromkeys(each.variable for each in arguments if len(each.values) > 1))
        shape = tuple(
            (variables.index(each.variable) if len(each.values) > 1 else 0, each.values)
            for each in arguments
        )
        needs_helper = apart or len(variables) > 1
        if (key := (tree, shape, needs_helper)) not in self._known:
            sizes = tuple(map(self._poster.builder.size, variables)) or (1,)
            column = self._over_grid(tree, shape, sizes)
            self._known[key] = self._compressed(column, sizes) if needs_helper else Values(column)
        if not needs_helper:
            return Listing(variables[0] if variables else NO_VARIABLE, self._known[key])
        values, rows = self._known[key]
        if len(values) == 1:
            return Listing(self._poster.builder.add_helper(1) if apart else NO_VARIABLE, values)
        return Listing(self._poster.function_of(variables, rows), values)

    def _over_grid(
        self, tree: Node, arguments: Sequence[tuple[int, Values]], sizes: tuple[int, ...]
    ) -> Column:
        cells = math.prod(sizes)
        limits.check("predicate_calls", cells, f"a term would be worked out {cells:,} times")
        if len(sizes) > 1:  # on one variable it is a view, and needs no table
            self._poster.check_table(cells, sizes)
        if all(isinstance(values, _OwnValues) for _, values in arguments):
            domains = [values.domain for _, values in arguments]
            result = evaluate_over(tree, domains, [axis for axis, _ in arguments])
        else:
            columns = (
                values.column._replace(defined=values.is_total or values.defined).along(
                    axis, len(sizes)
                )
                for axis, values in arguments
            )
            result = evaluate(tree, dict(enumerate(columns)))
        flat, defined = (spread(each, sizes).ravel() for each in (result.values, result.defined))
        return result._replace(values=flat, defined=bool(defined.all()) or defined)

    def _compressed(self, column: Column, sizes: tuple[int, ...]) -> tuple[Values, Rows]:
        whole = Values(column)
        ranks = np.where(whole.defined, distinct_values(whole.objects)[1], -1)
        _, examples, results = np.unique(ranks, return_index=True, return_inverse=True)
        self._poster.check_table(len(results), [*sizes, len(examples)])
        inputs = np.indices(sizes).reshape(len(sizes), -1)
        kept = column._replace(values=column.values[examples], defined=whole.defined[examples])
        return Values(kept), Rows(np.column_stack([*inputs, results]).astype(np.int32))

    def coded(
        self, listings: Sequence[Listing], key: Callable[[Any], Hashable], ordered: bool = False
    ) -> tuple[list[View], list[Any]]:
        """Views that give values with one `key` one number; and a value for each number."""
        kinds = tuple(dict.fromkeys(listing.values for listing in listings))
        if (known := (kinds, key, ordered)) not in self._known:
            keys_of = {kind: list(map(key, paced(kind.domain))) for kind in kinds}
            symbol_of: dict[Hashable, Any] = {}
            for kind in paced(kinds[::-1]):
                symbol_of.update(zip(keys_of[kind], kind.domain))
            try:
                keys = sorted(symbol_of) if ordered else list(symbol_of)  # type: ignore[type-var]
            except TypeError as error:
                raise BeyondKernels(f"its values have no order ({error})") from None
            code_of = {each: code for code, each in enumerate(keys)}
            codes = (np.array([code_of[each] for each in keys_of[kind]]) for kind in paced(kinds))
            scales = dict(zip(kinds, map(self._poster.scales.of, codes)))
            self._known[known] = scales, [symbol_of[each] for each in keys]
        scale_of, symbols = self._known[known]
        return [View(variable, scale_of[values]) for variable, values in listings], symbols
