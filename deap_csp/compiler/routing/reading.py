"""Part a network into typed routes and the rest."""

from __future__ import annotations

from collections.abc import Iterator

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork, as_nary
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.rest import rest_of
from deap_csp.compiler.routing.fleets import FleetReader
from deap_csp.compiler.routing.joining import joined
from deap_csp.compiler.routing.routing import Routing
from deap_csp.compiler.routing.tours import tour_of
from deap_csp.compiler.scheduling.linear import Sums
from deap_csp.compiler.views import View
from deap_csp.pulse import paced


def routing_of(network: AnyNetwork) -> Routing | None:
    """For `network.derived`. None if the problem has no routes that this form can carry."""
    if network.goal is not None and network.goal.priced is not None:
        return network.goal.priced.derived(routing_of)
    network = as_nary(network)
    paths = [each for each in network.primitives if each.kind == "paths"]
    circuits = [each for each in network.primitives if each.kind == "circuit"]
    if network.has_empty_domain or not (paths or circuits):
        return None
    if not paths:
        return tour_of(network, circuits[0])
    if not all(map(FleetReader.suits, paths)):
        return None
    readers, kept, sums = list(map(FleetReader, paths)), network.primitives, Sums(network)
    for reader in readers:
        kept = list(_not_taken(kept, reader, network, sums))
    rest = rest_of(network, kept)
    return joined([reader.routing(rest) for reader in readers])


def _not_taken(
    primitives: list[Primitive], reader: FleetReader, network: NaryNetwork, sums: Sums
) -> Iterator[Primitive]:
    for each in paced(primitives):
        is_sum = each.kind == "sum" and each.defines
        if is_sum and network.is_priced and each.operands[-2].variable == -len(network.intervals):
            *terms, cost, one = each.operands
            terms = [it for it in paced(terms) if not reader.takes_cost(sums.total_of([it]))]
            yield each._replace(operands=(*terms, cost, one))
        elif not (reader.takes_definition(each) or _is_taken_limit(each, reader)):
            yield each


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
