"""Each paper's script, from its options to its picture, with every run cut short."""

import runpy
import sys

import pytest

from deap_csp import generators, save, study
from tests.conftest import ROOT


@pytest.fixture
def run_script(tmp_path, monkeypatch, capsys):
    compare = study.compare

    def compare_briefly(*arguments, **settings):
        return compare(*arguments, **settings | {"max_evaluations": 100, "report": False})

    def run(name, *options):
        script = str(ROOT / "scripts" / f"{name}.py")
        monkeypatch.setattr(sys, "argv", [script, "--quick", *map(str, options)])
        runpy.run_path(script, run_name="__main__")
        picture = tmp_path / "results" / f"{name}-quick" / f"{name}.png"
        assert picture.read_bytes().startswith(b"\x89PNG")
        return [line.split() for line in capsys.readouterr().out.splitlines()]

    monkeypatch.setattr(study, "compare", compare_briefly)
    monkeypatch.syspath_prepend(ROOT / "scripts")
    monkeypatch.chdir(tmp_path)
    return run


def test_riff(run_script):
    asexual, arc = [row for row in run_script("riff", "--instances", 1) if row[:1] == ["90"]]
    assert (asexual[4], arc[4]) == ("1,401,437", "465,359")
    # N' is 20 * 0.9 * 90 * 3 / 2 checks a generation.
    assert asexual[6] == f"{2430 * int(asexual[2]):,}"


def test_cebrian_dotu(run_script):
    rows = run_script("cebrian_dotu")
    ours, paper = (float(cell.replace(",", "")) for cell in rows[4][1:])
    assert (paper, ours) == (1707299, pytest.approx(paper, rel=0.5))
    assert [row[0] for row in rows if row[1:3] == ["by", "p"]] == ["SR", "AES", "ME"]
    assert ["SAW", "10"] in [row[:2] for row in rows]
    assert [row[0] for row in rows if row[1:3] == ["with", "restarts"]] == ["100,", "20,"]


def test_kanoh(run_script):
    rows = run_script("kanoh", "--instances", 1)
    assert ["2000,", "no", "elite", "4", "0", "77", "8.9"] in rows
    assert ["pairs", "patience", "IHC:", "solved", "cost", "checks"] in [row[:6] for row in rows]
    assert {row[1] for row in rows if row[:1] == ["1"]} == {"3", "5", "10", "50"}


def test_kanoh_prices_steps_and_individuals_as_the_paper_does(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    cost = runpy.run_path(str(ROOT / "scripts" / "kanoh.py"))["paper_cost"]
    climbing = {"climbing": {"evaluations": 100}}
    assert cost({"algorithm": "ihc", "evaluations": 100, "phases": {}}, 1) == 298
    assert cost({"algorithm": "ga", "evaluations": 2000, "phases": {}}, 4) == 2000
    assert cost({"algorithm": "gahc", "evaluations": 2100, "phases": climbing}, 3) == 2000 + 1450


def test_karim_mouhoub_on_generated_instances(run_script):
    rows = run_script("karim_mouhoub", "--only", "geo", "--runs", 2)
    means = [row for row in rows if row[1:3] == ["geo50-20-d4-75-10", "RNDI"]]
    assert [(row[5], row[7]) for row in means] == [("169", "4,567")]
    assert rows[-5][:5] == ["instance", "HC,", "wdeg", "HC,", "static-wdeg"]


def test_karim_mouhoub_knows_the_papers_files_in_a_folder(run_script, tmp_path):
    for name in ("qcp-15-120-00_X2.xml", "other.xml"):
        save(generators.queens(6), tmp_path / name)
    rows = run_script("karim_mouhoub", "--folder", tmp_path, "--runs", 2)
    assert {row[0] for row in rows if row[1:2] == ["CoEvo"]} == {"qcp-15-120-0"}
