"""What a command says on standard error while kernels are compiled."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from deap_csp.cli.console import notify
from deap_csp.wording import counted

if TYPE_CHECKING:
    from deap_csp.jit.watching import Compilations

# The first that the name of a kernel's module begins with. {} is the next word of that name.
_PARTS = {
    "constraints.linear": "the constraint 'relaxation'",
    "constraints": "the constraint '{}'",
    "operators": "the operators",
    "search.black_box": "the search on a function",
    "search.annealing.nary": "the annealer",
    "search.annealing.tables": "the search on cost tables",
    "search.lns": "the neighbourhood search",
    "search.local": "the local search",
    "search.mac": "the tree search",
    "": "the search",
}


class StatusLine:
    """On a terminal, one line that is written over. In a log, a line for each new topic."""

    def __init__(self) -> None:
        # Taken now, since a progress display later puts a stream of its own there.
        self._terminal = sys.stderr if sys.stderr is not None and sys.stderr.isatty() else None
        self._topic = self._shown = ""

    def show(self, topic: str, standing: str) -> None:
        if self._terminal is not None:
            self._draw(f"deap-csp: {topic} ({standing})")
        elif topic != self._topic:
            notify(f"{topic} ({standing})")
        self._topic = topic

    def clear(self) -> None:
        self._draw("")

    def _draw(self, text: str) -> None:
        if self._terminal is not None and text != self._shown:
            with suppress(OSError, ValueError):
                room = (os.get_terminal_size(self._terminal.fileno()).columns or 80) - 1
                self._terminal.write(f"\r{' ' * room}\r{text[:room]}")
                self._terminal.flush()
            self._shown = text


class CompilationNotice:
    """Says once why the run waits, and then which part it waits for."""

    def __init__(self) -> None:
        self._line = StatusLine()
        self._started: float | None = None

    @property
    def was_needed(self) -> bool:
        return self._started is not None

    def __call__(self, compilations: Compilations) -> None:
        if compilations.module is None:
            self._line.clear()
            return
        if self._started is None:
            self._started = time.monotonic()
            notify("compiling what this run needs, once; 'deap-csp compile' does it all")
        seconds = time.monotonic() - self._started
        standing = f"{counted(compilations.done, 'kernel')} so far, {seconds:.0f} s"
        self._line.show(f"compiling {_part_of(compilations.module)}", standing)


def announce_compilation() -> CompilationNotice:
    """Until the command ends. This imports numba, so read the input first."""
    from deap_csp.jit.watching import watching

    click.get_current_context().with_resource(watching(notice := CompilationNotice()))
    return notice


def _part_of(module: str) -> str:
    name = module.partition(".")[2]
    start = next(start for start in _PARTS if name.startswith(start))
    return _PARTS[start].format(name.removeprefix(f"{start}.").partition(".")[0])
