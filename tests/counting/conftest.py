import pytest

from deap_csp.compiler.flattening import flattener, posting, statements


@pytest.fixture(params=["tabulated", "native", "wide"])
def either_form(request, monkeypatch):
    """Problems small enough for brute force would otherwise all become tables."""
    if request.param == "wide":
        monkeypatch.setattr("deap_csp.compiler.native.WIDE_FROM", 2)
    if request.param != "tabulated":
        monkeypatch.setattr(flattener, "_SMALL_GRID", 0)
        monkeypatch.setattr(statements, "_SMALL_GRID", 0)
        monkeypatch.setattr(posting, "SMALL_EDGE", 0)
        monkeypatch.setattr(posting, "LARGE_EDGE", 0)
        monkeypatch.setattr("deap_csp.compiler.native._SMALL_PAIR", 0)
