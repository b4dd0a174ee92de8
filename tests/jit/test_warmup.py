"""The warm-up runs in a process of its own, where no other test has loaded a kernel."""

import pkgutil
import runpy
from importlib import import_module

from numba.core.dispatcher import Dispatcher

import deap_csp
from deap_csp.algorithms.registry import ALGORITHMS
from deap_csp.constraints.registry import KINDS, find_kind
from deap_csp.jit.decorators import standalone
from deap_csp.warmup.parts import PARTS, warm_up
from tests.conftest import ROOT
from tests.jit.test_kernels import python


def entry_points():
    """What Python calls, or finds by address. The rest is compiled into these."""
    hooks = [member for kind in KINDS for member in vars(find_kind(kind)).values()]
    members = [standalone(hook) for hook in hooks if isinstance(hook, Dispatcher)]
    for found in pkgutil.walk_packages(deap_csp.__path__, "deap_csp."):
        source = found.module_finder.find_spec(found.name).origin
        with open(source, encoding="utf-8") as file:
            if "jit.decorators import" in file.read():
                members += filter(is_kernel, vars(import_module(found.name)).values())
    return {member for member in members if isinstance(member, Dispatcher)}


def is_kernel(member):
    return isinstance(member, Dispatcher) and not member.targetoptions.get("no_cpython_wrapper")


def use_as_a_user_would():
    limits = {"seed": 1, "max_evaluations": 3000, "max_nodes": 300}
    for algorithm in ALGORITHMS:
        deap_csp.solve(deap_csp.load(ROOT / "instances/model-rb.xml"), algorithm, **limits)
    problems = [deap_csp.load(ROOT / "instances/australia.col", "min")]
    for name in ("job_shop", "knapsack", "wedding"):
        problems.append(runpy.run_path(str(ROOT / f"scripts/examples/{name}.py"))["model"]())
    for problem in problems:
        for algorithm in ("auto", "memetic", "ga"):
            deap_csp.solve(problem, algorithm, **limits)


def print_what_the_warm_up_leaves_out():
    for name in PARTS:
        warm_up(name)
    variants = {kernel: len(kernel.overloads) for kernel in entry_points()}
    assert len(variants) > len(KINDS) + len(ALGORITHMS)
    use_as_a_user_would()
    for kernel, count in variants.items():
        if not 0 < count == len(kernel.overloads):
            print(f"{kernel.__module__}.{kernel.__name__}")


def test_no_kernel_and_no_variant_is_left_to_compile():
    script = "import tests.jit.test_warmup as it; it.print_what_the_warm_up_leaves_out()"
    assert python(script, cwd=ROOT).split() == []
