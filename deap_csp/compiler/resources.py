"""What the flattening notes of each constraint on tasks, for the typed schedule."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from deap_csp.compiler.network import Ints, Longs
from deap_csp.compiler.views import View


class Use(NamedTuple):
    """A task on a resource. With a length or a height of 0 it uses nothing."""

    start: View
    length: View
    height: View


class Setups(NamedTuple):
    """Use j, if it directly follows use i, waits `matrix[families[i], families[j]]` after it."""

    families: Ints
    matrix: Longs


class Resource(NamedTuple):
    """Its views, set-ups and breaks are on one axis of time."""

    uses: Sequence[Use]
    capacity: View
    primitives: range  # the places in `Poster.primitives` of those that were added to enforce it
    setups: Setups | None = None
    breaks: Sequence[tuple[int, int]] = ()  # in order, apart, and each without its end

    def shifted(self, places: int) -> Resource:
        """For a list in which so many more primitives come first."""
        own = self.primitives
        return self._replace(primitives=range(own.start + places, own.stop + places))
