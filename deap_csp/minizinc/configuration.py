"""The solver configuration, by which MiniZinc finds this very installation."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import sys
import sysconfig
from pathlib import Path

from deap_csp.version import __version__

_TEMPLATE = Path(__file__).with_name("deap-csp.msc")


def configuration() -> str:
    """With absolute paths, so that it works outside an activated environment."""
    script = shutil.which("deap-csp", path=sysconfig.get_path("scripts"))
    program = [script] if script else [sys.executable, "-m", "deap_csp"]
    settings = json.loads(_TEMPLATE.read_bytes())
    settings["version"], settings["executable"] = __version__, [*program, "minizinc"]
    settings["mznlib"] = str(_TEMPLATE.resolve().with_name(settings["mznlib"]))
    return json.dumps(settings, indent=2) + "\n"


def own_folder() -> Path:
    """In the cache, and apart from that of any other installation."""
    from deap_csp.jit.cache import cache_folder

    return cache_folder() / "minizinc" / hashlib.sha256(configuration().encode()).hexdigest()[:16]


def user_folder() -> Path:
    """Where MiniZinc looks without being told."""
    if sys.platform == "win32" and "APPDATA" in os.environ:
        return Path(os.environ["APPDATA"], "MiniZinc", "solvers")
    return Path.home() / ".minizinc" / "solvers"


def write_configuration(folder: Path) -> Path:
    """Whole or not at all, since MiniZinc may be reading it."""
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{os.getpid()}.tmp"
    draft.write_text(configuration(), encoding="utf-8")
    return draft.replace(folder / _TEMPLATE.name)
