"""Which set or mapping a running frame is searching, read from its bytecode without running any."""

from __future__ import annotations

import dis
from functools import lru_cache
from inspect import getattr_static
from types import FrameType
from typing import Any, NamedTuple

from deap_csp.model.values import Identity

_NAMES = ("LOAD_NAME", "LOAD_FAST", "LOAD_DEREF", "LOAD_CLASSDEREF")
_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")
_WRITERS = ("add", "setdefault", "update")
_PLAIN_KEYS = (int, str)


class _Step(NamedTuple):
    name: str
    argument: Any
    effect: int  # on the depth of the stack
    offset: int
    is_join: bool  # whether a jump leads here


Source = tuple[Any, ...]
"""How a value is reached: a kind, such as "name" or "attribute", and that kind's operands."""


def searched_by(frame: FrameType) -> Any:
    """The `keys` of the `in keys`, `keys.get(...)` or `keys[...]` that `frame` is in.

    None if that cannot be told, or if the code goes on to add to them, as it does to a memo.
    """
    source = _searches(Identity(frame.f_code)).get(frame.f_lasti)
    try:
        return source and _value(source, frame)
    except (LookupError, AttributeError, TypeError):
        return None


def _value(source: Source, frame: FrameType) -> Any:
    match source:
        case "constant", value:
            return value
        case "global", name:
            return frame.f_globals[name]
        case "name", name:
            return (frame.f_locals if name in frame.f_locals else frame.f_globals)[name]
        case "attribute", owner, name:
            owner = _value(owner, frame)
            members = getattr_static(owner, "_member_map_", {})  # of an Enum
            return members[name] if name in members else getattr_static(owner, name)
        case "item", owner, key:
            owner, key = _value(owner, frame), _value(key, frame)
            parts = key if type(key) is tuple else [key]
            if type(owner) in (dict, list, tuple) and all(type(it) in _PLAIN_KEYS for it in parts):
                return owner[key]
        case "tuple", *items:
            return tuple(_value(item, frame) for item in items)
    raise LookupError


@lru_cache(maxsize=256)
def _searches(code: Identity) -> dict[int, Source]:
    """By the offset of each search, what it searches. A display stands as the tuple of its keys."""
    steps, searches = _steps(code.thing), {}
    written: list[Source] = []  # further on
    for end, step in reversed(list(enumerate(steps))):
        source = None
        if step.name == "STORE_SUBSCR":
            written.append(_operands(steps, end, 2)[0])
        elif step.name in _ATTRIBUTES and step.argument in _WRITERS:
            written += _operands(steps, end, 1)
        elif step.name == "CONTAINS_OP":
            [source] = _operands(steps, end, 1)
        elif step.name == "BINARY_SUBSCR":
            source = _operands(steps, end, 2)[0]
        elif step.name in ("CALL", "CALL_METHOD"):
            callee = _start(steps, end + 1, 0)
            if steps[callee].name in _ATTRIBUTES and steps[callee].argument == "get":
                [source] = _operands(steps, callee, 1)
        if source and source not in written:
            searches[step.offset] = source
            if steps[end - 1].name == "PRECALL":  # which makes the call once it is specialised
                searches[steps[end - 1].offset] = source
    return searches


def _steps(code: Any) -> list[_Step]:
    """The instructions, with what Python 3.12 and later rename or fuse put back as it was."""
    steps = []
    for it in dis.get_instructions(code):
        name = it.opname.replace("_BORROW", "").replace("_CHECK", "").replace("SMALL_INT", "CONST")
        if name == "BINARY_OP" and it.argrepr == "[]":
            name = "BINARY_SUBSCR"
        if name.endswith("_LOAD_FAST"):
            first, effect = ("LOAD_FAST", 1) if name.startswith("LOAD") else ("STORE", -1)
            steps.append(_Step(first, it.argval[0], effect, it.offset, it.is_jump_target))
            steps.append(_Step("LOAD_FAST", it.argval[1], 1, it.offset, False))
        elif name != "EXTENDED_ARG" or it.is_jump_target:
            effect = dis.stack_effect(it.opcode, it.arg)
            steps.append(_Step(name, it.argval, effect, it.offset, it.is_jump_target))
    return steps


def _start(steps: list[_Step], end: int, least: int) -> int:
    """Where the last steps before `end` that add `least` to the stack begin. 0 if unknown."""
    depth = 0
    for start in range(end - 1, 0, -1):
        depth += steps[start].effect
        if depth >= least:
            return start
        if steps[start].is_join:
            break
    return 0


def _operands(steps: list[_Step], end: int, count: int) -> list[Source]:
    """The sources of the `count` values on top of the stack before step `end`: () if unknown."""
    sources: list[Source] = []
    for _ in range(count):
        is_known = end > 0 and not steps[end].is_join
        sources.append(_source(steps, end - 1) if is_known else ())
        end = _start(steps, end, 1) if is_known else 0
    return sources[::-1]


def _source(steps: list[_Step], at: int) -> Source:
    name, argument = steps[at][:2]
    if name in _NAMES:
        return "name", argument
    match name:
        case "LOAD_CONST":
            return "constant", argument
        case "LOAD_GLOBAL":
            return "global", argument
        case "LOAD_ATTR":
            return "attribute", *_operands(steps, at, 1), argument
        case "BINARY_SUBSCR":
            return "item", *_operands(steps, at, 2)
        case "BUILD_SET" | "BUILD_TUPLE":
            return "tuple", *_operands(steps, at, argument)
        case "BUILD_MAP":
            return "tuple", *_operands(steps, at, 2 * argument)[::2]
        case "BUILD_CONST_KEY_MAP":
            return _operands(steps, at, 1)[0]
    return ()
