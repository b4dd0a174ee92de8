"""The XCSP3 text of one constraint, with %0, %1, ... for its variables and then its helpers.

A helper is a variable that stands for a term, where XCSP3 takes only variables.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deap_csp.errors import InputError
from deap_csp.formats.writing.coding import LARGEST
from deap_csp.formats.writing.integer_trees import FEW_CASES, by_cases, conjunction, folded
from deap_csp.formats.writing.lowering import Lowering
from deap_csp.formats.writing.trees import as_condition, well_formed
from deap_csp.model.limits import limits, pairs_of
from deap_csp.model.nodes import Argument, Call, Node, nodes_of, to_text
from deap_csp.model.xcsp3.conditions import Condition, chunks

_PARAMETER = re.compile(r"%([0-9]+)")
_FEW_TERMS = 12  # up to here, the number of different values is spelt out pair by pair


class Written(NamedTuple):
    """The elements that say what a constraint does, and its helpers."""

    statements: tuple[str, ...]
    helpers: tuple[tuple[int, int, str], ...]  # the least value, the greatest, and the definition

    def mentioned(self, width: int) -> set[int]:
        """The positions of the scope that occur."""
        text = "".join([*self.statements, *(helper[2] for helper in self.helpers)])
        return {place for place in map(int, _PARAMETER.findall(text)) if place < width}

    def suits_group(self, width: int) -> bool:
        """Other solvers take few kinds in a group, and only an automaton gains much by it."""
        first, *others = self.statements
        is_whole = _PARAMETER.findall(first) == list(map(str, range(width)))
        return first.startswith(("<regular", "<mdd")) and is_whole and not (others or self.helpers)


def named(statement: str, scope: Sequence[str]) -> str:
    """`statement` with the names of its variables."""
    return _PARAMETER.sub(lambda found: scope[int(found[1])], statement)


def element(opening: str, *children: tuple[str, object]) -> str:
    """The text of an element. A tag may have attributes; a child that is None is left out."""
    lines = [f"  <{tag}> {it} </{tag.split()[0]}>" for tag, it in children if it is not None]
    return "\n".join([f"<{opening}>", *lines, f"</{opening.split()[0]}>"])


def extension(listed: tuple[str, str], rows: Iterable[str], width: int, allowed: bool) -> str:
    tuples = " ".join(rows) if width == 1 else "".join(f"({row})" for row in rows)
    return element("extension", listed, ("supports" if allowed else "conflicts", tuples))


def spaced(nodes: Iterable[Node]) -> str:
    """The text of a list, in which every number must suit other solvers."""
    return " ".join(map(_word, nodes))


def bracketed(nodes: Sequence[Node], width: int) -> str:
    """The text of a matrix or of tuples, from their cells."""
    return "".join(f"({','.join(map(_word, row))})" for row in chunks(nodes, width))


def _word(node: Node) -> str:
    if isinstance(node, int) and abs(node) >= LARGEST:
        raise InputError(f"it needs the number {node:,}, and XCSP3 solvers take only 32 bits")
    return to_text(node)


def starting(tag: str, start: int, attribute: str = "startIndex") -> str:
    return f'{tag} {attribute}="{start}"' if start else tag


class Draft:
    """Puts lowered trees in the forms that the official checker takes."""

    def __init__(self, lowering: Lowering, takes_helpers: bool) -> None:
        self.lowering = lowering
        self.helpers: list[tuple[int, int, str]] = []
        self._takes_helpers = takes_helpers
        self._helper_of: dict[Node, Argument] = {}

    def written(self, statements: Iterable[str]) -> Written:
        return Written(tuple(statements), tuple(self.helpers))

    def flat(self, tree: Node) -> Node:
        """`tree` without `element` and `distinct`: spelt out where small, or else as helpers."""
        if not isinstance(tree, Call):
            return tree
        if self._is_large(tree):
            return self.variable(tree)
        name, operands = tree.operator, [self.flat(operand) for operand in tree.operands]
        if name == "element":
            return by_cases(operands[0], dict(enumerate(operands[1:])))
        if name != "distinct":
            return folded(name, *operands)
        news: list[list[Node]] = [[] for _ in operands]
        for one, other in pairs_of(range(len(operands))):
            news[other].append(folded("ne", operands[other], operands[one]))
        return folded("add", *map(conjunction, news))

    def _is_large(self, tree: Node) -> bool:
        if not (self._takes_helpers and isinstance(tree, Call)):
            return False
        if tree.operator != "element":
            return tree.operator == "distinct" and len(tree.operands) > _FEW_TERMS
        index, *items = tree.operands  # each case repeats the index
        nested = any(isinstance(it, Call) and it.operator == "element" for it in nodes_of(index))
        if nested or len(items) <= FEW_CASES:
            return nested
        low, high = self.lowering.span(tree)  # prices can be too far apart for a variable
        return high - low < limits.domain_size or not all(isinstance(it, int) for it in items)

    def variable(self, tree: Node) -> Node:
        """A variable that equals `tree`."""
        if isinstance(tree, Argument):
            return tree
        if tree not in self._helper_of:
            low, high = self.lowering.span(tree)
            spaced([low, high])
            self._helper_of[tree] = self._new_helper(tree, low, high)
        return self._helper_of[tree]

    def certain(self, condition: Node) -> Node:
        """A variable that equals `condition`, and can only be 1."""
        return self._new_helper(condition, 1, 1)

    def _new_helper(self, tree: Node, low: int, high: int) -> Argument:
        definition = self._definition(tree).replace("%=", f"%{len(self.lowering.spans)}")
        self.lowering.spans.append((low, high))
        self.helpers.append((low, high, definition))
        return Argument(len(self.lowering.spans) - 1)

    def _definition(self, tree: Node) -> str:
        """That `tree` equals %=, whose number is not known until the tree's own helpers are."""
        if not (isinstance(tree, Call) and self._is_large(tree)):
            return f"<intension> eq({to_text(well_formed(self.flat(tree)))},%=) </intension>"
        if tree.operator == "distinct":
            return element("nValues", ("list", self.terms(tree.operands)), ("condition", "(eq,%=)"))
        index, *items = tree.operands
        if guards := self.lowering.inside(index, len(items)):
            index, items = folded("if", conjunction(guards), index, len(items)), [*items, 0]
        return self.element(index, items, ("value", "%="))

    def variables(self, trees: Iterable[Node]) -> list[Node]:
        return [self.variable(tree) for tree in trees]

    def uniform(self, trees: Sequence[Node]) -> Sequence[Node]:
        """All constants, or else all variables."""
        return trees if all(isinstance(tree, int) for tree in trees) else self.variables(trees)

    def terms(self, trees: Iterable[Node]) -> str:
        """The text of a list that takes variables and expressions, but no constants."""
        flat = (well_formed(self.flat(tree)) for tree in trees)
        return spaced(self.variable(tree) if isinstance(tree, int) else tree for tree in flat)

    def single(self, tree: Node) -> str:
        """The text of a constant or a variable."""
        return spaced(self.uniform([tree]))

    def condition(self, condition: Condition, limit: Node) -> tuple[str, str]:
        """A <condition>, as a child for `element`."""
        members = condition.members
        if condition.operator not in ("in", "notin"):
            operand = self.single(limit)
        elif isinstance(members, range):
            operand = spaced([members.start, members.stop - 1]).replace(" ", "..")
        else:
            operand = f"{{{spaced(sorted(set(members))).replace(' ', ',')}}}"  # type: ignore[type-var]
        return "condition", f"({condition.operator},{operand})"

    def intension(self, tree: Node) -> str:
        tree = self.flat(tree)
        if isinstance(tree, int):  # XCSP has no constraint on nothing
            return extension(("list", "%0"), (), 1, allowed=not tree)
        return f"<intension> {to_text(as_condition(tree))} </intension>"

    def element(self, index: Node, items: Sequence[Node], goal: tuple[str, str]) -> str:
        """An <element>, on a matrix if the index is that of a row and a column."""
        items, inside = self.uniform(items), self.lowering.inside
        match index:
            case Call("add", (Call("mul", (row, int(width))), column)) if (
                goal[0] == "value"
                and 1 < width < len(items)
                and len(items) % width == 0
                and not inside(row, len(items) // width) + inside(column, width)
            ):
                indices = spaced(self.variables([row, column]))
                return element(
                    "element", ("matrix", bracketed(items, width)), ("index", indices), goal
                )
            case Call("sub", (Argument() as variable, int(start))):
                index = variable
            case _:
                start = 0
        listed = starting("list", start), spaced(items)
        return element("element", listed, ("index", spaced([self.variable(index)])), goal)
