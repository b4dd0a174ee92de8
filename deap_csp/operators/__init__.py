"""Compiled operators that follow DEAP's names and calling conventions."""

from importlib import import_module
from typing import Any

# module: names. Loaded on first use, so that an algorithm imports only the kernels that it runs.
_EXPORTS = {
    "arc": "cff cxArc evalArc mff mutArc",
    "arena": "mutDefeated",
    "asexual": "cxAsexual mutAsexual",
    "climbing": "mutMinConflicts",
    "decoders": "adaptWeights cxKeepOrder evalGrasp evalSaw expressGrasp "
    "expressSaw initOrder mutSwap rank_sizes",
    "encounters": "evalEncounter initConstraints selLinearRanking updateHistories",
    "fitness": "decode evalViolations expressValues",
    "glass_box": "mutGlassBox",
    "improvement": "initGreedy mutLocalSearch",
    "individual": "Fitness Individual clone",
    "objectives": "evalObjective",
    "optimising": "cxPartition cxShared mutAnneal mutImprove mutNeighbourhood",
    "partition": "cxGreedyPartition",
    "repair": "initSolutions keepFeasible mutRepair",
    "routes": "cxRoutes evalRoutes expressRoutes initRoutes mutImproveRoutes mutRoutes",
    "schedules": "cxSchedule evalSchedule expressSchedule initSchedule mutImproveSchedule "
    "mutSchedule",
    "selection": "selDistantRoulette selQuickTournament selSquareRoulette",
    "variation": "cxOnePointGenes cxUniformGenes initGenes mutUniformGenes",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
