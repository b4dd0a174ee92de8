"""Constraints on three or more variables, as binary ones on helper variables.

The user's variables determine every helper, so an encoding never changes a count. Arc
consistency on a hidden variable or a diagram prunes all that the n-ary constraint itself would.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.diagrams import encode_regular
from deap_csp.compiler.encodings.expressions import encode_expression
from deap_csp.compiler.encodings.sums import encode_sum
from deap_csp.compiler.encodings.tables import encode_grid, encode_table
from deap_csp.compiler.tabulation import call_on_all, check_calls, integer_terms
from deap_csp.errors import InputError
from deap_csp.model.expression import Expression
from deap_csp.model.relations import Linear, Relation, Table
from deap_csp.model.scheduling import Load
from deap_csp.model.sequences import Circuit, Regular, Subcircuit

_ONLY_TABULATED = (Circuit, Load, Subcircuit)
_MOST_TABULATED = 100_000


def encode_nary(
    builder: NetworkBuilder, relation: Relation, variables: Sequence[int], axes: Sequence[int]
) -> None:
    """Add `relation` on distinct `variables`; `axes` places its scope among them."""
    domains = [builder.domains[variable] for variable in variables]
    if isinstance(relation, Table):
        encode_table(builder, relation, variables, axes)
    elif isinstance(relation, Linear):
        terms, bound = integer_terms(relation, domains, axes)
        encode_sum(builder, variables, terms, relation.operator, bound)
    elif isinstance(relation, Expression):
        encode_expression(builder, relation, [variables[axis] for axis in axes])
    elif isinstance(relation, Regular):
        encode_regular(builder, relation, [variables[axis] for axis in axes])
    else:
        if isinstance(relation, _ONLY_TABULATED) and math.prod(map(len, domains)) > _MOST_TABULATED:
            raise InputError(
                f"it can only be encoded as a table, and has over {_MOST_TABULATED:,} combinations"
            )
        check_calls(relation, domains)
        encode_grid(builder, variables, call_on_all(relation, domains, axes))
