"""The tuned numbers of the searches on a cost network."""


class Tuning:
    """Amounts are in work. Temperatures go by the `Rises` of a local minimum."""

    # Annealing of all sites
    CHAINING = 0.5  # the share of the work for Kempe chains
    RANGE = 100  # from the hottest to the coldest of the temperatures that matter most
    MAIN = 0.93  # the share of a cooling that goes to them
    FROZEN = 5  # a cooling ends so many times below a slight rise
    OF_EVALUATIONS, OF_SECONDS = 0.8, 0.97  # the most that it takes of what the limits leave
    SLIGHT, FIRM = 0.05, 0.9  # quantiles of the rises

    # Regions
    BATCH = 500_000  # between two choices of their kind
    EVENLY, FADING = 0.5, 0.02  # of the bandits that choose
    SIZES = 8, 16, 32, 64, 128
    MOVES_A_SITE = 8, 24, 72  # the length of a region's cooling
    COOLING_POLISH, MESSAGES_POLISH = 100, 3  # regions follow these, for one part in so many

    # Message passing
    FEWEST_SWEEPS, MOST_SWEEPS = 80, 400
    DEAREST_SWEEP = 10_000_000
    NOISE = 0.03  # it breaks ties, at up to this share of a firm rise
    LAST_REINFORCEMENT = 0.9
