"""The variants that show what the population and each operator are worth."""

from __future__ import annotations

from typing import get_args, get_type_hints

from deap_csp.algorithms.registry import find_algorithm

ONE_WALK = "one walk"
SECONDS = 3
# Half are made of cost tables, and half are not.
USUAL_TASKS = (
    *("scen08", "graph11", "1401", "yor83", "wedding"),
    *("Instance6", "GBACP-UD04", "Rcpsp-j60-05-01", "Vrp-cvrp-A-n32-k5", "LotSizing-psp-001"),
)


def variants() -> dict[str, list[str]]:
    """Each variant's options for `deap-csp solve`."""
    memetic = ["--algorithm", "memetic"]
    parts = get_args(get_type_hints(find_algorithm("memetic").parameters)["without"])
    return {
        "auto": [],
        "memetic": memetic,
        **{
            f"without {it}": [*memetic, "--set", f"without={it}"] for it in parts if it != "nothing"
        },
        ONE_WALK: ["--algorithm", "local-search"],
    }
