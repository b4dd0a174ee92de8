"""The arrays of one search.

Every variable is an integer from 0, and has two *signed* forms: 2v is itself, and 2v + 1 its
negation. So each bound is a lower bound. A *predicate* says that a signed variable is at least some
number. An *atom* is a predicate that clauses can name: its literal is 2a, and 2a + 1 the opposite.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from deap_csp.compiler.network import Flags, Floats, Ints, Longs

TRUE, FALSE = 0, 1  # literals; they also end each chain of literals, below and above
NONE = -1
ENDLESS = 2**62 + 2**61

# By signed variable. `open` is its weakest literal that is not true, and `closed` the one below.
BOUND_FIELDS = "low", "event", "open", "closed"
LITERAL_FIELDS = "variable", "bound", "above"  # the last is the next stronger one
# `needed` is how much of the new bound the analysis of a conflict has a use for.
EVENT_FIELDS = "variable", "old", "new", "previous", "level", "cause", "detail", "needed", "mark"
LEVEL_FIELDS = "first_event", "first_reason", "cursor", "mark"
WATCH_FIELDS = "first", "count", "room"
# A sum is at most `limit`, and `slack` is what its least leaves. It prunes only below `reach`.
CONSTRAINT_FIELDS = "kind", "first", "count", "condition", "limit", "slack", "reach", "is_queued"
TERM_FIELDS = "variable", "factor", "offset", "constraint"  # in a sum, `offset` is its first span
WAKE_FIELDS = "constraint", "factor"
# A group of variables has a rule that chooses among them. `offset` is the value of index 0.
ORDER_FIELDS = "variable", "end", "rule", "offset"
SAVED, GUIDED, ADVISED = range(3)  # a value: its last, the best solution's, or the one advised

# Causes. The detail is an assumption, a true literal, a clause, a term, a sum or a stored reason.
DECISION, IMPLICATION, CLAUSE, TERM, CONDITION, STORED = range(6)
SIZE, GLUE, HEADER = range(3)  # before the literals of a clause
USED = 1 << 30  # in the glue, since the last deletion
LINEAR = 0  # the first kind


class Engine(NamedTuple):
    bounds: Any
    roots: Longs  # by signed variable: its bound before any decision
    literals: Any
    truth: Flags  # by literal
    spare_atoms: Ints
    fresh: Ints  # literals that have become true, and whose clauses have yet to hear of it
    events: Any  # the trail
    levels: Any  # the first is the root, and the second has all the assumptions
    reasons: Longs  # each a count, and then that many predicates as pairs

    clauses: Ints
    learned: Ints  # where each learned clause is
    watch_lists: Any  # by literal: the clauses to visit when it becomes true
    watches: Ints  # pairs of a literal that satisfies the clause, and the clause or NONE if binary

    constraints: Any
    terms: Any
    data: Longs  # of the propagators; `limit` says where a constraint's begins
    first_wake: Ints  # by signed variable
    wakes: Any
    queues: Ints  # two rings of constraints: the sums and the others
    ends: Longs  # [ring, head or tail]
    hooks: Longs  # by kind: an address

    buffer: Longs  # the predicates of a conflict or of a reason, as pairs
    antecedents: Longs  # the events behind the clause that is being learned
    stack: Longs
    marks: Longs  # by signed variable
    assumptions: Longs  # predicates, as pairs
    core: Flags  # by assumption

    activities: Floats  # by atom
    heap: Ints
    places: Ints  # by atom: in the heap, or NONE
    order: Any  # of the variables, for when no atom is left in the heap
    phases: Longs  # [SAVED or the like, variable]
    state: Any
