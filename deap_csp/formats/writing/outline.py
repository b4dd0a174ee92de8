"""A problem as XCSP can hold it, with the legend that leads back to the original."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import Any, NamedTuple

from deap_csp.compiler.rewriting.times import Rewriting
from deap_csp.compiler.tabulation import axes_of
from deap_csp.errors import InputError
from deap_csp.formats.legend import legend_line
from deap_csp.formats.schedules import schedule_entry
from deap_csp.formats.storing import stored
from deap_csp.formats.writing.coding import LARGEST, Coding
from deap_csp.formats.writing.draft import Written, named
from deap_csp.formats.writing.identifiers import choose_identifiers
from deap_csp.formats.writing.objectives import objective_of
from deap_csp.formats.writing.relations import portable
from deap_csp.model.domain import Domain
from deap_csp.model.nodes import Argument
from deap_csp.model.problem import Problem
from deap_csp.model.relations import AllDifferent, Relation, Table
from deap_csp.model.scoped import OnTerms
from deap_csp.pulse import paced


class Group(NamedTuple):
    """Constraints with one relation, and scopes of one length."""

    relation: Relation | Written
    width: int
    scopes: list[list[str]]
    positions: list[int]  # among the problem's constraints, for each one in the file


@dataclass
class Outline:
    """What both XCSP writers spell out."""

    domains: dict[str, str]  # such as "1 3..7", for each identifier
    shapes: dict[str, list[int]]
    groups: list[Group]
    definitions: list[str] = field(default_factory=list)  # of helper variables, in XCSP3
    objectives: list[str] = field(default_factory=list)  # their elements, in XCSP3
    legend: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def prolog(self) -> Iterator[str]:
        """The lines before the root element."""
        yield '<?xml version="1.0" encoding="UTF-8"?>'
        if self.legend:
            yield legend_line(self.legend)


def outline_of(problem: Problem, is_xcsp3: bool) -> Outline:
    """`problem` with plain identifiers, integer values and only the relations of XCSP."""
    for name in problem.routes:
        raise InputError(f"XCSP cannot hold the routes {name!r}; pickle the problem instead")
    if problem.sense is not None and not is_xcsp3:
        what = "objective" if problem._objectives else "wishes"
        raise InputError(f"XCSP 2 cannot hold the problem's {what}; save it as xcsp3")
    identifiers, shapes = choose_identifiers(problem.variables, with_arrays=is_xcsp3)
    coding = Coding(problem.domains.values())
    texts = {domain: _ranges(coding.codes(domain)) for domain in set(problem.domains.values())}
    outline = Outline(
        {identifiers[name]: texts[domain] for name, domain in problem.domains.items()},
        shapes,
        _groups(problem, identifiers, coding, is_xcsp3),
    )
    if any(max(map(abs, coding.bounds(domain))) >= LARGEST for domain in texts if domain):
        outline.warnings.append("a domain has numbers past 32 bits, which few solvers take")
    _note_names(outline, identifiers)
    _note_values(outline, problem, identifiers, coding)
    _note_constraints(outline, problem)
    _note_schedule(outline, problem, has_values=not coding.recoded or "values" in outline.legend)
    _pad(outline, len(problem.constraints))
    taken = {*outline.domains, *outline.shapes}
    helpers = (name for number in count() if (name := f"aux{number}") not in taken)
    for relation, _, scopes, _ in outline.groups:
        for scope in scopes if isinstance(relation, Written) else ():
            _add_helpers(outline, relation, scope, helpers)  # type: ignore[arg-type]
    if problem.sense is not None:
        _add_objectives(outline, problem, coding, identifiers, helpers)
    return outline


def _ranges(codes: Iterable[int]) -> str:
    if isinstance(codes, range):
        return "..".join(map(str, sorted((codes[0], codes[-1]))))
    words: list[str] = []
    for _, pairs in groupby(enumerate(sorted(codes)), lambda pair: pair[1] - pair[0]):
        run = [code for _, code in pairs]
        words += [f"{run[0]}..{run[-1]}"] if len(run) > 2 else map(str, run)
    return " ".join(words)


def _groups(
    problem: Problem, identifiers: dict[Hashable, str], coding: Coding, is_xcsp3: bool
) -> list[Group]:
    by_use: dict[Hashable, Group] = {}
    by_relation: dict[Hashable, Group] = {}
    domain_of = problem.domains
    for position, constraint in paced(enumerate(problem.constraints)):
        relation = constraint.relation
        variables, axes = axes_of(constraint.scope)
        if not axes:  # XCSP has no constraint on nothing, so any variable carries it
            if not domain_of:
                raise constraint.blamed(InputError("XCSP cannot hold it without a variable"))
            relation = Table([], allowed=not constraint.holds({}))
            variables, axes = axes_of([next(iter(domain_of))])
        domains = tuple([domain_of[name] for name in variables])
        use = relation.key(), domains, axes
        if use not in by_use:
            try:
                if not coding.counted.isdisjoint(domains):
                    relation = _on_counted(relation, [domains[axis] for axis in axes])
                written = portable(relation, domains, axes, coding, is_xcsp3)
            except InputError as error:
                raise constraint.blamed(error) from error.__cause__
            width = written.codes.shape[1] if isinstance(written, Table) else len(domains)
            group = Group(written, width, [], [])
            by_use[use] = by_relation.setdefault((_content(written), width), group)
        group = by_use[use]
        group.scopes.append([identifiers[name] for name in variables][: group.width])
        parts = len(group.relation.statements) if isinstance(group.relation, Written) else 1
        group.positions.extend([position] * parts)
    return list(by_relation.values())


def _on_counted(relation: Relation, domains: list[Domain]) -> Relation:
    if isinstance(relation, AllDifferent) and len(set(domains)) > 1:  # its codes will not do
        relation = OnTerms(relation, map(Argument, range(len(domains))))
    is_global = isinstance(relation, OnTerms)
    return Rewriting(domains, with_numbers=True).relation(relation) if is_global else relation


def _content(relation: Relation | Written) -> Hashable:
    if isinstance(relation, Written):
        return relation
    if isinstance(relation, Table):
        return relation.allowed, tuple(relation.symbols), relation.codes.tobytes()
    return relation.key()


def _note_names(outline: Outline, identifiers: dict[Hashable, str]) -> None:
    lost = []
    for name, identifier in identifiers.items():
        if name != identifier:
            try:
                outline.legend.setdefault("names", {})[identifier] = stored(name)
            except TypeError:
                lost.append(f"{name!r} is saved as {identifier}")
    if lost:
        outline.warnings.append(f"{len(lost)} names cannot be stored as they are: {lost[0]}")


def _note_values(
    outline: Outline, problem: Problem, identifiers: dict[Hashable, str], coding: Coding
) -> None:
    """All values or none: a code beside a restored value would change what is equal."""
    users: dict[Domain, list[str]] = {domain: [] for domain in coding.recoded}
    for name, domain in problem.domains.items():
        if domain in users:
            users[domain].append(identifiers[name])
    consequence = "so the file has integer codes in place of the values"
    if users:
        try:
            outline.legend["values"] = [
                {"variables": users[domain], **_stored_values(domain, coding)}
                for domain in coding.recoded
            ]
        except TypeError as error:
            outline.warnings.append(f"a value of type {error} cannot be stored, {consequence}")


def _stored_values(domain: Domain, coding: Coding) -> dict[str, Any]:
    if domain in coding.counted:
        return {"progression": [stored(domain[0]), stored(domain[1]), len(domain)]}
    return {"codes": list(zip(coding.codes(domain), map(stored, paced(domain))))}


def _note_constraints(outline: Outline, problem: Problem) -> None:
    names = [str(constraint.name) for constraint in problem.constraints]
    positions = [position for group in outline.groups for position in group.positions]
    if any(name != f"c{position}" for position, name in enumerate(names)):
        outline.legend["constraints"] = [names[position] for position in positions]
    if positions != sorted(positions):
        outline.legend["order"] = sorted(range(len(positions)), key=positions.__getitem__)


def _note_schedule(outline: Outline, problem: Problem, has_values: bool) -> None:
    """The entry is sealed once the file is spelt out."""
    if not (problem.tasks or problem.resources):
        return
    counts = Counter(position for group in outline.groups for position in group.positions)
    consequence = "the file will load without its tasks and resources"
    if not has_values:
        outline.warnings.append(consequence)
        return
    try:
        outline.legend["schedule"] = schedule_entry(problem, [counts[it] for it in sorted(counts)])
    except TypeError as error:
        outline.warnings.append(f"a value of type {error} cannot be stored, so {consequence}")


def _pad(outline: Outline, n_constraints: int) -> None:
    """ACE rejects an empty domain, and leaves out a variable that no constraint mentions."""
    used: set[str] = set()
    for relation, width, scopes, _ in outline.groups:
        places = relation.mentioned(width) if isinstance(relation, Written) else range(width)
        used.update(scope[place] for scope in scopes for place in places)
    empty = [name for name, text in outline.domains.items() if not text]
    unused = [name for name, text in outline.domains.items() if text and name not in used]
    outline.domains.update(dict.fromkeys(empty, "0"))
    for names, forbidden in ((empty, [[0]]), (unused, [])):
        if names:
            positions = [n_constraints + offset for offset in range(len(names))]
            n_constraints += len(names)
            scopes = [[name] for name in names]
            outline.groups.append(Group(Table(forbidden, allowed=False), 1, scopes, positions))
    if unused:
        outline.legend["padding"] = len(unused)


def _add_helpers(
    outline: Outline, written: Written, scope: list[str], names: Iterator[str]
) -> None:
    """Give one use of a relation its own helper variables, after those of its scope."""
    for low, high, definition in written.helpers:
        scope.append(name := next(names))
        outline.domains[name] = f"{low}..{high}" if low < high else str(low)
        outline.definitions.append(named(definition, scope))
        outline.legend.setdefault("helpers", []).append([name, low, high])


def _add_objectives(
    outline: Outline,
    problem: Problem,
    coding: Coding,
    identifiers: dict[Hashable, str],
    helpers: Iterator[str],
) -> None:
    levels = {at: objective_of(problem, it, coding) for at, it in problem._levels().items()}
    for objective in levels.values():
        scope = [identifiers[name] for name in problem.domains]
        _add_helpers(outline, objective.written, scope, helpers)
        outline.objectives.append(named(objective.written.statements[0], scope))
    if [*levels] != [0]:
        outline.legend["levels"] = [{"priority": at, **it.note} for at, it in levels.items()]
    elif levels[0].note:
        outline.legend["objective"] = levels[0].note
    if not all(objective.is_portable for objective in levels.values()):
        outline.warnings.append("its objective has numbers past 32 bits, which few solvers take")


def rows_of(table: Table, separator: str) -> Iterator[str]:
    """Each tuple as text."""
    words = [*map(str, table.symbols), "*"]
    for start in range(0, len(table.codes), 4096):
        for row in paced(table.codes[start : start + 4096].tolist()):
            yield separator.join([words[code] for code in row])
