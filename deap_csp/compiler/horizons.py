"""A schedule may list long horizons, as with gaps: its own search keeps nothing for each value."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from deap_csp.compiler.builder import BYTES_PER_VALUE, check_values
from deap_csp.model.constraint import Constraint
from deap_csp.model.limits import limits
from deap_csp.model.routes.constraint import Paths
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.terms.tasks import OnTasks
from deap_csp.model.xcsp3.counting import LoadWithEnds
from deap_csp.pulse import paced

if TYPE_CHECKING:
    from deap_csp.compiler.nary import AnyNetwork

_ON_TASKS = (Sharing, Boxes, Load, LoadWithEnds, OnTasks, Paths)


def has_resources(constraints: Iterable[Constraint]) -> bool:
    """Vehicles count too."""
    relations = (getattr(it.relation, "relation", it.relation) for it in paced(constraints))
    return any(issubclass(kind, _ON_TASKS) for kind in {*map(type, relations)})


def fits_per_value(network: AnyNetwork) -> bool:
    """Whether a search may keep something for each value. Only a schedule is built if not."""
    return _values_of(network) * BYTES_PER_VALUE <= limits.network_bytes


def check_per_value(network: AnyNetwork) -> None:
    """For a search that keeps something for each value, before it makes room for that."""
    check_values(_values_of(network))


def _values_of(network: AnyNetwork) -> int:
    return int(network.core.sizes.sum(dtype="int64"))
