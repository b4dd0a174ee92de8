"""Evolutionary constraint solving for DEAP."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from deap_csp.errors import InputError, InputWarning
from deap_csp.model.constraint import Constraint
from deap_csp.model.limits import limits
from deap_csp.model.problem import Problem
from deap_csp.model.relations import ANY, AllDifferent, Linear, Table
from deap_csp.model.sequences import Circuit, Regular
from deap_csp.model.terms.aggregates import apply, distinct, element, maximum, minimum
from deap_csp.model.terms.tasks import Cumulative, NoOverlap
from deap_csp.model.terms.term import Term
from deap_csp.moved import keep_old_names
from deap_csp.result import Progress, Result, Status
from deap_csp.version import __version__ as __version__

if TYPE_CHECKING:
    from deap_csp.algorithms.calls.diversity import Alternatives, alternatives
    from deap_csp.algorithms.calls.enumeration import count, solutions
    from deap_csp.algorithms.calls.explanation import Explanation, explain
    from deap_csp.algorithms.calls.possibilities import Possibilities, possible
    from deap_csp.algorithms.calls.relaxing import Relaxation, relax
    from deap_csp.algorithms.calls.solving import make_toolbox, solve
    from deap_csp.formats import load, save

keep_old_names()

# Loaded on first use, so that reading or checking a file never pays for importing numba.
_HOMES = {
    "Alternatives": "algorithms.calls.diversity",
    "Explanation": "algorithms.calls.explanation",
    "Possibilities": "algorithms.calls.possibilities",
    "Relaxation": "algorithms.calls.relaxing",
    "alternatives": "algorithms.calls.diversity",
    "count": "algorithms.calls.enumeration",
    "explain": "algorithms.calls.explanation",
    "load": "formats",
    "make_toolbox": "algorithms.calls.solving",
    "possible": "algorithms.calls.possibilities",
    "relax": "algorithms.calls.relaxing",
    "save": "formats",
    "solutions": "algorithms.calls.enumeration",
    "solve": "algorithms.calls.solving",
}
_SUBPACKAGES = ("generators", "graph", "learning", "operators", "study", "theory")
_EXTRAS = ("cpmpy",)  # not in dir(), since tools that load all of that would fail without it

__all__ = [
    "ANY",
    "AllDifferent",
    "Alternatives",
    "Circuit",
    "Constraint",
    "Cumulative",
    "Explanation",
    "InputError",
    "InputWarning",
    "Linear",
    "NoOverlap",
    "Possibilities",
    "Problem",
    "Progress",
    "Regular",
    "Relaxation",
    "Result",
    "Status",
    "Table",
    "Term",
    "alternatives",
    "apply",
    "count",
    "distinct",
    "element",
    "explain",
    "limits",
    "load",
    "make_toolbox",
    "maximum",
    "minimum",
    "possible",
    "relax",
    "save",
    "solutions",
    "solve",
]


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES or name in _EXTRAS:
        return import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES]
