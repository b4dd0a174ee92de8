import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from deap_csp.jit import cache
from tests.conftest import ROOT
from tests.jit.test_kernels import python

CALL = """
from numba.core import event
from deap_csp.caller import outer
{meanwhile}
with event.install_recorder("numba:compile") as compiled:
    answer = outer()
print("compiled" * bool(compiled.buffer), answer)
"""


@pytest.fixture
def clone(tmp_path):
    package = tmp_path / "clone/deap_csp"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "deap_csp", package, ignore=ignored)
    header = "from deap_csp.jit.decorators import inline, kernel\n"
    (package / "__init__.py").write_text("")
    (package / "constants.py").write_text("EXTRA = 0\n")
    (package / "callee.py").write_text(header + "@inline\ndef inner(): return 1\n")
    (package / "caller.py").write_text(
        header + "from deap_csp.callee import inner\nfrom deap_csp.constants import EXTRA\n"
        "@kernel\ndef outer(): return inner() + EXTRA\n"
    )
    return package.parent


def call(clone, meanwhile="", **settings):
    home = str(clone.parent / "home")
    settings = {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": home, "HOME": home, **settings}
    return python(CALL.format(meanwhile=meanwhile), cwd=clone, env=settings).split()


def edit(file, old, new):
    file.write_text(file.read_text().replace(old, new))


def test_clones_share_the_cache_and_never_mislead_each_other(clone):
    other = shutil.copytree(clone, clone.with_name("other"))
    assert (call(clone), call(other)) == (["compiled", "1"], ["1"])
    edit(other / "deap_csp/callee.py", "return 1", "return 22")
    assert call(other) == ["compiled", "22"]
    edit(other / "deap_csp/constants.py", "0", "300")
    assert (call(other), call(clone)) == (["compiled", "322"], ["1"])
    assert not [*clone.rglob("*.nb?"), *other.rglob("*.nb?")]


def test_an_emitted_primitive_counts_for_the_key_of_its_caller(clone):
    (clone / "deap_csp/callee.py").write_text(
        "from llvmlite.ir import IntType\nfrom numba import int64\n"
        "from deap_csp.jit.decorators import emitted\n"
        "@emitted(int64, lambda builder: IntType(64)(1))\ndef inner(): ...\n"
    )
    assert (call(clone), call(clone)) == (["compiled", "1"], ["1"])
    edit(clone / "deap_csp/callee.py", "(1)", "(22)")
    assert call(clone) == ["compiled", "22"]


def test_each_processor_has_its_own_files_and_damage_is_a_miss(clone):
    assert call(clone) == ["compiled", "1"]
    [file] = (clone.parent / "home").rglob("*.nbc")
    assert call(clone, NUMBA_CPU_FEATURES="") == ["compiled", "1"]
    assert len(list(file.parent.glob("*.nbc"))) == 2
    file.write_bytes(b"torn")
    assert (call(clone), call(clone)) == (["compiled", "1"], ["1"])


def test_code_is_not_filed_under_a_text_that_changed_after_its_import(clone):
    upgrade = """
import pathlib, time
time.sleep(0.05)
file = pathlib.Path("deap_csp/callee.py")
file.write_text(file.read_text().replace("return 1", "return 22"))
"""
    assert (call(clone, upgrade), call(clone)) == (["compiled", "1"], ["compiled", "22"])


def test_of_two_processes_that_need_a_kernel_at_once_only_one_compiles_it(clone):
    meet = """
import os, pathlib, time
pathlib.Path(f"{os.getpid()}.ready").touch()
while len([*pathlib.Path().glob("*.ready")]) < 2:
    time.sleep(0.01)
"""
    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(call, [clone] * 2, [meet] * 2)) == [["1"], ["compiled", "1"]]


def test_no_writable_cache_is_no_error(clone):
    (clone.parent / "home").touch()  # a file in the folder's place stops even root
    assert call(clone) == ["compiled", "1"]


def test_the_files_longest_unused_go_first(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_BYTES", 25)
    for name, used in {"a.nbc": 3, "b.nbc": 1, "c.nbc": 2, "notes.txt": 0}.items():
        (tmp_path / name).write_bytes(bytes(10))
        os.utime(tmp_path / name, (used, 0))
    cache._trim(tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.nbc", "c.nbc", "notes.txt"]


VARIANTS = """
from typing import NamedTuple
import numpy as np
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference

class State(NamedTuple):
    costs: np.ndarray
    size: int

@inline
def last(state): return state.costs[state.size - 1]
@subroutine
def doubled(state): return 2 * last(state)
@kernel
def total(state): return doubled(by_reference(state)) + state.costs.sum()

def run(bits): return total(State(np.arange(1, 9, dtype=f"int{bits}"), 4))
def symbols():
    compiled = [*last.overloads.values(), *doubled.overloads.values(), *total.overloads.values()]
    return [each.fndesc.mangled_name for each in compiled]
"""


def with_variants(clone, expression, cache="cache"):
    (clone / "deap_csp/variants.py").write_text(VARIANTS)
    script = f"from deap_csp.variants import *\nprint({expression})"
    return python(script, cwd=clone, env={"NUMBA_CACHE_DIR": str(clone.parent / cache)}).split()


def test_variants_from_separate_processes_serve_in_one_in_either_order(clone):
    narrow, wide = (with_variants(clone, f"run({bits}), *symbols()") for bits in (32, 64))
    assert set(narrow) & set(wide) == {"44"}
    for order in ("run(32), run(64)", "run(64), run(32)"):
        assert with_variants(clone, f"{order}, len(last.overloads)") == ["44", "44", "0"]
    # Whatever else a process has compiled, a variant and its helpers have the same symbols.
    assert set(wide) < set(with_variants(clone, "run(16), run(64), *symbols()", cache="other"))


def zero_a_block(stored):
    return stored[:1024] + bytes(4096) + stored[1024 + 4096 :]


def of_the_first_format(stored):
    return stored[len(cache._seal(cache.cache_folder(), b"")) :]


@pytest.mark.parametrize("spoil", [zero_a_block, of_the_first_format])
def test_a_spoilt_file_is_made_again(clone, spoil):
    call(clone)
    [file] = (clone.parent / "home").rglob("*.nbc")
    file.write_bytes(spoil(file.read_bytes()))
    assert (call(clone), call(clone)) == (["compiled", "1"], ["1"])


def test_no_changed_byte_and_no_other_name_passes_for_the_file(tmp_path):
    file = tmp_path / "a.nbc"
    cache._write(file, b"machine code")
    assert cache._read(file) == b"machine code"
    with pytest.raises(OSError, match="damaged"):
        cache._read(shutil.copy(file, tmp_path / "b.nbc"))
    stored = file.read_bytes()
    for place, byte in enumerate(stored):
        file.write_bytes(stored[:place] + bytes([byte ^ 1]) + stored[place + 1 :])
        with pytest.raises(OSError, match="damaged"):
            cache._read(file)
