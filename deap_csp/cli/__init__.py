"""The `deap-csp` command. A new subcommand is a module here, and a line in the table."""

from deap_csp.cli.program import Program

# name: its line in the help. Module `name` holds the click command `name`, imported on first use.
COMMANDS = {
    "solve": "Find a solution, or prove that there is none.",
    "alternatives": "Find several good solutions that differ.",
    "count": "Count the solutions.",
    "verify": "Check a solution.",
    "explain": "Name the constraints that leave no solution.",
    "relax": "Name as few constraints as must go.",
    "possible": "List the values that some solution has.",
    "info": "Describe a problem, and draw its constraint graph.",
    "generate": "Write random or classic instances.",
    "convert": "Write a problem as XCSP3 or XCSP 2.1.",
    "compare": "Run algorithms on files many times, and report.",
    "algorithms": "List the algorithms, or the parameters of one.",
    "minizinc": "Be a solver for MiniZinc.",
    "compile": "Compile all kernels now, so that no run waits for one.",
}

main = Program(COMMANDS)

__all__ = ["main"]
