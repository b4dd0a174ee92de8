"""The tuned numbers of the search on a black box."""


class Tuning:
    """A step is the evaluation of one solution."""

    # The walk
    GENERATION, ELITES = 8, 6  # children, and the best solutions of earlier cycles
    STALL = 1.5  # steps for each variable, without a gain, that end a descent
    CYCLE, GROWTH = 4.0, 1.3  # the first cycle's steps for each variable
    TEMPERATURES = (0.05, 0.15, 0.4)  # a cycle's first, as a quantile of the recent losses
    RECENT_LOSSES = 200
    MATING = 0.5  # the share of cycles that begin with a crossover
    PATIENCE = 5000  # steps without a gain, and as many as came before, where there is no limit

    # Small spaces
    FEW = 16  # solutions, which are simply all evaluated
    SEEN_SHARE = 4  # once one in so many solutions has been evaluated, so are the rest
    FIRST_COUNTING, COUNTING = 1_000_000, 20_000  # work to count them: at once, and for each step

    # Steps
    ATTEMPTS, FAILURES = 6, 20  # each attempt allows twice the failures of the last
    TO_BLEND = 200  # the failures allowed to the repair of a crossover's child
    BATCHES = (1, 8, 64)  # how many proposals the surrogate chooses from
    MOST_REPAIRED = 3  # of a batch, on the way to its best proposal that needs no repair
    MOVE_FADING, PRIOR, GREED = 0.005, 0.5, 2  # of the bandits among moves and batches
    IN_VAIN = 0.25  # a move that finds nothing new counts as so much of a failed step
    ON, BACK = 2.0, -0.6  # a variable's next stride, to its last, after a success and a failure

    # Surrogates
    REPLAYS, RATE = 12, 0.7  # older moves that are fitted again with each new one, and how far
    ERROR_FADING = 0.01
    RIVAL = 1.25  # a family whose error is further above the least has a quarter of the replays
