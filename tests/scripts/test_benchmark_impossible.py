import pytest

from scripts.benchmarks.bench import Bench
from scripts.benchmarks.journal import OURS, Journal
from scripts.benchmarks.machine import describe_run
from scripts.benchmarks.models.impossible_rosters import ROSTERS, STYLES
from scripts.benchmarks.programs.explain_roster import with_cp_sat
from scripts.benchmarks.sections import impossible


def test_a_small_roster_is_measured_and_reported_in_each_style(tmp_path):
    journal = Journal(tmp_path / "journal.jsonl", describe_run(1))
    bench = Bench(journal, tmp_path, quick=True, solvers=(OURS,))
    impossible.measure(bench)
    table = impossible.report(bench).regions[impossible.NAME]
    assert (bench.failures, table.count("minimal")) == ([], len(STYLES))


def test_cp_sat_agrees_that_it_is_impossible_and_that_one_place_fewer_is_not():
    pytest.importorskip("ortools")
    roster = ROSTERS["17 people for 18 places"]._replace(days=2)
    answers = [with_cp_sat(it, 60) for it in (roster, roster._replace(needed=(7, 6, 4)))]
    assert [(it["outcome"] == "UNSAT", it["rules"] > 0) for it in answers] == [(1, 1), (0, 0)]
