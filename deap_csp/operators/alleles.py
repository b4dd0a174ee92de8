"""Which values the genes of a solution stand for. A later unary constraint renumbers them."""

from __future__ import annotations

from contextlib import suppress
from types import NoneType
from typing import Any

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError


class Alleles:
    """The domains of one network. Copies of an individual share it, and a pickle drops it."""

    def __init__(self, network: AnyNetwork) -> None:
        self.domains = dict(zip(network.names, network.domains))

    def __deepcopy__(self, memo: dict[int, Any]) -> Alleles:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return NoneType, ()


def mark(individual: Any, network: AnyNetwork) -> Any:
    """Note on an individual, unless it is a bare list or array, that its genes are `network`'s."""
    with suppress(AttributeError):
        individual._alleles = network.derived(Alleles)
    return individual


def check_alleles(individual: Any, network: AnyNetwork) -> None:
    """Refuse an individual whose genes `network` would read as other values."""
    marked = getattr(individual, "_alleles", None)
    if marked is None or marked is network.derived(Alleles):
        return
    for name, domain in zip(network.names, network.domains):
        if marked.domains.get(name, domain).values != domain.values:
            raise InputError(
                f"the toolbox and the individual were made for different values of {name!r}; "
                "make both again after the last change to the problem"
            )
    mark(individual, network)
