"""The command line of scripts/benchmark.py."""

from __future__ import annotations

import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from deap_csp import InputError

from .bench import ROOT, Bench, say
from .catalogue import every_instance
from .instances import FAMILIES
from .journal import Journal
from .machine import describe_run, machines
from .markdown import table
from .objectives.contests import CONTESTS, draw_gaps, write_data
from .objectives.tasks import CP_SAT, TOULBAR2, every_task
from .peers.cpmpy import WORKERS
from .processes import usable_cores
from .publishing import publish
from .routes.sections import OR_TOOLS, PYVRP, ROUTES
from .schedules.sections import SCHEDULES
from .sections import (
    ablation,
    baseline,
    baseline_objectives,
    configurator,
    examples,
    families,
    hard_graphs,
    impossible,
    loading,
    mac,
    minizinc,
    model_e,
    modelling,
    parts,
    replanning,
    satisfy,
    scaling,
    standings,
    startup,
    study,
    throughput,
    toolbox,
)
from .sections.production import PRODUCTION

_PLANS = SCHEDULES | ROUTES | {PRODUCTION.name: PRODUCTION}
SECTIONS: dict[str, Any] = {
    "satisfy": satisfy,
    "examples": examples,
    "baseline": baseline,
    baseline_objectives.NAME: baseline_objectives,
    "toolbox": toolbox,
    "mac": mac,
    "startup": startup,
    "throughput": throughput,
    "study": study,
    "model-e": model_e,
    "scaling": scaling,
    "modelling": modelling,
    impossible.NAME: impossible,
    configurator.NAME: configurator,
    replanning.NAME: replanning,
    "loading": loading,
    "parts": parts,
    "ablation": ablation,
    hard_graphs.NAME: hard_graphs,
    minizinc.NAME: minizinc,
    **CONTESTS,
    **_PLANS,
}
_EVERYTHING = [*FAMILIES, *SECTIONS, "report"]
_PEER_NAMES = [*(it.name for it in families.PEERS), modelling.PEER, *WORKERS, CP_SAT, TOULBAR2[1]]
_PEER_NAMES += [PYVRP, OR_TOOLS, minizinc.GECODE, configurator.PEER]
_PLANNERS = [solver for section in _PLANS.values() for solver in section.solvers]
_SOLVER_NAMES = list(dict.fromkeys([*_PLANNERS, *_PEER_NAMES]))
_BY_FILE = (
    *(*FAMILIES, *CONTESTS, *_PLANS, hard_graphs.NAME, baseline_objectives.NAME),
    *("mac", "parts", "ablation", "satisfy", "examples", "baseline", minizinc.NAME),
)
_SECONDS = click.FloatRange(0, min_open=True)


def _split(_: Any, __: Any, text: str | None) -> tuple[str, ...]:
    return tuple(filter(None, (text or "").split(",")))


@click.command(context_settings={"show_default": True})
@click.argument("sections", nargs=-1, type=click.Choice(_EVERYTHING), metavar="[SECTION]...")
@click.option("--time-limit", type=_SECONDS, default=Bench.time_limit, help="Seconds a file.")
@click.option(
    "--ablation-limit", type=_SECONDS, default=Bench.ablation_limit, help="Seconds a run."
)
@click.option("--satisfy-limit", type=_SECONDS, default=Bench.satisfy_limit, help="Seconds a file.")
@click.option(
    "--baseline-limit", type=_SECONDS, default=Bench.baseline_limit, help="Seconds a search."
)
@click.option(
    "--objective-limit", type=_SECONDS, show_default="each family's own", help="Seconds a file."
)
@click.option("--first-seed", type=click.IntRange(1), default=Bench.first_seed)
@click.option("--seeds", "seed_count", type=click.IntRange(1), default=Bench.seed_count)
@click.option("--solvers", callback=_split, help=f"Only these: {','.join(_SOLVER_NAMES)}.")
@click.option("--files", callback=_split, help="Only the files named so: 'frb40*,anna:10'.")
@click.option("--jobs", type=click.IntRange(1), default=1, help="Solvers at a time, a core each.")
@click.option("--redo", is_flag=True, help="Measure deap-csp anew; the peers' runs stay.")
@click.option("--quick", is_flag=True, help="Small sizes and its own results, to try the harness.")
@click.option("--tuning", is_flag=True, help="Leave out the files that are set aside.")
@click.option(
    "--instances",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=Bench.instances,
    show_default="../shared/instances",
    help="A folder with answers.tsv. Without one, the files are generated.",
)
@click.option(
    "--problems",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=Bench.problems,
    show_default="../shared/problems",
    help="A folder whose answers.tsv has the family satisfy and those with objectives.",
)
@click.option(
    "--plans",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=Bench.plans,
    show_default="../shared/plans",
    help="A folder whose answers.tsv lists shops, projects and routes.",
)
@click.option(
    "--challenge",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=Bench.challenge,
    show_default="../minizinc.github.io",
    help="A checkout of MiniZinc/minizinc.github.io, with the models of --problems' minizinc.tsv.",
)
@click.option(
    "--baseline",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="An earlier checkout, for the section baseline.",
)
@click.option(
    "--results",
    type=click.Path(dir_okay=False, path_type=Path),
    show_default="results/benchmark.jsonl",
)
@click.option(
    "--docs",
    type=click.Path(file_okay=False, path_type=Path),
    show_default="docs; results with --quick",
    help="Where report updates performance.md, images/ and data/.",
)
def main(
    sections: tuple[str, ...], redo: bool, results: Path | None, docs: Path | None, **options: Any
) -> None:
    """Take the measurements that are still missing, of the named SECTIONs or of all.

    \b
    Against the peers: random rb structured coloring satisfy examples mac modelling minizinc
                       impossible configurator
    With objectives:   optimise celar spot5 exams rosters graphs everyday operators production
                       replanning
    Schedules:         job-shop flexible-shop project varied-shops factory large-schedules
                       project-proof order-population
    Routes:            capacity windows tour variants odd-routes large-routes route-population
    Against its past:  baseline baseline-objectives
    On its own:        toolbox startup throughput study model-e scaling loading parts ablation
                       hard-graphs
    Tables and plot:   report
    """
    if unknown := set(options["solvers"]) - set(_SOLVER_NAMES):
        raise click.BadParameter(f"there is no solver {min(unknown)}", param_hint="--solvers")
    if options["jobs"] > len(usable_cores()):
        raise click.BadParameter(f"only {len(usable_cores())} cores are free", param_hint="--jobs")
    if options["baseline"] and not (options["baseline"] / "deap_csp" / "__init__.py").is_file():
        raise click.BadParameter("it is no checkout of deap-csp", param_hint="--baseline")
    results = results or ROOT / "results" / f"benchmark{'-quick' * options['quick']}.jsonl"
    try:
        journal = Journal(results, describe_run(options["jobs"]))
    except InputError as error:
        raise click.UsageError(str(error)) from None
    sections = sections or tuple(_EVERYTHING)
    with tempfile.TemporaryDirectory(prefix="benchmark-") as scratch:
        bench = Bench(journal, Path(scratch), **options)
        files = [*every_instance(bench), *satisfy.every_file(bench)]
        names = [*(file.name for file in files), *examples.items(bench), *baseline.ITEMS]
        names += [task.name for task in every_task(bench)]
        names += [file.name for file in minizinc.files(bench)]
        names += [file.name for section in _PLANS.values() for file in section.files(bench)]
        if not any(map(bench.wants_file, names)):
            raise click.BadParameter("no file has such a name", param_hint="--files")
        if redo:
            withdraw_our_runs(bench, sections)
        for name in sections:
            if name != "report":
                _measure(bench, name)
        if "report" in sections:
            report(bench, docs or ROOT / ("results" if bench.quick else "docs"))
    if bench.failures:
        sys.exit("not measured: " + "; ".join(bench.failures))


def withdraw_our_runs(bench: Bench, sections: tuple[str, ...]) -> None:
    """All at once, so that an interrupted --redo is resumed without that option."""
    for key in list(bench.journal.records):
        is_chosen = key.section not in _BY_FILE or bench.wants_file(key.item)
        if key.section in sections and key.solver not in _PEER_NAMES and is_chosen:
            bench.journal.withdraw(key)


def _measure(bench: Bench, name: str) -> None:
    started = time.perf_counter()
    try:
        if name in FAMILIES:
            families.measure(bench, name)
        else:
            SECTIONS[name].measure(bench)
        if name in (*CONTESTS, *_PLANS, minizinc.NAME):
            _print(SECTIONS[name].report(bench).regions)
    except Exception:
        bench.fail(name)
    say(f"== {name}: {time.perf_counter() - started:.0f} s")


def _print(regions: Mapping[str, str]) -> None:
    for name, text in regions.items():
        if text:
            print(f"## {name}\n\n{text}\n", flush=True)


def report(bench: Bench, docs: Path) -> None:
    """Print what has been measured, and bring the page, its pictures and its data up to date."""
    reports = [section.report(bench) for section in (standings, *SECTIONS.values())]
    if not any(map(any, reports)):
        say(f"nothing is measured yet in {bench.journal.path}")
    for one in reports:
        _print(one.regions)
    rows = [
        [target.work, target.goal, target.measured, "met" if target.met else "**missed**"]
        for one in reports
        for target in one.targets
    ]
    _print({"targets": table(["work", "target", "measured", "verdict"], rows, text_columns=4)})
    publish(reports, machines(bench.journal), docs)
    write_data(bench, docs / "data")
    standings.draw(bench, docs / "images" / "solved-against-time.png")
    draw_gaps(bench, docs / "images" / "gaps.png")
