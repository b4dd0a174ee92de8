"""What a study runs on, and the name that each instance has in its records."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any, Literal, NamedTuple

from deap_csp.errors import InputError
from deap_csp.formats.instance import Colors
from deap_csp.model.problem import Problem
from deap_csp.parameters import Positive, checked
from deap_csp.study.records import RunIndex
from deap_csp.study.running.first_digest import first_digest
from deap_csp.study.running.identity import file_digest, plain
from deap_csp.study.running.problem_digest import problem_digest

_COLORS = Positive | Literal["min"] | None


@dataclass(frozen=True)
class Instance:
    """A file or a `Problem`. Tables and plots can pool instances by `parameter` or by `group`."""

    source: str | os.PathLike[str] | Problem
    _: KW_ONLY
    name: str | None = None
    parameter: float | None = None
    group: str | None = None
    colors: Colors = None

    def __post_init__(self) -> None:
        if not isinstance(self.source, (str, os.PathLike, Problem)):
            raise InputError(f"an instance is a path or a Problem, not {self.source!r}")
        for field, text in (("name", self.name), ("group", self.group)):
            if text is not None and not (isinstance(text, str) and text):
                raise InputError(f"an instance's {field} must be some text, not {text!r}")
        number = plain(self.parameter)
        if number is not None and type(number) not in (int, float):
            raise InputError(f"an instance's parameter must be a number, not {self.parameter!r}")
        object.__setattr__(self, "parameter", number)
        object.__setattr__(self, "colors", checked("colors", self.colors, _COLORS))


class Subject(NamedTuple):
    """An instance as one study knows it."""

    name: str
    digest: str
    instance: Instance

    def description(self) -> dict[str, Any]:
        """The fields that each of its records holds."""
        return {
            "instance": self.name,
            "instance_digest": self.digest,
            "instance_parameter": self.instance.parameter,
            "group": self.instance.group,
        }


def as_subjects(instances: Any, colors: Colors) -> list[Subject]:
    """Each distinct instance with its digest, and with no name unless the user gave one."""
    if isinstance(instances, Mapping):
        listed = [replace(_as_instance(item), name=name) for name, item in instances.items()]
    elif isinstance(instances, Iterable) and not isinstance(instances, str):
        listed = [_as_instance(item) for item in instances]
    else:
        listed = [_as_instance(instances)]
    if not listed:
        raise InputError("a study needs at least one instance")
    distinct: dict[Any, Subject] = {}
    for instance in listed:
        if isinstance(instance.source, Problem):
            digest = problem_digest(instance.source)
        else:
            instance = replace(instance, colors=instance.colors or colors)
            digest = _read_digest(Path(instance.source), instance.colors)  # type: ignore[arg-type]
        key = instance.name, _origin(instance), digest
        distinct.setdefault(key, Subject(instance.name or "", digest, instance))
    return list(distinct.values())


def with_recorded_digests(subjects: list[Subject], index: RunIndex) -> list[Subject]:
    """Let a problem keep the digest that the first release recorded, whatever that costs."""
    recorded = {known["instance_digest"] for known in index.instances.values()}

    def as_recorded(subject: Subject) -> Subject:
        source = subject.instance.source
        if isinstance(source, Problem) and subject.digest not in recorded:
            digest = first_digest(source)
            if digest is not None and digest in recorded:
                return subject._replace(digest=digest)
        return subject

    return list(map(as_recorded, subjects)) if index.has_early_runs else subjects


def with_names(subjects: list[Subject], recorded: Mapping[str, str]) -> list[Subject]:
    """Name the subjects, given the digest of each instance that the folder already holds.

    A file goes by its own name, with as many folders as tell it from the others. So a name
    depends neither on the working directory nor on the order of the instances.
    """
    names = {index: subject.name for index, subject in enumerate(subjects) if subject.name}
    if len(taken := set(names.values())) < len(names):
        repeated = max(taken, key=list(names.values()).count)
        raise InputError(f"two instances are called {repeated!r}; give each a name of its own")
    origins = [_origin(subject.instance) for subject in subjects]
    unnamed = sorted(
        (index for index in range(len(subjects)) if index not in names),
        key=lambda index: (str(origins[index]), subjects[index].digest),
    )
    by_digest: dict[str, list[str]] = {}
    for name, digest in recorded.items():
        by_digest.setdefault(digest, []).append(name)
    endings: dict[str, set[Path]] = {}
    for origin in origins:
        if isinstance(origin, Path):
            for ending in _endings(origin):
                endings.setdefault(ending, set()).add(origin)

    def unchanged(index: int) -> Iterable[str]:
        return (n for n in in_place(index) if recorded[n] == subjects[index].digest)

    def moved(index: int) -> Iterable[str]:
        origin, same = origins[index], by_digest.get(subjects[index].digest, [])
        if isinstance(origin, Path):
            return (name for name in same if name.rpartition("/")[2] == origin.name)
        return (name for name in same if name == origin or name.startswith(f"{origin}#"))

    def in_place(index: int) -> Iterable[str]:
        origin = origins[index]
        known = reversed(_endings(origin)) if isinstance(origin, Path) else []
        return (name for name in known if name in recorded)

    def new(index: int) -> Iterator[str]:
        origin = origins[index]
        if isinstance(origin, Path):
            yield from (ending for ending in _endings(origin) if len(endings[ending]) == 1)
        else:
            yield origin
            yield from (f"{origin}#{number}" for number in count(2))

    # What only `in_place` names has changed since it was recorded, and the study will say so.
    for candidates in (unchanged, moved, in_place, new):
        for index in unnamed:
            if index not in names and (
                found := next((name for name in candidates(index) if name not in taken), None)
            ):
                names[index] = found
                taken.add(found)
    for index in unnamed:
        if index not in names:
            raise InputError(f"{origins[index]} is in the study twice; give each a name of its own")
    return [subject._replace(name=names[index]) for index, subject in enumerate(subjects)]


def _as_instance(item: Any) -> Instance:
    return item if isinstance(item, Instance) else Instance(item)


def _origin(instance: Instance) -> Path | str:
    if isinstance(instance.source, Problem):
        return str(instance.source.name) or "problem"
    return Path(os.path.abspath(instance.source))


def _endings(path: Path) -> list[str]:
    return [Path(*path.parts[-length:]).as_posix() for length in range(1, len(path.parts) + 1)]


def _read_digest(path: Path, colors: Colors) -> str:
    if str(path) == "-" or (path.exists() and not path.is_file()):
        raise InputError(f"{path}: a study needs files that it can read again, and this is not one")
    # Giving colours for a graph that joins the study must not change the files that ignore them.
    ignores_colors = {".xml", ".csp", ".wcsp", ".fzn"} & {
        suffix.lower() for suffix in path.suffixes
    }
    try:
        return file_digest(path, None if ignores_colors else colors)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
