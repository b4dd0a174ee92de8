"""Comparisons and logic as ranges of sums: an `or` says that its literals add up to at least 1."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from deap_csp.compiler.flattening.columns import Listing, NotNumeric
from deap_csp.compiler.flattening.flattener import Flattener
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.posting import Poster, Range, span_of
from deap_csp.compiler.resources import Resource, Use
from deap_csp.compiler.rewriting.trees import ROUTES, by_members, conjuncts_of, in_core
from deap_csp.compiler.views import BeyondKernels, View
from deap_csp.model.arithmetic import truth_of
from deap_csp.model.nodes import COMPARISONS, CONDITIONS, Argument, Call, Node, is_constant
from deap_csp.pulse import paced, paced_if_many, pulse

_INEQUALITIES = ("lt", "le", "ge", "gt")


class Conditions(Flattener):
    def __init__(self, poster: Poster) -> None:
        super().__init__(poster)
        self._literals: dict[Hashable, View] = {}

    def require(self, node: Node) -> None:
        for conjunct in paced(conjuncts_of(node)):
            if not self._require_order(conjunct):
                for test in paced_if_many(self._ranges(conjunct)):
                    self.poster.require(test)

    def require_literals(self, literals: Sequence[View]) -> None:
        for literal in paced_if_many(literals):
            self.poster.require(self._holds(literal))

    def reify(self, node: Node) -> View:
        """Large models are mostly made of `shift == "night"` and `x == y`, so those are kept."""
        if not (isinstance(node, Call) and node.operands and type(node.operands[0]) is Argument):
            return self._new_literal(node)
        variable, rest = self.scope[node.operands[0].position], node.operands[1:]
        if len(rest) == 1 and isinstance(rest[0], Argument):
            key: Hashable = node.operator, variable, self.scope[rest[0].position]
            if key not in self._literals:
                self._literals[key] = self._new_literal(node)
            return self._literals[key]
        domain = self.poster.builder.domains[variable]
        is_long = self.poster.is_long(variable)
        if is_long or domain is ROUTES or not all(map(is_constant, rest)):  # it may be a helper
            return self._new_literal(node)
        if len(domain) == 1:
            holds = truth_of(Call(node.operator, (Argument(0), *rest)), domain.values)
            return self.poster.scales.constant(int(holds))
        if (key := (node.operator, rest, domain)) not in self._literals:
            self._literals[key] = self._new_literal(node)
        return View(variable, self._literals[key].scale)

    def _new_literal(self, node: Node) -> View:
        return self.all_of([self.poster.reify(it) for it in paced_if_many(self._ranges(node))])

    def _ranges(self, node: Node) -> list[Range]:
        """Ranges that are all met just when the node holds."""
        pulse()
        ranges, guards = self.guarded(self._unguarded_ranges, node)
        return ranges + [self._holds(guard) for guard in guards if guard.scale.low == 0]

    def _unguarded_ranges(self, node: Node) -> list[Range]:
        listing = None if self.suits_bounds(node) else self.narrow(node)
        if listing is not None:
            return [self._holds(self.literal_of(listing))]
        assert isinstance(node, Call)
        name, operands = in_core(node)
        algebra = self.algebra
        if name not in CONDITIONS:
            if isinstance(name, str):
                try:
                    return [algebra.compare("ne", self.linear(node))]
                except NotNumeric:
                    pass
            return [self._holds(self.literal_of(self.listing(node)))]
        if name == "and":
            return _joined([test for operand in operands for test in self._ranges(operand)])
        if name == "or":
            return [algebra.compare("gt", LinearExpr.total(self._disjuncts(node, True)))]
        if name == "not":
            inner = self._ranges(operands[0])
            if len(inner) == 1:
                return [inner[0]._replace(inside=not inner[0].inside)]
            literals = LinearExpr.total(map(self.poster.reify, paced_if_many(inner)))
            return [algebra.compare("lt", literals - len(inner))]
        if name in ("iff", "xor"):
            first, *others = (LinearExpr.of(self.reify(it)) for it in paced_if_many(operands))
            for other in paced_if_many(others[:-1]):
                first = algebra.reify("ne", first - other)
            difference = first - others[-1] if others else first
            return [algebra.compare("eq" if name == "iff" else "ne", difference)]
        if name in COMPARISONS:
            return [self._compared(name, *operands)]
        return self._membership(node)

    def _compared(self, operator: str, left: Node, right: Node) -> Range:
        pulse()
        try:
            return self.algebra.compare(operator, self.linear(left) - self.linear(right))
        except NotNumeric:
            one, other = self.comparable([left, right], ordered=operator not in ("eq", "ne"))
            return self.algebra.compare(operator, LinearExpr.of(one) - LinearExpr.of(other))

    def _membership(self, node: Call) -> list[Range]:
        name, (sought, *members) = node
        if all(map(is_constant, members)):
            try:
                tree = Call(name, (Argument(0), *members))
                listing = self.columns.apply(tree, [self.listing(sought)])
                return [self._holds(self.literal_of(listing))]
            except BeyondKernels:
                pass  # too many values to list
        return self._ranges(by_members(node))

    def _disjuncts(self, node: Node, holds: bool) -> Iterator[View]:
        """Literals of which one is 1 just when the node holds, or else just when it does not."""
        name, operands = in_core(node) if isinstance(node, Call) else (None, ())
        if name == "not":
            yield from self._disjuncts(operands[0], not holds)
        elif name == ("or" if holds else "and"):
            for operand in paced_if_many(operands):
                yield from self._disjuncts(operand, holds)
        else:
            literal = self.reify(node)
            yield literal if holds else self.poster.scales.scaled(literal, -1, 1)

    def _require_order(self, node: Node) -> bool:
        """Recognise `x + a <= y or y + b <= x`, however it is written."""
        if not (isinstance(node, Call) and node.operator == "or" and len(node.operands) == 2):
            return False
        sides = []
        for operand in node.operands:
            is_inequality = isinstance(operand, Call) and operand.operator in _INEQUALITIES
            if not is_inequality or len(tests := self._ranges(operand)) != 1:
                return False
            views, low, high, _ = tests[0]
            if len(views) != 2:
                return False
            sign, bound = (1, high) if low <= span_of(views)[0] else (-1, -low)
            sides.append(({self.poster.scales.scaled(view, sign) for view in views}, bound))
        (first, bound), (opposite, other_bound) = sides
        scaled = self.poster.scales.scaled
        if {scaled(view, -1) for view in first} != opposite or bound + other_bound >= 0:
            return False
        start, other = sorted(first, key=lambda view: view.variable)
        other, poster, place = scaled(other, -1), self.poster, len(self.poster.primitives)
        self.order(start, scaled(start, 1, -bound), other, scaled(other, 1, -other_bound))
        if max(bound, other_bound) >= 0:  # only the sum of the lengths is above 0: move one task
            shift = (-1 - bound) if bound >= 0 else (1 + other_bound)
            other, bound, other_bound = scaled(other, 1, -shift), bound + shift, other_bound - shift
        one, lengths = (
            poster.scales.constant(1),
            map(poster.scales.constant, (-bound, -other_bound)),
        )
        uses = [Use(view, length, one) for view, length in zip((start, other), lengths)]
        poster.resources.append(Resource(uses, one, range(place, len(poster.primitives))))
        return True

    def order(self, *starts_and_ends: View) -> None:
        """Two tasks of positive length do not overlap."""
        start, end, other_start, other_end = (view.scale for view in starts_and_ends)
        if end.high > other_start.low and other_end.high > start.low:
            self.poster.result_of("order", starts_and_ends, 0, 1)

    def literal_of(self, listing: Listing) -> View:
        variable, values = listing
        return self.view_of(variable, values, "truth", lambda: values.column.truth)

    def _holds(self, literal: View) -> Range:
        if literal.is_constant:
            return Range((), 0, 0, inside=bool(literal.scale.low))
        return Range((literal,), 1, 1)


def _joined(ranges: list[Range]) -> list[Range]:
    """With those on the same sum made one, as `between` needs."""
    joined: dict[object, Range] = {}
    for test in ranges:
        key = test.views if test.inside else test
        known = joined.get(key, test)
        joined[key] = test._replace(low=max(test.low, known.low), high=min(test.high, known.high))
    return list(joined.values())
