"""Whether a toolbox that the user hands to `solve` fits the problem and the parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from deap_csp.algorithms.registry import find_algorithm
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Network
from deap_csp.errors import InputError
from deap_csp.parameters import build_parameters


def remember(toolbox: Any, algorithm: str, parameters: Mapping[str, Any]) -> None:
    """Let the toolbox carry its parameters to `solve`, whose loop takes some of them."""
    toolbox.register("made_with", tuple, (algorithm, dict(parameters)))


def carried_parameters(toolbox: Any, algorithm: str) -> dict[str, Any]:
    """Those that `make_toolbox` was given, if it made the toolbox for this algorithm."""
    made_for, parameters = _made_with(toolbox)
    return parameters if made_for == algorithm else {}


def parameters_without_effect(
    network: AnyNetwork, algorithm: str, parameters: Mapping[str, Any], toolbox: Any
) -> list[str]:
    """Those of `parameters` that set up an operator which `toolbox` has, and has otherwise."""
    theirs = _settings_in(toolbox)
    return [
        name
        for name, fed in _settings_fed(network, algorithm, parameters).items()
        if any(hasattr(toolbox, at[0]) and theirs.get(at) != value for at, value in fed.items())
    ]


def objections(
    network: AnyNetwork, algorithm: str, parameters: Mapping[str, Any], toolbox: Any
) -> Iterator[str]:
    """What the user should be warned of. A toolbox whose genes mean other values is refused."""
    others = [other for other in _networks_in(toolbox) if other is not network]
    if any(_values(other) != _values(network) for other in others):
        raise InputError(
            "the toolbox was made for other variables or values than the problem now has; "
            "make it again after the last change to the problem"
        )
    if not all(_says_the_same(other, network) for other in others):
        yield (
            "the toolbox was made for other constraints than the problem now has, and its "
            "operators follow those; make it again after the last change to the problem"
        )
    for name in parameters_without_effect(network, algorithm, parameters, toolbox):
        yield f"{name} has no effect on the given toolbox; give it to make_toolbox instead"
    made_for, carried = _made_with(toolbox)
    if made_for != algorithm and carried:
        for name, fed in _settings_fed(network, made_for, carried).items():
            if not fed and name not in parameters:
                yield f"{name} of a {made_for} toolbox has no effect here; give it to solve"


def _made_with(toolbox: Any) -> tuple[str, dict[str, Any]]:
    return toolbox.made_with() if hasattr(toolbox, "made_with") else ("", {})


def _settings_fed(
    network: AnyNetwork, algorithm: str, parameters: Mapping[str, Any]
) -> dict[str, dict[tuple[Any, ...], Any]]:
    """For each parameter, the settings of the algorithm's own operators that change with it."""
    chosen = find_algorithm(algorithm)
    if chosen.make_toolbox is None or not parameters or network.has_empty_domain:
        return {}
    settings: Any = build_parameters(chosen.parameters, parameters, algorithm)
    own = _settings_in(chosen.make_toolbox(network, settings))
    hints = get_type_hints(type(settings))
    fed: dict[str, dict[tuple[Any, ...], Any]] = {name: {} for name in parameters}
    for name in parameters:
        for other in _other_values(getattr(settings, name), hints[name]):
            varied = _settings_in(chosen.make_toolbox(network, replace(settings, **{name: other})))
            fed[name] |= {at: value for at, value in own.items() if varied.get(at) != value}
    return fed


def _other_values(value: Any, hint: Any) -> tuple[Any, ...]:
    if get_origin(hint) is Literal:
        return get_args(hint)
    return (value + 1,) if isinstance(value, (int, float)) else (2,)


def _settings_in(toolbox: Any) -> dict[tuple[Any, ...], Any]:
    """Each operator's name and plain arguments, by their places in the toolbox."""
    return {
        at: getattr(part, "__name__", None) if callable(part) else part
        for at, part in _parts(toolbox)
        if callable(part) or isinstance(part, (int, float, str, type(None)))
    }


def _networks_in(toolbox: Any) -> list[Any]:
    found = {id(part): part for _, part in _parts(toolbox) if isinstance(part, AnyNetwork)}
    return list(found.values())


def _parts(toolbox: Any) -> Iterator[tuple[tuple[Any, ...], Any]]:
    operators = getattr(toolbox, "__dict__", {})
    pending: list[Any] = [((alias,), operator) for alias, operator in operators.items()]
    for at, part in pending:
        if isinstance(part, partial):
            inner: dict[Any, Any] = {"": part.func, **dict(enumerate(part.args)), **part.keywords}
            pending += [((*at, key), value) for key, value in inner.items()]
        else:
            yield at, part


def _values(network: AnyNetwork) -> list[Any]:
    return [(name, domain.values) for name, domain in zip(network.names, network.domains)]


def _says_the_same(first: Any, second: Any) -> bool:
    """As far as is quick to tell: a problem that was read twice has two equal networks."""
    is_encoded = type(first) is not Network or first.n_variables > len(first.names)
    if is_encoded and first.core.release != second.core.release:  # whose helpers may be others
        return bool(first.constraint_names == second.constraint_names)
    if type(first) is not Network and first.constraint_names != second.constraint_names:
        return False
    return type(first) is not type(second) or all(
        map(np.array_equal, first.core.arcs, second.core.arcs)
    )
