"""Learn which constraints are hard, to guide MAC or to see where a problem's trouble lies."""

from __future__ import annotations

from dataclasses import fields
from inspect import isabstract
from typing import Any

import numpy as np

from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.solving import checked_allowance
from deap_csp.algorithms.papers import learners
from deap_csp.algorithms.papers.learners.base import WeightLearner, with_mac
from deap_csp.algorithms.registry import ALGORITHMS, binary_form, find_algorithm
from deap_csp.compiler.network import Floats
from deap_csp.errors import InputError
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.parameters import build_parameters, checked
from deap_csp.randomness import seeded

__all__ = ["WeightLearner", "add_learner", "find_learner", "learn_weights", "learner_names"]

_SUFFIX = "-mac"


def learn_weights(
    problem: Problem,
    learner: str | WeightLearner = "rndi",
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_nodes: int | None = None,
    **parameters: Any,
) -> Floats:
    """A weight of at least 1 for each of `problem.constraints`: the harder, the heavier.

    They are ready for `solve(problem, "mac", weights=...)`. Any other keyword is a parameter of
    the learner. Learning ends early, with the weights so far, at a limit, a solution or a proof.
    """
    checked_problem(problem)
    chosen = _configured(learner, parameters)
    allowance = checked_allowance(time_limit, max_evaluations, None, max_nodes)
    network = binary_form(problem.refresh(), "a learner")
    weights = np.ones(network.n_edges)
    if network.n_edges and not network.has_empty_domain:
        with seeded(checked("seed", seed, int | None)):
            call = Call()
            budget = call.begin_search(network, allowance)
            reason = call.run(lambda: chosen.learn(network, weights, budget))
        if reason == "interrupted":
            raise KeyboardInterrupt
    return network.constraint_weights(weights)


def learner_names() -> list[str]:
    """The learners that `learn_weights` knows by name. Each has an algorithm `NAME-mac`."""
    return [name.removesuffix(_SUFFIX) for name in ALGORITHMS if name.endswith(_SUFFIX)]


def find_learner(name: str) -> type[WeightLearner]:
    """The class of the learner of that name."""
    if name not in learner_names():
        raise InputError(f"unknown learner {name!r}; choose from {', '.join(learner_names())}")
    return find_algorithm(name + _SUFFIX).parameters


def add_learner(name: str, learner: type[WeightLearner]) -> None:
    """Make `learner` known, in this process, to `learn_weights`, and to `solve` as `NAME-mac`."""
    if not isinstance(name, str) or not name.replace("-", "_").isidentifier():
        raise InputError(f"a learner's name is letters, digits, - and _, not {name!r}")
    if not (isinstance(learner, type) and issubclass(learner, WeightLearner)) or isabstract(
        learner
    ):
        raise InputError(f"expected a subclass of WeightLearner with `learn`, not {learner!r}")
    algorithm = name + _SUFFIX
    home = f"papers.learners:{algorithm}"
    if ALGORITHMS.setdefault(algorithm, home) != home:
        raise InputError(f"{name} is the name of a built-in learner")
    vars(learners)[algorithm] = with_mac(learner, f"MAC with weights from {name}", "added")


def _configured(learner: Any, parameters: dict[str, Any]) -> WeightLearner:
    if isinstance(learner, WeightLearner):
        kind = type(learner)
        own = {field.name: getattr(learner, field.name) for field in fields(learner)}
        return build_parameters(kind, own | parameters, kind.__name__) if parameters else learner
    return build_parameters(find_learner(learner), parameters, learner)
