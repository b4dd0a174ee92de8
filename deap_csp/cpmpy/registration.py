"""Makes deap-csp known to CPMpy by name."""

from __future__ import annotations

from typing import Any

from cpmpy import SolverLookup

from deap_csp.cpmpy.solver import NAME, Solver


def register() -> None:
    """Let `model.solve(solver="deap-csp")` and CPMpy's tools find us. The default stays theirs."""
    if NAME in dict(SolverLookup.base_solvers()):
        return
    known = SolverLookup.base_solvers  # CPMpy has no hook, and others may have wrapped this too

    def base_solvers(_: type) -> list[tuple[str, Any]]:
        return [*known(), (NAME, Solver)]

    SolverLookup.base_solvers = classmethod(base_solvers)  # type: ignore[method-assign,assignment]
