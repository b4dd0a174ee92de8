"""Part a network into typed routes and the rest."""

from __future__ import annotations

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork, as_nary
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.rest import rest_of
from deap_csp.compiler.routing.fleets import FleetReader
from deap_csp.compiler.routing.routing import Routing
from deap_csp.compiler.scheduling.linear import Sums
from deap_csp.compiler.views import View
from deap_csp.pulse import paced


def routing_of(network: AnyNetwork) -> Routing | None:
    """For `network.derived`. None if the problem has no routes that this form can carry."""
    if network.goal is not None and network.goal.priced is not None:
        return network.goal.priced.derived(routing_of)
    network = as_nary(network)
    paths = [each for each in network.primitives if each.kind == "paths"]
    if not paths or network.has_empty_domain:
        return None
    largest = max(paths, key=lambda each: len(each.operands))
    return _of_fleet(network, FleetReader(largest)) if FleetReader.suits(largest) else None


def _of_fleet(network: NaryNetwork, reader: FleetReader) -> Routing:
    kept, sums = [], Sums(network)
    cost = sums.definitions.get(-len(network.intervals)) if network.is_priced else None
    for number, each in enumerate(paced(network.primitives)):
        if number == cost:
            *terms, total, one = each.operands
            terms = [it for it in paced(terms) if not reader.takes_cost(sums.total_of([it]))]
            kept.append(each._replace(operands=(*terms, total, one)))
        elif not (reader.takes_definition(each) or _is_taken_limit(each, reader)):
            kept.append(each)
    return reader.routing(rest_of(network, kept))


def _is_taken_limit(rule: Primitive, reader: FleetReader) -> bool:
    """A rule that is also a lower limit stays in the rest."""
    if rule.kind != "sum" or len(rule.operands) != 2 or rule.operands[1].scale.low != 1:
        return False
    view: View = rule.operands[0]
    scale, (low, high) = view.scale, rule.parameters
    if scale.table is not None or view.is_constant:
        return False
    end, is_upper = (high, low <= scale.low) if scale.step > 0 else (low, high >= scale.high)
    return reader.takes_limit(view.variable, (end - scale.offset) // scale.step) and is_upper
