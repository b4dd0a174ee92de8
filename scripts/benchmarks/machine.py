"""Where a measurement was taken, and of which versions."""

from __future__ import annotations

import os
import platform
import re
import subprocess
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from .bench import ROOT
from .journal import Journal

_PACKAGES = "deap numba numpy pycsp3 ortools pyvrp cpmpy pytoulbar2 gcol python-constraint2"


def describe_run(jobs: int) -> dict[str, Any]:
    """What the journal stores beside each measurement."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    java = re.search(r'version "([^"]+)"', _output_of("java", "-version"))
    software = [f"Python {platform.python_version()}", *map(_installed, _PACKAGES.split())]
    if toulbar2 := re.search(r"version : ([\d.]+)", _output_of("toulbar2", "-help")):
        software.append(f"toulbar2 {toulbar2[1]}")
    return {
        "context": {
            "date": date.today().isoformat(),
            "hardware": f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB",
            "system": f"{platform.system()} {platform.machine()}",
            "software": ", ".join(filter(None, [*software, java and f"Java {java[1]}"])),
            "commit": _output_of("git", "-C", str(ROOT), "rev-parse", "--short", "HEAD"),
            "processes at a time": str(jobs),
        }
    }


def machines(journal: Journal) -> list[list[str]]:
    """A row for each section, with every distinct value: two commits must not pass as one."""
    seen: dict[str, dict[str, dict[str, None]]] = {}
    for key, record in journal.records.items():
        for name, value in record.get("context", {}).items():
            seen.setdefault(key.section, {}).setdefault(name, {})[value] = None
    names = list(dict.fromkeys(name for own in seen.values() for name in own))
    rows = [[it, *("; ".join(own.get(name, ())) for name in names)] for it, own in seen.items()]
    return [["section", *names], *rows] if rows else []


def _processor() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return model[1] if model else platform.processor()


def _installed(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return ""


def _output_of(*command: str) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return ""
    return (done.stdout or done.stderr).strip()
