"""A term as it was written: its parts, its text and its pickle. None of them recurses."""

from __future__ import annotations

from typing import Any

from deap_csp.model.terms.sorts import INTEGER, TRUTH, Sort, sort_like

_COMPARISON, _SIGN, _POWER, _ATOM = 1, 7, 8, 9
_INFIX = {  # the symbol, and how tightly Python binds it
    "lt": (" < ", _COMPARISON),
    "le": (" <= ", _COMPARISON),
    "eq": (" == ", _COMPARISON),
    "ne": (" != ", _COMPARISON),
    "ge": (" >= ", _COMPARISON),
    "gt": (" > ", _COMPARISON),
    "or": (" | ", 2),
    "xor": (" ^ ", 3),
    "and": (" & ", 4),
    "add": (" + ", 5),
    "sub": (" - ", 5),
    "mul": (" * ", 6),
    "floordiv": (" // ", 6),
    "floormod": (" % ", 6),
    "pow": (" ** ", _POWER),
}
_PREFIX = {"neg": "-", "not": "~"}
_CALLS = {  # what comes before the first operand, after it, and after the last
    "abs": ("abs(", "", ")"),
    "apply": ("apply(", ", ", ")"),
    "max": ("maximum([", ", ", "])"),
    "min": ("minimum([", ", ", "])"),
    "distinct": ("distinct([", ", ", "])"),
    "imp": ("", ".implies(", ")"),
    "between": ("", ".between(", ")"),
    "in": ("", ".isin([", "])"),
    "map": ("", ".map(", ")"),
}
_LABELLED = ("variable", "named")  # the first operand is the text
_HEAD, _TAIL = 220, 75
_MOST_NODES_IN_FULL = 5_000_000  # t + t, over and over, is small in memory and vast in print


class Written:
    """An operator with its operands, which are terms or constants."""

    __slots__ = ("operands", "operator", "size", "sort")
    is_term = True  # for the modules below this one, which cannot import it

    def __init__(self, operator: str, operands: tuple[Any, ...], sort: Sort, size: int) -> None:
        self.operator = operator
        self.operands = operands
        self.sort = sort
        self.size = size  # the nodes of its tree, in which a shared part counts each time

    def __repr__(self) -> str:
        return text_of(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self), _steps(self))


def sort_of(operand: Any) -> Sort:
    """The sort of a term or a constant."""
    if isinstance(operand, Written):
        return operand.sort
    if type(operand) is int:
        return TRUTH if 0 <= operand <= 1 else INTEGER
    return TRUTH if type(operand) is bool else sort_like([operand])


def brief(operand: Any) -> str:
    """The text of a term or a constant, for a message or a name."""
    return shortened(text_of(operand))


def shortened(text: str) -> str:
    """`text`, without its middle if it is long."""
    if len(text) <= _HEAD + _TAIL + 5:
        return text
    return f"{text[:_HEAD].rsplit(' ', 1)[0]} ... {text[-_TAIL:].split(' ', 1)[-1]}"


def text_of(root: Any) -> str:
    """A term or a constant in Python's notation, with the brackets that Python needs."""
    words: list[str] = []
    pending = [_part(root, 0)]
    is_endless = isinstance(root, Written) and root.size > _MOST_NODES_IN_FULL
    while pending:
        if is_endless and len(words) > _HEAD:
            return "".join(words) + " ..."
        part = pending.pop()
        if type(part) is str:
            words.append(part)
            continue
        term, least = part
        name, operands = term.operator, term.operands
        if name in _INFIX:
            symbol, level = _INFIX[name]
            left = _part(operands[0], level + (level in (_COMPARISON, _POWER)))
            right = _part(operands[1], _SIGN if level == _POWER else level + 1)
            parts: Any = right, symbol, left
        elif name in _PREFIX:
            level, parts = _SIGN, (_part(operands[0], _SIGN), _PREFIX[name])
        else:
            level, parts = _ATOM, reversed(_call(name, operands))
        if level < least:
            words.append("(")
            pending.append(")")
        pending += parts
    return "".join(words)


def _part(operand: Any, least: int) -> Any:
    """The text of a leaf, or else the term and how tightly it must bind to go without brackets."""
    if isinstance(operand, Written):
        return operand.operands[0] if operand.operator in _LABELLED else (operand, least)
    text = repr(operand)
    return f"({text})" if least > _SIGN and text.startswith("-") else text


def _call(name: str, operands: tuple[Any, ...]) -> list[Any]:
    first, *rest = operands
    listed = [part for operand in rest for part in (", ", _part(operand, 0))][1:]
    if name == "element":
        return ["element([", *listed, "], ", _part(first, 0), ")"]
    before, between, after = _CALLS[name]
    if before:
        return [before, _part(first, 0), between if rest else "", *listed, after]
    return [_part(first, _ATOM), between, *listed, after]


class _Earlier(int):
    """In a pickle, the result of the step with this number."""


def _steps(root: Written) -> list[tuple[Any, ...]]:
    """The compound parts of a term, each once, and each after its own parts."""

    def is_compound(operand: Any) -> bool:
        return isinstance(operand, Written) and operand.operator != "variable"

    steps: list[tuple[Any, ...]] = []
    done: dict[int, _Earlier] = {}
    pending = [root]
    while pending:
        term = pending[-1]
        if due := [it for it in term.operands if is_compound(it) and id(it) not in done]:
            pending += due
        elif id(pending.pop()) not in done:
            done[id(term)] = _Earlier(len(steps))
            operands = [done[id(it)] if is_compound(it) else it for it in term.operands]
            steps.append((term.operator, operands, term.sort, term.size))
    return steps


def _rebuilt(kind: type[Written], steps: list[tuple[Any, ...]]) -> Written:
    terms: list[Written] = []
    for operator, operands, sort, size in steps:
        parts = tuple([terms[it] if type(it) is _Earlier else it for it in operands])
        terms.append(kind(operator, parts, sort, size))
    return terms[-1]
