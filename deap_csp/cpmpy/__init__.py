"""deap-csp as a solver for CPMpy's models. It needs the extra `cpmpy`."""

from importlib.util import find_spec

if find_spec("cpmpy") is None:
    raise ModuleNotFoundError(
        "deap_csp.cpmpy needs CPMpy: install deap-csp with the extra [cpmpy]", name="cpmpy"
    )

from deap_csp.cpmpy.registration import register
from deap_csp.cpmpy.solver import Solver, to_problem

__all__ = ["Solver", "register", "to_problem"]
