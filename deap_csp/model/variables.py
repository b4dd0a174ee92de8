"""The variables of a problem: their domains, and their terms."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from deap_csp.errors import InputError, TermError
from deap_csp.model.derived import Derived
from deap_csp.model.domain import Domain, DomainPool
from deap_csp.model.limits import limits
from deap_csp.model.terms.sorts import Sort, sort_over
from deap_csp.model.terms.term import Term, Variable
from deap_csp.pulse import paced

_UNLISTED = Domain(())


class Variables:
    """A term is made when it is first asked for: a problem from a file needs none."""

    derived: frozenset[Derived] = frozenset()  # a release's pickles have none

    def __init__(self) -> None:
        self.domains: dict[Hashable, Domain] = {}
        self._pool = DomainPool()
        self._terms: dict[Hashable, Variable] = {}
        self._sorts: dict[Domain, Sort] = {}
        self._mark = os.urandom(8)  # on its terms; a copy has the same, and so takes them too

    def declare(self, names: Iterable[Hashable], values: Iterable[Any]) -> Iterable[Hashable]:
        """Add variables with one domain, all or none, and return their names."""
        added: dict[Hashable, None] = {}
        for name in names:
            if isinstance(name, Term):
                raise InputError(f"the term {name!r} cannot be the name of a variable")
            try:
                repeated = name in self.domains or name in added
            except TypeError:
                raise InputError(f"a variable's name must be hashable, not {name!r}") from None
            if repeated:
                raise InputError(f"variable {name!r} is declared twice")
            added[name] = None
            if (total := len(self.domains) + len(added)) > limits.variables:
                limits.check("variables", total, f"{total:,} variables or more")
        if added:
            try:
                self.domains.update(dict.fromkeys(added, self._pool.get(values)))
            except InputError as error:
                raise InputError(f"variable {next(iter(added))!r}: {error}") from None
        return added

    def declare_derived(self, derived: Derived, *domains: Iterable[Any]) -> None:
        """Add its variables, all or none, with an equal share for each of the domains."""
        names, total = derived.variables, len(self.domains) + len(derived.variables)
        limits.check("variables", total, f"{total:,} variables or more")
        if taken := [name for name in names if name in self.domains]:
            raise InputError(f"variable {taken[0]!r} is declared twice")
        share = len(names) // len(domains)
        for place, domain in enumerate(list(map(self._pool.get, domains))):
            self.declare(names[place * share : (place + 1) * share], domain)
        self.derived |= {derived}

    def domains_of(self, scope: Iterable[Hashable]) -> list[Domain]:
        """The values of a derived name are not listed."""
        return [_UNLISTED if name in self.derived else self.domains[name] for name in scope]

    def domain_of(self, values: Iterable[Any]) -> Domain:
        return self._pool.get(values)

    def __contains__(self, name: object) -> bool:
        if isinstance(name, Variable):
            return name.owner == self._mark and name.name in self.domains
        try:
            return name in self.domains
        except TypeError:
            return False

    def term(self, name: Hashable) -> Variable:
        """The term of a declared variable."""
        if name not in self._terms:
            domain = self.domains[name]
            if domain not in self._sorts:
                self._sorts[domain] = sort_over(domain)
            self._terms[name] = Variable(name, self._sorts[domain], self._mark)
        return self._terms[name]

    def check_complete(self, assignment: Mapping[Any, Any]) -> None:
        if not isinstance(assignment, Mapping):
            raise InputError(f"an assignment maps names to values, but this is {assignment!r}")
        for variable, domain in paced(self.domains.items()):
            if variable not in assignment:
                raise InputError(f"the assignment gives no value to variable {variable!r}")
            if assignment[variable] not in domain:
                raise InputError(
                    f"{assignment[variable]!r} is not in the domain of variable {variable!r}"
                )

    def admit(self, variable: Variable) -> None:
        """Refuse a term that is not one of these variables."""
        if variable.owner != self._mark or not (
            variable.name in self.domains or variable.name in self.derived
        ):
            if isinstance(variable.name, Derived):
                raise TermError(f"{variable.name!r} are the routes of another problem")
            raise TermError(
                f"{variable!r} is a variable of another problem; add it to this one, and write "
                f"problem[{variable.name!r}]"
            )

    def __getstate__(self) -> dict[str, Any]:
        # A copy must not share what can grow.
        return {**vars(self), "domains": dict(self.domains), "_terms": dict(self._terms)}
