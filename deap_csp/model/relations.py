"""What a constraint can say about the values of its scope."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.errors import InputError, warn
from deap_csp.model import edits
from deap_csp.model.domain import Domain
from deap_csp.model.measures import NUMBER
from deap_csp.model.rows import ANY as ANY
from deap_csp.model.rows import WILDCARD_CODE as WILDCARD_CODE
from deap_csp.model.rows import encoded
from deap_csp.model.terms.written import Written
from deap_csp.model.values import Positions, exact, plain, unpacked
from deap_csp.pulse import paced_if_many

COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_WILDCARD_BYTES = array("i", [WILDCARD_CODE]).tobytes()
_MANY_SCOPES = 16


class Relation(ABC):
    """A condition on a sequence of values. One relation can serve many constraints."""

    labels: tuple[Hashable, ...] = ()  # of its columns, if they came from pandas

    @abstractmethod
    def holds(self, values: Sequence[Any]) -> bool:
        """Whether `values`, one for each variable of the scope, meet the condition."""

    def check_scope(self, domains: Sequence[Domain]) -> None:  # noqa: B027
        """Raise `InputError` if the relation cannot apply to variables with these domains."""

    def key(self) -> Hashable:
        """Equal for relations that are known to say the same, so that one tabulation serves."""
        return self

    def holds_on(
        self, scopes: Sequence[Sequence[Hashable]], assignment: Mapping[Any, Any]
    ) -> Iterable[bool]:
        """Whether it holds on each of many scopes."""
        return [self.holds([assignment[variable] for variable in scope]) for scope in scopes]

    def functions(self) -> Iterable[Callable[..., Any]]:
        """The user's functions that it calls."""
        return ()

    def contents(self) -> Iterable[Any]:
        """All that its answers depend on."""
        return vars(self).values()

    def __setattr__(self, field: str, value: Any) -> None:
        if field in vars(self):
            edits.note()
        super().__setattr__(field, self._checked(field, value))

    def _checked(self, field: str, value: Any) -> Any:
        """What to store in a field, whether it is given at first or assigned later."""
        return value


class AllDifferent(Relation):
    """No two variables of the scope take the same value, unless it is one of those `exempt`."""

    exempt: frozenset[Any] = frozenset()  # the first release's pickles have none

    def __init__(self, exempt: Iterable[Any] = ()) -> None:
        self.exempt = exempt  # type: ignore[assignment]

    def _checked(self, field: str, value: Any) -> Any:
        if isinstance(value, (str, Written)) or not isinstance(value, Iterable):
            raise InputError(
                f"AllDifferent takes a list of exempt values; write exempt=[{value!r}]"
            )
        values = list(unpacked(value.values() if isinstance(value, Mapping) else value))
        if any(isinstance(item, Written) for item in values):
            raise InputError("the terms are the scope: write add_constraint(AllDifferent(), terms)")
        try:
            return frozenset(map(plain, values))
        except TypeError as error:
            raise InputError(f"the exempt values must be hashable ({error})") from None

    def holds(self, values: Sequence[Any]) -> bool:
        counted = [value for value in map(plain, values) if value not in self.exempt]
        return len(set(counted)) == len(counted)

    def holds_on(
        self, scopes: Sequence[Sequence[Hashable]], assignment: Mapping[Any, Any]
    ) -> Iterable[bool]:
        if self.exempt or len(scopes) < len(assignment):
            return super().holds_on(scopes, assignment)
        value_of = {name: plain(value) for name, value in assignment.items()}.__getitem__
        return [len({*map(value_of, scope)}) == len(scope) for scope in scopes]

    def check_scope(self, domains: Sequence[Domain]) -> None:
        for value in self.exempt:
            if isinstance(value, str) and domains and not any(value in it for it in domains):
                warn(
                    f"no variable of an AllDifferent takes its exempt value {value!r}; "
                    "names belong in the scope: add_constraint(AllDifferent(), names)"
                )

    def key(self) -> Hashable:
        return AllDifferent, self.exempt

    def __repr__(self) -> str:
        return f"AllDifferent({sorted(self.exempt, key=repr) or ''})"


class Table(Relation):
    """The allowed rows of values or, with `allowed=False`, the forbidden ones.

    `codes` holds a row for each tuple: positions in `symbols`, or -1 for `ANY`.
    """

    _word: str | None = None  # a row that was given as a string

    def __init__(self, tuples: Iterable[Sequence[Any]], allowed: bool = True) -> None:
        symbols, codes, word = encoded(tuples)
        self.allowed = allowed
        self.symbols: Sequence[Any] = symbols
        self.codes: NDArray[np.int32] = codes
        self._word = word
        if hasattr(tuples, "itertuples"):
            self.labels = tuple(tuples)

    def _checked(self, field: str, value: Any) -> Any:
        if field == "symbols":
            vars(self).pop("_code_of", None)
            return tuple(value)
        return bool(value) if field == "allowed" else value

    @property
    def tuples(self) -> list[tuple[Any, ...]]:
        """The rows as they were given, in a new list."""
        symbols = [*self.symbols, ANY]
        return [tuple(symbols[code] for code in row) for row in self.codes.tolist()]

    @property
    def has_wildcards(self) -> bool:
        return _WILDCARD_BYTES in self.codes.tobytes()

    @cached_property
    def _code_of(self) -> Positions:
        return Positions(self.symbols)

    def holds(self, values: Sequence[Any]) -> bool:
        if not len(self.codes):
            return not self.allowed
        row, table = list(map(self._code_of.__getitem__, values)), self.codes.tobytes()
        if _WILDCARD_BYTES not in table:
            return _has_row(table, row) == self.allowed
        matches = (self.codes == row) | (self.codes == WILDCARD_CODE)
        return bool(matches.all(axis=1).any()) == self.allowed

    def holds_on(
        self, scopes: Sequence[Sequence[Hashable]], assignment: Mapping[Any, Any]
    ) -> Iterable[bool]:
        width, base = self.codes.shape[1], len(self.symbols) + 2
        if len(scopes) < _MANY_SCOPES or not 1 < base**width < 2**62 or self.has_wildcards:
            return super().holds_on(scopes, assignment)
        values = map(assignment.__getitem__, chain.from_iterable(scopes))
        rows = np.fromiter(map(self._code_of.__getitem__, values), dtype=np.int64)
        digits = base ** np.arange(width)  # a row as one number, with digits from ABSENT up
        found = np.isin(rows.reshape(-1, width) @ digits, self.codes @ digits)
        return (found == self.allowed).tolist()

    def contents(self) -> Iterable[Any]:
        return self.allowed, self.symbols, self.codes

    def check_scope(self, domains: Sequence[Domain]) -> None:
        if self._word and len(self._word) > 1 and not _spell(self.symbols, domains):
            raise InputError(
                f"its row {self._word!r} is read letter by letter, and no variable takes those; "
                f"for a row of one value, write ({self._word!r},)"
            )
        if len(self.codes) and self.codes.shape[1] != len(domains):
            raise InputError(
                f"its tuples have {self.codes.shape[1]} values, "
                f"but its scope has {len(domains)} variables"
            )

    def __repr__(self) -> str:
        return f"Table({len(self.codes)} tuples, allowed={self.allowed})"


def _spell(letters: Sequence[Any], domains: Sequence[Domain]) -> bool:
    """Whether these can be meant as letters: a variable takes one, or none takes a whole word."""
    domains = list(set(domains))
    if any(letter in domain for domain in domains for letter in letters):
        return True
    return all(isinstance(value, str) and len(value) == 1 for it in domains for value in it)


def _has_row(table: bytes, row: list[int]) -> bool:
    """Every run ends with a check of every table, and a search of bytes beats numpy's set-up."""
    wanted = array("i", row).tobytes()
    start = table.find(wanted)
    while start > 0 and start % len(wanted):
        start = table.find(wanted, start + -start % len(wanted))
    return start >= 0


class Linear(Relation):
    """sum(coefficient * value) compared with `bound`, in exact arithmetic.

    A float counts as the decimal that it prints as, so 0.1 + 0.2 == 0.3 holds.
    """

    def __init__(self, coefficients: Iterable[float], operator: str, bound: float) -> None:
        self.operator = operator
        self.coefficients: Any = coefficients
        self.bound: Any = bound
        if hasattr(coefficients, "keys"):
            self.labels = tuple(coefficients.keys())

    def _checked(self, field: str, value: Any) -> Any:
        if field == "operator":
            if not isinstance(value, str) or value not in (*COMPARISONS, "="):
                raise InputError(
                    f"unknown comparison {value!r} in Linear; use one of {' '.join(COMPARISONS)}"
                )
            return "==" if value == "=" else value
        if field == "coefficients":
            return _coefficients(value)
        return exact(value) if field == "bound" else value

    def holds(self, values: Sequence[Any]) -> bool:
        total = sum(
            factor * exact(value) for factor, value in zip(self.coefficients, paced_if_many(values))
        )
        return bool(COMPARISONS[self.operator](total, self.bound))

    def check_scope(self, domains: Sequence[Domain]) -> None:
        if len(self.coefficients) != len(domains):
            raise InputError(
                f"it has {len(self.coefficients)} coefficients, "
                f"but its scope has {len(domains)} variables"
            )
        for domain in domains:
            if not (domain.is_integer or (domain.measure and domain.measure.kind == NUMBER)):
                for value in domain:
                    exact(value)

    def key(self) -> Hashable:
        return Linear, self.coefficients, self.operator, self.bound

    def __repr__(self) -> str:
        return f"Linear({list(self.coefficients)}, {self.operator!r}, {self.bound})"


def _coefficients(given: Any) -> tuple[Any, ...]:
    if isinstance(given, Mapping):
        raise InputError(
            "Linear takes coefficients in the order of the scope, not a mapping; "
            "write add_constraint(Linear(weights.values(), ...), list(weights))"
        )
    is_unordered = isinstance(given, (set, frozenset)) and len(given) > 1
    if is_unordered or not isinstance(given, Iterable) or getattr(given, "ndim", 1) != 1:
        raise InputError(f"Linear takes a coefficient for each variable, in order, not {given!r}")
    return tuple(map(exact, unpacked(given)))
