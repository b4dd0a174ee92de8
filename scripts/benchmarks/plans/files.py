"""The public files of a folder, and which of them are set aside from tuning."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class File(NamedTuple):
    family: str
    source: str  # a path in the folder, or the name of what is generated
    best: float | None = None
    is_set_aside: bool = False

    @property
    def name(self) -> str:
        return Path(self.source).stem


def public_files(folder: Path, family: str) -> list[File]:
    if not (answers := folder / "answers.tsv").is_file():
        return []
    with answers.open(encoding="utf-8-sig", newline="") as lines:
        rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["family"] == family]
    return with_a_third_aside([File(family, row["file"], _number(row["best"])) for row in rows])


def with_a_third_aside(files: Sequence[File]) -> list[File]:
    return [file._replace(is_set_aside=at % 3 == 1) for at, file in enumerate(files)]


def _number(text: str) -> float:
    return float(text) if "." in text else int(text)
