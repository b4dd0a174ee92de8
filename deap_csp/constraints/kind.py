"""What the tree and the walks know of a kind of constraint."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from deap_csp.compiler.views import Scale
from deap_csp.jit.decorators import inline
from deap_csp.state.evaluator import Evaluator, gap_to
from deap_csp.state.system import ON_BOUNDS, Posted
from deap_csp.state.trail import write

RESULT = 0  # the first tally of a kind whose last operand is a function of the others


class Layout(NamedTuple):
    """The integers that one constraint needs. Constraints that are alike share `data`."""

    data: Any = ()  # constants
    cells: Any = ()  # the first values of its cells in the tree's trail
    tallies: int = 0  # how many cells it has in the evaluator's trail
    scratch: int = 0
    unit: int = 1  # the violation that one small move typically removes


def _no_layout(scales: Sequence[Scale], parameters: Any) -> Layout:
    return Layout()


def _no_outputs(scales: Sequence[Scale], parameters: Any) -> Iterable[Sequence[int]]:
    return ()


@dataclass(frozen=True)
class Kind:
    """A kind's module defines those of these members that it needs, the constants in capitals.

    The compiled members are each a `subroutine`. One variable may be behind several operands.
    """

    propagate: Callable[..., bool] | None = None
    """`(store, constraint)` narrows the operands, or returns False. It must lose no solution, and
    reject operands that are all fixed and break the constraint. It runs again after any change.
    """
    notice: Callable[..., bool] | None = None
    """`(store, constraint, operand)` takes in a change, and says whether `propagate` must run."""
    event: int = ON_BOUNDS
    is_costly: bool = False

    recount: Callable[..., int] | None = None
    """`(evaluator, constraint)` gives the violation from scratch: 0 if it holds, else how far off
    it is. It also sends the operands that it leads to where the others put them.
    """
    shift: Callable[..., int] | None = None
    """`(evaluator, constraint, operand, old, new)` does the same after one operand has changed."""
    culprit: Callable[..., int] | None = None
    """`(evaluator, constraint)` gives the position of a random operand whose change might help."""
    leap: Callable[..., int] | None = None
    """`(evaluator, constraint)` queues the move that satisfies it if it only breaks a symmetry."""

    lay_out: Callable[[Sequence[Scale], Any], Layout] = _no_layout
    outputs: Callable[[Sequence[Scale], Any], Iterable[Sequence[int]]] = _no_outputs
    """Sets of positions that the other operands determine, and that a walk had best work out."""


def last_is_output(scales: Sequence[Scale], parameters: Any) -> Iterable[Sequence[int]]:
    return [[len(scales) - 1]]


@inline
def note_result(evaluator: Evaluator, constraint: Posted, result: int) -> int:
    """Keep what the last operand should be for the next `shift`, and give how far off it is."""
    write(evaluator.trail, constraint.cell + RESULT, result)
    return gap_to(evaluator, constraint, constraint.count - 1, result)
