"""DIMACS graphs, as colouring problems."""

from __future__ import annotations

import io
import re
from array import array
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.objective.colouring import enough_colours, fewest_colours
from deap_csp.errors import InputError
from deap_csp.formats.instance import Colors, Instance, at_line
from deap_csp.formats.source import with_plain_newlines
from deap_csp.formats.values import integer, quoted
from deap_csp.model.constraint import Constraint
from deap_csp.model.limits import limits
from deap_csp.model.problem import Problem
from deap_csp.model.relations import AllDifferent, Table

# No line starts with a number, so such a carriage return does not end one.
_INNER_RETURN = re.compile(rb"\r(?=[ \t]*[0-9])")
_COMMENT = re.compile(r"#|%|//")


def read_dimacs(data: bytes, colors: Colors) -> Instance:
    """Vertices are "1" to "n" and colours 1 to `colors`. An edge given twice counts once."""
    graph = _Graph(colors)
    for number, raw in enumerate(io.BytesIO(with_plain_newlines(_INNER_RETURN.sub(b" ", data))), 1):
        line = raw.decode()
        words = line.split()
        try:
            if len(words) == 3 and words[0] == "e":
                graph.add_edge(words[1], words[2], number)
            elif words := _COMMENT.split(line, maxsplit=1)[0].lower().split():
                graph.read_line(words, number)
        except InputError as error:
            raise at_line(number, error) from None
    return Instance(graph.finish(), graph.warnings())


class _Graph:
    def __init__(self, colors: Colors) -> None:
        self.problem = Problem()
        self._colors = colors
        self._names: list[str] = []
        self._declared_edges: int | None = None
        self._edge_lines = 0
        self._ends = array("q")
        self._loop_lines: list[int] = []
        self._lists: dict[str, list[int]] = {}

    def read_line(self, words: list[str], number: int) -> None:
        kind, *fields = words
        if kind == "p":
            self._header(fields)
        elif kind == "e" and len(fields) == 2:
            self.add_edge(fields[0], fields[1], number)
        elif kind == "e" and len(fields) == 3:
            raise InputError("edge weights (bandwidth colouring) are not supported")
        elif kind == "f" and fields:
            self._restrict(self._names[self._vertex(fields[0])], fields[1:])
        elif kind == "n" and len(fields) == 2:
            self._vertex(fields[0])  # a weight does not matter to a colouring
        elif kind in ("e", "f", "n"):
            raise InputError(f"the line {quoted(' '.join(words))} has the wrong number of fields")
        elif not kind.startswith("c"):
            raise InputError(f"lines of the kind {quoted(kind)} are not supported")

    def _header(self, fields: list[str]) -> None:
        if self._declared_edges is not None:
            raise InputError("a second 'p' line")
        if fields and fields[0] == "band":
            raise InputError("bandwidth colouring ('p band') is not supported")
        if fields and fields[0].isalpha() and fields[0] not in ("edge", "edges", "col"):
            raise InputError(f"DIMACS problems of the kind {quoted(fields[0])} are not supported")
        if len(fields) != 3 or not fields[0].isalpha() or min(map(integer, fields[1:])) < 0:
            raise InputError("the 'p' line must read 'p edge VERTICES EDGES'")
        n_vertices, self._declared_edges = map(integer, fields[1:])
        limits.check("variables", n_vertices, f"{n_vertices:,} variables")
        if self._colors is None:
            raise InputError(
                "a graph needs a number of colours: give --colors K, or colors=K; "
                "K can be min, for as few as possible"
            )
        self._names = [str(vertex) for vertex in range(1, n_vertices + 1)]

    def _vertex(self, word: str) -> int:
        if self._declared_edges is None:
            raise InputError("the 'p edge VERTICES EDGES' line must come first")
        vertex = integer(word)
        if not 1 <= vertex <= len(self._names):
            raise InputError(f"vertex {vertex} is out of the range 1 to {len(self._names)}")
        return vertex - 1

    def add_edge(self, one: str, other: str, number: int) -> None:
        plain = (
            one.isdigit() and other.isdigit() and len(one + other) < 20 and (one + other).isascii()
        )
        first, second = (int(one) - 1, int(other) - 1) if plain else (-1, -1)
        if not (0 <= first < len(self._names) and 0 <= second < len(self._names)):
            first, second = self._vertex(one), self._vertex(other)
        self._edge_lines += 1
        if first == second:
            self._loop_lines.append(number)
        else:
            self._ends.extend((first, second))

    def finish(self) -> Problem:
        """Add the edges together: one by one, a large graph would miss the cache at each."""
        ends = np.frombuffer(self._ends, dtype=np.int64).reshape(-1, 2)
        _, firsts = np.unique(ends.min(axis=1) << 32 | ends.max(axis=1), return_index=True)
        ends = ends[np.sort(firsts)].T
        self._declare(ends.T)
        scopes = zip(*np.array(self._names, dtype=object)[ends].tolist())
        names = map("edge {}-{}".format, *(ends + 1).tolist())
        self.problem._add_checked(map(Constraint, names, scopes, repeat(AllDifferent())))
        return self.problem

    def _declare(self, edges: NDArray[np.int64]) -> None:
        problem, count = self.problem, self._colors or 0
        if count == "min":
            listed = max([0, *chain(*self._lists.values())])
            count = listed + enough_colours(len(self._names), edges)
            limits.check("domain_size", count, f"{count:,} colours")
            problem._set_objective(fewest_colours(self._names))
        problem._declare(self._names, range(1, count + 1))
        for vertex, colors in self._lists.items():
            problem.add_constraint(Table([[it] for it in colors]), [vertex], f"colours of {vertex}")

    def _restrict(self, vertex: str, colors: list[str]) -> None:
        if vertex in self._lists:
            raise InputError(f"vertex {vertex} has a second 'f' line; list its colours on one")
        self._lists[vertex] = list(map(integer, colors))

    def warnings(self) -> list[str]:
        found = []
        if self._declared_edges is None:
            raise InputError("the 'p edge VERTICES EDGES' line is missing")
        if self._edge_lines < self._declared_edges:
            found.append(
                f"it declares {self._declared_edges} edges but has {self._edge_lines} edge lines; "
                "it may be truncated"
            )
        if loops := self._loop_lines:
            found.append(f"dropped self loops: {len(loops)}, the first at line {loops[0]}")
        return found
