import shutil

import pytest

from scripts.benchmarks.bench import Bench
from scripts.benchmarks.journal import Journal
from scripts.benchmarks.processes import Finished
from scripts.benchmarks.sections import minizinc

FILE = minizinc.File("file", (), "min", "SAT", 5, ())
NO_SOLUTION = "=====UNSATISFIABLE=====\n"


def solution(objective):
    return f"x = 1;\n_objective = {objective};\n----------\n"


@pytest.mark.parametrize(
    ("output", "checked", "outcome"),
    [
        (solution(9) + solution(6), solution(6), "SAT"),
        (solution(5) + "==========\n", solution(5), "OPTIMUM"),
        (solution(6) + "==========\n", solution(6), "wrong"),
        (solution(5), solution(6), "wrong"),
        (solution(5), NO_SOLUTION, "wrong"),
        (NO_SOLUTION, None, "wrong"),
        ("=====UNKNOWN=====\n", None, "none"),
    ],
)
def test_a_claim_must_stand_up(output, checked, outcome):
    finished = Finished(1.0, 1.0, False, 0, output, "")
    assert minizinc.judged(FILE, finished, lambda _: checked)["outcome"] == outcome


@pytest.mark.skipif(not shutil.which("minizinc"), reason="the program minizinc is not installed")
def test_both_solvers_are_run_and_reported(tmp_path):
    (folder := tmp_path / "public/challenge/2020/all/toy").mkdir(parents=True)
    (folder / "toy.mzn").write_text("int: n; var 1..9: x; constraint x * x < n; solve maximize x;")
    (folder / "toy.dzn").write_text("n = 30;")
    stem = folder.relative_to(tmp_path) / "toy"
    (tmp_path / "minizinc.tsv").write_text(
        "model\tdata\tsense\tstatus\tbest\tcp-sat\tchuffed\tyuck\n"
        f"{stem}.mzn\t{stem}.dzn\tmax\tSAT\t5\t5*\t4\t\n"
    )
    journal = Journal(tmp_path / "journal.jsonl")
    bench = Bench(journal, tmp_path, problems=tmp_path, challenge=tmp_path, seed_count=1)
    minizinc.measure(bench)
    report = minizinc.report(bench)
    assert "| 2020-toy | max | 5 | 5* | 5* | 5* | 4 | none |" in report.regions["minizinc"]
    assert report.summary[0][3] == "1 decided, 1 best known"
