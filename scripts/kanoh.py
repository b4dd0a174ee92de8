"""Kanoh, Matsumoto and Nishihara, "Genetic Algorithms for Constraint Satisfaction Problems".

Section 4: the plain GA, the threshold F_t, and IHC against GA against GAHC, on problems of
50 variables and 4 values, from trees (type 1) to complete graphs (type 4). The paper states neither
the tightness nor the patience of a climb, so both are axes here.
"""

from argparse import ArgumentParser, Namespace
from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import nan
from statistics import fmean
from typing import Any, NamedTuple

from paper_tools import panels, rows_by, run_script, save, show

from deap_csp import generators, theory
from deap_csp.study import Entry, Instance, Study, compare
from deap_csp.study.reading.statistics import share_interval

TYPES = (1, 2, 3, 4)
PATIENCES, SWEPT_PATIENCES = (3, 5, 10, 50), (5, 50)
THRESHOLDS = (0.0, 0.4, 0.5, 0.6, 1.0)
ALLOWED_PAIRS = (2, 3, 4, 6)
# (elites, population size): success in percent, and minutes to a solution
TABLE_4 = {
    (0, 1000): (72, 9.0),
    (0, 2000): (77, 8.9),
    (0, 3000): (81, 12),
    (1, 1000): (74, 7.1),
    (1, 2000): (74, 11),
    (1, 3000): (73, 20),
}
NEVER_REACHED = 10**9  # the paper limits generations and climbs, not evaluations
LEGEND = "Runs solved; of those, the mean cost in the paper's units and our checks, in thousands"


class Point(NamedTuple):
    """Like the paper's times, the means are those of the solved runs."""

    runs: int
    solved: int
    cost: float
    checks: float

    def cells(self) -> list[float | None]:
        means = (mean / 1000 if self.solved else None for mean in (self.cost, self.checks))
        return [self.solved, *means]


Points = Mapping[tuple[Any, str], Point]  # by the instances' parameter and the entry


def plain_ga(elites: int, size: int, generations: int = 200) -> Entry:
    return Entry(
        "ga", selection="roulette", elites=elites, population_size=size, max_generations=generations
    )


def gahc(patience: int, threshold: float = 0.5) -> Entry:
    return Entry("gahc", patience=patience, climb_threshold=threshold, max_generations=100)


def of_each_type(count: int) -> list[Instance]:
    return [
        Instance(generators.kanoh(kind, seed=seed), parameter=kind)
        for kind in TYPES
        for seed in range(count)
    ]


def paper_cost(record: Mapping[str, Any], kind: int) -> float:
    """Equations 4 to 6 with what the run really took. An individual costs 1, and a step more."""
    climbing = record if record["algorithm"] == "ihc" else record["phases"].get("climbing", {})
    steps = climbing.get("evaluations", 0)
    return record["evaluations"] - steps + theory.KANOH_STEP_COSTS[kind] * steps


def points_of(study: Study, kind: int | None = None) -> Points:
    """Without `kind`, the instances' parameter is their type."""
    rows, solved = rows_by(study, "parameter"), defaultdict(list)
    for record in study.records():
        if record["status"] == "SAT":
            parameter = record["instance_parameter"]
            costs = paper_cost(record, kind or parameter), record["checks"]
            solved[parameter, record["entry"]].append(costs)
    return {
        key: Point(row["runs"], row["solved"], *map(fmean, zip(*solved[key] or [(nan, nan)])))
        for key, row in rows.items()
    }


def run(options: Namespace, part: str, instances: Any, entries: Any, **settings: Any) -> Study:
    settings.setdefault("max_evaluations", NEVER_REACHED)
    settings.setdefault("parameter_name", "type")
    out = options.out / part
    return compare(instances, entries, out=out, runs=1, jobs=options.jobs, **settings)


def table_4(options: Namespace) -> None:
    table = {key: row for key, row in TABLE_4.items() if key[1] < 3000 or not options.quick}
    names = {key: f"{key[1]}, {'with' if key[0] else 'no'} elite" for key in table}
    entries = {names[key]: plain_ga(*key) for key in table}
    ours = rows_by(run(options, "table-4", of_each_type(options.table_instances), entries), None)
    rows = [
        [names[key], row["runs"], row["SR"], success, row["AES"], minutes]
        for key, (success, minutes) in table.items()
        for row in [ours[None, names[key]]]
    ]
    show("Table 4: the GA", ["population", "runs", "SR %", "paper", "cost", "paper, min"], rows)


def on_trees(options: Namespace) -> Points:
    """IHC gets the paper's 500 climbs, and then as many steps as GAHC's individuals cost."""
    trees = [
        Instance(generators.kanoh(1, allowed=allowed, seed=seed), parameter=allowed)
        for allowed in ALLOWED_PAIRS
        for seed in range(options.instances)
    ]
    entries = {f"IHC {it}": Entry("ihc", patience=it, climbs=500) for it in PATIENCES}
    entries |= {f"GAHC {it}": gahc(it) for it in PATIENCES}
    by_climbs = run(options, "trees", trees, entries, parameter_name="allowed pairs")
    entries = {f"IHC at equal cost {it}": Entry("ihc", patience=it) for it in PATIENCES}
    steps = int(theory.ga_cost(1000, 100) / theory.KANOH_STEP_COSTS[1])
    settings: dict[str, Any] = {"parameter_name": "allowed pairs", "max_evaluations": steps}
    by_cost = run(options, "trees-at-equal-cost", trees, entries, **settings)
    points = {**points_of(by_climbs, kind=1), **points_of(by_cost, kind=1)}
    title = "Trees by allowed pairs of 16, and patience (paper: GAHC solves more than IHC)"
    show_points(title, "pairs", points, ["IHC", "IHC at equal cost", "GAHC"], PATIENCES)
    return points


def three_methods(options: Namespace) -> Points:
    # Equations 4 to 7: the GA gets what the paper's IHC may cost, and GAHC gets no more.
    cost = theory.ihc_cost(steps=200, climbs=500)
    generations, climbs = theory.equal_budgets(cost, population_size=2000, ihc_steps=200)
    assert theory.gahc_is_cheapest(
        theory.gahc_cost(1000, 100, steps=100), cost, theory.ga_cost(2000, generations)
    )
    entries = {f"IHC {it}": Entry("ihc", patience=it, climbs=climbs) for it in PATIENCES}
    entries |= {f"GAHC {it}": gahc(it) for it in PATIENCES} | {"GA": plain_ga(0, 2000, generations)}
    points = dict(points_of(run(options, "methods", of_each_type(options.instances), entries)))
    points |= {(kind, f"GA {it}"): points[kind, "GA"] for kind in TYPES for it in PATIENCES}
    title = "The three methods (paper: GAHC is 4 times faster than IHC on types 3 and 4)"
    show_points(title, "type", points, ["IHC", "GAHC", "GA"], PATIENCES)
    return points


def by_threshold(options: Namespace) -> Points:
    """At F_t = 1 nothing climbs, so one patience stands for all."""
    first, *others = SWEPT_PATIENCES
    entries = {f"F_t={it} {first}": gahc(first, it) for it in THRESHOLDS}
    entries |= {f"F_t={it} {other}": gahc(other, it) for other in others for it in THRESHOLDS[:-1]}
    study = run(options, "threshold", of_each_type(options.sweep_instances), entries)
    points = dict(points_of(study))
    points |= {(k, f"F_t=1.0 {it}"): points[k, f"F_t=1.0 {first}"] for k in TYPES for it in others}
    title = "GAHC by threshold (paper: 0.5 is best; 0.6 fails more, 0.4 is slow)"
    show_points(title, "type", points, [f"F_t={it}" for it in THRESHOLDS], SWEPT_PATIENCES)
    return points


def show_points(
    title: str, parameter: str, points: Points, methods: Sequence[str], patiences: Sequence[int]
) -> None:
    rows = [
        [
            value,
            patience,
            *(it for name in methods for it in points[value, f"{name} {patience}"].cells()),
        ]
        for value in sorted({value for value, _ in points})
        for patience in patiences
    ]
    columns = [it for name in methods for it in (f"{name}: solved", "cost", "checks")]
    show(f"{title}\n{LEGEND}", [parameter, "patience", *columns], rows, labels=2)


def draw_success(ax: Any, lines: Mapping[str, Sequence[Point]]) -> None:
    """With Wilson's 95% intervals, side by side so that equal lines can be told apart."""
    for index, (label, points) in enumerate(lines.items()):
        shares = [100 * point.solved / point.runs for point in points]
        ends: list[Any] = [share_interval(point.solved, point.runs) for point in points]
        errors = [[abs(100 * it[side] - mid) for it, mid in zip(ends, shares)] for side in (0, 1)]
        places = [place + 0.07 * (index - (len(lines) - 1) / 2) for place in range(len(points))]
        ax.errorbar(places, shares, errors, marker="os^"[index], markersize=4, label=label)
    ax.set(ylim=(-3, 103), ylabel="solved (%)")


def draw_cost(ax: Any, lines: Mapping[str, Sequence[Point]]) -> None:
    for index, (label, points) in enumerate(lines.items()):
        ax.plot([point.cost for point in points], marker="os^"[index], markersize=4, label=label)
    ax.set(yscale="log", ylim=(100, 10**6), ylabel="cost of a solution, in the paper's units")


def main(options: Namespace) -> None:
    table_4(options)
    trees, methods, sweep = on_trees(options), three_methods(options), by_threshold(options)

    def by_patience(points: Points, value: int, *names: str) -> dict[str, list[Point]]:
        return {name: [points[value, f"{name} {it}"] for it in PATIENCES] for name in names}

    figure, axes = panels(3, 4)
    for column, (allowed, kind) in enumerate(zip(ALLOWED_PAIRS, TYPES)):
        top, middle, bottom = axes[column::4]
        draw_success(top, by_patience(trees, allowed, "IHC", "GAHC", "IHC at equal cost"))
        draw_cost(middle, by_patience(methods, kind, "IHC", "GAHC", "GA"))
        swept = {
            f"GAHC, patience {patience}": [sweep[kind, f"F_t={it} {patience}"] for it in THRESHOLDS]
            for patience in SWEPT_PATIENCES
        }
        draw_cost(bottom, swept)
        for ax, title, label, ticks in (
            (top, f"trees, {allowed} allowed pairs", "patience", PATIENCES),
            (middle, f"type {kind}", "patience", PATIENCES),
            (bottom, f"type {kind}", "threshold F_t", THRESHOLDS),
        ):
            ax.set(title=title, xlabel=label, xticks=range(len(ticks)), xticklabels=ticks)
            ax.grid(alpha=0.25)
            if column == 0:
                ax.legend(fontsize="small")
    save(figure, options.out / "kanoh.png")


if __name__ == "__main__":
    run_script(
        main,
        ArgumentParser(description=__doc__),
        table_instances=(400, 1, "problems of each type for Table 4"),
        sweep_instances=(40, 1, "problems of each type for the sweep of F_t"),
        instances=(400, 1, "problems of each type or tightness for the three methods"),
    )
