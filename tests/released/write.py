"""Store what a user of a release may have stored, for the tests beside this file to open.

Copy this folder into a checkout of the release, run the line below there, and keep the archive.
It stands for users' files: never make it anew.

    NUMBA_DISABLE_JIT=1 python -m tests.released.write COMMIT
"""

import json
import pickle
import random
import sys
import tarfile
import tempfile
from pathlib import Path

from deap import algorithms, tools

import deap_csp
from deap_csp import learning, operators, study
from deap_csp.algorithms.registry import ALGORITHMS, find_algorithm
from tests.released.interface import interface
from tests.released.problems import HAS_TERMS, PROBLEMS, STUDIED, STUDY

TOOLBOX_PROBLEMS = ["binary", "colouring", "nary", "wishes", "objective", "cost_functions"]


def problems():
    for name, make in PROBLEMS.items():
        problem = make()
        yield f"problem/{name}-stated", problem
        problem.network  # noqa: B018
        yield f"problem/{name}-compiled", problem


def checkpoints():
    """DEAP's recipe, after one generation."""
    for name in PROBLEMS:
        for algorithm in ALGORITHMS if name in TOOLBOX_PROBLEMS else ["ga"]:
            if find_algorithm(algorithm).make_toolbox and name != "impossible":
                problem = PROBLEMS[name]()
                toolbox = deap_csp.make_toolbox(problem, algorithm)
                yield f"checkpoint/{name}-{algorithm}", _checkpoint(problem, toolbox)


def _checkpoint(problem, toolbox):
    population, best = toolbox.population(n=4), tools.HallOfFame(1)
    # The optimising operators would take minutes as plain Python.
    rate = int(toolbox.mutate.func.__name__ != "mutImprove")
    _, logbook = algorithms.eaSimple(population, toolbox, rate, rate, 1, None, best, False)
    return {
        "problem": problem,
        "toolbox": toolbox,
        "population": population,
        "assignments": [toolbox.decode(it) for it in population],
        "best": best,
        "logbook": logbook,
    }


def feasible_checkpoints():
    for name in ["binary", "nary"] * HAS_TERMS:  # in the first release these did not pickle
        problem = PROBLEMS[name]()
        toolbox = deap_csp.make_toolbox(problem, "ga")
        toolbox.register("population", operators.initSolutions, problem)
        for operator in ["mate", "mutate"]:
            toolbox.decorate(operator, operators.keepFeasible(problem))
        yield f"feasible/{name}", _checkpoint(problem, toolbox)


def answers():
    for name in filter(PROBLEMS.__contains__, ["binary", "objective"]):
        for algorithm in ["mac", "ga"]:
            result = deap_csp.solve(PROBLEMS[name](), algorithm, seed=1, max_evaluations=300)
            yield f"result/{name}-{algorithm}", result
    yield "explanation/impossible", deap_csp.explain(PROBLEMS["impossible"]())
    yield "analysis/binary", deap_csp.graph.analyze(PROBLEMS["binary"]())
    for name in learning.learner_names():
        yield f"learner/{name}", learning.find_learner(name)()


def write(folder):
    for source in [problems, checkpoints, feasible_checkpoints, answers]:
        for name, thing in source():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing, protocol=4))
    (folder / "saved").mkdir()
    for name, make in PROBLEMS.items():
        for dialect in ["xcsp3", "xcsp2"]:
            try:
                deap_csp.save(make(), folder / f"saved/{name}-{dialect}.xml", format=dialect)
            except deap_csp.InputError as error:
                print(f"{name} is not saved as {dialect}: {error}")
    instances = [study.Instance(make(), name=name) for name, make in PROBLEMS.items()]
    study.compare(instances, STUDIED, out=folder / "study", **STUDY)
    (folder / "interface.json").write_text(json.dumps(interface()))


if __name__ == "__main__":
    random.seed(1)
    with (
        tempfile.TemporaryDirectory() as scratch,
        tarfile.open(Path(__file__).with_name(f"{sys.argv[1]}.tar.xz"), "w:xz") as archive,
    ):
        write(Path(scratch))
        for path in sorted(Path(scratch).glob("**/*.*")):
            archive.add(path, path.relative_to(scratch))
