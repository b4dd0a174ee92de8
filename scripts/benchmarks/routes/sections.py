"""The sections on routes: their solvers, limits and targets."""

from __future__ import annotations

from functools import partial

from ..journal import OURS
from ..plans.runs import ONE_WALK, POPULATION, Solver, Subject, evolutions
from ..plans.sections import Section
from ..plans.tables import gaps, population, ratios, sizes
from .checkers import checked_cost
from .files import LARGE, ODD, VARIANTS, every_file, load

CIRCUIT, PYVRP, OR_TOOLS = "deap-csp-circuit", "pyvrp", "or-tools"
_SOLVERS = {
    OURS: Solver("routes"),
    CIRCUIT: Solver("circuit"),
    **evolutions("routes"),
    PYVRP: Solver(PYVRP, package="pyvrp"),
    OR_TOOLS: Solver(OR_TOOLS, package="ortools"),
}
_section = partial(Section, Subject("route", _SOLVERS, every_file, load, checked_cost, LARGE))
_gaps = partial(gaps, titles={OURS: "with `add_routes`", CIRCUIT: "with `Circuit`"})

ROUTES = {
    section.name: section
    for section in (
        _section("capacity", (OURS, PYVRP), partial(_gaps, goal=0, over_peer=True)),
        _section("windows", (OURS, PYVRP), partial(_gaps, goal=0, over_peer=True)),
        _section("tour", (OURS, CIRCUIT, PYVRP), partial(_gaps, goal=1)),
        _section(VARIANTS, (OURS, PYVRP), partial(_gaps, goal=1, over_peer=True)),
        _section(ODD, (OURS, OR_TOOLS), partial(ratios, peer="OR-Tools")),
        _section(LARGE, (OURS, PYVRP), partial(sizes, seconds=15, gigabytes=1.5), (30,)),
        _section(
            *("route-population", (POPULATION, ONE_WALK), population, (10, 60), "search"),
            chosen=("X-n200-k36", "RC2_2_1"),
            reported_seeds=5,
        ),
    )
}
