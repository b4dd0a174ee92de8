"""From the statements of a file to a `Model`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.flatzinc.builtins import condition_of, lookup_of, member
from deap_csp.formats.flatzinc.globals import Within, automaton_of, parts_of, table_of
from deap_csp.formats.flatzinc.model import Model, Search, Shown, Statement
from deap_csp.formats.flatzinc.nonshifted import NONSHIFTED, nonshifted_element
from deap_csp.formats.flatzinc.signatures import check_arguments, has_type, type_name
from deap_csp.formats.flatzinc.syntax import NAME, Array, Symbols, split, statements_of
from deap_csp.formats.flatzinc.variables import Boolean, IntSet, Tree, Variable, is_too_wide
from deap_csp.formats.instance import at_line
from deap_csp.formats.values import quoted
from deap_csp.model.functions import Lookup
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Call, call

_CONSTRAINT = re.compile(rf"constraint\s+({NAME})\s*\(([^()]*)\)\s*(::.*)?", re.DOTALL)
_DECLARATION = re.compile(
    rf"(?:array\s*\[([^\]]*)\]\s*of\b\s*)?(var\b)?([^:]*):\s*({NAME})\s*(::[^=]*)?(?:=(.*))?",
    re.DOTALL,
)
_SOLVE = re.compile(r"solve\b(.*?)\b(?:satisfy|(min|max)imize\b(.+))", re.DOTALL)
_ANNOTATION = re.compile(rf"({NAME})\s*(?:\((.*)\))?", re.DOTALL)
_DEFINES = re.compile(r"\bdefines_var\s*\(([^()]*)\)")
_RUN_ON = re.compile(r"\n\s*(?:constraint|var|array|solve)\s")
_SET_TYPE = re.compile(r"set\s+of\b")


def parse(text: str) -> Model:
    parser, line = _Parser(), 1
    try:
        for line, statement in statements_of(text):
            try:
                parser.read(line, statement)
            except InputError as error:
                cause = "a ';' is missing" if _RUN_ON.search(statement) else error
                raise at_line(line, cause) from None
    finally:
        for shared in (lookup_of, table_of, automaton_of):
            shared.cache_clear()
    if not parser.is_complete:
        raise at_line(line, "no solve item follows; the file may be truncated")
    return parser.model


class _Parser:
    def __init__(self) -> None:
        self.model, self.is_complete = Model(), False
        self._symbols = Symbols()
        self._index_sets_of: dict[str, tuple[range, ...]] = {}
        self._line = 0

    def read(self, line: int, statement: str) -> None:
        self._line = line
        if self.is_complete:
            raise InputError(f"{quoted(statement)} follows the solve item, which must be the last")
        if "\n" in statement and _RUN_ON.search(statement) and not statement.startswith("pred"):
            raise InputError("a ';' is missing")
        if match := _CONSTRAINT.fullmatch(statement):
            self._constrain(*match.groups(""))
        elif match := _SOLVE.fullmatch(statement):
            self._solve(*match.groups(""))
        elif re.match(r"predicate\s", statement) and statement[-1] == ")":
            pass
        elif match := _DECLARATION.fullmatch(statement):
            self._declare(*match.groups())
        else:
            raise InputError(
                f"{quoted(statement)} is no item of FlatZinc; "
                "a MiniZinc model must first be compiled, as by minizinc --solver deap-csp"
            )

    def _constrain(self, name: str, text: str, annotations: str) -> None:
        arguments = list(map(self._symbols.__getitem__, texts := split(text)))
        try:
            if name in NONSHIFTED:
                known = self._index_sets_of.get("".join(texts[-2:-1]).strip(), ())
                tree, index_sets = nonshifted_element(name, arguments, known)
                for index, span in zip(arguments, index_sets):
                    self._restrict(name, index, span)
            else:
                tree = condition_of(name, arguments)
            parts = parts_of(name, arguments) if tree is None else [tree]
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        if parts is None:
            advice = "compile the model with minizinc --solver deap-csp"
            if "float" in name:
                advice = "floats are not, so scale them to integers"
            raise InputError(f"the predicate {quoted(name)} is not supported; {advice}")
        match = _DEFINES.search(annotations)
        defined = self._symbols[match[1]] if match else None
        if name == "set_in":
            parts = [Within(Array(arguments[:1]), arguments[1]), tree]
        for part in parts:
            if type(part) is not Within:
                self._add(name, part, defined if isinstance(defined, Variable) else None)
                continue
            for item in filter(is_too_wide, part.items):
                item.restrict(part.values)
        is_equation = type(tree) is Call and tree.operator == "eq" and name not in NONSHIFTED
        if is_equation and type(tree.operands[1]) is Call:
            self._require_value(name, tree.operands[1], arguments)

    def _require_value(self, name: str, function: Call, arguments: list[Any]) -> None:
        """A partial function must have a value, also once it stands in its result's place."""
        first, second = arguments[:2]
        if type(function.operator) is Lookup or name.startswith("array_var"):
            self._restrict(name, first, range(1, len(second) + 1))
        elif function.operator in ("div", "mod"):
            self._add(name, call("ne", second, 0))
        elif function.operator == "pow" and getattr(second, "low", second) < 0:
            self._add(name, call("or", call("ne", first, 0), call("ge", second, 0)))

    def _add(self, predicate: str, body: Tree, defines: Variable | None = None) -> None:
        if body != 1:
            self.model.statements.append(Statement(self._line, predicate, body, defines))

    def _restrict(self, name: str, item: Tree, values: IntSet) -> None:
        if isinstance(item, Variable):
            item.restrict(values)
        elif item not in values:
            self._add(name, member(item, values))

    def _declare(
        self,
        indices: str | None,
        is_variable: str | None,
        kind: str,
        name: str,
        annotations: str | None,
        assigned: str | None,
    ) -> None:
        if name in self._symbols:
            raise InputError(f"{quoted(name)} is declared twice")
        letter, domain = self._type_of(kind.strip(), name, bool(is_variable))
        length = None if indices is None else self._length_of(indices)
        value: Any = None if assigned is None else self._symbols[assigned]
        if value is None and not is_variable:
            raise InputError(f"the parameter {quoted(name)} has no value")
        if value is not None and letter:
            wanted = letter if length is None else letter.upper()
            if not has_type(value, wanted):
                raise InputError(f"{quoted(name)} needs a value of the type {type_name(wanted)}")
            if length is not None and length != len(value):
                raise InputError(f"{quoted(name)} has {len(value):,} items, not {length:,}")
        if is_variable:
            if length is None:
                value = self._new_variable(name, letter, value)
            elif value is None:
                limits.check("variables", length, f"an array of {length:,} variables")
                cells = (f"{name}[{index}]" for index in range(1, length + 1))
                value = Array(self._new_variable(cell, letter) for cell in cells)
            items = (value,) if length is None else value
            if domain is not None:
                for item in items:
                    self._restrict(name, item, domain)
            if length is None and "var_is_introduced" in (annotations or ""):
                value.is_introduced = True
            if annotations and "output_" in annotations:
                self._show(name, annotations, letter == "b", items, is_array=length is not None)
        self._symbols[name] = value

    def _type_of(self, kind: str, name: str, is_variable: bool) -> tuple[str, IntSet | None]:
        """A letter of a signature, which a parameter of floats lacks; and any domain."""
        if kind in ("bool", "int"):
            return "b" if kind == "bool" else "i" if is_variable else "c", None
        if _SET_TYPE.match(kind):
            if is_variable:
                raise InputError(
                    f"the set variable {quoted(name)} is not supported; "
                    "minizinc --solver deap-csp turns those into Booleans"
                )
            return "" if "float" in kind else "s", None
        domain: Any = 0.0 if kind == "float" else self._symbols[kind]
        if type(domain) is float:
            if is_variable:
                raise InputError(
                    f"the float variable {quoted(name)} is not supported; scale it to an integer"
                )
            return "", None
        if not has_type(domain, "s"):
            raise InputError(f"{quoted(kind)} is no type")
        return "i" if is_variable else "c", domain

    def _length_of(self, indices: str) -> int:
        span = self._symbols[indices]
        if type(span) is not range or span.start != 1:
            raise InputError(f"the indices of an array go from 1, unlike {quoted(indices)}")
        return max(0, span.stop - 1)

    def _new_variable(self, name: str, letter: str, value: Tree = None) -> Variable:
        new: Tree = (Boolean if letter == "b" else Variable)(name, self._line)
        variables = self.model.variables
        variables.append(new)
        if len(variables) > limits.variables:
            limits.check("variables", len(variables), f"{len(variables):,} variables or more")
        if value is not None:
            self._add(name, call("eq", new, value), new)
        return new

    def _show(
        self, name: str, annotations: str, is_boolean: bool, items: Any, is_array: bool
    ) -> None:
        for word, texts in _annotations_in(split(annotations, "::")):
            if word == ("output_array" if is_array else "output_var"):
                index_sets = self._index_sets(texts, len(items)) if is_array else None
                self._index_sets_of[name] = index_sets or ()
                self.model.outputs.append(Shown(name, index_sets, is_boolean, tuple(items)))
                for item in items:
                    if isinstance(item, Variable):
                        item.is_output = True

    def _index_sets(self, texts: list[str], length: int) -> tuple[range, ...]:
        arguments = [self._symbols[text] for text in texts]
        cells = 1
        for span in arguments[0] if len(arguments) == 1 and has_type(arguments[0], "S") else [None]:
            if type(span) is not range and span != frozenset():
                raise InputError("output_array takes an array of ranges")
            cells *= span.stop - span.start if span else 0
        if cells != length:
            raise InputError(f"output_array has {cells:,} cells for {length:,} items")
        return tuple(span or range(1, 1) for span in arguments[0])

    def _solve(self, annotations: str, sense: Any, objective: str) -> None:
        self.is_complete = True
        if sense:
            self.model.sense, self.model.objective = sense, self._symbols[objective]
            if not has_type(self.model.objective, "i"):
                raise InputError(f"the objective {quoted(objective.strip())} must be an integer")
        if annotations.strip()[:2] not in ("", "::"):
            raise InputError(f"expected an annotation, not {quoted(annotations.strip())}")
        self._follow(split(annotations, "::"))

    def _follow(self, annotations: list[str]) -> None:
        """Those of the solve item. A solver may ignore the ones that it does not know."""
        for word, texts in _annotations_in(annotations):
            if word in ("seq_search", "warm_start_array") and len(texts) == 1:
                self._follow(split(texts[0].strip()[1:-1]))
            elif word in ("int_search", "bool_search") and len(texts) >= 3:
                items = self._arguments(word, texts[:1], "I")[0]
                variables = [item for item in items if isinstance(item, Variable)]
                self.model.searches.append(Search(variables, texts[1].strip(), texts[2].strip()))
            elif word == "warm_start":
                for item, value in zip(*self._arguments(word, texts, "IC")):
                    if isinstance(item, Variable):
                        self.model.start.setdefault(item, value)

    def _arguments(self, word: str, texts: list[str], signature: str) -> list[Any]:
        arguments = [self._symbols[text] for text in texts]
        try:
            check_arguments(arguments, signature)
        except InputError as error:
            raise InputError(f"{word}: {error}") from None
        return arguments


def _annotations_in(texts: list[str]) -> Iterator[tuple[str, list[str]]]:
    """The name of each, and the texts of its arguments."""
    for text in texts:
        if match := _ANNOTATION.fullmatch(text.strip()):
            yield match[1], split(match[2] or "")
