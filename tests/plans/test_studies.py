"""Studies of problems with priorities, and with a gap."""

import json

import pytest

import deap_csp as csp
from deap_csp.study import Study, compare
from tests.plans.samples import Ranked, knapsack
from tests.study.support import folder_with, made_up_record


@pytest.mark.filterwarnings("ignore:gahc does not optimise")
def test_records_carry_the_levels_under_version_2(tmp_path):
    ranked = Ranked(2, [[1, 2, 3]])
    instances = {"ranked": ranked.problem, "plain": knapsack(6)}
    study = compare(instances, ["mac", "gahc"], out=tmp_path, runs=2, progress=False)
    versions = {it["instance"]: it["format_version"] for it in study.records()}
    assert versions == {"ranked": 2, "plain": 1}
    rows = {(it["instance"], it["algorithm"]): it for it in Study(tmp_path).summary()}
    assert (rows["ranked", "mac"]["best"], rows["ranked", "mac"]["gap"]) == (ranked.best, 0)
    assert str(ranked.best) in (tmp_path / "report.html").read_text("utf-8")
    ranked.problem.wishes[0].priority = 9
    with pytest.raises(csp.InputError, match="has changed"):
        compare(instances, ["mac"], out=tmp_path, runs=2, progress=False)


def record(entry, run, objective):
    made = made_up_record(entry, run, objective=objective, sense="min", senses=["min", "max"])
    return made | {"format_version": 2}


def test_runs_rank_by_a_lower_level_where_they_tie_on_the_higher(tmp_path):
    ends = {"a": [10, 7], "b": [10, 3], "c": [15, 99]}
    folder_with(tmp_path, [record(it, run, ends[it]) for it in ends for run in range(8)])
    study = Study(tmp_path)
    assert [it["better"] for it in study.tests("objective")] == ["a", "a", "b"]
    assert [it["gap"] for it in study.summary()] == [0, 0, 50]


def test_an_objective_with_too_few_levels_is_damage(tmp_path):
    (tmp_path / "runs.jsonl").write_text(json.dumps(record("a", 0, [1])) + "\n")
    with pytest.raises(csp.InputError, match="'objective' is damaged"):
        Study(tmp_path)


def test_a_run_within_the_gap_is_decided_and_the_gap_binds_the_folder(tmp_path):
    instances = {"sack": knapsack(), "queens": csp.generators.queens(5)}
    study = compare(instances, ["auto"], out=tmp_path / "a", runs=1, gap=0.9, progress=False)
    assert sorted(it["stop_reason"] for it in study.records()) == ["gap", "solved"]
    assert [it["decided"] for it in study.summary()] == [1, 1]
    assert "a gap of 0.9" in (tmp_path / "a" / "report.html").read_text("utf-8")
    compare({"sack": knapsack(4)}, ["mac"], out=tmp_path / "b", runs=1, report=False)
    with pytest.raises(csp.InputError, match=r"gap has changed from None to 0\.1"):
        compare({"sack": knapsack(4)}, ["mac"], out=tmp_path / "b", runs=1, gap=0.1)
