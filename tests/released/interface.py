"""What a program can rely on: the public names, their parameters, and the commands' flags."""

import dataclasses
import inspect

import click

import deap_csp
from deap_csp.algorithms.registry import ALGORITHMS, find_algorithm
from deap_csp.cli import main

_MODULES = ["generators", "graph", "learning", "operators", "study", "theory", "cpmpy"]


def interface():
    """{name: [[parameter, kind, whether it is required], ...]}, empty for what takes none."""
    found = {}
    for module in [deap_csp, *filter(None, (getattr(deap_csp, it, None) for it in _MODULES))]:
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module.__name__}.{name}"] = _parameters(thing)
            for member in _members(thing):
                found[f"{module.__name__}.{name}.{member}"] = _parameters(
                    getattr(thing, member, None)
                )
    for name in ALGORITHMS:
        fields = dataclasses.fields(find_algorithm(name).parameters)
        found[f"algorithm {name}"] = [[field.name, "KEYWORD_ONLY", False] for field in fields]
    return found | _commands(main, "deap-csp")


def _members(thing):
    if not isinstance(thing, type):
        return []
    own = [it for it in thing.__mro__ if it.__module__.startswith("deap_csp")]
    names = {name for it in own for name in [*vars(it), *inspect.get_annotations(it)]}
    return sorted(name for name in names if not name.startswith("_"))


def _parameters(thing):
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        [it.name, it.kind.name, it.default is it.empty and not it.kind.name.startswith("VAR")]
        for it in parameters
    ]


def _commands(command, path):
    found = {
        path: [
            [flag, "KEYWORD_ONLY" if flag.startswith("-") else "POSITIONAL_ONLY", it.required]
            for it in command.params
            for flag in [*it.opts, *it.secondary_opts]
        ]
    }
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= _commands(command.get_command(context, name), f"{path} {name}")
    return found
