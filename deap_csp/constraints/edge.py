"""An edge of the network, for a walk. In the tree, arc consistency takes care of it.

Each operand is a variable's own index. The parameters are where the rows of each direction begin.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.network import Longs
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at, has_bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, index_held, want
from deap_csp.state.system import Posted, datum, operand_of

_FIRST_ROW, _WORDS = 0, 2  # data, each for both directions


def lay_out(scales: Sequence[Scale], first_rows: tuple[int, int]) -> Layout:
    return Layout([*first_rows, words_for(scales[1].size), words_for(scales[0].size)])


def outputs(scales: Sequence[Scale], given: tuple[Longs, tuple[int, int]]) -> Iterable[list[int]]:
    """An end of which each value of the other end allows one value, or a few allow none."""
    rows, first_rows = given
    for source in range(2):
        size, words = scales[source].size, words_for(scales[1 - source].size)
        matrix = rows[first_rows[source] : first_rows[source] + size * words].view(np.uint64)
        allowed = np.bitwise_count(matrix).reshape(size, words).sum(axis=1)
        if allowed.max() == 1 and 2 * allowed.sum() >= size:
            yield [1 - source]


@inline
def _row(evaluator: Evaluator, constraint: Posted, source: int) -> int:
    words = datum(evaluator.system, constraint, _WORDS + source)
    first = datum(evaluator.system, constraint, _FIRST_ROW + source)
    return first + words * index_held(evaluator, constraint, source)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    is_allowed = has_bit(
        evaluator.rows, _row(evaluator, constraint, 0), index_held(evaluator, constraint, 1)
    )
    if constraint.output >= 0:
        source = 1 - constraint.output
        row = _row(evaluator, constraint, source)
        for word in range(datum(evaluator.system, constraint, _WORDS + source)):
            if evaluator.rows[at(row + word)]:
                variable = operand_of(evaluator.system, constraint, constraint.output).variable
                want(evaluator, variable, 64 * word + lowest_bit(evaluator.rows[at(row + word)]))
    return not is_allowed
