"""The tuned numbers of the search on schedules."""


class Tuning:
    """Amounts are in work, unless they say otherwise."""

    # The decoder
    LARGEST_BLOCK = 40  # tasks that maximum lags tie together, beyond which those lags are priced
    RETRIES = 400  # for each task of a block, after which its maximum lags are left broken
    THRIFT = 1  # a mode is chosen by its end, plus so many times its length
    SPREADS = 1.0, 0.2  # of the noise that a dispatch rule is given, which it tries in turn
    MOST_PROBING = 100_000_000  # for the due dates that other costs imply

    # Annealing: the share of the uphill moves that it accepts, at first and at last
    ACCEPTANCE, JUSTIFIED_ACCEPTANCE, GRAPH_ACCEPTANCE = (0.08, 0.002), (0.08, 0.02), (0.22, 0.02)
    ADAPTATION = 0.02  # by which an accepted uphill move lowers the temperature
    JUSTIFIED_CHANGES = 6  # the most moves in one trial, as justification undoes many
    COMPOUND = 6  # one trial in so many has a further move
    EVENLY = 0.3  # the share of the work that goes to all kinds of move alike
    ANYWHERE, WAITS = 5, 8  # on the graph, one move in so many is off the critical path; a wait
    FURTHER = 30  # per cent: the chance that it passes one more task

    # Shares of a walk on a shop
    WHOLE_JOBS, DECODED = 0.15, 0.3  # of the annealings that come before that on the graph
    CHOOSING = 0.75  # the second, where it alone can make some choices
    BESIDE = 0.2  # of the annealing beside tabu search, or of tabu search once it has failed

    # Tabu search, in iterations
    TENURE, TENURE_SPREAD = 3, 6
    PATIENCE = 100_000  # without a gain, after which it goes back to its best
    REACH = 50  # the most tasks that one passes in a move
    LENGTH_WEIGHTS = 0.0, 0.25, 1.0  # each slice draws one, since shops differ in which they need

    # The least walk, for each pair of tasks, and besides
    TABU_WALK, GRAPH_WALK, JUSTIFYING_WALK, DECODING_WALK = 100, 3000, 300, 10_000
    SHORTEST_WALK = 200_000

    BLEND = 0.3, 0.6  # the second parent's part in a child
    CHOICE_DISTANCE = 0.1  # between two genomes, in places of the order
    CALL = 20_000  # of a kernel from Python
