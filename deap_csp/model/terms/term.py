"""Variables and expressions over them, written with Python's operators."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NoReturn

import numpy as np

from deap_csp.errors import TermError
from deap_csp.model.domain import MOST_EVEN, Domain, check_size
from deap_csp.model.functions import Applied, Lookup
from deap_csp.model.terms.checks import (
    PYTHON,
    arithmetic_sort,
    check_can_equal,
    check_condition,
    check_order,
    checked_operand,
    never_takes,
)
from deap_csp.model.terms.slips import check_hashing, check_truth_test
from deap_csp.model.terms.sorts import INTEGER, REAL, TRUTH, UNKNOWN, Sort, sort_of_any, sort_over
from deap_csp.model.terms.strays import STRAY
from deap_csp.model.terms.written import Written, brief, sort_of
from deap_csp.model.values import in_fixed_order, plain, unpacked

_Method = Callable[["Term", Any], Any]


def compound(name: str, operands: Iterable[Any], sort: Sort) -> Term:
    """The term of an operator on checked operands."""
    operands = tuple(operands)
    size = sum([operand.size if isinstance(operand, Term) else 1 for operand in operands])
    return Compound(name, operands, sort, size + 1)


def named(label: str, operand: Any, sort: Sort | None = None) -> Term:
    """A term or a constant, as a term that reads as `label`."""
    return compound("named", (label, operand), sort or sort_of(operand))


def _is_array(operand: Any) -> bool:
    return getattr(operand, "ndim", 0) > 0


def _for_each(function: Callable[[Any], Any], array: Any) -> Any:
    """An array of terms, one for each item of `array`."""
    array = np.asarray(array)
    terms = map(function, unpacked(array.ravel()))
    return np.fromiter(terms, dtype=object, count=array.size).reshape(array.shape)


def _arithmetic(name: str, reflected: bool = False) -> _Method:
    def method(self: Term, other: Any) -> Any:
        if isinstance(other, Term):
            size, on_integers = other.size, other.sort.is_integer
        elif type(other) is int:
            if reflected and name == "add" and other == 0:  # where `sum` starts
                return self
            size, on_integers = 1, True
        elif _is_array(other):
            return _for_each(lambda item: method(self, item), other)
        else:
            other, size, on_integers = checked_operand(other), 1, False
        operands = (other, self) if reflected else (self, other)
        sort = INTEGER if on_integers and self.sort.is_integer else arithmetic_sort(name, *operands)
        if name == "pow" and not is_natural(operands[1]):
            sort = REAL
        return Compound(name, operands, sort, self.size + size + 1)

    return method


def is_natural(operand: Any) -> bool:
    """Whether a term or a constant is known to be an integer from 0."""
    sort = sort_of(operand)
    if not isinstance(operand, Term):
        return sort.is_integer and operand >= 0
    return sort.is_truth or (sort.is_integer and min(sort.domain or [-1]) >= 0)


def _comparison(name: str) -> _Method:
    def method(self: Term, other: Any) -> Any:
        if isinstance(other, Term):
            size, is_number = other.size, other.sort.is_number
        elif type(other) in (int, str):
            size, is_number = 1, type(other) is int
        elif _is_array(other):
            return _for_each(lambda item: method(self, item), other)
        else:
            other, size, is_number = checked_operand(other), 1, False
        sort = TRUTH
        if name not in PYTHON:
            if check_can_equal(self, other) and never_takes(self, other):
                sort = STRAY
        elif not (is_number and self.sort.is_number):
            check_order((self, other))
        return Compound(name, (self, other), sort, self.size + size + 1)

    return method


def _logical(name: str, symbol: str, reflected: bool = False) -> _Method:
    def method(self: Term, other: Any) -> Any:
        if not (isinstance(other, Term) and other.sort.is_truth and self.sort.is_truth):
            if _is_array(other):
                return _for_each(lambda item: method(self, item), other)
            other = checked_operand(other)
            check_condition(self, symbol)
            check_condition(other, symbol)
        size = self.size + (other.size if isinstance(other, Term) else 1) + 1
        return Compound(name, (other, self) if reflected else (self, other), TRUTH, size)

    return method


class Term(Written):
    """A variable, or an expression over variables. A comparison of terms is a condition."""

    __slots__ = ()
    __array_priority__ = 1000  # numpy then leaves `array + term` and `number < term` to us
    __pandas_priority__ = 5000

    __add__, __radd__ = _arithmetic("add"), _arithmetic("add", reflected=True)
    __sub__, __rsub__ = _arithmetic("sub"), _arithmetic("sub", reflected=True)
    __mul__, __rmul__ = _arithmetic("mul"), _arithmetic("mul", reflected=True)
    __floordiv__, __rfloordiv__ = _arithmetic("floordiv"), _arithmetic("floordiv", reflected=True)
    __mod__, __rmod__ = _arithmetic("floormod"), _arithmetic("floormod", reflected=True)
    __pow__, __rpow__ = _arithmetic("pow"), _arithmetic("pow", reflected=True)
    __and__, __rand__ = _logical("and", "&"), _logical("and", "&", reflected=True)
    __or__, __ror__ = _logical("or", "|"), _logical("or", "|", reflected=True)
    __xor__, __rxor__ = _logical("xor", "^"), _logical("xor", "^", reflected=True)
    __lt__, __le__ = _comparison("lt"), _comparison("le")
    __gt__, __ge__ = _comparison("gt"), _comparison("ge")
    __eq__: _Method = _comparison("eq")
    __ne__: _Method = _comparison("ne")
    _implies = _logical("imp", "implies")

    def __hash__(self) -> int:
        check_hashing(self, sys._getframe().f_back)
        return object.__hash__(self)

    def __neg__(self) -> Term:
        return Compound("neg", (self,), arithmetic_sort("neg", self), self.size + 1)

    def __pos__(self) -> Term:
        return self

    def __abs__(self) -> Term:
        return Compound("abs", (self,), arithmetic_sort("abs", self), self.size + 1)

    def __invert__(self) -> Term:
        check_condition(self, "~")
        return Compound("not", (self,), TRUTH, self.size + 1)

    def implies(self, other: Any) -> Term:
        """The condition that `other` holds whenever this one does."""
        return self._implies(other)

    def isin(self, values: Iterable[Any]) -> Term:
        """The condition that this term equals one of `values`, which are constants or terms."""
        members, sort = operands_in(values, "isin"), TRUTH
        if not (isinstance(values, range) and self.sort.is_number):  # which may well reach further
            fits = all(check_can_equal(self, member) for member in members)  # one warning is enough
            sort = STRAY if fits and any(never_takes(self, it) for it in members) else TRUTH
        return compound("in", (self, *members), sort)

    def between(self, low: Any, high: Any) -> Term:
        """The condition `low <= term <= high`."""
        operands = self, checked_operand(low), checked_operand(high)
        check_order(operands)
        return compound("between", operands, TRUTH)

    def map(self, table: Any) -> Term:
        """What a mapping, a sequence or a function gives for this term's value."""
        if callable(table) and not hasattr(table, "keys"):
            return compound("map", (self, Applied(table)), UNKNOWN)
        if type(table) in (list, tuple) and {*map(type, table)} == {int}:
            domain = self.sort.domain
            if domain is None or domain.values == range(len(table)):
                lookup, sort = _of_integers(tuple(table))
                return Compound("map", (self, lookup), sort, self.size + 2)
        entries = _entries(self, table)
        if any(isinstance(entry, Term) for entry in entries.values()):
            return chosen(list(entries.values()), self.map(dict(zip(entries, range(len(entries))))))
        is_list = not hasattr(table, "keys") and list(entries) == list(range(len(entries)))
        lookup, sort = _shared(Lookup(entries, is_list))
        return Compound("map", (self, lookup), sort, self.size + 2)

    def __bool__(self) -> NoReturn:
        check_truth_test(self, sys._getframe().f_back)
        raise TermError(
            f"{brief(self)} is neither true nor false until the problem is solved. Write "
            "(a) & (b) for `a and b`, | for `or`, ~ for `not`, x.between(1, 3) for `1 <= x <= 3`, "
            "x.isin(values) for `in`, a.implies(b) for `if`, maximum(terms) and minimum(terms) for "
            "max() and min(), and sum(conditions) >= 1 for any(). Compare an array of terms item "
            "by item"
        )

    def __index__(self) -> NoReturn:
        raise TermError(
            f"{brief(self)} has no value until the problem is solved. Write element(items, term) "
            "for items[term], and term.map(function) or apply(function, *terms) for a function"
        )

    def __truediv__(self, other: Any) -> NoReturn:
        raise TermError(
            f"{brief(self)} cannot be in a division with /. Write // to round down, or multiply: "
            "x * 0.5 for x / 2, and x <= 3 * y for x / 3 <= y"
        )

    __rtruediv__ = __truediv__


class Compound(Term):
    """No base of `Variable`, or Python would turn `x + y <= z` round, into `z >= x + y`."""

    __slots__ = ()


class Variable(Term):
    """A variable of a problem. Its `name` is its key in an assignment."""

    __slots__ = ("name", "owner")

    def __init__(self, name: Hashable, sort: Sort, owner: bytes) -> None:
        self.name, self.owner = name, owner
        if not isinstance(name, (str, tuple)):  # or it would read as a constant
            name = f"problem[{name!r}]"
        self.operator, self.operands, self.sort, self.size = "variable", (str(name),), sort, 1

    def __reduce__(self) -> tuple[Any, ...]:
        return Variable, (self.name, self.sort, self.owner)


def operands_in(items: Any, user: str) -> list[Any]:
    """The checked terms and constants of a collection: of a mapping, its values."""
    if isinstance(items, (str, bytes)) or not isinstance(items, Iterable):
        raise TermError(f"{user} takes a list, not {brief(items)}; write [{brief(items)}]")
    if hasattr(items, "columns"):  # a frame would give the labels of its columns
        items = cells_of(items)
    elif isinstance(items, Mapping) and user != "isin":
        items = items.values()
    elif isinstance(items, (set, frozenset)):
        items = in_fixed_order(items)
    return list(map(checked_operand, unpacked(items)))


def cells_of(array: Any) -> list[Any]:
    """The items of an array, a pandas column or a frame, row by row."""
    if hasattr(array, "columns"):  # whose types may differ
        return [cell for row in array.itertuples(index=False) for cell in row]
    return list(unpacked(np.asarray(array).ravel() if isinstance(array, np.ndarray) else array))


def chosen(items: list[Any], index: Any) -> Term:
    """`items[index]`, on checked operands."""
    return compound("element", (index, *items), sort_of_any(map(sort_of, items)))


def _entries(term: Term, table: Any) -> dict[Any, Any]:
    """What `table` says now: for each value of `term`, if those are known."""
    domain = term.sort.domain
    if hasattr(table, "keys"):
        if domain is not None and hasattr(table, "__missing__"):
            check_size(len(domain), MOST_EVEN)
            table = {value: table[value] for value in domain}
        elif hasattr(table, "__missing__"):
            raise TermError(f"to use a default on {brief(term)}, write .map(table.__getitem__)")
        elif not isinstance(table, Mapping):  # a pandas Series
            table = dict(zip(table.keys(), unpacked(table)))
    else:
        table = dict(enumerate(operands_in(table, "map")))
    try:
        keys = table if domain is None else domain
        if not all(key in table for key in keys):  # it may spell them as numpy does, or not
            respelt = {plain(key): entry for key, entry in table.items()}
            table = {key: respelt[plain(key)] for key in keys}
        return {key: checked_operand(table[key]) for key in keys}
    except KeyError as error:
        raise TermError(
            f"{brief(term)} can be {error.args[0]!r}, and the table of its map has no entry for "
            "that; give it one"
        ) from None


@lru_cache(maxsize=64)
def _of_integers(table: tuple[int, ...]) -> tuple[Lookup, Sort]:
    """The commonest case, without a look at each entry for each term."""
    return _shared(Lookup(dict(enumerate(table)), is_list=True))


@lru_cache(maxsize=64)
def _shared(lookup: Lookup) -> tuple[Lookup, Sort]:
    """A model maps many variables by a few tables."""
    return lookup, sort_over(Domain(tuple(dict.fromkeys(lookup.entries.values()))))
