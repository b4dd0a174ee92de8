"""XCSP3: variables, and the blocks, groups and slides that hold constraints."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.instance import Instance, at_line
from deap_csp.formats.markup import Document, Element
from deap_csp.formats.values import domain_values, integer, is_integer, quoted
from deap_csp.formats.xcsp3.kinds import add_constraint
from deap_csp.formats.xcsp3.objectives import read_objectives
from deap_csp.formats.xcsp3.operands import flag, placed
from deap_csp.formats.xcsp3.templates import Template
from deap_csp.model.limits import limits

_IDENTIFIER = re.compile(r"[^\s(),\[\]%*]+")


def read_xcsp3(document: Document) -> Instance:
    """The problem of a document whose root has been read."""
    root = document.root
    root.expect(["format", "type"])
    kind = root.attributes.get("type", "CSP").strip().upper()
    if kind not in ("CSP", "COP"):
        raise root.unsupported_attribute("type")
    reader, has_variables = _Reader(document), False
    problem = reader.builder.problem
    for section in document.children():
        if section.tag == "variables":
            reader.read_variables(section)
            has_variables = True
        elif section.tag == "constraints":
            reader.read_constraints(section)
        elif section.tag == "objectives" and problem.sense is None:
            for priority, objective in read_objectives(reader.builder, section).items():
                problem._set_objective(objective, priority)
        elif section.tag != "annotations":  # hints for search, which change no solution
            raise section.unsupported()
    if not has_variables:
        raise at_line(root.line, "<instance> lacks <variables>")
    if kind == "COP" and problem.sense is None:
        raise at_line(root.line, "the type is COP, but <instance> lacks <objectives>")
    return Instance(problem, arrays=reader.builder.arrays)


class _Reader:
    def __init__(self, document: Document) -> None:
        self.builder = Builder()
        self._document = document
        self._domains: dict[tuple[str, bool], Sequence[Any]] = {}

    def read_variables(self, section: Element) -> None:
        section.expect()
        for element in self._document.children():
            if element.tag not in ("var", "array"):
                raise element.unsupported()
            with placed(element):
                self._declare(element)

    def _declare(self, element: Element) -> None:
        builder, name = self.builder, element.attribute("id")
        if not _IDENTIFIER.fullmatch(name) or is_integer(name):
            raise InputError(f"{quoted(name)} cannot be the id of a variable")
        kind = element.attributes.get("type", "integer")
        if kind not in ("integer", "symbolic"):
            raise element.unsupported_attribute("type")
        if element.tag == "var":
            element.expect(("type", "as"))
            cells = [name]
        else:
            element.expect(["type", "as", "size", "startIndex"], ["domain"])
            if element.attributes.get("startIndex", "0") != "0":
                raise element.unsupported_attribute("startIndex")
            size = element.attribute("size")
            cells = builder.arrays.declare(name, size, len(builder.variables))
        if "as" in element.attributes:
            domains = self._borrowed_domains(element, cells)
        elif element.children:
            domains = self._domains_by_cell(element, cells, kind == "symbolic")
        else:
            builder.declare(cells, self._domain(element.text, kind == "symbolic"))
            return
        for _, run in groupby(filter(domains.__contains__, cells), lambda it: id(domains[it])):
            names = list(run)
            builder.declare(names, domains[names[0]])

    def _domain(self, text: str, symbolic: bool) -> Sequence[Any]:
        if (text, symbolic) not in self._domains:
            values: Sequence[Any] = text.split() if symbolic else domain_values(text)
            for symbol in values if symbolic else ():
                if not _IDENTIFIER.fullmatch(symbol) or is_integer(symbol):
                    raise InputError(f"{quoted(symbol)} cannot be a symbolic value")
                self.builder.symbols.add(symbol)
            self._domains[text, symbolic] = values
        return self._domains[text, symbolic]

    def _borrowed_domains(self, element: Element, cells: list[str]) -> dict[str, Any]:
        element.expect_no_text()
        if element.children:
            raise element.children[0].unsupported()
        model, known = element.attribute("as"), self.builder.problem.domains
        if model in known:
            return dict.fromkeys(cells, known[model])
        shapes, name = self.builder.arrays.shapes, element.attribute("id")
        if model == name or model not in shapes:
            raise InputError(f"as={quoted(model)} names an unknown variable")
        originals = self.builder.arrays.cells(model + "[]" * len(shapes[model]))
        if shapes[model] == shapes.get(name):
            return {cell: known[it] for cell, it in zip(cells, originals) if it in known}
        distinct = {known.get(cell) for cell in originals}
        if len(distinct) > 1 or None in distinct:
            raise InputError(f"as={quoted(model)} names an array with several domains")
        return dict.fromkeys(cells, distinct.pop())

    def _domains_by_cell(self, array: Element, cells: list[str], symbolic: bool) -> dict[str, Any]:
        array.expect_no_text()
        domains: dict[str, Any] = {}
        others, own = None, set(cells)
        for element in array.children:
            with placed(element):
                values = self._domain(element.content("for"), symbolic)
                for word in element.attribute("for").split():
                    if word == "others" and others is None:
                        others = values
                        continue
                    for cell in [word] if word in own else self.builder.arrays.cells(word):
                        if cell not in own:
                            raise InputError(f"{cell} is not a cell of this array")
                        if cell in domains:
                            raise InputError(f"variable {quoted(cell)} is given a domain twice")
                        domains[cell] = values
        return domains if others is None else dict.fromkeys(cells, others) | domains

    def read_constraints(self, container: Element) -> None:
        container.expect()
        for element in self._document.children():
            with placed(element):
                if element.tag == "block":
                    self.read_constraints(element)
                elif element.tag == "group":
                    self._group(element)
                elif element.tag == "slide":
                    self._slide(element)
                else:
                    add_constraint(self.builder, element, _name(element))

    def _group(self, group: Element) -> None:
        group.expect()
        children = self._document.children()
        first = next(children, None)
        if first is None:
            return
        template = Template(self.builder, first)
        label, number = group.attributes.get("id"), -1
        for number, element in enumerate(children):
            if element.tag != "args":
                raise element.unsupported()
            name = f"{label}[{number}]" if label else f"{first.tag} at line {element.line}"
            try:
                template.add(template.arguments(element.content()), name)
            except InputError as error:
                raise at_line(element.line, error) from None
        if number < 0:
            raise InputError("<group> lacks <args>")

    def _slide(self, slide: Element) -> None:
        slide.expect(["circular"], [child.tag for child in slide.children])
        slide.expect_no_text()
        lists = slide.all("list")
        if not lists or len(slide.children) != len(lists) + 1 or slide.children[-1] in lists:
            raise InputError("<slide> takes one or more <list>, then one constraint")
        circular = flag(slide, "circular")
        template = Template(self.builder, slide.children[-1])
        default = max(template.n_parameters, 1) if len(lists) == 1 else 1
        tracks = [self._track(element, default) for element in lists]
        # As in the official checker, the first list sets the number of steps and the others wrap.
        terms, offset, width = tracks[0]
        for step in range(len(range(0, len(terms) - (0 if circular else width - 1), offset))):
            window = [
                terms[(step * offset + place) % len(terms)]
                for terms, offset, width in tracks
                for place in range(width)
            ]
            template.add(window, f"{_name(slide)}[{step}]")

    def _track(self, element: Element, default_width: int) -> tuple[list[str], int, int]:
        """The terms of a slide's list, how far each step moves, and how many terms it takes."""
        with placed(element):
            terms = self.builder.terms(element.content("offset", "collect"))
            offset = integer(element.attributes.get("offset", "1"))
            width = integer(element.attributes.get("collect", str(default_width)))
            if offset < 1 or width < 1:
                raise InputError("offset and collect must be at least 1")
            if not terms:
                raise InputError("<list> is empty")
            limits.check("variables", width, f"a window of {width:,} terms")
        return terms, offset, width


def _name(element: Element) -> str:
    return element.attributes.get("id") or f"{element.tag} at line {element.line}"
