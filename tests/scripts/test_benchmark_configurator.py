import pytest

from scripts.benchmarks.bench import Bench
from scripts.benchmarks.journal import Journal
from scripts.benchmarks.machine import describe_run
from scripts.benchmarks.sections import configurator


def test_a_small_product_has_the_same_open_choices_as_with_cp_sat(tmp_path):
    pytest.importorskip("ortools")
    bench = Bench(Journal(tmp_path / "journal.jsonl", describe_run(1)), tmp_path, quick=True)
    configurator.measure(bench)
    report = configurator.report(bench)
    assert bench.failures == [] and report.regions[configurator.NAME].count("40 options") == 2
    assert report.targets[1].measured.endswith("of its time")
