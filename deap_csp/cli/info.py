"""`deap-csp info`."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any

import click
import numpy as np

import deap_csp
from deap_csp.cli import options
from deap_csp.cli.notices import announce_compilation
from deap_csp.compiler.network import Floats
from deap_csp.errors import InputError
from deap_csp.formats.destination import replacing
from deap_csp.graph import Analysis, analyze, draw
from deap_csp.graph.analysis import Spread
from deap_csp.model.problem import Problem
from deap_csp.parameters import Seconds, build_parameters
from deap_csp.wording import printable

_PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps")
_HEAVIEST_SHOWN = 10
_TYPES = {1: "at most a tree's edges", 2: "sparse", 3: "dense", 4: "complete"}


@click.command()
@click.option("--plot", metavar="OUT", help="Draw the constraint graph to a PNG, SVG or PDF file.")
@click.option(
    "--weights",
    "learner",
    metavar="LEARNER",
    help="Show which constraints are hard, as learned by rndi, wndi, hc, aco or coevo.",
)
@options.set_option("A parameter of the learner; see 'deap-csp algorithms LEARNER-mac'.")
@options.seed_option
@options.number_option(
    "--time-limit", Seconds, "Stop learning after S seconds.", "S", default="30", show_default=True
)
@options.problem_file
@options.format_option("text", "json")
def info(
    file: str,
    colors: options.Colors,
    plot: str | None,
    learner: str | None,
    parameters: dict[str, str],
    output_format: str,
    **settings: Any,
) -> None:
    """Describe the problem in FILE: its constraint graph, tightness and expected solutions."""
    if plot is not None and _picture_format(plot) not in _PICTURE_FORMATS:
        raise InputError(f"{plot}: a picture's name must end in .png, .svg, .pdf, .jpg or .eps")
    if parameters and learner is None:
        raise InputError("--set gives a parameter of the learner, so it needs --weights")
    problem = deap_csp.load(file, colors)
    weights = None if learner is None else _learn(problem, learner, parameters, settings)
    analysis = analyze(problem)
    if output_format == "json":
        _print_json(problem, analysis, weights)
    else:
        _print_text(problem, analysis, weights)
    if plot is not None:
        _save_picture(problem, weights, plot)


def _learn(problem: Problem, name: str, parameters: dict[str, str], settings: Any) -> Floats:
    from deap_csp.learning import find_learner, learn_weights

    announce_compilation()
    name = name.removesuffix("-mac")
    return learn_weights(
        problem, build_parameters(find_learner(name), parameters, name), **settings
    )


def _print_json(problem: Problem, analysis: Analysis, weights: Floats | None) -> None:
    record: dict[str, Any] = {"name": problem.name}
    for name, figure in vars(analysis).items():
        if isinstance(figure, Spread):
            figure = figure._asdict()
        # JSON has no infinity.
        record[name] = None if figure in (math.inf, -math.inf) else figure
    if weights is not None:
        record["weights"] = weights.tolist()
    print(json.dumps(record))


def _print_text(problem: Problem, analysis: Analysis, weights: Floats | None) -> None:
    kind = analysis.connectivity_type
    rows = {
        "name": printable(problem.name),
        "variables": _shown(analysis.variables),
        "constraints": _shown(analysis.constraints),
        **({"wishes": _shown(analysis.wishes)} if analysis.wishes else {}),
        **({"objective": f"to {analysis.sense}imise"} if analysis.sense else {}),
        **({"priorities": str(problem.priorities)} if len(problem.priorities) > 1 else {}),
        "largest arity": _shown(analysis.arity),
        "domain size": _shown(analysis.domain_size),
        "edges": _shown(analysis.edges),
        "density": _shown(analysis.density),
        "degree": _shown(analysis.degree),
        "components": _shown(analysis.components),
        "connectivity type": f"{kind} ({_TYPES[kind]})",
        "bandwidth": f"at most {analysis.bandwidth:,}",
        "treewidth": f"at most {analysis.treewidth:,}",
        "tightness": _shown(analysis.tightness),
        "expected solutions": _power_of_ten(analysis.log10_expected_solutions),
    }
    for label, text in rows.items():
        print(f"{label:20}{text}")
    if weights is None:
        return
    if not len(weights) or weights.min() == weights.max():
        print("The learner found no constraint harder than another.")
        return
    print("The heaviest constraints:")
    heaviest = np.argsort(-weights, kind="stable")[:_HEAVIEST_SHOWN]
    for index in heaviest[weights[heaviest] > weights.min()]:
        print(f"  {weights[index]:8,.0f}  {printable(str(problem.constraints[index]))}")


def _shown(figure: float | Spread | None) -> str:
    if figure is None:
        return "-"
    if isinstance(figure, Spread):
        least, mean, most = map(_shown, figure)
        return least if least == most else f"{least} to {most}, mean {mean}"
    return f"{figure:,.0f}" if figure >= 1000 else f"{figure:.4g}"


def _power_of_ten(logarithm: float | None) -> str:
    if logarithm is None or abs(logarithm) < 300 or logarithm == -math.inf:
        return "-" if logarithm is None else f"{10**logarithm:.4g}"
    exponent, fraction = divmod(logarithm, 1)
    return f"{10**fraction:.4g}e{exponent:+.0f}"


def _picture_format(path: str) -> str:
    return Path(path).suffix[1:].lower()


def _save_picture(problem: Problem, weights: Floats | None, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 7), layout="constrained")
    draw(problem, weights, figure.subplots())
    with replacing(path) as file:
        figure.savefig(file, format=_picture_format(path), dpi=120)
