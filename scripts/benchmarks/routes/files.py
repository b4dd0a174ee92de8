"""The deliveries of each family, and which of them are set aside from tuning."""

from __future__ import annotations

from pathlib import Path
from random import Random

from ..models.deliveries import Delivery, read
from ..models.delivery_variations import VARIATIONS, large_delivery
from ..plans.files import File, public_files, with_a_third_aside

PUBLIC = ("capacity", "windows", "tour")
VARIANTS, ODD, LARGE = "variants", "odd-routes", "large-routes"
# A variation, and the file that it is made from.
_VARIED = {
    VARIANTS: ("skills-X-n200-k36.vrp", "skills-RC108.txt"),
    ODD: (
        *("together-X-n101-k25.vrp", "together-R1_2_1.txt"),
        *("ordered-X-n200-k36.vrp", "ordered-R211.txt"),
        *("longest-RC2_2_1.txt", "longest-R108.txt"),
        *("soft-RC2_2_1.txt", "soft-RC108.txt"),
    ),
}
# A mixed fleet's costs are 100 times those of its published value, and we count thousandths.
_MIXED_FLEET, _MIXED_FLEET_UNIT = "HFVRP", 100_000


def every_file(folder: Path, quick: bool = False) -> list[File]:
    """Without the public files, only the large deliveries are left."""
    files = []
    for family in (*PUBLIC, VARIANTS, ODD):
        own = [_in_our_units(file) for file in public_files(folder, family)]
        own += [File(family, it) for it in _VARIED.get(family, ()) if _base(it, folder).is_file()]
        files += with_a_third_aside(own)
    size = 100 if quick else 5_000
    return files + [File(LARGE, f"{kind}-{size}") for kind in ("capacity", "windows")]


def load(family: str, source: str, folder: Path) -> Delivery:
    if family == LARGE:
        kind, size = source.split("-")
        return large_delivery(int(size), has_windows=kind == "windows")
    if source in _VARIED.get(family, ()):
        return VARIATIONS[source.split("-")[0]](read(_base(source, folder)), Random(source))
    return read(folder / source)


def _base(varied: str, folder: Path) -> Path:
    return folder / "routes" / varied.split("-", 1)[1]


def _in_our_units(file: File) -> File:
    if file.best is not None and file.name.startswith(_MIXED_FLEET):
        return file._replace(best=round(file.best * _MIXED_FLEET_UNIT))
    return file
