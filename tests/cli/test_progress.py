"""The line of progress on a real terminal."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from deap_csp import generators, save
from tests.conftest import ROOT

pytestmark = pytest.mark.skipif(not hasattr(os, "openpty"), reason="it needs a pseudo-terminal")


def shown_while_solving(folder, seconds):
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "deap_csp", "solve", folder / "queens.xml"]
    with (folder / "out").open("w") as out:
        process = subprocess.Popen(
            [*command, "--format", "xcsp", "--seed", "1", "--time-limit", seconds],
            cwd=ROOT,
            env={**os.environ, "TERM": "xterm", "COLUMNS": "80"},
            stdout=out,
            stderr=terminal,
        )
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as stream:
        while chunk := stream.read(4096):
            shown += chunk
    assert process.wait() == 0
    return shown


@pytest.mark.filterwarnings("ignore:.*past 32 bits")
def test_it_fits_80_columns_and_leaves_standard_output_alone(tmp_path):
    problem = generators.queens(40)
    weights = (10**12 + at**7 for at in range(40))
    problem.minimize(
        sum(weight * problem[name] for weight, name in zip(weights, problem.variables))
    )
    save(problem, tmp_path / "queens.xml")
    shown = shown_while_solving(tmp_path, "1.5")
    if b", best " not in shown:  # the machine is very busy
        shown = shown_while_solving(tmp_path, "30")
    lines = re.split(r"[\r\n]+", re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", shown.decode()))
    progress = [line for line in lines if line.strip() and "compil" not in line]
    assert any(", best " in line for line in progress)
    assert all(re.match("auto: |building: |waiting: ", line) for line in progress)
    assert max(map(len, lines)) < 80
    assert (tmp_path / "out").read_text().endswith("stopped at the time limit\n")
