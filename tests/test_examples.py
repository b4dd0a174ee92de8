import runpy

import pytest

from tests.conftest import ROOT

EXPECTED = {
    "sudoku": ["8 1 2 7 5 3 6 4 9", "7 9 6 3 1 8 4 5 2", "solutions: 1"],
    "send_more_money": ["9567 + 1085 = 10652"],
    "colour_graph": ["4 colours: UNSAT", "5 colours: SAT"],
    "timetable": ["science students sit both (algebra, ethics)", "2 days, 3 times", "4 days, 0"],
    "ward": ["SAT", "nurse 19 "],
    "school": ["SAT", "science ("],
    "bin_packing": ["SAT", "bin 24: "],
    "job_shop": ["SAT", "job 9: "],
    "factory": ["SAT: ", "weighted minutes late", "order 12  due Tue 17:00  done "],
    "delivery": ["SAT: ", " euros", "van 4: ", "by courier: "],
    "technicians": ["SAT: ", "minutes of driving", "Dee works "],
    "queens": ["SAT with the first queens"],
    "wedding": ["of 160 wishes granted", "table 9: guests"],
    "projects": ["the ranks add up to", "choice 1: "],
    "knapsack": ["value ", "items "],
    "simulation": ["after 400 simulations", "mean wait 3.", "every hour: 15.76"],
    "pareto": ["5 hours late, 8 changes", "15 hours late, 4 changes", "26 hours late, 2 changes"],
    "new_operator": ["arc with swaps"],
}


@pytest.mark.parametrize(
    "script", sorted((ROOT / "scripts" / "examples").glob("*.py")), ids=lambda p: p.stem
)
def test_the_example_prints_the_known_answer(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    runpy.run_path(str(script), run_name="__main__")
    printed = capsys.readouterr().out
    assert [line for line in EXPECTED[script.stem] if line not in printed] == []
