"""XCSP's functional notation, such as eq(add(x,1),y), parsed once for each shape."""

from __future__ import annotations

import re

from deap_csp.errors import InputError
from deap_csp.formats.values import quoted
from deap_csp.model.limits import limits
from deap_csp.model.nodes import ARITIES, Argument, Call, Node

_LEAF = re.compile(r"(?<![^\s(),])([^\s(),]+)(?=\s*(?:[,)]|\Z))")
_TOKEN = re.compile(r"[^\s(),\0]+(?:\s*\()?|\S")
_HOLE = "\0"


def split_leaves(text: str) -> tuple[str, list[str]]:
    """The skeleton of an expression, and the variables and constants that fill its holes."""
    pieces = _LEAF.split(text.strip())
    return _HOLE.join(pieces[::2]), pieces[1::2]


def parse_skeleton(skeleton: str) -> Node:
    """The tree of a skeleton, with `Argument(i)` for hole i."""
    unfinished: list[tuple[str, list[Node]]] = [("", [])]
    holes, wants_operand = 0, True
    for token in _TOKEN.findall(skeleton):
        operands = unfinished[-1][1]
        inside = len(unfinished) > 1
        if wants_operand and token == _HOLE:
            operands.append(Argument(holes))
            holes, wants_operand = holes + 1, False
        elif wants_operand and len(token) > 1 and token.endswith("("):
            depth = len(unfinished)
            limits.check("expression_depth", depth, f"an expression {depth} deep or more")
            unfinished.append((token[:-1].strip(), []))
        elif inside and token == "," and not wants_operand:
            wants_operand = True
        elif inside and token == ")" and not (wants_operand and operands):
            operator = unfinished.pop()[0]
            unfinished[-1][1].append(_call(operator, operands, unfinished[-1]))
            wants_operand = False
        else:
            shown = "operand" if token == _HOLE else quoted(token)
            raise InputError(f"malformed expression: unexpected {shown}")
    if wants_operand or len(unfinished) > 1:
        raise InputError("malformed expression: it is empty or lacks a closing bracket")
    return unfinished[0][1][0]


def _call(operator: str, operands: list[Node], parent: tuple[str, list[Node]]) -> Call:
    if operator == "set" and parent[0] in ("in", "notin") and len(parent[1]) == 1:
        return Call(operator, tuple(operands))
    if operator not in ARITIES:
        raise InputError(f"the operator {quoted(operator)} is not supported here")
    if operator in ("in", "notin"):
        members = operands[1] if len(operands) == 2 else None
        if not isinstance(members, Call) or members.operator != "set":
            raise InputError(f"{operator} takes a value and a set(...)")
        return Call(operator, (operands[0], *members.operands))
    least, most = ARITIES[operator]
    if not least <= len(operands) <= (most or len(operands)):
        wanted = least if most else f"at least {least}"
        raise InputError(f"{operator} takes {wanted} operands, not {len(operands)}")
    return Call(operator, tuple(operands))


def split_terms(text: str) -> list[str]:
    """The words of a list, in which an expression counts as one word, spaces and all."""
    if "(" not in text:
        return text.split()
    terms: list[list[str]] = []
    depth = 0
    for word in text.split():
        if terms and (depth > 0 or word.startswith("(")):
            terms[-1].append(word)
        else:
            terms.append([word])
        depth += word.count("(") - word.count(")")
    return [" ".join(words) for words in terms]
