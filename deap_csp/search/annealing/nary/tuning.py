"""The tuned numbers of the annealer on n-ary constraints."""


class Tuning:
    """Amounts are in work. A period is a number of moves, after which the weights change."""

    FIRST_COLD_START, COLD_GROWTH = 10_000_000, 4  # the next is longer by one part in so many
    FEWEST_SLICES, SHORTEST_SLICE = 24, 300_000  # a cooling has one temperature for each
    TIGHTENING = 0.25  # its share of a call, while neither stage gains
    STAGES = 0.2, 0.5  # the share that the two get evenly, and the fading of their gains
    SOLVING = 4  # up to one part in so many of a call first seeks a solution

    # Temperatures
    USUAL, SLIGHT = 0.75, 0.03  # quantiles of the changes in cost
    HOTTEST, COLDEST = 0.2, 0.1  # as shares of those two
    STARTS = (1.0, 0.7, 0.4)  # how far from the coldest towards the hottest a cooling starts
    STARTS_EVENLY, RECORD = 0.5, 5  # of the bandit among them; a record's worth, in gains
    MUCH_LONGER = 1.5  # than any before: such a cooling starts from the hottest
    FROZEN = 1000  # tightening is so many times colder than a slight change

    # Weights, and the penalty for a unit of weighted violation
    SHORTEST_PERIOD = 16
    WEIGHT_GROWTH, HEAVIEST = 0.02, 1e6  # of a violated constraint, in a period
    PENALTY_GROWTH, WEIGHT_DECAY = 0.2, 0.05  # as shares of that growth
    LEAST_PENALTY = 4  # times the temperature
    FIRST_PENALTY, MOST_PENALTY = 2, 1000  # times the usual change
    TOLERATED = 1.5  # the violated constraints that a cooling aims at when it starts
    TOLERATED_FALL, GROWTH_FALL = 3, 2  # a cooling divides them, and the growth, by so much
    MANY_VIOLATED = 5  # more make the penalty grow no faster

    # Moves
    KINDS_EVENLY, KINDS_FADING = 0.15, 0.1  # of the bandit among their kinds
    MOVE_TRIES, CHAIN_TRIES = 4, 5  # draws for a new value, and for a step of a chain
    REPAIR_CHAINS, SHORT_CHAIN, LONG_CHAIN, CROSS_CHAIN = (0, 2, 6), 4, 12, 6  # in steps
    NEAR_FROM = 16  # with more values, half of a variable's changes are to a near one
    REPAIR_VALUES = 8  # tried in a step of a chain
    LONGEST_INSERTION = 3
