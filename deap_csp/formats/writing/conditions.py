"""Lowered trees that XCSP3 has a name for: sums, counts, extremes, elements and the like."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from deap_csp.compiler.rewriting.trees import conjuncts_of, summands_of
from deap_csp.formats.writing.coding import LARGEST
from deap_csp.formats.writing.draft import Draft, element, spaced
from deap_csp.formats.writing.integer_trees import affine, conjunction
from deap_csp.model.nodes import Argument, Call, Node, arguments_of
from deap_csp.model.xcsp3.conditions import Condition

_LOW_ARITY = 3  # a conjunct on so few variables is no reason to split a constraint
_MIRRORED = {"lt": "gt", "le": "ge", "eq": "eq", "ne": "ne", "ge": "le", "gt": "lt"}


class _Test(NamedTuple):
    subject: Node
    condition: Condition
    limit: Node = 0

    def less(self, amount: int) -> _Test:
        """The same test, for a subject that is less by `amount`."""
        operator, members = self.condition.operator, self.condition.members
        if isinstance(members, range):
            members = range(members.start - amount, members.stop - amount)
        else:
            members = tuple(affine(member, 1, -amount) for member in members)
        return _Test(self.subject, Condition(operator, members), affine(self.limit, 1, -amount))


def statements_of(tree: Node, draft: Draft) -> list[str]:
    """The elements that say that `tree` holds, or none if one <intension> is as good."""
    if whole := _statement(tree, draft):
        return [whole]
    statements, rest, pending = [], [], _operands_of_and(tree)
    while pending:
        part = pending.pop()
        if len(set(arguments_of(part))) > _LOW_ARITY and (statement := _statement(part, draft)):
            statements.append(statement)
        elif inner := _operands_of_and(part):
            pending += inner
        else:
            rest.append(part)
    return [*statements, draft.intension(conjunction(rest))] if statements and rest else statements


def _operands_of_and(tree: Node) -> list[Node]:
    """From the last to the first, or none if `tree` is no conjunction."""
    return list(tree.operands[::-1]) if isinstance(tree, Call) and tree.operator == "and" else []


def _statement(tree: Node, draft: Draft) -> str | None:
    """The element that says that `tree` holds, if there is one other than <intension>."""
    if statement := _element(tree, draft) or _chain(tree, draft):
        return statement
    for spell in (_n_values, _extreme, _count, _sum):
        for test in _tests(tree):
            if statement := spell(test, draft):
                return statement
    return None


def _tests(tree: Node) -> Iterator[_Test]:
    """Each way to read `tree` as a subject that meets a condition."""
    match tree:
        case Call(str(name), (left, right)) if name in _MIRRORED:
            yield _Test(left, Condition(name), right)
            yield _Test(right, Condition(_MIRRORED[name]), left)
        case Call("in" | "notin" as name, (subject, *members)):
            if members and all(isinstance(member, int) for member in members):
                yield _Test(subject, Condition(name, tuple(members)))
        case Call("and", (Call("ge", (subject, int(low))), Call("le", (other, int(high))))):
            if subject == other and low <= high:
                yield _Test(subject, Condition("in", range(low, high + 1)))
        case Call("or", (Call("lt", (subject, int(low))), Call("gt", (other, int(high))))):
            if subject == other and low <= high:
                yield _Test(subject, Condition("notin", range(low, high + 1)))


def _element(tree: Node, draft: Draft) -> str | None:
    """An <element> itself keeps its index among its items, so those conjuncts are dropped."""
    conjuncts = list(conjuncts_of(tree))
    for last in _tests(conjuncts[-1]):
        match last.subject:
            case Call("element", (index, *items)):
                guards = draft.lowering.inside(index, len(items))
                for subject, condition, limit in _tests(
                    conjunction(it for it in conjuncts if it not in guards)
                ):
                    if subject == last.subject:
                        is_value = condition.operator == "eq"
                        goal = ("value", draft.single(limit)) if is_value else None
                        return draft.element(
                            index, items, goal or draft.condition(condition, limit)
                        )
    return None


def _chain(tree: Node, draft: Draft) -> str | None:
    """<allEqual> or <ordered>: variables of which each compares with the next in one way."""
    items: list[Node] = []
    lengths: list[Node] = []
    names = set()
    for link in reversed(_operands_of_and(tree)):
        match link:
            case Call(name, (Argument() as one, Argument() as other)):
                lengths.append(0)
            case Call(name, (Call("add", (Argument() as one, int(length))), Argument() as other)):
                lengths.append(length)
            case _:
                return None
        if items and items.pop() != one:
            return None
        items += one, other
        names.add(name)
    if len(names) != 1 or len(items) < 3 or len(set(items)) < len(items):
        return None
    listed, has_lengths = ("list", spaced(items)), any(lengths)
    if names <= {"lt", "le", "ge", "gt"}:
        gaps = "lengths", spaced(lengths) if has_lengths else None
        return element("ordered", listed, gaps, ("operator", names.pop()))
    return element("allEqual", listed) if names == {"eq"} and not has_lengths else None


def _n_values(test: _Test, draft: Draft) -> str | None:
    match test.subject:
        case Call("distinct", operands):
            dropped = 0
        case Call("sub", (Call("distinct", operands), int(dropped))):
            pass
        case _:
            return None
    exempt = sorted({operand for operand in operands if isinstance(operand, int)})
    items = [operand for operand in operands if not isinstance(operand, int)]
    _, condition, limit = test.less(len(exempt) - dropped)
    # The official checker overlooks the exceptions of a list of expressions.
    listed = spaced(draft.variables(items)) if exempt else draft.terms(items)
    children = ("list", listed), ("except", spaced(exempt) or None)
    return element("nValues", *children, draft.condition(condition, limit))


def _extreme(test: _Test, draft: Draft) -> str | None:
    match test:
        case _Test(Call("min" | "max" as name, operands), condition, int() | Argument() as limit):
            if sum(not isinstance(operand, int) for operand in operands) > 1:
                listed = "list", draft.terms(operands)
                return element(f"{name}imum", listed, draft.condition(condition, limit))
    return None


def _count(test: _Test, draft: Draft) -> str | None:
    if isinstance(test.limit, Call) or not isinstance(test.subject, Call):
        return None
    terms = [term for term in test.subject.operands if term != 0]
    tests = [it.operands for it in terms if isinstance(it, Call) and _is_membership(it)]
    if test.subject.operator != "add" or len(tests) < max(len(terms), 2):
        return None
    items, values = [operands[0] for operands in tests], tests[0][1:]
    if any(operands[1:] != values for operands in tests):
        return None
    if not all(isinstance(value, int) for value in values) and not all(
        isinstance(it, Argument) for it in (*items, *values)
    ):
        return None
    children = ("list", draft.terms(items)), ("values", spaced(dict.fromkeys(values)))
    return element("count", *children, draft.condition(test.condition, test.limit))


def _is_membership(tree: Call) -> bool:
    values = len(tree.operands) - 1
    return (tree.operator == "eq" and values == 1) or (tree.operator == "in" and values > 0)


def _sum(test: _Test, draft: Draft) -> str | None:
    if len(linear(test.subject, test.limit)[0]) < 3:  # an expression says that as well
        return None
    factors, offset = linear(draft.flat(test.subject), draft.flat(test.limit))
    reach = sum(abs(by) * max(1, *map(abs, draft.lowering.span(it))) for it, by in factors.items())
    _, condition, limit = test._replace(limit=0).less(offset)
    if not factors or reach + abs(offset) >= LARGEST:
        return None
    coefficients = None if set(factors.values()) == {1} else spaced(factors.values())
    children = ("list", draft.terms(factors)), ("coeffs", coefficients)
    return element("sum", *children, draft.condition(condition, limit))


def linear(left: Node, right: Node) -> tuple[dict[Node, int], int]:
    """left - right, as the factor of each term and a constant."""
    factors: Counter[Node] = Counter()
    offset = 0
    for by, tree in summands_of(Call("sub", (left, right))):
        if isinstance(tree, int):
            offset += by * tree
        else:
            factors[tree] += by
    return {tree: by for tree, by in factors.items() if by}, offset
