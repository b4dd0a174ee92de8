"""XCSP 2.0 and 2.1, in the abridged notation that the solver competitions used."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from deap_csp.errors import InputError
from deap_csp.formats.builder import Applied, Builder
from deap_csp.formats.expressions import parse_skeleton, split_leaves
from deap_csp.formats.instance import Instance, at_line
from deap_csp.formats.markup import Document, Element
from deap_csp.formats.values import BARS, domain_values, integer, is_integer, quoted, read_table
from deap_csp.model.nodes import COMPARISONS
from deap_csp.model.relations import Table

_SECTIONS = ("domains", "variables", "relations", "predicates", "constraints")
_LISTED = re.compile(r"([^\[\]]*)\[([^\[\]]*)\]([^\[\]]*)")
_PRODUCT = re.compile(r"\{\s*(?:/coef\s+)?([^\s{}]+)\s+(?:/var\s+)?([^\s{}]+)\s*\}")


class _Predicate(NamedTuple):
    skeleton: str
    n_parameters: int
    leaves: list[int | str]  # the position of a parameter, or a constant


def read_xcsp2(document: Document) -> Instance:
    """The problem of a document whose root has been read."""
    return Instance(_Reader(document).read().problem)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._builder = Builder()
        self._domains: dict[str, Sequence[int]] = {}
        self._references: dict[str, Table | _Predicate] = {}
        self._postponed: list[Element] = []

    def read(self) -> Builder:
        self._document.root.expect(["format"])
        seen = set()
        for section in self._document.children():
            if section.tag == "presentation":
                _check_presentation(section)
            elif section.tag in _SECTIONS:
                section.expect([f"nb{section.tag.title()}"])
                for element in self._document.children():
                    if f"{element.tag}s" != section.tag:
                        raise element.unsupported()
                    self._read(element)
            else:
                raise section.unsupported()
            seen.add(section.tag)
        if "variables" not in seen:
            raise at_line(self._document.root.line, "<instance> lacks <variables>")
        for element in self._postponed:
            self._read(element, last_chance=True)
        return self._builder

    def _read(self, element: Element, last_chance: bool = False) -> None:
        try:
            if element.tag == "constraint":
                self._constraint(element, last_chance)
                return
            name = element.attribute("name")
            if element.tag == "variable":
                self._variable(name, element)
            elif name in (self._domains if element.tag == "domain" else self._references):
                raise InputError(f"{element.tag} {quoted(name)} is declared twice")
            elif element.tag == "domain":
                self._domains[name] = domain_values(element.content("name", "nbValues"))
            else:
                read = _relation if element.tag == "relation" else _predicate
                self._references[name] = read(element)
        except InputError as error:
            raise at_line(element.line, error) from None

    def _variable(self, name: str, element: Element) -> None:
        element.expect(["name", "domain"])
        element.expect_no_text()
        domain = element.attribute("domain")
        if domain not in self._domains:
            raise InputError(f"variable {quoted(name)} has the unknown domain {quoted(domain)}")
        self._builder.declare([name], self._domains[domain])

    def _constraint(self, element: Element, last_chance: bool) -> None:
        element.expect(("name", "arity", "scope", "reference"), ("parameters",))
        element.expect_no_text()
        builder, reference = self._builder, element.attribute("reference")
        scope = builder.scope(element.attribute("scope").split())
        parameters = element.optional("parameters") if element.children else None
        target = self._references.get(reference)
        applied: Applied
        if isinstance(target, Table):
            if parameters is not None and parameters.content().split() not in ([], scope):
                raise InputError(f"relation {quoted(reference)} takes no parameters")
            applied = target, scope
        elif target is not None:
            given = scope if parameters is None else parameters.content().split()
            if len(given) != target.n_parameters:
                raise InputError(
                    f"predicate {quoted(reference)} takes {target.n_parameters} parameters, "
                    f"not {len(given)}"
                )
            leaves = [given[leaf] if isinstance(leaf, int) else leaf for leaf in target.leaves]
            applied = builder.fill(target.skeleton, leaves)
        elif reference.lower().startswith("global:"):
            applied = self._global(reference[len("global:") :].strip(), scope, parameters)
        elif last_chance:
            raise InputError(f"unknown relation or predicate {quoted(reference)}")
        else:
            self._postponed.append(element)
            return
        name = element.attributes.get("name") or f"{reference} at line {element.line}"
        builder.add(name, *applied)

    def _global(self, kind: str, scope: list[str], parameters: Element | None) -> Applied:
        builder = self._builder
        if kind.lower() == "alldifferent":
            listed = "" if parameters is None else parameters.content().strip()
            return builder.all_different(listed.strip("[]").split() or scope)
        if kind.lower() not in ("weightedsum", "element"):
            raise InputError(f"the global constraint {quoted(kind)} is not supported")
        match = None if parameters is None else _LISTED.fullmatch(parameters.text)
        if parameters is None or match is None:
            raise InputError(f"{kind} needs <parameters> with one list in square brackets")
        before, after = match[1].split(), match[3].split()
        if kind.lower() == "element":
            parameters.expect()
            if len(before) != 1 or len(after) != 1:
                raise InputError("the parameters of element look like: index [ x y ] value")
            cases = enumerate(match[2].split(), 1)
            return builder.element(before[0], {k: f"eq({it},{after[0]})" for k, it in cases})
        parameters.expect(children=COMPARISONS)
        leftover = _PRODUCT.sub("", match[2]).strip()
        if before or leftover or len(after) != 1 or len(parameters.children) != 1:
            raise InputError("the parameters of weightedSum look like: [ {2 x} {3 y} ] <le/> 12")
        products = _PRODUCT.findall(match[2])
        factors, terms = [factor for factor, _ in products], [term for _, term in products]
        return builder.weighted_sum(factors, terms, parameters.children[0].tag, after[0])


def _check_presentation(element: Element) -> None:
    kind = element.attributes.get("type", "CSP").strip().upper()
    if kind == "WCSP":
        raise at_line(element.line, "weighted problems (WCSP), with soft costs, are not supported")
    if kind not in ("CSP", "?", ""):
        raise element.unsupported_attribute("type")
    if "maximize" in element.attributes:
        raise at_line(element.line, "an objective (maximize) is not supported")


def _relation(element: Element) -> Table:
    semantics = element.attribute("semantics").lower()
    if semantics not in ("supports", "conflicts"):
        raise element.unsupported_attribute("semantics")
    text = element.content("name", "arity", "nbTuples", "semantics")
    return read_table(text, BARS, integer(element.attribute("arity")), semantics == "supports")


def _predicate(element: Element) -> _Predicate:
    element.expect(["name"], ["parameters", "expression"])
    element.expect_no_text()
    words = element.child("parameters").content().split()
    names = words[1::2]
    if words[::2] != ["int"] * len(names) or len(set(names)) != len(names):
        raise InputError("the parameters of a predicate are distinct, and look like: int X int Y")
    expression = element.child("expression")
    # The other notations may only repeat what the functional one says.
    repeats = ["functional", "infix", "postfix", "math"] if expression.all("functional") else []
    expression.expect(children=repeats)
    skeleton, leaves = split_leaves(expression.child("functional").content())
    position = {name: number for number, name in enumerate(names)}
    for leaf in leaves:
        if leaf not in position and not is_integer(leaf) and leaf not in ("true", "false"):
            raise InputError(f"{quoted(leaf)} is not a parameter of the predicate")
    parse_skeleton(skeleton)  # so that a fault is reported here, not where the predicate is used
    return _Predicate(skeleton, len(names), [position.get(leaf, leaf) for leaf in leaves])
