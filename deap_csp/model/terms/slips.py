"""Where Python or pandas would answer for a term without asking it, as a set does for `in`.

All that the term sees of this is a call for its hash or its truth, so it looks at the caller.
"""

from __future__ import annotations

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from types import BuiltinMethodType, FrameType
from typing import Any

from deap_csp.errors import InputError, TermError, warn
from deap_csp.model.terms.lookups import searched_by
from deap_csp.model.terms.written import Written, brief, sort_of

_CONTAINERS = (set, frozenset, dict, defaultdict, Counter, OrderedDict, tuple, list, range)
_MOST_KEYS_READ = 1000
_IN_PANDAS = {
    "isin": "series.map(lambda term: term.isin(values))",
    "map": "series.map(lambda term: term.map(table))",
    "apply": "series.map(lambda term: term.map(table))",
}
_swallowed: dict[bytes, str] = {}  # by the mark of a problem's variables


def check_hashing(term: Written, caller: FrameType | None) -> None:
    """Object if `term` is being sought among values, and not among terms."""
    if caller is None or _is_in(caller, "deap_csp"):
        return
    if _is_in(caller, "pandas"):
        _check_pandas(term, caller)
        return
    keys = searched_by(caller)
    if type(keys) in _CONTAINERS and any(_can_take(term, value) for value in _values_in(keys)):
        warn(
            "a term is looked up among plain values, where Python never finds it. Write "
            "term.isin(values) for `in`, term.map(table) for table[term], and "
            "term.map(lambda value: table.get(value, default)) for get"
        )


def check_truth_test(term: Written, caller: FrameType | None) -> None:
    """Refuse in pandas' own words. Its == takes a `TypeError` to mean that two things differ."""
    if caller and _is_in(caller, "pandas"):
        is_equality = term.operator in ("eq", "ne") and _is_in(caller, "pandas.core.ops")
        raise (InputError if is_equality else TermError)(
            f"pandas asks whether {brief(term)} is true, which is unknown until the problem is "
            "solved. Go term by term: series.map(lambda term: term == value) for series == value, "
            "series.combine(other, operator.le) for series <= other, maximum(series) for "
            "series.max(), and conditions.sum() >= 1 for conditions.any()"
        )


def raise_swallowed(owner: bytes) -> None:
    """Raise the error about a term of this problem that pandas did not let through, if any."""
    if owner in _swallowed:
        raise InputError(_swallowed.pop(owner))


def _check_pandas(term: Written, frame: FrameType) -> None:
    method = ""
    while _is_in(frame, "pandas") and frame.f_back:
        if frame.f_code.co_name in _IN_PANDAS and _values_in(_keys_given_to(frame)):
            method = frame.f_code.co_name
        frame = frame.f_back
    if method:
        message = (
            f"{frame.f_code.co_filename}, line {frame.f_lineno}: pandas' {method} looks for the "
            f"terms themselves among plain values, and finds none. Write {_IN_PANDAS[method]}"
        )
        if method != "isin":
            raise InputError(message)
        _swallowed[_owner(term)] = message  # its hash table drops every error


def _keys_given_to(frame: FrameType) -> Iterable[Any]:
    """The values that a method of pandas searches, if they are its first argument."""
    code = frame.f_code
    if code.co_argcount < 2 or code.co_varnames[0] != "self":
        return ()
    given: Any = frame.f_locals.get(code.co_varnames[1])
    given = given.func if isinstance(given, partial) else given
    given = given.__self__ if isinstance(given, BuiltinMethodType) else given  # table.get
    if getattr(given, "ndim", 0) == 1:
        return given if code.co_name == "isin" else getattr(given, "index", ())
    return given if type(given) in _CONTAINERS else ()


def _is_in(frame: FrameType, package: str) -> bool:
    return frame.f_globals.get("__name__", "").startswith(f"{package}.")


def _values_in(keys: Iterable[Any]) -> list[Any]:
    """The first keys, with tuples taken apart; none if there is a term among them."""
    values = []
    for value in _flattened(islice(keys, _MOST_KEYS_READ)):
        if isinstance(value, Written):
            return []
        values.append(value)
    return values


def _flattened(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        yield from _flattened(item) if isinstance(item, (tuple, frozenset)) else [item]


def _can_take(term: Written, value: Any) -> bool:
    sort = term.sort
    if sort.domain is not None:
        return value in sort.domain
    return sort_of(value).is_number if sort.is_number else type(value) in map(type, sort.samples)


def _owner(term: Written) -> bytes:
    pending: list[Any] = [term]
    while pending and not hasattr(pending[-1], "owner"):
        pending += [it for it in pending.pop().operands if isinstance(it, Written)]
    return pending[-1].owner if pending else b""
