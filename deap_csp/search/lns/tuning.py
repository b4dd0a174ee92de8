"""The tuned numbers of large neighbourhood search."""


class Tuning:
    """A move frees some variables, and searches until it has had so many failures."""

    FAILURES, TO_RECOMBINE, TO_REPAIR = 40, 400, 500
    WAIT_FOR_A_LINK = 60_000  # on a cost network: the work that the annealers do first
    FIRST_SIZE = 0.15  # the share of the variables that is freed
    LARGER, SMALLER = 1.1, 0.9  # after an easy move, and after a hard one
    SPREAD = 0.7, 1.3  # a move frees between these multiples of that share

    TEMPERATURES = (0.0, 0.3, 1.0)  # the first of a call, in typical gains
    COOLING = 1.2  # so many times as fast as would reach zero at the call's end
    STEP_FADING = 0.2  # of the geometric mean that is the typical gain
    SIDEWAYS = 0.02  # what a move to another solution is worth, beside one to a better
    FORCED = 0.5  # the share of moves in which one variable must change
    GUIDED = 0.6  # and in which the present values are tried first, and not the cheapest
    RELAXED = 0.7  # the share of the work for moves that follow a relaxation, if it leaves no gap

    # Annealing the switches of wide variables
    MANY_WIDE, HEAD_START = (
        0.3,
        4_000_000_000,
    )  # above this share of variables, it leads so long
    SAMPLED = 400  # the latest changes in cost, whose median is the unit of temperature
    HOTTEST, COLDEST = (3.0, 1.5), 0.06  # a cooling starts at one of those, and ends at this
    FEWEST_SLICES = 8  # a cooling has one temperature for each
    RUNS, RUN = 3, 6  # a group is so many runs of switches in a row, each so long
    HOPS = 60  # along constraints, in search of the next run
    MOVES_IN_A_GROUP = 30
    SHIFTS, SECOND_MOVES = 0.9, 0.5  # the shares of moves that are a swap; that take a second
    TO_COMPLETE, COMPLETIONS = 30, 3  # the failures of a dive for the wide variables; the dives
