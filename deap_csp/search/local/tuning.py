"""The tuned numbers of the local searches."""


class Tuning:
    """Lengths are in steps. A walk's patience is how long it goes on without a new best."""

    STEPS_PER_SLICE = 100_000
    PATIENCE, PATIENCE_FOR_A_VARIABLE = 2000, 10
    AGE_DIVISOR = 20  # and one more step for so many of the run so far
    KEEP_GOING = 0.5  # the chance that a lone walk starts where the last one ended

    # Tabu search on a colouring
    TENURE = 10  # a move is tabu for up to so long, and 0.6 more for each conflicting vertex
    LONG_TENURES = (60, 200)  # random graphs want the short one, and Leighton's one of these
    LONG_EVENLY, LONG_FADING = 1 / 16, 0.1  # of the bandit that decides on a walk with one
    TABU_WINDOW = 128  # vertices looked at in a step, so its cost does not grow with the graph
    TABU_PATIENCE, FOR_A_VERTEX = 200, 2
    FIRST_GROWTH, MOST_GROWTH = 1 / 4, 32  # and so many times the root of the steps so far
    DENSE = 1 / 20  # from this density on, neighbours are bitsets

    # Weighted min-conflicts on a binary network
    WINDOW = 64  # conflicting variables looked at in a step
    SIDEWAYS = 7  # at a minimum, one step in so many is a move of equal cost

    # And on an n-ary one
    CULPRITS, VALUES, SWAPS = 3, 40, 12  # variables tried in a step, and moves for each, at most
    NARY_TENURE = 2
    MOST_STRIDES, PARTNER_TRIES = 3, 4  # directions of the lines; draws for a partner on one
    MOST_STUCK = 50  # with one violated constraint, after which a variable takes any value
    NOISY = 0.6  # the chance that a walk with noise follows one with weights
    NOISES = (0.02, 0.15, 0.4)  # its chance of a worsening move
    NEW_VALUES = (0.05, 0.3, 1.0)  # and of trying more than swaps
