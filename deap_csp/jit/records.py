"""Named scalars that kernels can change in place."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np


def record(**fields: Any) -> Any:
    """A mutable record with these fields and first values, read as attributes on both sides."""
    layout = np.dtype([(name, type(value)) for name, value in fields.items()], align=True)
    return np.array([tuple(fields.values())], dtype=layout).view(np.recarray)[0]


def records(fields: tuple[str, ...], rows: Sequence[Any] | Any) -> Any:
    """An array of records with these integer fields, from rows of their values."""
    table = np.ascontiguousarray(rows, dtype=np.int64).reshape(-1)
    return table.view(_integer_layout(fields)).view(np.recarray)


@cache
def _integer_layout(fields: tuple[str, ...]) -> Any:
    return np.dtype((np.record, np.dtype([(name, np.int64) for name in fields], align=True)))
