"""A plot of how one run's best assignment improved."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from deap_csp.errors import InputError
from deap_csp.model.levels import by_level
from deap_csp.parameters import checked

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_history(result: Any, ax: Axes | None, x: str) -> Axes:
    """The objective and its bound; or the violations, if no solution had an objective."""
    x = checked("x", x, Literal["seconds", "evaluations"])
    if not result.history:
        raise InputError("there is no history to plot: the run saw no assignment")
    from matplotlib.ticker import MaxNLocator

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(6, 3.2), layout="constrained")[1]
    valued = [step for step in result.history if step.objective is not None]
    steps, measure = result.history, "violations"
    values, bounds = [float(step.violations) for step in steps], list[Any]()
    if valued:
        steps, measure, values, bounds = _open_level(result, valued)
    moments = [getattr(step, x) for step in (*steps, result)]
    values.append(values[-1])
    ax.step(moments, values, where="post", marker="o", markersize=4, markevery=slice(-1))
    if any(bound is not None for bound in bounds):
        known = [float("nan" if bound is None else bound) for bound in bounds]
        ax.step(moments, known, where="post", linestyle="--", color="grey")
        ax.legend(ax.lines[-2:], ["best", "bound"], loc="upper left", bbox_to_anchor=(1, 1))
    if all(value.is_integer() for value in values):
        ax.yaxis.set_major_locator(MaxNLocator(nbins="auto", integer=True, min_n_ticks=1))
    ax.set(xlabel=x, ylabel=measure)
    ax.set_xlim(left=0)
    ax.grid(alpha=0.25)
    return ax


def _open_level(result: Any, steps: list[Any]) -> tuple[list[Any], str, list[float], list[Any]]:
    """The highest level that is not proved, or the last, since those above it were at their best.

    Its steps, its name, its values, and the bounds up to the result's.
    """
    best, final = by_level(steps[-1].objective), by_level(result.bound)
    level = next((at for at, it in enumerate(best) if final[at : at + 1] != (it,)), len(best) - 1)
    steps = [step for step in steps if by_level(step.objective)[:level] == best[:level]]
    bounds = [by_level(step.bound) for step in (*steps, result)]
    return (
        steps,
        f"objective, level {level + 1} of {len(best)}" if best[1:] else "objective",
        [float(by_level(step.objective)[level]) for step in steps],
        [bound[level] if bound[:level] == best[:level] else None for bound in bounds],
    )
