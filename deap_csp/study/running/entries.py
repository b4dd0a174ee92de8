"""What a study compares: algorithms with their parameters, and users' toolboxes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.problem import Problem
from deap_csp.parameters import Count, build_parameters, checked
from deap_csp.study.running.factories import source_digest
from deap_csp.study.running.identity import plain

_STUDY_SETTINGS = ("seed", "time_limit", "max_evaluations", "max_nodes", "gap")


class Entry:
    """An algorithm with its own parameters, under a `name` that labels it in every table.

    `toolbox` is a function from a `Problem` to a `deap.base.Toolbox`. It is called for each run,
    and the algorithm's loop runs on what it returns. `max_generations` is the one limit that an
    entry may lower for itself, since a generation costs each algorithm something else.
    """

    def __init__(
        self,
        algorithm: str = "ga",
        *,
        name: str | None = None,
        toolbox: Callable[[Problem], Any] | None = None,
        max_generations: int | None = None,
        **parameters: Any,
    ) -> None:
        from deap_csp.algorithms.registry import find_algorithm

        chosen = find_algorithm(algorithm)
        for setting in _STUDY_SETTINGS:
            if setting in parameters:
                raise InputError(f"{setting} is the same for every entry: give it to the study")
        if toolbox is not None and not callable(toolbox):
            raise InputError("toolbox must be a function that takes a Problem and gives a Toolbox")
        if toolbox is not None and chosen.make_toolbox is None:
            raise InputError(f"{algorithm} has no population, and so no toolbox; try ga")
        if name is not None and not (isinstance(name, str) and name):
            raise InputError(f"an entry's name must be some text, not {name!r}")
        settings: Any = build_parameters(chosen.parameters, parameters, algorithm)

        self.algorithm = algorithm
        self.toolbox = toolbox
        self.max_generations = checked("max_generations", max_generations, Count | None)
        self.parameters = {key: getattr(settings, key) for key in sorted(parameters)}
        self.name = name or self._default_name()
        self._described = {
            "entry": self.name,
            "algorithm": algorithm,
            "parameters": plain({f.name: getattr(settings, f.name) for f in fields(settings)}),
            "toolbox": None if toolbox is None else source_digest(toolbox),
            "max_generations": self.max_generations,
        }

    def description(self) -> dict[str, Any]:
        """The fields that each of its records holds."""
        return self._described

    def _default_name(self) -> str:
        head = self.algorithm
        if self.toolbox is not None:
            head = getattr(getattr(self.toolbox, "func", self.toolbox), "__name__", "toolbox")
        shown = dict(self.parameters)
        if self.max_generations is not None:
            shown["max_generations"] = self.max_generations
        return ":".join([head, *(f"{key}={plain(value)}" for key, value in shown.items())])

    def __repr__(self) -> str:
        return f"<Entry {self.name}>"


def parse_entry(text: str) -> tuple[str, dict[str, Any]]:
    """The algorithm and the keywords of `ga:population_size=50:name=small`."""
    algorithm, *settings = (part.strip() for part in text.split(":"))
    keywords = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals or key == "algorithm":
            raise InputError(f"{text!r}: expected PARAMETER=VALUE after ':', not {setting!r}")
        keywords[key.strip().replace("-", "_")] = value.strip()
    return algorithm, keywords


def as_entries(algorithms: Any) -> list[Entry]:
    """Entries from names, `Entry`s, (name, parameters) pairs or factories; a dict names them."""
    if isinstance(algorithms, str):
        algorithms = algorithms.split(",")
    if isinstance(algorithms, Mapping):
        entries = [_as_entry(item, name=name) for name, item in algorithms.items()]
    else:
        listed = algorithms if isinstance(algorithms, Iterable) else [algorithms]
        entries = [_as_entry(item) for item in listed]
    if not entries:
        raise InputError("a study needs at least one algorithm")
    names = [entry.name for entry in entries]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two entries are called {name!r}; give each a name of its own")
    return entries


def _as_entry(item: Any, **naming: str) -> Entry:
    keywords: dict[str, Any]
    if isinstance(item, Entry):
        if not naming:
            return item
        own = {"toolbox": item.toolbox, "max_generations": item.max_generations}
        algorithm, keywords = item.algorithm, {**own, **item.parameters}
    elif isinstance(item, str):
        algorithm, keywords = parse_entry(item)
    elif callable(item):
        algorithm, keywords = "ga", {"toolbox": item}
    elif isinstance(item, tuple) and len(item) == 2 and isinstance(item[1], Mapping):
        algorithm, keywords = item
    else:
        raise InputError(
            f"expected an algorithm's name, an Entry or a toolbox factory, not {item!r}"
        )
    return Entry(algorithm, **{**keywords, **naming})
