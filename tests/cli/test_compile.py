import os
import re
import sys
from types import SimpleNamespace

import numba
import pytest
from click.testing import CliRunner

from deap_csp.cli import main
from deap_csp.cli.notices import CompilationNotice
from deap_csp.warmup import parts

STEPS = [
    ("deap_csp.search.mac.descent", 0),
    (None, 1),
    ("deap_csp.search.mac.nogoods", 1),
    ("deap_csp.constraints.sum", 2),
    (None, 3),
]


def compile_into(folder, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder))
    return CliRunner().invoke(main, ["compile", "--jobs", "2"])


def tell_of_steps():
    notice = CompilationNotice()
    for module, done in STEPS:
        notice(SimpleNamespace(module=module, done=done))


def test_it_fills_an_empty_cache_and_then_has_nothing_to_add(tmp_path, monkeypatch):
    cheapest = "the errors of partial assignments"
    monkeypatch.setattr(parts, "PARTS", {cheapest: parts.PARTS[cheapest]})
    first, second = (compile_into(tmp_path, monkeypatch) for _ in "12")
    assert f"compiling {cheapest} (0 of 1 parts done" in first.stderr
    assert int(first.stdout.split()[1]) == len([*tmp_path.rglob("*.nbc")]) > 0
    assert second.stdout.startswith(f"Added 0 kernels to {tmp_path}")


def test_a_folder_that_cannot_be_written_is_an_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    outcome = compile_into(tmp_path / "file", monkeypatch)
    assert (outcome.exit_code, "NUMBA_CACHE_DIR" in outcome.stderr) == (2, True)


@pytest.mark.parametrize(("signal", "is_memory"), [(9, True), (11, False), (6, False)])
def test_only_a_kill_is_put_down_to_memory(tmp_path, monkeypatch, signal, is_memory):
    def die(processes, _):
        processes.submit(os.kill, processes.submit(os.getpid).result(), signal).result()

    monkeypatch.setattr(sys.modules["deap_csp.cli.compile"], "_warm_up_all", die)
    monkeypatch.setattr(parts, "PARTS", {"one": None})
    outcome = compile_into(tmp_path, monkeypatch)
    assert f"died (signal {signal})" in outcome.stderr
    assert ("memory" in outcome.stderr) == is_memory


def test_a_log_gets_the_reason_once_and_a_line_for_each_part(capsys):
    tell_of_steps()
    reason, *lines = re.sub(r", \d+ s", "", capsys.readouterr().err).splitlines()
    assert "'deap-csp compile'" in reason
    assert lines == [
        "deap-csp: compiling the tree search (0 kernels so far)",
        "deap-csp: compiling the constraint 'sum' (2 kernels so far)",
    ]


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
def test_a_terminal_gets_one_line_that_goes_away(monkeypatch):
    screen, terminal = os.openpty()
    with open(terminal, "w") as stream, open(screen, "rb", buffering=0) as shown:
        monkeypatch.setattr("sys.stderr", stream)
        tell_of_steps()
        print("end", file=stream, flush=True)
        text = b""
        while not text.endswith(b"end\r\n"):
            text += shown.read(4096)
    _, line, _ = text.decode().split("\r\n")
    assert "\rdeap-csp: compiling the tree search (1 kernel so far" in line
    assert line.endswith(f"\r{' ' * 79}\rend")
