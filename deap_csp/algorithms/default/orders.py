"""Whether a problem is about order. Only one that has tasks imports more than this."""

from __future__ import annotations

from deap_csp.compiler.horizons import fits_per_value
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.run.tuning import Tuning


def count_tasks(network: AnyNetwork) -> int:
    """Those that its typed schedule keeps apart."""
    if not getattr(network, "resources", ()):
        return 0
    from deap_csp.compiler.scheduling.reading import schedule_of

    return sum(any(mode.demands for mode in it.modes) for it in network.derived(schedule_of).tasks)


def is_large_schedule(network: AnyNetwork, share: float = 0.5) -> bool:
    """Whether many tasks settle this share of its variables, or its horizon is too long to list."""
    if not fits_per_value(network):
        return True
    if network.derived(count_tasks) < Tuning.MANY_TASKS:
        return False
    from deap_csp.compiler.scheduling.reading import schedule_of

    return len(network.derived(schedule_of).rest.inputs) >= share * (network.sizes > 1).sum()
