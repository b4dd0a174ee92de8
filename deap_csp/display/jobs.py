"""The jobs of a schedule: its tasks, grouped by the precedences that connect them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Call, Node, arguments_of
from deap_csp.pulse import paced

if TYPE_CHECKING:
    from deap_csp.model.problem import Problem

_ORDERINGS = ("lt", "le", "eq", "ge", "gt")
_JOINT = re.compile(r"(?=[ _./:,-])")  # where a word ends


def jobs_of(problem: Problem) -> dict[Hashable, Hashable]:
    """The name of each task's job."""
    members = {name: [name] for name in problem.tasks}
    for first, *others in _linked_tasks(problem):
        for other in others:
            small, large = sorted([members[first], members[other]], key=len)
            if small is not large:
                large += small
                members.update(dict.fromkeys(small, large))
    jobs: dict[int, list[Hashable]] = {}
    for name, group in members.items():
        jobs.setdefault(id(group), []).append(name)
    stems = [_stem(tasks) for tasks in jobs.values()]
    # No two jobs get one name: a stem may also be the name of another job's first task.
    uses = Counter(it for stem, tasks in zip(stems, jobs.values()) for it in {stem, tasks[0]})
    return {
        task: stem if stem is not None and uses[stem] == 1 else tasks[0]
        for stem, tasks in zip(stems, jobs.values())
        for task in tasks
    }


def _linked_tasks(problem: Problem) -> Iterator[list[Hashable]]:
    """The tasks of each comparison that must hold between the times of some and of others."""
    task_of = {task.start.name: name for name, task in problem.tasks.items()}
    for constraint in paced(problem.constraints):
        if isinstance(constraint.relation, Expression):
            scope = constraint.scope
            for sides in _compared(constraint.relation.tree):
                tasks = [
                    [task_of[scope[at]] for at in arguments_of(side) if scope[at] in task_of]
                    for side in sides
                ]
                if all(tasks):
                    yield [task for side in tasks for task in side]


def _compared(tree: Node) -> Iterator[tuple[Node, ...]]:
    pending = [tree]
    while pending:
        if not isinstance(node := pending.pop(), Call):
            continue
        if node.operator in ("and", "imp"):
            pending += node.operands[node.operator == "imp" :]
        elif node.operator in _ORDERINGS:
            yield node.operands
            # Such as b.start - a.end >= 5.
            gaps = (it for it in node.operands if isinstance(it, Call) and it.operator == "sub")
            yield from (gap.operands for gap in gaps)


def _stem(names: Sequence[Any]) -> Hashable | None:
    """What the names begin with: "gear" of ("gear", 1) and ("gear", 2), or of "gear cut"."""
    if len(names) == 1:
        return names[0]
    if all(isinstance(name, tuple) for name in names):
        shared = [parts[0] for parts in zip(*names) if len(set(parts)) == 1]
        return shared[0] if len(shared) == 1 else tuple(shared) or None
    if all(isinstance(name, str) for name in names):
        alike = takewhile(lambda words: len(set(words)) == 1, zip(*map(_JOINT.split, names)))
        return "".join(words[0] for words in alike).rstrip(" _./:,-") or None
    return None
