"""The tuned numbers of the search that learns clauses."""


class Tuning:
    """Amounts are in work, unless they say otherwise."""

    # The encoding
    MOST_CELLS = 16_000_000  # integers in its clauses and terms, beyond which it is not made
    DIRECT = 256  # values up to which one test of equality gives each value a literal
    PAIRWISE = 5  # literals up to which at most one of them is a clause for each pair
    MOST_RIVALS = 4000  # pairs of tasks that cannot overlap on a capacity, and get an order

    # Memory, in entries. A page that is never reached costs nothing.
    LEARNED_CELLS, NEW_ATOMS, EVENTS, REASON_CELLS = 6_000_000, 200_000, 1_000_000, 8_000_000
    WIDE_EVENTS, EVENTS_FOR_A_VARIABLE = 4000, 20  # in one level, if there are wide variables

    # The search, in conflicts
    DECAY = 0.95  # of the activities, at each
    RESTART = 100  # the unit of Luby's sequence
    FIRST_CLAUSES, MORE_CLAUSES = 4000, 300  # learned between two deletions; more each time
    COMPLETING = 200  # to find the helpers of a solution from elsewhere
    LASTING_GLUE = 2
    LONGEST_MINIMISED = 64  # terms of a sum whose reason is asked for to shorten a clause

    # As a member of the portfolio
    WAIT, WAIT_FOR_AN_OPERAND, WAIT_FOR_AN_ENTRY = 20_000_000, 1500, 300  # before it is encoded
    WAIT_FOR_A_PAIR = 10_000
    MOST_STOPS = 40  # of routes, beyond which it only seeks a first solution, or a proof of none
    WORK_FOR_A_CELL = 100  # of the encoding
    CLAIM, LEAST_CLAIM = 2.0, 0.5
    YOUTH = 400_000_000  # it has the first claim so long, and then while the gap is at most
    HOPEFUL, LATELY = 3, 1 / 3  # so many times the bound's rise since this share of its work

    # Its ways to search
    TURN, TURN_SHARE = 4_000_000, 0.04  # the least; later, a share of the work so far
    EVENLY = 0.6  # the share of the work that goes to all alike
    LEAPING, IN_A_NEIGHBOURHOOD = 100, 100  # conflicts
    GUIDED_NEIGHBOURHOODS = 0.5
    NEIGHBOURHOOD = 80_000  # to choose one
    CALL = 20_000  # of a kernel from Python
