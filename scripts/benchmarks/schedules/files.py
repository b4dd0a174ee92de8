"""The shops and projects of each family, and which of them are set aside from tuning."""

from __future__ import annotations

from pathlib import Path

from ..models import projects, shops, variations
from ..plans.files import File, public_files

PUBLIC = ("job-shop", "flexible-shop", "project", "project-proof")
VARIED, FACTORY, LARGE = "varied-shops", "factory", "large-schedules"


def every_file(folder: Path, quick: bool = False) -> list[File]:
    """Without the public files, only the large schedules are left."""
    sizes = (100, 1_000) if quick else (1_000, 10_000)
    files = [File(LARGE, f"{kind}-{size}") for kind in ("shop", "project") for size in sizes]
    files += [file for family in (*PUBLIC, FACTORY) for file in public_files(folder, family)]
    for at, name in enumerate(variations.VARIED):
        if (folder / "shops" / name.split("-", 1)[1]).is_file():
            files.append(File(VARIED, name, is_set_aside=at % 3 == 2))
    return files


def load(family: str, source: str, folder: Path) -> shops.Shop | projects.Project:
    if family == VARIED:
        return variations.varied(source, folder / "shops")
    if family == LARGE:
        kind, size = source.split("-")
        return (variations.large_shop if kind == "shop" else variations.large_project)(int(size))
    return (projects.read if family.startswith("project") else shops.read)(folder / source)
