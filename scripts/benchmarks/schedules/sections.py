"""The sections on schedules: their solvers, limits and targets."""

from __future__ import annotations

from functools import partial

from ..bench import Bench
from ..journal import OURS
from ..markdown import Report, Target, table
from ..models import shops
from ..objectives.tasks import CP_SAT
from ..plans.runs import ONE_WALK, POPULATION, Solver, Subject, evolutions
from ..plans.sections import Section
from ..plans.tables import Results, gaps, population, proofs, ratios, sizes
from .checkers import checked_cost, shop_cost
from .files import FACTORY, LARGE, VARIED, every_file, load
from .greedy import greedy_plan

STARTS, ONE_WORKER = "deap-csp-starts", "cp-sat"
_SOLVERS = {
    OURS: Solver("tasks"),
    STARTS: Solver("starts"),
    **evolutions("tasks"),
    CP_SAT: Solver("cp-sat", package="ortools"),
    ONE_WORKER: Solver("cp-sat", {"workers": 1}, package="ortools"),
}
_section = partial(Section, Subject("schedule", _SOLVERS, every_file, load, checked_cost, LARGE))


def _public(name: str, goal: float, constraint: str | None = None) -> Section:
    titles = {OURS: "with tasks"} | ({STARTS: f"with `{constraint}`"} if constraint else {})
    return _section(name, (*titles, CP_SAT), partial(gaps, titles=titles, goal=goal))


def _factory(bench: Bench, results: Results) -> Report:
    file, limits = results.files[0], results.limits
    shop = shops.read(bench.plans / file.source)
    greedy = shop_cost(shop, greedy_plan(shop))
    assert greedy is not None and file.best is not None
    rows = [
        [f"{limit:g} s", *(results.cell(file, it, limit) for it in results.solvers), f"{greedy:,}"]
        for limit in limits
    ]
    targets = [
        Target(
            f"the factory after {limit:g} s of search",
            f"below {goal:,}",
            results.cell(file, OURS, limit),
            results.cost(file, OURS, limit) < goal,
        )
        for limit, goal in [(1, greedy), (10, file.best)]
        if results.middle(file, OURS, limit)
    ]
    header = ["search", *results.solvers, "the greedy rule"]
    return Report({results.name: table(header, rows)}, targets)


SCHEDULES = {
    section.name: section
    for section in (
        _public("job-shop", 2.5, "NoOverlap"),
        _public("flexible-shop", 2),
        _public("project", 2.5, "Cumulative"),
        _section("project-proof", (OURS, ONE_WORKER, CP_SAT), proofs),
        _section(VARIED, (OURS, CP_SAT), partial(ratios, peer="CP-SAT", goal=0.9)),
        _section(FACTORY, (OURS, CP_SAT), _factory, (1, 10), "search"),
        _section(LARGE, (OURS, CP_SAT), partial(sizes, seconds=10, gigabytes=1, growth=15), (30,)),
        _section(
            *("order-population", (POPULATION, ONE_WALK), population, (10, 60), "search"),
            chosen=("ta41", "j12016_1"),
            reported_seeds=5,
        ),
    )
}
