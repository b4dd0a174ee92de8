"""From the constraint of a resource to a few primitives, whose size is that of its tasks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np

from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.posting import Poster
from deap_csp.compiler.flattening.tasks import Side, add_energy, post_orders
from deap_csp.compiler.primitives import Changeovers
from deap_csp.compiler.resources import Resource, Setups, Use
from deap_csp.compiler.views import View, check_magnitude
from deap_csp.model.measures import Steps
from deap_csp.model.schedules.grid import Grid
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.schedules.task import Mode, Task, mode_at
from deap_csp.pulse import paced


def post_sharing(trees: Conditions, relation: Sharing) -> None:
    """On the variables of `trees.scope`."""
    poster, grid = trees.poster, Grid(relation.resource, relation.tasks)
    uses, places = [], []
    for place, (task, start, choice) in enumerate(relation.split(trees.scope)):
        length = _by_mode(poster, task, choice, grid.length)
        if length.scale.high > 0:
            height = _by_mode(poster, task, choice, grid.height)
            uses.append(Use(_on_grid(poster, start, grid.steps), length, height))
            places.append(place)
            if height.scale.high > grid.capacity:
                poster.require(trees.algebra.compare("le", LinearExpr.of(height) - grid.capacity))
    if not uses:
        return
    times = [abs(it) for it in chain(*grid.breaks)]
    times += [max(-it.start.scale.low, it.start.scale.high) + it.length.scale.high for it in uses]
    check_magnitude(max(times) + 3 * grid.setups.max())
    check_magnitude(sum(use.height.scale.high for use in uses))

    first, capacity, setups = len(poster.primitives), poster.scales.constant(grid.capacity), None
    operands = [view for use in uses for view in use[:2]]
    if grid.has_setups:
        setups = Setups(grid.families[places], grid.setups.astype(np.int64))
    if len(uses) > 1 and grid.is_unary:
        changeovers = Changeovers(*setups, grid.least_gaps) if setups else None
        _post_unary(trees, uses, changeovers)
    elif len(uses) > 1:
        views = [view for use in paced(uses) for view in (*_side(trees, use), use.height)]
        poster.add("cumulative", [*views, capacity])
        add_energy(trees, [*views, capacity])
    if grid.breaks:
        poster.add("breaks", operands, tuple(grid.breaks))
    primitives = range(first, len(poster.primitives))
    poster.resources.append(Resource(uses, capacity, primitives, setups, grid.breaks))


def _post_unary(trees: Conditions, uses: Sequence[Use], changeovers: Changeovers | None) -> None:
    fixed = [_side(trees, use) for use in paced(uses) if use.length.is_constant]
    if changeovers or len(fixed) < len(uses) or not post_orders(trees, fixed):
        trees.poster.add("machine", [view for use in uses for view in use[:2]], changeovers)
    one = trees.poster.scales.constant(1)
    add_energy(trees, [view for side in fixed for view in (*side, one)] + [one])


def _side(trees: Conditions, use: Use) -> Side:
    if use.length.is_constant:
        end = trees.poster.scales.scaled(use.start, 1, use.length.scale.low)
    else:
        end = trees.algebra.view(LinearExpr.total(use[:2]))
    return Side(use.start, end, use.length)


def _on_grid(poster: Poster, variable: int, steps: Steps) -> View:
    domain = poster.builder.domains[variable]
    if len(domain) == 1:
        return View(variable, poster.scales.constant(steps(domain[0])).scale)
    measure = domain.measure
    line = measure and steps.line(measure)
    assert measure and line
    if isinstance(own := measure.steps, range):
        scale = poster.scales.linear(len(own), own.start, own.step)
    else:
        scale = poster.scales.of(own)
    return poster.scales.scaled(View(variable, scale), *line)


def _by_mode(poster: Poster, task: Task, choice: int | None, number: Callable[[Mode], int]) -> View:
    values = [None] if choice is None else poster.builder.domains[choice]
    numbers = [number(mode_at(task, value)) for value in values]
    if choice is None or len({*numbers}) == 1:
        return poster.scales.constant(numbers[0])
    return View(choice, poster.scales.of(np.array(numbers, dtype=object)))
