"""The process that `jit.ahead` starts. It leaves the tree to the run, which is at work on it."""

from __future__ import annotations

import json
import os
import sys
import threading
from functools import partial

from deap_csp.warmup import parts, problems


def warm_up(variables: int, values: int, kinds: list[str], costs: str) -> None:
    """In the order in which `auto` and its toolbox come to need them."""
    if costs:
        parts.improvers(problems.cost_tables if costs == "tables" else problems.linear_costs)
    parts.walk(problems.nary if kinds else partial(problems.binary, variables, values))
    if not kinds or costs == "tables":
        parts.walk(problems.colouring)
    for name in kinds:
        parts.kind(name)


def main() -> None:
    def end_with_the_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(0)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
    warm_up(**json.loads(sys.argv[1]))
    os._exit(0)
