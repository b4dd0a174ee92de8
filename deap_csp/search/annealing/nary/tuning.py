"""The tuned numbers of the annealer on n-ary constraints."""


class Tuning:
    """Amounts are in work. A period is a number of moves, after which the weights change."""

    FIRST_COLD_START = 10_000_000
    FEWEST_SLICES, SHORTEST_SLICE = 24, 300_000  # a cooling has one temperature for each
    TIGHTENING = 0.25  # its share of a call, while neither stage gains
    LEAST_SHARE = 0.1  # for either stage

    # Temperatures
    USUAL, SLIGHT = 0.75, 0.03  # quantiles of the changes in cost
    HOTTEST, COLDEST = 0.2, 0.1  # as shares of those two
    STARTS = (1.0, 0.7, 0.4)  # how far from the coldest towards the hottest a cooling starts

    # Weights, and the penalty for a unit of weighted violation
    SHORTEST_PERIOD = 16
    WEIGHT_GROWTH, HEAVIEST = 0.02, 1e6  # of a violated constraint, in a period
    PENALTY_GROWTH, WEIGHT_DECAY = 0.2, 0.05  # as shares of that growth
    LEAST_PENALTY = 4  # times the temperature
    TOLERATED = 1.5  # the violated constraints that a cooling aims at when it starts
    MANY_VIOLATED = 5  # more make the penalty grow no faster

    # Moves
    KINDS_EVENLY, KINDS_FADING = 0.15, 0.1  # of the bandit among their kinds
    MOVE_TRIES, CHAIN_TRIES = 4, 5  # draws for a basic move, and for a step of a chain
    NEAR_FROM = 16  # with more values, half of a variable's changes are to a near one
    REPAIR_VALUES = 8  # tried in a step of a chain
    LONGEST_INSERTION = 3
    MOST_STRIDES = 3
