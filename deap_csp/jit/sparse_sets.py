"""Sets of small integers, as a list of the members in no order and each one's place in it."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline


@inline
def toggle(members: Any, places: Any, count: int, item: int, joins: bool) -> Any:
    """Add an item that is absent, or drop one that is present, with no branch. Gives the count."""
    chosen = -np.int64(joins)
    moving = (item & chosen) | (members[at(max(count - 1, 0))] & ~chosen)
    place = (count & chosen) | (places[at(item)] & ~chosen)
    members[at(place)], places[at(moving)] = moving, place
    return count - 1 - 2 * chosen
