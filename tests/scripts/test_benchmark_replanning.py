import deap_csp
from scripts.benchmarks.bench import Bench
from scripts.benchmarks.journal import Journal, Key
from scripts.benchmarks.models.wished_rosters import generated
from scripts.benchmarks.programs import replan
from scripts.benchmarks.sections import replanning


def test_a_repair_of_a_small_roster_is_proved(monkeypatch):
    monkeypatch.setattr(replan, "SECONDS_TO_REPAIR", None)
    problem = generated(1, people=10, days=14)
    plan = deap_csp.solve(problem, seed=1, callback=lambda it: it.objective is not None).assignment
    figures = replan.repair(problem, plan, 1)
    assert figures["changes"] >= figures["shifts"] > 0
    assert figures["proving"] is not None


def test_a_missing_alternative_or_proof_misses_its_target(tmp_path):
    bench = Bench(Journal(tmp_path / "journal.jsonl"), tmp_path)
    run = {"cost": 100, "apart": 0.1, "costs": [99, 99, 100, 104, 109]}
    repair = {"changes": 4, "proving": 1.0}
    bench.journal.add(Key("replanning", "1 60", seed=1, limit=5), run | {"repairs": [repair]})
    assert [it[2:] for it in replanning.report(bench).targets] == [("+9.0%", 1), ("1 of 1", 1)]
    run |= {"costs": [99], "repairs": [repair | {"proving": None}]}
    bench.journal.add(Key("replanning", "3 60", seed=1, limit=5), run)
    assert [it[3] for it in replanning.report(bench).targets] == [False, False]
