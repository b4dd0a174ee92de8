"""The tuned numbers of the search on routes."""


class Tuning:
    """Amounts are in work, and chances in per cent, unless they say otherwise."""

    # Ruin
    REMOVED, LONGEST_STRING = 10, 10  # stops, on average and at most
    SPLIT, SPLIT_GROWTH = 50, 75  # that a string keeps some in its middle; and one more
    WITH_PARTNERS = 80  # that those who share a rule with a removed stop go too
    AT_FAULT = 30  # that it is near a broken rule, if there is one

    # Recreate
    NEIGHBOURS, SCANNED = 64, 16  # listed for each stop; whose routes are tried
    FEW_STOPS, LONG_ROUTE = 60, 80  # up to which all routes are tried; a route whole
    BLINK = 1  # that a better position is overlooked
    EAGER = 10  # that the costs of opening a route, or of serving a stop, count less
    PRICED = 8  # positions for one stop at which the other rules are asked
    SHARED_LOSS = 0.3  # of what they cost at one position: expected on all of that route
    GUIDANCE = 0.5  # what the distance weighs beside the cost, where it has no price

    # Other moves: their chances
    SWAP_VEHICLES, EXCHANGE, CHOICE = 3, 3, 15

    # Annealing. Temperatures are in typical losses: the quantile below, of the uphill moves.
    FIRST_TEMPERATURE, REFINING_TEMPERATURE, LAST_TEMPERATURE = 3.0, 0.5, 0.1
    QUANTILE, TRACKING = 0.25, 0.01
    # A penalty rises while the plan breaks its rule, and falls while it does not.
    RISE, FALL, PENALTY_RANGE = 0.002, 0.001, 1e-3

    # A single tour
    TOUR_NEIGHBOURS, BREADTH, DEPTH, KICK = 8, 5, 12, 50
    TOUR_TEMPERATURES = 0.3, 0.01  # in mean edges

    # The least walk, for each pair of stops, and besides
    WALK, TOUR_WALK, SHORTEST_WALK = 150, 20_000, 200_000
    SLOWER = 10  # times, with other rules
    BETWEEN_OFFERS = 20_000  # for each stop
    CALL = 30_000  # of a kernel from Python
