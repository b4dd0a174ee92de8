"""The constraint of an XCSP3 group or slide, with parameters %0, %1, ... and %..."""

from __future__ import annotations

import re
from collections.abc import Iterator

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.expressions import split_leaves
from deap_csp.formats.markup import Element
from deap_csp.formats.xcsp3.generic import intension_text, table_of
from deap_csp.formats.xcsp3.kinds import KINDS, add_constraint
from deap_csp.formats.xcsp3.operands import main_list, placed
from deap_csp.model.relations import Relation

_PARAMETER = re.compile(r"%([0-9]{1,9}|\.\.\.)")


class Template:
    """Parses a table or an expression once. Other constraints are rewritten for each use."""

    def __init__(self, builder: Builder, element: Element) -> None:
        if element.tag not in KINDS:
            raise element.unsupported()
        self._builder = builder
        self._element = element
        used = {found for text in _texts(element) for found in _PARAMETER.findall(text)}
        self._takes_rest = "..." in used
        self.n_parameters = max(map(int, used - {"..."}), default=-1) + 1
        self._tables: dict[int, Relation] = {}
        self._skeleton: str | None = None
        self._slots: list[int | str] | None = None  # a parameter's number, or a fixed term
        with placed(element):
            self._prepare()

    def _prepare(self) -> None:
        if self._element.tag == "extension":
            words = self._builder.terms(main_list(self._element).content(), "skip")
        elif self._element.tag == "intension" and not self._takes_rest:
            self._skeleton, words = split_leaves(intension_text(self._element))
            self._builder.tree(self._skeleton)
        else:
            return
        if not self._takes_rest and not any("%" in word[1:] for word in words):
            self._slots = [int(word[1:]) if _PARAMETER.fullmatch(word) else word for word in words]

    def arguments(self, text: str) -> list[str]:
        """The terms of an <args>. The constraint itself judges a cell with no domain in %..."""
        if not self._takes_rest:
            return self._builder.terms(text)
        terms = self._builder.terms(text, "keep")
        numbered, rest = " ".join(terms[: self.n_parameters]), terms[self.n_parameters :]
        if self._element.tag in ("intension", "extension"):
            rest = self._builder.terms(" ".join(rest), "skip")
        return self._builder.terms(numbered) + rest

    def add(self, arguments: list[str], name: str) -> None:
        """Add the constraint with these terms for its parameters."""
        extra = len(arguments) - self.n_parameters
        if extra < 0 or (extra and not self._takes_rest):
            raise InputError(f"expected {self.n_parameters} arguments, not {len(arguments)}")
        builder, element = self._builder, self._element
        terms = None
        if self._slots is not None:
            terms = [arguments[slot] if isinstance(slot, int) else slot for slot in self._slots]
        if element.tag == "extension":
            if terms is None:
                terms = builder.terms(
                    self._substituted(main_list(element).content(), arguments, " ")
                )
            if len(terms) not in self._tables:
                self._tables[len(terms)] = table_of(builder, element, len(terms))
            builder.add(name, self._tables[len(terms)], builder.scope(terms))
        elif terms is not None and self._skeleton is not None and "(" not in "".join(arguments):
            builder.add(name, *builder.fill(self._skeleton, terms))
        else:
            add_constraint(builder, self._rewritten(element, arguments), name)

    def _rewritten(self, element: Element, arguments: list[str]) -> Element:
        separator = "," if element.tag in ("intension", "function") else " "
        text = self._substituted(element.text, arguments, separator)
        attributes = {
            name: self._substituted(it, arguments, " ") if name == "reifiedBy" else it
            for name, it in element.attributes.items()
        }
        copy = Element(element.tag, attributes, element.line, text)
        copy.children = [self._rewritten(child, arguments) for child in element.children]
        return copy

    def _substituted(self, text: str, arguments: list[str], separator: str) -> str:
        if "%" not in text:
            return text
        rest = separator.join(arguments[self.n_parameters :])
        return _PARAMETER.sub(lambda it: rest if it[1] == "..." else arguments[int(it[1])], text)


def _texts(element: Element) -> Iterator[str]:
    yield element.text
    yield element.attributes.get("reifiedBy", "")
    for child in element.children:
        yield from _texts(child)
