"""A problem's variables, constraints and wishes, a few of each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from deap_csp.display.markup import panel, table
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.wording import some_of

_MOST_ROWS = 6


def problem_html(
    title: str,
    size: str,
    domains: Mapping[Hashable, Domain],
    constraints: Sequence[Constraint],
    wishes: Sequence[Constraint],
) -> str:
    """Variables that share a domain share a row."""
    groups: dict[Domain, list[Hashable]] = defaultdict(list)
    for name, domain in domains.items():
        groups[domain].append(name)
    variables = ([some_of(names, 2), _values(domain)] for domain, names in groups.items())
    rules = ([it.name, len(it.scope)] for it in constraints)
    prices = ["weight", *["priority"] * any(it.priority for it in wishes)]
    weighted = ([it.name, *(getattr(it, price) for price in prices)] for it in wishes)
    return panel(
        title,
        table(["variables", "values"], variables, len(groups), most=_MOST_ROWS),
        table(["constraints", "variables"], rules, len(constraints), labels=1, most=_MOST_ROWS),
        table(["wishes", *prices], weighted, len(wishes), labels=1, most=_MOST_ROWS),
        note=size,
    )


def _values(domain: Domain) -> str:
    values = domain.values
    if isinstance(values, range) and values.step == 1 and len(values) > 2:
        return f"{values[0]} to {values[-1]}"
    return some_of(values, 6) or "none"
