"""From the resources that the flattening noted to tasks, with a mode for each of their choices."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.resources import Resource, Use
from deap_csp.compiler.scheduling.linear import Total, quotient
from deap_csp.compiler.scheduling.schedule import FURTHEST, NO_CHOICE, Demand, Renewable
from deap_csp.compiler.scheduling.timing import Timing
from deap_csp.compiler.views import View
from deap_csp.model.measures import common_grain
from deap_csp.pulse import paced

_MOST_MODES = 1024


class Demands:
    """A resource that does not fit, such as one whose capacity varies, stays a rule of the rest."""

    def __init__(self, network: NaryNetwork, timing: Timing) -> None:
        self._network, self._timing = network, timing
        self._choices: dict[int, int] = {}  # by the variable of a start
        self._fixed: dict[tuple[int, int], int] = {}  # tasks, by their choice and constant start
        self.resources: list[Renewable] = []
        self.covered: set[int] = set()
        """The primitives that those resources enforce."""
        noted = list(_with_pairs_joined(network.resources))
        starts = {use.start.variable for it in noted for use in it[0].uses if _varies(use.start)}
        noted = [it for it in paced(noted) if self._admit(it[0], starts)]
        self._add_starts()
        for resource, primitives in paced(noted):
            if self._add(resource):
                self.covered.update(primitives)

    def _admit(self, resource: Resource, starts: set[int]) -> bool:
        """Whether each task has one start and one choice of the user's. It notes those."""
        network, choices, fixed = self._network, {}, set()
        for start, *sizes in resource.uses:
            own = {view.variable for view in sizes if _varies(view)}
            is_choice = (0 <= it < network.n_variables and it not in starts for it in own)
            if not all(is_choice) or any(network.sizes[it] > _MOST_MODES for it in own):
                return False
            if _varies(start):
                if start.variable in choices or not 0 <= start.variable < network.n_variables:
                    return False
                own |= {self._choices.get(start.variable, NO_CHOICE)} - {NO_CHOICE}
                choices[start.variable] = max(own, default=NO_CHOICE)
            elif own:
                if (key := (*own, start.scale.low)) in fixed:
                    return False
                fixed.add(key)
            if len(own) > 1:
                return False
        if _varies(resource.capacity) or any(network.domains[it].measure is None for it in choices):
            return False
        self._choices.update(choices)
        return True

    def _add_starts(self) -> None:
        """The unit of time is the greatest that tells all the starts apart."""
        domains = self._network.domains
        measures: dict[Any, Any] = {domains[it]: domains[it].measure for it in self._choices}
        firsts = {key: it.origin + it.grain * int(it.steps[0]) for key, it in measures.items()}
        origin = min(firsts.values(), default=0)
        spacings = [it.grain * _spacing(it.steps) for it in measures.values()]
        unit = common_grain([*spacings, *(first - origin for first in firsts.values())])
        times = {}
        for domain, (_, grain, steps, _) in measures.items():
            first, spacing = (firsts[domain] - origin) // unit, _spacing(steps)
            step = grain * spacing // unit
            if isinstance(steps, range):
                step *= steps.step // spacing
                times[domain] = range(first, first + step * len(steps), step)
            elif first + step * int(np.ptp(steps)) // spacing < FURTHEST:
                times[domain] = first + step * ((steps - steps[0]) // spacing)
        for variable in paced(sorted(self._choices)):
            if (own := times.get(domains[variable])) is not None:
                self._timing.add_variable(variable, own, self._choices[variable])

    def _add(self, resource: Resource) -> bool:
        timing = self._timing
        readings = [
            timing.read(Total([(1, it.start)], 0)) for it in resource.uses if _varies(it.start)
        ]
        if not all(it and it.slopes for it in readings):
            return False
        slopes = {slope for it in readings if it for slope in it.slopes.values()}
        if len(slopes) != 1 or (slope := slopes.pop()) < 0:
            return False
        furthest = max(max(-it.start.scale.low, it.length.scale.high) for it in resource.uses)
        if resource.setups is not None:
            furthest = max(furthest, int(resource.setups.matrix.max()))
        if max(furthest, *(it.start.scale.high for it in resource.uses)) >= FURTHEST * slope:
            return False
        [(zero, _)] = Counter(it.constant for it in readings if it).most_common(1)
        pending: Any = iter(readings)
        for place, use in enumerate(resource.uses):
            if _varies(use.start):
                reading = next(pending)
                [task], offset = reading.slopes, quotient(reading.constant - zero, slope)
            else:
                task, offset = self._fixed_task(use, quotient(use.start.scale.low - zero, slope))
            family = 0 if resource.setups is None else int(resource.setups.families[place])
            self._demand(task, use, offset, slope, family, resource.capacity.scale.low)
        self.resources.append(_in_units(resource, zero, slope))
        return True

    def _fixed_task(self, use: Use, time: Any) -> tuple[int, Any]:
        """The task of a use whose start is a constant, and how much later the use begins."""
        choice = max((it.variable for it in use[1:] if _varies(it)), default=NO_CHOICE)
        if choice == NO_CHOICE or (choice, time) not in self._fixed:
            whole = math.floor(time)
            self._fixed[choice, time] = self._timing.add_task(whole, whole, choice)
        return self._fixed[choice, time], time - math.floor(time)

    def _demand(
        self, task: int, use: Use, offset: Any, slope: Any, family: int, capacity: int
    ) -> None:
        modes, begins = self._timing.tasks[task].modes, math.floor(offset)
        lengths, heights = (_by_mode(view, len(modes)) for view in use[1:])
        for mode, length, height in zip(modes, lengths, heights):
            if length > 0 and height > capacity:
                mode.latest = mode.earliest - 1
            elif length > 0 and height > 0:
                length = math.ceil(offset + quotient(length, slope)) - begins
                mode.demands.append(Demand(len(self.resources), begins, length, height, family))


def _varies(view: View) -> bool:
    return view.scale.size > 1


def _by_mode(view: View, modes: int) -> list[int]:
    return view.scale.values.tolist() if _varies(view) else [view.scale.low] * modes


def _spacing(steps: Any) -> int:
    return abs(steps.step) if isinstance(steps, range) else int(np.gcd.reduce(steps - steps[0]))


def _in_units(resource: Resource, zero: Any, slope: Any) -> Renewable:
    """What lies between two units is rounded to the safe side."""
    setups = None
    breaks: list[tuple[int, int]] = []
    if resource.setups is not None:
        rounded = -(-resource.setups.matrix.astype(object) * slope.denominator // slope.numerator)
        setups = rounded.astype(np.int64)
    for begin, end in resource.breaks:
        begin, end = (begin - zero) // slope, -((zero - end) // slope)
        if breaks and begin <= breaks[-1][1]:
            begin = breaks.pop()[0]
        breaks.append((begin, end))
    clipped = [(max(begin, -FURTHEST), min(end, FURTHEST)) for begin, end in breaks]
    return Renewable(resource.capacity.scale.low, setups, [it for it in clipped if it[0] < it[1]])


def _with_pairs_joined(resources: Sequence[Resource]) -> Iterator[tuple[Resource, Sequence[int]]]:
    """Each with its primitives. Disjunctions on all pairs of some tasks become one machine."""
    rivals: dict[Use, dict[Use, Resource]] = defaultdict(dict)
    for resource in paced(resources):
        is_plain = resource.setups is None and not resource.breaks and len(resource.uses) == 2
        ones = (resource.capacity, *(use.height for use in resource.uses))
        if is_plain and all(it.is_constant and it.scale.low == 1 for it in ones):
            one, other = resource.uses
            if other not in rivals[one]:
                rivals[one][other] = rivals[other][one] = resource
                continue
        yield resource, resource.primitives
    for use, own in paced(rivals.items()):
        while own:
            clique, pair = [use], next(iter(own.values()))
            for other in own:
                if all(other in rivals[member] for member in clique):
                    clique.append(other)
            primitives: list[int] = []
            for place, one in enumerate(clique):
                for other in clique[:place]:
                    primitives += rivals[one].pop(other).primitives
                    rivals[other].pop(one, None)
            yield pair._replace(uses=clique), primitives
