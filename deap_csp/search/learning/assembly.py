"""From a formula to the arrays of a search."""

from __future__ import annotations

from importlib import import_module
from typing import Any

import numpy as np
from numba import typeof

from deap_csp.compiler.network import Ints, Longs
from deap_csp.jit.addresses import address_of
from deap_csp.jit.records import record, records
from deap_csp.jit.references import reference_type
from deap_csp.search.learning import state as fields
from deap_csp.search.learning.clauses import rebuild
from deap_csp.search.learning.encoding.formula import PROPAGATORS, Formula
from deap_csp.search.learning.state import ENDLESS, FALSE, HEADER, LINEAR, NONE, TRUE, Engine
from deap_csp.search.learning.tuning import Tuning

_COUNTERS = (
    *("work", "checks", "decisions", "conflicts", "overflows", "restart_at", "tidy_at", "stamp"),
    *("level", "cursor", "woken", "visited", "buffered", "assumed", "condition"),
    *("n_events", "n_fresh", "n_reasons", "n_learned", "n_watches", "n_heap", "n_spare"),
    *("n_antecedents", "n_assumptions", "n_advised", "wanted"),
)


def new_engine(formula: Formula) -> Engine:
    """Its arrays have room for the worst case. They take memory only where they are written."""
    sizes, given = np.array(formula.sizes), len(formula.atom_bounds)
    signed, terms = 2 * len(sizes), records(fields.TERM_FIELDS, np.array(formula.terms))
    atoms, most_events = given + Tuning.NEW_ATOMS + signed, given + Tuning.EVENTS
    events, most_cells = most_events + atoms + len(terms), len(formula.cells) + Tuning.LEARNED_CELLS
    cells = most_cells + HEADER + signed
    constraints = records(fields.CONSTRAINT_FIELDS, np.array(formula.constraints))
    roots = np.column_stack([0 * sizes, 1 - sizes]).ravel()
    literals = _blank(fields.LITERAL_FIELDS, 2 * atoms)
    weakest = _link(formula, literals, signed)
    bounds = np.column_stack(np.broadcast_arrays(roots, NONE, weakest, TRUE))
    first_wake, wakes = _wakes(formula, constraints, terms, literals, signed)
    queues, ends = _full_queues(constraints)
    engine = Engine(
        bounds=records(fields.BOUND_FIELDS, bounds),
        roots=roots,
        literals=literals,
        truth=np.arange(2 * atoms) == TRUE,
        spare_atoms=np.zeros(atoms, np.int32),
        fresh=np.zeros(atoms, np.int32),
        events=_blank(fields.EVENT_FIELDS, events),
        levels=_blank(fields.LEVEL_FIELDS, events + 2),
        reasons=np.zeros(Tuning.REASON_CELLS, np.int64),
        clauses=_clauses(formula, cells),
        learned=np.zeros(Tuning.LEARNED_CELLS // 4 + len(formula.cells) // 4 + 2, np.int32),
        watch_lists=_blank(fields.WATCH_FIELDS, 2 * atoms),
        watches=np.zeros(10 * cells + 16 * atoms, np.int32),
        constraints=constraints,
        terms=terms,
        data=np.array(formula.data),
        first_wake=first_wake,
        wakes=wakes,
        queues=queues,
        ends=ends,
        hooks=np.zeros(len(PROPAGATORS), np.int64),
        buffer=np.zeros(2 * (len(formula.cells) + len(terms) + signed + 8), np.int64),
        antecedents=np.zeros(events, np.int64),
        stack=np.zeros(events, np.int64),
        marks=np.zeros(signed, np.int64),
        assumptions=np.zeros(2 * signed, np.int64),
        core=np.zeros(signed, np.bool_),
        activities=np.zeros(atoms),
        heap=np.zeros(atoms, np.int32),
        places=np.full(atoms, NONE, np.int32),
        order=records(fields.ORDER_FIELDS, np.outer(np.arange(2, signed, 2), [1, 0, 0, 0])),
        phases=np.zeros((3, len(sizes)), np.int64),
        state=record(
            **dict.fromkeys(_COUNTERS, 0),
            **dict.fromkeys(("is_refuted", "is_full"), False),
            n_atoms=given,
            first_new_atom=given,
            n_cells=len(formula.cells),
            most_atoms=given + Tuning.NEW_ATOMS,
            most_cells=most_cells,
            most_events=most_events,
            most_in_level=events,
            most_learned=Tuning.FIRST_CLAUSES,
            luby_index=1,
            luby=1,
            increment=1.0,
        ),
    )
    link(engine, np.unique(constraints.kind[constraints.kind != LINEAR]).tolist())
    rebuild(engine)
    return engine


def link(engine: Engine, kinds: Any) -> None:
    """Compile or load these places in `PROPAGATORS`."""
    arguments = reference_type(engine), typeof(engine.constraints).dtype
    for kind in kinds:
        module = import_module(f"{__package__}.propagators.{PROPAGATORS[kind]}")
        engine.hooks[kind] = address_of(module.propagate, arguments)


def _blank(names: tuple[str, ...], count: int) -> Any:
    return records(names, np.zeros((count, len(names)), np.int64))


def _link(formula: Formula, literals: Any, signed: int) -> Longs:
    """Chain the literals of each signed variable. Gives the weakest of each."""
    variables, bounds = np.array(formula.atom_variables), np.array(formula.atom_bounds)
    own = literals[: 2 * len(bounds)]
    own.variable = np.column_stack([variables, variables + 1]).ravel()
    own.bound = np.column_stack([bounds, 1 - bounds]).ravel()
    own.bound[TRUE], own.bound[FALSE], own.above = -ENDLESS, ENDLESS, FALSE
    order = 1 + np.lexsort((bounds[1:], variables[1:]))
    is_linked = variables[order[:-1]] == variables[order[1:]]
    lower, upper = 2 * order[:-1][is_linked], 2 * order[1:][is_linked]
    own.above[lower], own.above[upper + 1] = upper, lower + 1
    strongest = 2 + np.flatnonzero(own.above[2:] == FALSE)
    weakest = np.full(signed, FALSE)
    weakest[own.variable[strongest ^ 1]] = strongest ^ 1
    return weakest


def _clauses(formula: Formula, room: int) -> Ints:
    clauses, count = np.zeros(room, np.int32), len(formula.cells)
    clauses[:count] = formula.cells
    starts = np.flatnonzero(clauses[:count] == NONE)
    clauses[starts] = np.diff(starts, append=count) - HEADER
    return clauses


def _wakes(formula: Formula, constraints: Any, terms: Any, literals: Any, signed: int) -> Any:
    is_linear = constraints.kind[terms.constraint] == LINEAR
    others, (owners, heard) = terms[~is_linear], np.array(formula.wakes).reshape(-1, 2).T
    parts = (
        (terms.variable, terms.constraint, terms.factor * is_linear),
        (others.variable ^ 1, others.constraint, 0),
        (literals.variable[constraints.condition], np.arange(len(constraints)), 0),
        (literals.variable[heard], owners, 0),
    )
    rows = np.concatenate([np.column_stack(np.broadcast_arrays(*part)) for part in parts])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    first_wake = np.searchsorted(rows[:, 0], np.arange(signed + 1)).astype(np.int32)
    return first_wake, records(fields.WAKE_FIELDS, rows[:, 1:])


def _full_queues(constraints: Any) -> tuple[Ints, Longs]:
    queues = np.zeros((2, 1 << len(constraints).bit_length()), dtype=np.int32)
    ends = np.zeros((2, 2), dtype=np.int64)
    for ring in range(2):
        waiting = np.flatnonzero((constraints.kind != LINEAR) == ring)
        queues[ring, : len(waiting)], ends[ring, 1] = waiting, len(waiting)
    return queues, ends
