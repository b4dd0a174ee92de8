"""The cell of a matrix at a row and a column that terms give."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from deap_csp.errors import TermError
from deap_csp.model.terms.term import Term, chosen, operands_in
from deap_csp.model.terms.written import brief, sort_of
from deap_csp.model.values import unpacked
from deap_csp.pulse import paced


def check_index(index: Any, advice: str) -> None:
    sort = sort_of(index)
    if sort.samples and not sort.is_number:
        raise TermError(
            f"the index of element counts from 0, and {brief(index)} is not a number; {advice}"
        )


def cell_of(matrix: Any, row: Any, column: Any) -> Term:
    """On checked indices. It is an element of all cells, row by row."""
    if hasattr(matrix, "keys"):
        rows, columns, matrix = _unlabelled(matrix)
        row, column = _place(row, rows, "row"), _place(column, columns, "column")
    for index in (row, column):
        check_index(index, "give the matrix as a frame, or as a mapping by pairs")
    cells = _rows_of(matrix)
    height, width = len(cells), len(cells[0])
    if type(row) is int and 0 <= row < height:
        return chosen(cells[row], column)
    if type(column) is int and 0 <= column < width:
        return chosen([line[column] for line in cells], row)
    place = _within(row, height) * width + _within(column, width)
    return chosen([cell for line in cells for cell in line], place)


def _within(index: Any, size: int) -> Any:
    """Without a value outside the range, or a column past the end would be in the next row."""
    domain = index.sort.domain if isinstance(index, Term) else None
    is_short = domain is not None and domain.is_integer and len(domain) <= size
    if is_short and all(0 <= value < size for value in domain or ()):
        return index
    return chosen(list(range(size)), index)


def _rows_of(matrix: Any) -> list[list[Any]]:
    def is_sequence(items: Any) -> bool:
        is_unordered = isinstance(items, (str, bytes, set, frozenset, Mapping))
        return isinstance(items, Iterable) and not is_unordered

    lines = list(matrix) if is_sequence(matrix) else [matrix]
    for line in lines:
        if not is_sequence(line):
            raise TermError(f"element with two indices takes rows, and {brief(line)} is not one")
    rows = [operands_in(line, "element") for line in paced(lines)]
    if not any(rows):
        raise TermError("element needs at least one item")
    for number, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise TermError(
                f"row {number} of the matrix has {len(row)} items, but row 0 has {len(rows[0])}"
            )
    return rows


def _unlabelled(matrix: Any) -> tuple[list[Any], list[Any], Iterable[Any]]:
    """The labels of the rows and of the columns, and the rows."""
    if hasattr(matrix, "columns"):
        labels = [list(unpacked(axis)) for axis in (matrix.index, matrix.columns)]
        return labels[0], labels[1], matrix.itertuples(index=False)
    cells = dict(matrix.items())
    if all(hasattr(line, "keys") for line in cells.values()):
        cells = {(row, column): it for row, line in cells.items() for column, it in line.items()}
    for key in cells:
        if not (isinstance(key, tuple) and len(key) == 2):
            raise TermError(f"a matrix maps pairs to cells, or rows to mappings; {key!r} does not")
    rows, columns = (list(dict.fromkeys(key[axis] for key in cells)) for axis in (0, 1))
    try:
        return rows, columns, [[cells[row, column] for column in columns] for row in paced(rows)]
    except KeyError as error:
        raise TermError(f"the matrix has no entry for {error.args[0]!r}; give it one") from None


def _place(index: Any, labels: list[Any], what: str) -> Any:
    places = dict(zip(labels, range(len(labels))))
    if len(places) < len(labels):
        raise TermError(f"two {what}s of the matrix have the same label")
    if isinstance(index, Term):
        return index.map(places)
    if index not in places:
        raise TermError(f"the matrix has no {what} {index!r}")
    return places[index]
