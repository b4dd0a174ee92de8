"""From a problem with an objective or wishes to a network that has a `Goal`."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.fleets import ReadsStops
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.posting import Poster, span_of
from deap_csp.compiler.goal import Goal, Level
from deap_csp.compiler.horizons import has_resources
from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.compiler.network import Network
from deap_csp.compiler.objective.addends import Addends, Unusable
from deap_csp.compiler.objective.colouring import is_large_graph, objectives_by_colours
from deap_csp.compiler.objective.floors import floor_of
from deap_csp.compiler.objective.folding import CappedLevels, Fold
from deap_csp.compiler.objective.pricing import Price, cost_views, price_of, whole_tables
from deap_csp.compiler.relaxing.posting import relaxations
from deap_csp.compiler.views import BeyondKernels, Scales, View
from deap_csp.errors import InputError, warn
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.levels import Levels
from deap_csp.model.nodes import Call
from deap_csp.model.objective import Rational, Valuation
from deap_csp.model.reporting import as_reported
from deap_csp.pulse import paced

_OBJECTIVE = "the objective"  # among the names of the constraints


def compile_with_goal(
    domains: Mapping[Hashable, Domain],
    constraints: Sequence[Constraint],
    valuation: Valuation | Levels,
) -> AnyNetwork:
    """What kernels cannot price is left to `valuation`, as a user's function is."""
    refusal, is_schedule = None, has_resources(valuation.wishes)
    if not valuation.is_function:
        try:
            return _PricingCompiler(domains, is_schedule).compile_priced(constraints, valuation)
        except InputError as error:
            if error.__cause__ is not None or isinstance(error, Unusable):
                raise  # the user's function has failed, and would in Python too
            refusal = None if isinstance(error, ReadsStops) else error
    # This refuses a hard constraint that is at fault.
    network = NativeCompiler(domains, is_schedule).compile(constraints)
    if isinstance(valuation, Levels):
        levels = tuple(Level(it.sign) for it in valuation.valuations)
        network.goal = Goal(1, valuation=valuation, levels=levels)
    else:
        network.goal = Goal(valuation.sign, valuation=valuation)
    if refusal is not None and not network.has_empty_domain:
        warn(f"{refusal}. So the objective is worked out in Python, and the search is far slower")
    return network


def compile_stage(
    domains: Mapping[Hashable, Domain],
    constraints: Sequence[Constraint],
    levels: Levels,
    caps: Sequence[Rational],
) -> Any:
    """The first levels can be no worse than their `caps`. Its goal has the next few that fit."""
    compiler = _PricingCompiler(domains, has_resources(levels.wishes))
    return compiler.compile_priced(constraints, levels, caps)


class _PricingCompiler(NativeCompiler):
    """Goes on from where the hard constraints left the builder, and so shares their helpers."""

    def compile_priced(
        self,
        constraints: Sequence[Constraint],
        valuation: Valuation | Levels,
        caps: Sequence[Rational] | None = None,
    ) -> AnyNetwork:
        if isinstance(valuation, Levels):
            return self._listing_if_need_be(lambda: self._folded(constraints, valuation, caps))
        return self._listing_if_need_be(lambda: self._priced(constraints, valuation))

    def _priced(self, constraints: Sequence[Constraint], valuation: Valuation) -> AnyNetwork:
        caps = {it: most for it in paced(constraints) if (most := _cap(it, valuation)) is not None}
        network, poster = self._hard(
            [Constraint(it.name, (), Expression(1)) if it in caps else it for it in constraints]
        )
        by_colours = None if caps else objectives_by_colours(network, valuation)
        if by_colours and is_large_graph(network, constraints):
            costs = [as_reported(valuation.sign * it, valuation.kind) for it in by_colours]
            network.goal = Goal(valuation.sign, valuation=valuation, colour_costs=costs)
            return network
        cap = min(caps, key=caps.__getitem__, default=None)
        origin = len(constraints) if cap is None else constraints.index(cap)  # it needs the cost
        trees, poster.builder.origin = Conditions(poster), origin
        [addends], is_partial = self._addends(trees, [valuation])
        price = price_of(poster, addends.tables, LinearExpr.sum(paced(addends.rest)))
        floor = floor_of(addends, valuation.objective.scope, constraints)
        goal, cost = self._goal(poster, network, constraints, price, floor, is_partial)
        goal.unit, goal.offset = valuation.sign * price.unit, valuation.sign * price.offset
        goal.kind, goal.valuation = valuation.kind, valuation if price.is_rounded else None
        if by_colours and not price.is_rounded:
            goal.colour_costs = list(map(goal.cost_at, by_colours))
        if cap is not None:
            if price.is_rounded:
                raise BeyondKernels("a bound on a rounded cost is not exact")
            upper_bound = math.floor(Fraction(caps[cap] - price.offset) / price.unit)
            goal.upper_bound, goal.uncapped = max(-1, min(upper_bound, cost.scale.high)), network
            poster.builder.origin = origin
            poster.require(trees.algebra.compare("le", LinearExpr.of(cost) - goal.upper_bound))
            network = self._as_posted(poster, network.constraint_names, constraints)
        network.goal = goal
        return network

    def _folded(
        self, constraints: Sequence[Constraint], levels: Levels, caps: Sequence[Rational] | None
    ) -> AnyNetwork:
        """With `caps`, even none, it is the network of a stage."""
        network, poster = self._hard(constraints)
        poster.builder.origin, first = len(constraints), len(caps or ())
        addends, is_partial = self._addends(Conditions(poster), levels.valuations)
        capped, rounded = zip(levels.valuations, addends, caps or ()), []
        for level, own, cap in capped:
            if _post_cap(poster, network.core, own, level.sign * cap):
                rounded.append((level, cap))
        hard = network
        if caps:
            hard = self._as_posted(poster, [*network.constraint_names, _OBJECTIVE], constraints)
        valuations, addends = levels.valuations[first:], addends[first:]
        fold = Fold(valuations, addends)
        if caps is not None:
            fold.drop_the_rest()
            levels = CappedLevels(valuations[: fold.kept], tuple(rounded))
        scopes = (level.objective.scope for level in valuations)
        floors = [floor_of(own, scope, constraints) for own, scope in zip(addends, scopes)]
        price = fold.price(poster)
        goal, _ = self._goal(poster, network, constraints, price, fold.floor(floors), is_partial)
        goal.levels, goal.valuation = fold.levels, levels if price.is_rounded or rounded else None
        hard.goal = goal
        return hard

    def _hard(self, constraints: Sequence[Constraint]) -> tuple[AnyNetwork, Poster]:
        network = self.compile(constraints)
        if self._builder is None or network.has_empty_domain:
            raise BeyondKernels("the numbers of a constraint could overflow 64 bits")
        return network, self._poster or Poster(self._builder, Scales())

    def _addends(
        self, trees: Conditions, valuations: Sequence[Valuation]
    ) -> tuple[list[Addends], bool]:
        """Of each level, and whether any may lack a value, which is then forbidden."""
        calls, levels, guards = self._calls if self._is_schedule else None, [], []
        for valuation in valuations:
            levels.append(addends := Addends(trees, self._numbers, calls))
            guards += [it for it in trees.guarded(addends.add, valuation)[1] if it.scale.low == 0]
        trees.require_literals(guards)
        if not all(trees.poster.builder.domains):
            raise Unusable("the objective has no value, whatever the variables are")
        return levels, bool(guards)

    def _goal(
        self,
        poster: Poster,
        network: AnyNetwork,
        constraints: Sequence[Constraint],
        price: Price,
        floor: Rational | None,
        is_partial: bool,
    ) -> tuple[Goal, View]:
        """To minimise the price, which is at least `floor`. Also the view of its cost."""
        views = cost_views(poster, price, network.core)
        poster.finish()
        cost = poster.new_helper(0, span_of(views)[1], is_listed=False)
        if views:
            terms = *views, poster.scales.scaled(cost, -1)
            poster.add("sum", [*terms, poster.scales.constant(1)], (0, 0), defines=True)

        core = poster.builder.build([*network.constraint_names, _OBJECTIVE], poster.primitives)
        primitives = [*relaxations(poster, core, views, cost, constraints), *poster.primitives]
        shift = len(primitives) - len(poster.primitives)
        resources = [resource.shifted(shift) for resource in poster.resources]
        has_tables = not (is_partial or poster.builder.wide)
        goal = Goal(
            unit=price.unit,
            offset=price.offset,
            priced=NaryNetwork(
                core, primitives, poster.intervals, None, is_priced=True, resources=resources
            ),
            tables=whole_tables(price, len(self._names)) if has_tables else None,
            is_partial=is_partial,
        )
        if floor is not None:
            least = Fraction(floor - price.offset) / price.unit
            goal.lower_bound = max(0, math.floor(least) if price.is_rounded else math.ceil(least))
        return goal, cost

    def _as_posted(
        self, poster: Poster, names: list[str], constraints: Sequence[Constraint]
    ) -> NaryNetwork:
        """All that has been posted so far, as hard constraints."""
        poster.finish()
        return NaryNetwork(
            poster.builder.build(names, poster.primitives),
            [*poster.primitives],
            [*poster.intervals],
            self._encoder(constraints),
            resources=[*poster.resources],
        )


def _post_cap(poster: Poster, hard: Network, addends: Addends, most: Rational) -> bool:
    """The addends come to no more than this. Says whether kernels let a little more pass."""
    price = price_of(poster, addends.tables, LinearExpr.sum(paced(addends.rest)))
    if views := cost_views(poster, price, hard):
        ends = 0, min((most - price.offset) // price.unit, span_of(views)[1])
        poster.add("sum", [*views, poster.scales.constant(1)], ends)
    return price.is_rounded


def _cap(constraint: Constraint, valuation: Valuation) -> int | Fraction | None:
    """The most that a constraint lets the objective be, if that is all it says, as in `.wcsp`."""
    objective, tree = valuation.objective, getattr(constraint.relation, "tree", None)
    if valuation.wishes or objective.sense == "max" or constraint.scope != objective.scope:
        return None
    if isinstance(tree, Call) and tree.operator == "le" and isinstance(tree.operands[1], int):
        is_nary = len(constraint.scope) > 2 and tree.operands[0] == objective.term.tree
        return tree.operands[1] if is_nary else None
    return None
