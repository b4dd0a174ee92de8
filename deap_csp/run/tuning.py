"""The tuned numbers by which a run shares out its work."""


class Tuning:
    """Amounts are in work, of which a second has about 500 million."""

    # The portfolio
    HEAD_START = 20_000_000  # for the first member alone: most problems never need the rest
    SHORTEST_TURN = 1_000_000
    MOST_EARNED = 1.5  # the weight of a member that has made all the recent gains
    RECENT = 2 / 3  # of the work so far, in which gains count

    # From how many tasks or stops `order-ga` is a member, and from how many the first
    SHORTEST_ORDER, MANY_TASKS, MANY_STOPS = 4, 25, 12
    ORDER_CLAIMS = 24.0, 6.0, 1.5, 0.75  # after so many of its epochs without a gain
    PROVABLE_TASKS = 60  # up to about so many, it leaves half of the work for a proof
    HEAD_START_FOR_A_PAIR = 3000  # of tasks or stops: the others take long to set up on many

    # A walk of a given length
    LEAST_STEPS, LEAST_SLICE = 12, 200_000
    WORK_A_SECOND = 400_000_000

    # The choice among improvers
    FIRST_TURN = 4_000_000
    SHORT_TURN = 1 / 200  # of the work so far, on anything but the best solution
    EVENLY = 0.15  # the share of the work that goes to all alike
    MEMORY = 0.1  # of the work so far: how much of its own an improver is judged by
    COOLING_GROWTH = 3  # after a cooling that has set a record
    OF_SECONDS = 0.9  # the share of the time left that the last cooling is fitted to
    WINNING = 0.5  # with a larger share of the work, the next cooling is expected to grow too
    WAITING = 100  # one that is not yet due is charged one part in so many of the work so far
    EASY_GAIN = 50  # more than one part in so many tells of a poor start, and not of the search
    RANKED_AMONG = 12  # outcomes on other starts than the best

    # Without a limit, an incomplete search ends after so much work without a gain
    PATIENCE_FOR_A_VALUE = 5_000_000
    MOST_PATIENCE = 10_000_000_000
