"""A value for each variable."""

from __future__ import annotations

import sys
from typing import Any

from deap_csp.errors import UnknownVariable
from deap_csp.model.evaluating import value_in
from deap_csp.model.terms.term import Term, Variable
from deap_csp.model.terms.written import brief


class Assignment(dict[Any, Any]):
    """A dict by the names of the variables, in which a variable's term stands for its name.

    A term of a task or of routes gives its value too.
    """

    __slots__ = ()

    def __init__(self, *pairs: Any, **named: Any) -> None:
        super().__init__(*pairs, **named)
        if (yaml := sys.modules.get("yaml.representer")) is not None:  # it goes by the exact type
            for writer in (yaml.SafeRepresenter, yaml.Representer):
                writer.yaml_representers[Assignment] = writer.represent_dict

    def __missing__(self, key: Any) -> Any:
        if isinstance(key, Variable):
            return self[key.name]
        if isinstance(key, Term) and key.operator == "named":
            return value_in(self, key, None)
        if isinstance(key, Term):
            raise UnknownVariable(f"{brief(key)} is not a variable; look up each of its variables")
        raise KeyError(key)

    def __contains__(self, key: object) -> bool:
        return super().__contains__(name_of(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(name_of(key), default)

    def copy(self) -> Assignment:
        return Assignment(self)


def name_of(key: Any) -> Any:
    """The name of a variable that is given by its name or by its term."""
    return key.name if isinstance(key, Variable) else key
