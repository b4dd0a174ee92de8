"""The tuned numbers of the search for a proof by counting."""


class Tuning:
    """Amounts are in work, unless they are steps of the descent."""

    # The descent
    STEPS_BETWEEN_CHECKS = 25
    FEASIBLE = 1e-7  # how far a row may be out, for its greatest entry
    NEGLIGIBLE = (0.3, 0.03, 1e-3, 0.0)  # beside the greatest multiplier: tried without, in turn
    WORK_OF_A_STEP = 15_000  # beyond that for its rows, columns and entries

    # In a portfolio
    SETTING_UP, WAIT = 1500, 1000  # for each operand
    LEAST_WAIT = 10_000_000
    CLAIM, LATE_CLAIM, LATE_FROM_STEP = 3.0, 0.02, 2000
