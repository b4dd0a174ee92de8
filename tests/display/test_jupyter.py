"""In a real Jupyter kernel: the example notebook, the line of progress and the interrupt button."""

import json
import os
import subprocess
import sys

import pytest
from jupyter_client import KernelManager

from tests.conftest import ROOT

_SECONDS = 600  # for a cell, which may have to compile


class Kernel:
    def __init__(self, manager):
        self.manager, self.client = manager, manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(_SECONDS)

    def run(self, code, hear=lambda shown: None):
        """What the cell shows, each as its forms by MIME type. It may print no warning."""
        shown, errors = [], []

        def note(message):
            content = message["content"]
            if "data" in content:
                shown.append(content["data"])
                hear(content["data"])
            elif content.get("name") == "stderr" and "Warning" in content["text"]:
                errors.append(content["text"])

        reply = self.client.execute_interactive(code, output_hook=note, timeout=_SECONDS)["content"]
        assert (reply["status"], errors) == ("ok", []), "\n".join(reply.get("traceback", []))
        return shown


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernel")
    manager = KernelManager(ip="127.0.0.1")
    settings = {"PYTHONPATH": str(ROOT), "IPYTHONDIR": str(folder)}
    inherited = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    manager.start_kernel(cwd=folder, env=inherited | settings)
    try:
        kernel = Kernel(manager)
        yield kernel
        kernel.client.stop_channels()
    finally:
        manager.shutdown_kernel(now=True)


def test_the_example_goes_from_the_rules_to_a_picture(kernel):
    cells = json.loads((ROOT / "scripts/examples/roster.ipynb").read_text("utf-8"))["cells"]
    codes = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    shown = [forms for code in codes for forms in kernel.run(code)]
    page = "".join(forms.get("text/html", "") for forms in shown)
    for phrase in (
        "70 variables, 163 constraints, 13 wishes",
        "SAT: objective 2, proved optimal",
        "Breakdown",
        "<th>after</th>",
        "The problem has a solution",
        "Bob is on a course",
    ):
        assert phrase in page
    assert sum("image/png" in forms for forms in shown) == 2
    assert max(len(forms["text/plain"]) for forms in shown if "text/plain" in forms) < 1000


def test_a_schedule_shows_one_chart(kernel):
    shown = kernel.run(
        "import deap_csp; shop = deap_csp.Problem(); shop.add_task('dry', [0], 5)\n"
        "deap_csp.solve(shop, 'mac').draw()"
    )
    assert sum("image/png" in forms for forms in shown) == 1


def test_a_long_run_shows_progress_and_an_interrupt_returns_the_best(kernel):
    interrupts = [kernel.manager.interrupt_kernel]

    def interrupt_once(forms):
        if "best" in forms["text/plain"] and interrupts:
            interrupts.pop()()

    code = """
import deap_csp, time
problem = deap_csp.generators.queens(20)
problem.minimize(lambda rows: time.sleep(0.01) or sum(a * b for a, b in enumerate(rows.values())))
result = deap_csp.solve(problem, seed=1, time_limit=60)
result.stop_reason, str(result.status), result.objective == problem.objective_of(result.assignment)
"""
    *lines, cleared, outcome = [forms["text/plain"] for forms in kernel.run(code, interrupt_once)]
    assert any(line.startswith("searching: ") for line in lines)
    assert (cleared, outcome) == ("", "('interrupted', 'SAT', True)")


def test_none_of_it_is_imported_outside_a_notebook():
    code = (
        "import sys, deap_csp; print(deap_csp.solve(deap_csp.generators.queens(8)));"
        "print(sorted(sys.modules.keys() & {'deap_csp.display', 'IPython', 'pandas'}))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.splitlines()[-1] == "[]"
