"""A problem's digest follows every change, and nothing else."""

import os
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import cloudpickle
import pytest

import deap_csp
from deap_csp import AllDifferent, Circuit, Cumulative, NoOverlap, Problem, Regular
from deap_csp.study import Study
from deap_csp.study.running.problem_digest import problem_digest
from tests.conftest import ROOT
from tests.study import first_release
from tests.study.support import small_study


class Person:
    """Its repr is only an address."""


def statements(x, shift, who, people):
    """Pairs that differ in one detail."""
    far = {(7, 8, 9)}
    return [
        *(sum(x[i] for i in range(3)) >= bound for bound in (2, 3)),
        *(x[0] // 2 == x[other] for other in (1, 2)),
        *(shift == duty for duty in ("early", "late")),
        *(shift.isin({"off", duty}) for duty in ("early", "late")),
        *(shift.map({"off": 0, "early": 1, "late": cost}) == x[0] for cost in (2, 3)),
        *(shift.map({"off": date.min, "early": date.min, "late": day}) > date.min
          for day in (date(2020, 1, 1), date(2020, 1, 2))),
        *(who == person for person in people),
        *(deap_csp.apply(lambda a, b, k=k: a * b % k, x[0], x[1]) == 1 for k in (2, 3)),
        *(deap_csp.element([1, 2, last], x[0]) == x[1] for last in (0, 1)),
        *((AllDifferent(), [x[0], x[1] + offset]) for offset in (1, 2)),
        *((lambda a, b, k=k: a + k < b, [x[0], x[1] + 1]) for k in (0, 1)),
        *((NoOverlap([1, length]), [0, 1]) for length in (1, 2)),
        *((Cumulative([1, 2], [1, 1], capacity), [0, 1]) for capacity in (1, 2)),
        *((Regular([("a", 0, "b"), ("b", v, "a")], "a", {"a", "b"}), [0, 1]) for v in (1, 2)),
        *((Circuit(), scope) for scope in ([0, 1, 2], [0, 2, 1])),
        # Too many rows to ask them all, and a sample would miss the one that differs.
        *((lambda *row, far=rows: row not in far, "pqr") for rows in (far, far | {(1, 2, 3)})),
    ]  # fmt: skip


def variants():
    def blank():
        problem, people = Problem(), [Person(), Person()]
        x = problem.add_variables(range(3), range(3))
        shift = problem.add_variable("shift", ["off", "early", "late"])
        who = problem.add_variable("who", people)
        problem.add_variables("pqr", range(100))
        return problem, statements(x, shift, who, people)

    for index in range(len(blank()[1])):
        problem, stated = blank()
        statement = stated[index]
        problem.add_constraint(*(statement if isinstance(statement, tuple) else [statement]))
        yield problem


def digests():
    return list(map(problem_digest, variants()))


def test_every_change_is_seen_without_compiling(monkeypatch):
    monkeypatch.setattr(Problem, "refresh", None)
    found = digests()
    assert len(set(found)) == len(found)


@pytest.mark.parametrize("hash_seed", ["1", "2"])
def test_digests_are_the_same_in_another_process(hash_seed):
    program = "from tests.study.test_identity import digests; print(*digests())"
    environment = {**os.environ, "PYTHONHASHSEED": hash_seed}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, env=environment)
    assert printed.decode().split() == digests()


def test_use_and_travel_leave_the_digest_alone():
    for problem in variants():
        before = problem_digest(problem)
        problem.violated({name: domain[0] for name, domain in problem.domains.items()})
        assert problem_digest(problem) == before
        assert problem_digest(cloudpickle.loads(cloudpickle.dumps(problem))) == before


def test_problems_that_the_first_release_recorded_resume(tmp_path):
    """That release wrote the fixture: never make it anew."""
    folder = shutil.copytree(Path(__file__).parent / "version-1-problems", tmp_path / "study")
    recorded = Study(folder).instances
    for runs in (2, 3):
        study = small_study(folder, first_release.problems(), ["mac"], runs=runs)
        assert (study.instances, len(study)) == (recorded, 4 * runs)
    for problem in first_release.tables_and_sums(), first_release.queens():
        assert problem_digest(problem) == recorded[problem.name]["instance_digest"]


def test_a_cost_file_with_forbidden_rows_keeps_the_digest_that_studies_recorded(tmp_path):
    file = tmp_path / "forbidden.wcsp"
    file.write_text("t 2 2 2 100  2 2  2 0 1 5 2  0 0 100  0 1 3  1 0 100 2  0 4  1 7\n")
    assert problem_digest(deap_csp.load(file)) == "83cb2abd9c397d12"  # as e2e813e gives it
