"""What surrounds every command: lazy loading, one-line errors and warnings, exit statuses."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from importlib import import_module
from typing import Any, NoReturn

import click

from deap_csp import __version__
from deap_csp.cli.console import Exit, notify
from deap_csp.errors import InputError, InputWarning
from deap_csp.interruption import termination_as_interrupt
from deap_csp.model.limits import limits

_HELP = """Solve constraint satisfaction problems by evolution and by complete search.

A FILE is XCSP 2, XCSP3, FlatZinc, .wcsp, Model RB (.csp) or DIMACS (.col), plain or compressed;
- is standard input.
"""
_EPILOG = """Exit status: 0 decided, optimal or not; 1 a solution failed verify; 2 bad input or
usage; 3 undecided; 130 interrupted by Ctrl-C or SIGTERM."""
# Importing numba makes some 300,000 lasting objects, which the default of 700 scans over and over.
_ALLOCATIONS_BETWEEN_COLLECTIONS = 500_000


class Program(click.Group):
    """A group that imports only the command that runs. A command returns its `Exit`, or None."""

    def __init__(self, summaries: Mapping[str, str]) -> None:
        settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
        super().__init__("deap-csp", help=_HELP, epilog=_EPILOG, context_settings=settings)
        click.version_option(__version__, message="deap-csp %(version)s")(self)
        self._summaries = summaries

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._summaries)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in self._summaries:
            ctx.fail(f"unknown command {cmd_name!r}; choose from {', '.join(self._summaries)}")
        return getattr(import_module(f"{__package__}.{cmd_name}"), cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(self._summaries.items()))

    def main(self, args: Sequence[str] | None = None, *_: Any, **__: Any) -> NoReturn:  # type: ignore[override]
        """Run a command line, and exit with its status."""
        with _as_a_process():
            status = self._status_of(list(sys.argv[1:] if args is None else args))
        sys.exit(int(status))

    def _status_of(self, args: list[str]) -> int:
        try:
            try:
                with self.make_context("deap-csp", args) as context:
                    return self.invoke(context) or Exit.DECIDED
            finally:
                if sys.stdout is not None:
                    sys.stdout.flush()
        except click.exceptions.Exit as stop:
            return stop.exit_code
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
        except (KeyboardInterrupt, click.Abort):
            notify("interrupted")
            return Exit.INTERRUPTED
        except BrokenPipeError:
            _discard_output()
            return Exit.BROKEN_PIPE
        except click.UsageError as error:
            command = error.ctx.command_path if error.ctx else "deap-csp"
            notify(f"error: {error.format_message().rstrip('.')} (see '{command} --help')")
        except (InputError, click.ClickException) as error:
            notify(f"error: {error}")
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            notify(f"error: {place}{error.strerror or error}")
            _discard_output()
        except MemoryError:
            notify("error: there is not enough memory for this problem")
        return Exit.BAD_INPUT


@contextmanager
def _as_a_process() -> Iterator[None]:
    """Set what is global to the process, and put back what matters to one that goes on."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    thresholds, saved_limits = gc.get_threshold(), asdict(limits)
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # spares the collections that Python makes as it shuts down
    try:
        with warnings.catch_warnings(), termination_as_interrupt():
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_, **__: notify(f"warning: {message}")
            yield
    finally:
        gc.freeze()  # with the next line it ages all objects, which would else be scanned at once
        gc.unfreeze()
        gc.set_threshold(*thresholds)
        for name, value in saved_limits.items():
            setattr(limits, name, value)


def _discard_output() -> None:
    """Python flushes once more as it exits, and would complain again if that failed."""
    try:
        if sys.stdout is not None:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
