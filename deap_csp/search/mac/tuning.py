"""The tuned numbers of the tree search."""


class Tuning:
    """Runs are measured in failures, and the rest in work."""

    # Restarts. A tree that can be finished wants long runs. In one that cannot, only luck helps.
    FIRST_RUN = 30.0
    GROWTH = 1.3
    HOPELESS = 1e11  # left for a proof: minutes
    HOPELESS_GROWTH = 1.05
    NOGOOD_LITERALS = 1_000_000

    # Branching on a binary network
    LAST_CONFLICT_RUNS = 150  # it finds a small core at once, but multiplies a long proof
    CORE_SHARE = 0.35  # of the weight, on a tenth of the variables, that tells of a core
    HINTED_RUN = 0.1  # the length of a run on a walk's weights, to that of an ordinary one

    # Strategies on an n-ary network
    STRATEGY_LAST_CONFLICT_RUNS = 300
    STRATEGY_HOPELESS = 1e13
    STRATEGY_SLOW_GROWTH = 1.1  # for all but the one that is nearest to a proof
    PROVER_WEIGHTS = ((2e10, 12.0), (float("inf"), 3.0))  # of that one, by the work left
    HALVED_FROM = 64  # a variable with more values, of which only the bounds matter, is halved
    IMPLIED_PATIENCE, CLIQUE_PATIENCE = 64, 32  # useless runs in a row, after which they are rare

    # Wide variables, whose bounds may creep
    CREEPING = 4096  # one run of a propagator in so many goes to a costly one, if any waits
    STANDSTILL = 30_000_000  # after so much, a linear programme looks for a cycle of sums
    STUCK, STUCK_GROWTH = 10_000_000, 1.05  # the work at one node after which a run is given up

    # The claim in a portfolio, by the work that a proof seems to need
    CLAIMS = ((1e9, 6.0), (HOPELESS, 3 / 4), (float("inf"), 1 / 16))
    LEAST_STRUCTURED_CLAIM = 3 / 4  # with cliques, a core or n-ary constraints it may be far less
    OPTIMISING_CLAIMS = ((2e10, 1.5), (1e14, 3 / 4), (1e30, 3 / 8), (1e60, 0.15), (1e300, 0.05))

    # Probes for a bound
    PROBING = 0.1  # for each unit of work on runs
    BISECTING = 10_000_000  # once, for the bound that propagation alone proves
    PROBE_FAILURES = 30
    REACHES = (0.05, 0.9, 0.25, 0.7, 0.01)  # how far from the bound to the best cost they ask

    # The linear relaxation
    SMALL, PLAIN_START = 3000, 15_000_000  # up to so many operands, a tree first does without
    WITHOUT_PARTS = 1_000_000  # before the first probe: a problem that ends sooner compiles none
    RELAXATION_TRIAL = 40_000_000
    RELAXATION_AHEAD = 20_000_000  # how far it is let go at once
    RELAXED_WEIGHT, RELAXED_RUN = 16, 1e9  # for its strategy, if it leaves no gap
    LEAST_WORTH, PROMISE_POWER = 0.02, 3  # with a gap, both shrink by a power of its promise

    # Repair of the user's start
    DIVES, DIVE_FAILURES = 48, 200
    DIVING = 200_000_000  # after which no further dive begins

    # Repair as an operator, and the search of a part
    FIRST_DIVE, WALK_FROM = 50, 1500  # from so long a dive on, walks come between them
    WALK_FOR_A_FAILURE = 8  # in steps
    COMPLETING = 1000  # to find the helpers' values for those of the user's variables
    FIRST_LEAP, LEAP_GROWTH = 0.5, 1.5  # the gain that is demanded after each solution


def by_work_left(steps: tuple[tuple[float, float], ...], work_left: float) -> float:
    """Look it up in one of the tables above."""
    return next((value for most, value in steps if work_left < most), steps[-1][1])
