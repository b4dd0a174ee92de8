"""Reads what the user gives by place: a mapping, nested lists, an array, a frame or a function."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from functools import partial
from itertools import repeat
from numbers import Integral, Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.errors import InputError
from deap_csp.model.functions import failure, name_of
from deap_csp.model.limits import limits
from deap_csp.model.routes.figures import Figures, figures_of
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.terms.term import Term
from deap_csp.model.terms.written import brief
from deap_csp.model.values import is_integer_type, likeness
from deap_csp.pulse import paced

_PROBED = 32  # rows and columns of a matrix that tell whether it was refilled
_FORMS = "a mapping, a list, an array, a frame or a function"


class Sources:
    """Equal entries give the same `Figures`, so a term for each vehicle holds them only once."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._known: list[Figures] = []
        self._labels: dict[Figures, str] = {}
        self._amounts: dict[Any, Figures] = {}
        self._matrices: dict[int, tuple[Any, Any, Figures]] = {}  # by the id of what was given

    def __reduce__(self) -> tuple[Any, ...]:
        return Sources, (self._fleet,), {"_known": self._known, "_labels": self._labels}

    def amounts(self, given: Any) -> Figures:
        stops = self._fleet.stops
        is_one = isinstance(given, (Number, timedelta))
        entries = _packed([given] * len(stops) if is_one else by_place(given, stops, "the amounts"))
        key = (
            entries.dtype,
            tuple(map(likeness, entries)) if entries.dtype == object else (entries.tobytes()),
        )
        if key not in self._amounts:
            naming = lambda cell: f"the amount of {stops[cell[0]]!r}"  # noqa: E731
            self._amounts[key] = self._shared(figures_of(entries, len(stops), naming, True))
        return self._amounts[key]

    def matrix(self, given: Any, what: str) -> Figures:
        """A large one is read once. If it comes again, a sample tells whether it has changed."""
        fleet, places = self._fleet, self._fleet.places
        stops = len(fleet.stops)
        sample = [*range(0, stops, 1 + stops // _PROBED), *range(stops, len(places))[:_PROBED]]
        probes = list(map(likeness, _matrix(given, fleet, sample).ravel().tolist()))
        _, earlier, figures = self._matrices.get(id(given), (None, None, None))
        if figures is None or probes != earlier:
            size = 8 * len(places) ** 2
            limits.check("network_bytes", size, f"the matrix would take {size:,} bytes")
            naming = lambda cell: f"the {what} from {places[cell[0]]!r} to {places[cell[1]]!r}"  # noqa: E731
            entries = _matrix(given, fleet, range(len(places)))
            figures = self._shared(figures_of(entries, fleet.legs, naming, False))
            self._matrices[id(given)] = given, probes, figures
        return figures

    def label(self, figures: Figures, given: Any, word: str) -> str:
        """The name of a column or a function, or else a word that tells it from the others."""
        if figures not in self._labels:
            own = getattr(given, "__name__" if callable(given) else "name", None)
            stem = label = own if isinstance(own, str) and own != "<lambda>" else word
            copies, taken = 1, set(self._labels.values())
            while label in taken:
                label = f"{stem} {(copies := copies + 1)}"
            self._labels[figures] = label
        return self._labels[figures]

    def _shared(self, figures: Figures) -> Figures:
        known = next(filter(figures.equals, paced(self._known)), None)
        self._known += [figures] * (known is None)
        return known or figures


def is_by_place(given: Any) -> bool:
    return hasattr(given, "keys") or callable(given) or _is_indexed(given)


def _is_indexed(given: Any) -> bool:
    return isinstance(given, (list, tuple, range)) or getattr(given, "ndim", 0) > 0


def by_place(given: Any, places: Sequence[Any], what: str, is_partial: bool = False) -> Any:
    """The entry of each place. With `is_partial`, None for one that a mapping lacks."""
    if hasattr(given, "columns") or getattr(given, "ndim", 1) > 1:
        raise InputError(f"{what} must have one entry for each place; pass one column")
    if hasattr(given, "loc"):
        _check_labels(given.index, () if is_partial else places, what)
        if not is_partial:
            return given.to_numpy()[given.index.get_indexer(_index(places))]
        given = dict(given.items())
    if hasattr(given, "keys"):
        if is_partial and not hasattr(given, "__missing__"):
            if len(given) and not any(place in given for place in places):
                example = next(iter(given.keys()))
                raise InputError(f"no key of {what}, such as {example!r}, is a stop or a depot")
            return list(map(given.get, places))
        return _entries(given.__getitem__, places, what)
    if _is_indexed(given):
        _check_indices(places, len(given), what)
        return given[[*places]] if isinstance(given, np.ndarray) else [given[it] for it in places]
    if isinstance(given, Term) or not callable(given):
        raise InputError(f"{what} must be {_FORMS} by place, not {brief(given)}")
    return _called(given, what, places)


def _entries(entry_of: Callable[[Any], Any], places: Sequence[Any], what: str) -> list[Any]:
    entries: list[Any] = []
    try:
        entries += map(entry_of, places)
    except LookupError:
        raise InputError(f"there is no entry for {places[len(entries)]!r} in {what}") from None
    return entries


def _called(function: Callable[..., Any], what: str, *columns: Sequence[Any]) -> list[Any]:
    entries: list[Any] = []
    try:
        entries += map(function, *columns)
    except Exception as error:
        values = [column[len(entries)] for column in columns]
        raise failure(f"the function {name_of(function)} of {what}", values, error) from error
    return entries


def _check_indices(places: Sequence[Any], length: int, what: str) -> None:
    are_integers = all(map(is_integer_type, {*map(type, places)}))
    if are_integers and 0 <= min(places, default=0) <= max(places, default=0) < max(1, length):
        return
    place = next(it for it in places if not (isinstance(it, Integral) and 0 <= int(it) < length))
    advice = "" if are_integers else ", so use a mapping or a frame, or number the places"
    raise InputError(
        f"there is no entry for {place!r} in {what}: its indices go from 0 to {length - 1}{advice}"
    )


def _index(places: Sequence[Any]) -> Any:
    import pandas as pd  # the user has given one of its objects

    return pd.Index(list(places), tupleize_cols=False)


def _check_labels(labels: Any, places: Sequence[Any], what: str) -> None:
    if not labels.is_unique:
        raise InputError(f"{labels[labels.duplicated()][0]!r} occurs twice in {what}")
    if len(places) and (found := labels.get_indexer(_index(places))).min() < 0:
        raise InputError(f"there is no entry for {places[found.argmin()]!r} in {what}")


def _packed(entries: Any) -> NDArray[Any]:
    """A new array. Anything but plain numbers stays as it is."""
    if isinstance(entries, np.ndarray):
        return entries.copy()
    kinds = {*map(type, entries)}
    if kinds <= {int, float, bool, np.int64, np.float64} or kinds in ({np.int32}, {np.float32}):
        return np.array(entries, dtype=None if kinds else np.int64)
    return np.fromiter(entries, dtype=object, count=len(entries))


def _matrix(given: Any, fleet: Fleet, numbers: Sequence[int]) -> NDArray[Any]:
    """Among these places, which are in order. A leg that no route can have is 0."""
    stops = len(fleet.stops)
    numbered = np.array(numbers, dtype=np.int64)
    is_real = np.array([fleet.places[it] is not None for it in numbers])
    leaves, arrives = (
        (numbered < stops) | (np.isin(numbered, depots) & is_real)
        for depots in (fleet.starts, fleet.ends)
    )
    places = [fleet.places[it] for it in numbers]
    if hasattr(given, "columns") or (isinstance(given, np.ndarray) and given.ndim == 2):
        entries = _from_array(given, places, leaves, arrives)
    else:
        entries = _from_rows(given, places, leaves, arrives, int((numbered < stops).sum()))
    np.fill_diagonal(entries, 0)
    entries[~leaves] = entries[:, ~arrives] = 0
    entries[np.ix_(numbered >= stops, numbered >= stops)] = 0
    return entries


def _from_array(given: Any, places: Sequence[Any], *are_needed: Any) -> NDArray[Any]:
    axes = []
    for axis, is_needed in enumerate(are_needed):
        needed = [place for place, is_in in zip(places, is_needed) if is_in]
        indices = np.zeros(len(places), dtype=np.int64)
        if hasattr(given, "columns"):
            _check_labels(given.axes[axis], needed, f"the matrix's {('rows', 'columns')[axis]}")
            indices[is_needed] = given.axes[axis].get_indexer(_index(needed))
        else:
            _check_indices(needed, given.shape[axis], "the matrix")
            indices[is_needed] = needed
        axes.append(indices)
    if not given.size:
        return np.zeros((len(places), len(places)), dtype=np.int64)
    if hasattr(given, "columns"):  # its other columns may hold anything
        axes[1][~are_needed[1]] = axes[1][are_needed[1].argmax()]
        return np.array(given.iloc[axes[0], axes[1]].to_numpy(), order="C")
    return np.asarray(given)[np.ix_(*axes)]


def _from_rows(
    given: Any, places: Sequence[Any], leaves: Any, arrives: Any, stops: int
) -> NDArray[Any]:
    row_of = _row_reader(given)
    ends = np.flatnonzero(arrives)
    arrivals = [places[it] for it in ends.tolist()]
    entries = np.zeros((len(places), len(places)), dtype=np.int64)
    for first in paced(np.flatnonzero(leaves).tolist()):
        if first < stops:
            columns, targets = np.delete(ends, first), arrivals[:first] + arrivals[first + 1 :]
        else:
            columns, targets = ends[:stops], arrivals[:stops]
        if len(row := _packed(row_of(places[first], targets))):
            if entries.dtype == np.int64 != row.dtype and not entries[:first].any():
                entries = np.zeros(entries.shape, dtype=row.dtype)
            elif row.dtype != entries.dtype:
                are_numbers = {row.dtype.kind, entries.dtype.kind} <= {*"biuf"}
                wider = np.result_type(row, entries) if are_numbers else object
                entries = entries.astype(wider, copy=False)
            entries[first, columns] = row
    return entries


def _row_reader(given: Any) -> Callable[[Any, list[Any]], Any]:
    """From one place to some others."""
    if hasattr(given, "loc"):  # a series by pairs
        given = dict(given.items())
    if isinstance(given, Mapping) and _is_by_pairs(given):
        return partial(_paired_row, given)
    if hasattr(given, "keys") or _is_indexed(given):

        def nested_row(first: Any, others: list[Any]) -> Any:
            [row] = by_place(given, [first], "the matrix")
            return by_place(row, others, f"the matrix's row of {first!r}")

        return nested_row
    if isinstance(given, Term) or not callable(given):
        raise InputError(f"the matrix must be {_FORMS} by two places, not {brief(given)}")
    return lambda first, others: _called(given, "the matrix", [first] * len(others), others)


def _is_by_pairs(given: Mapping[Any, Any]) -> bool:
    return not (given and is_by_place(next(iter(given.values()))))


def _paired_row(given: Mapping[Any, Any], first: Any, others: list[Any]) -> list[Any]:
    entries: list[Any] = []
    try:
        entries += map(given.__getitem__, zip(repeat(first), others))
    except KeyError:
        second = others[len(entries)]
        advice = "; give both directions" if (second, first) in given else ""
        raise InputError(f"the matrix has no entry from {first!r} to {second!r}{advice}") from None
    return entries
