"""From a problem with an objective or wishes to a network that has a `Goal`."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction

from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.fleets import ReadsStops
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.posting import Poster, span_of
from deap_csp.compiler.goal import Goal
from deap_csp.compiler.horizons import has_resources
from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.compiler.objective.addends import Addends, Unusable
from deap_csp.compiler.objective.colouring import is_large_graph, objectives_by_colours
from deap_csp.compiler.objective.floors import floor_of
from deap_csp.compiler.objective.pricing import cost_views, price_of, whole_tables
from deap_csp.compiler.relaxing.posting import relaxations
from deap_csp.compiler.views import BeyondKernels, Scales
from deap_csp.errors import InputError, warn
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Call
from deap_csp.model.objective import Valuation
from deap_csp.model.reporting import as_reported
from deap_csp.pulse import paced


def compile_with_goal(
    domains: Mapping[Hashable, Domain], constraints: Sequence[Constraint], valuation: Valuation
) -> AnyNetwork:
    """What kernels cannot price is left to `valuation`, as a user's function is."""
    refusal, is_schedule = None, has_resources(valuation.wishes)
    if valuation.objective.function is None:
        try:
            return _PricingCompiler(domains, is_schedule).compile_priced(constraints, valuation)
        except InputError as error:
            if error.__cause__ is not None or isinstance(error, Unusable):
                raise  # the user's function has failed, and would in Python too
            refusal = None if isinstance(error, ReadsStops) else error
    # This refuses a hard constraint that is at fault.
    network = NativeCompiler(domains, is_schedule).compile(constraints)
    network.goal = Goal(valuation.sign, valuation=valuation)
    if refusal is not None and not network.has_empty_domain:
        warn(f"{refusal}. So the objective is worked out in Python, and the search is far slower")
    return network


class _PricingCompiler(NativeCompiler):
    """Goes on from where the hard constraints left the builder, and so shares their helpers."""

    def compile_priced(self, constraints: Sequence[Constraint], valuation: Valuation) -> AnyNetwork:
        return self._listing_if_need_be(lambda: self._priced(constraints, valuation))

    def _priced(self, constraints: Sequence[Constraint], valuation: Valuation) -> AnyNetwork:
        caps = {it: most for it in paced(constraints) if (most := _cap(it, valuation)) is not None}
        network = self.compile(
            [Constraint(it.name, (), Expression(1)) if it in caps else it for it in constraints]
        )
        if self._builder is None or network.has_empty_domain:
            raise BeyondKernels("the numbers of a constraint could overflow 64 bits")
        by_colours = None if caps else objectives_by_colours(network, valuation)
        if by_colours and is_large_graph(network, constraints):
            costs = [as_reported(valuation.sign * it, valuation.kind) for it in by_colours]
            network.goal = Goal(valuation.sign, valuation=valuation, colour_costs=costs)
            return network
        poster = self._poster or Poster(self._builder, Scales())
        cap = min(caps, key=caps.__getitem__, default=None)
        origin = len(constraints) if cap is None else constraints.index(cap)  # it needs the cost
        trees, self._builder.origin = Conditions(poster), origin
        addends = Addends(trees, self._numbers, self._calls if self._is_schedule else None)
        guards = [it for it in trees.guarded(addends.add, valuation)[1] if it.scale.low == 0]
        trees.require_literals(guards)
        if not all(self._builder.domains):
            raise Unusable("the objective has no value, whatever the variables are")
        price = price_of(poster, addends.tables, LinearExpr.sum(paced(addends.rest)))
        views = cost_views(poster, price, network.core)
        poster.finish()
        cost = poster.new_helper(0, span_of(views)[1], is_listed=False)
        if views:
            terms = *views, poster.scales.scaled(cost, -1)
            poster.add("sum", [*terms, poster.scales.constant(1)], (0, 0), defines=True)

        names = network.constraint_names
        core = self._builder.build([*names, "the objective"], poster.primitives)
        primitives = [*relaxations(poster, core, views, cost, constraints), *poster.primitives]
        shift = len(primitives) - len(poster.primitives)
        resources = [resource.shifted(shift) for resource in poster.resources]
        goal = Goal(
            unit=valuation.sign * price.unit,
            offset=valuation.sign * price.offset,
            priced=NaryNetwork(
                core, primitives, poster.intervals, None, is_priced=True, resources=resources
            ),
            tables=None if guards or self._builder.wide else whole_tables(price, len(self._names)),
            valuation=valuation if price.is_rounded else None,
            is_partial=bool(guards),
            kind=valuation.kind,
        )
        if (floor := floor_of(addends, valuation.objective.scope, constraints)) is not None:
            least = Fraction(floor - price.offset) / price.unit
            goal.lower_bound = max(0, math.floor(least) if price.is_rounded else math.ceil(least))
        if by_colours and not price.is_rounded:
            goal.colour_costs = list(map(goal.cost_at, by_colours))
        if cap is not None:
            if price.is_rounded:
                raise BeyondKernels("a bound on a rounded cost is not exact")
            upper_bound = math.floor(Fraction(caps[cap] - price.offset) / price.unit)
            goal.upper_bound, goal.uncapped = max(-1, min(upper_bound, cost.scale.high)), network
            self._builder.origin = origin
            poster.require(trees.algebra.compare("le", LinearExpr.of(cost) - goal.upper_bound))
            poster.finish()
            network = NaryNetwork(
                self._builder.build(names, poster.primitives),
                poster.primitives,
                poster.intervals,
                self._encoder(constraints),
                resources=poster.resources,
            )
        network.goal = goal
        return network


def _cap(constraint: Constraint, valuation: Valuation) -> int | Fraction | None:
    """The most that a constraint lets the objective be, if that is all it says, as in `.wcsp`."""
    objective, tree = valuation.objective, getattr(constraint.relation, "tree", None)
    if valuation.wishes or objective.sense == "max" or constraint.scope != objective.scope:
        return None
    if isinstance(tree, Call) and tree.operator == "le" and isinstance(tree.operands[1], int):
        is_nary = len(constraint.scope) > 2 and tree.operands[0] == objective.term.tree
        return tree.operands[1] if is_nary else None
    return None
