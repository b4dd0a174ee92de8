"""What an engine must do. Each offers its solutions to the budget, and its bounds too."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from deap_csp.compiler.network import Ints
from deap_csp.run.budget import Budget
from deap_csp.run.tuning import Tuning


class Engine:
    """It compiles nothing before its first turn."""

    def __init__(self, budget: Budget, parameters: Any = None) -> None:
        """A `Member` is given the parameters of `auto`."""
        self.budget = budget

    @staticmethod
    def suits(budget: Budget) -> bool:
        return True


class Member(Engine, ABC):
    """A search of its own, which takes turns in a portfolio."""

    begins_at: int = 0
    """The work that it lets others do before its first turn."""
    is_complete: ClassVar[bool] = False
    lists_values: ClassVar[bool] = True
    """Whether it keeps something for each value, which the longest horizons have no room for."""
    is_parallel: ClassVar[bool] = False
    """Whether it pays to have one for each thread."""

    @property
    def claim(self) -> float:
        """Its weight among the members, until its gains earn it more."""
        return 1.0

    @property
    def head_start(self) -> int:
        """The work that it does, if it is the first, before the others are even set up."""
        return Tuning.HEAD_START

    @abstractmethod
    def run_for(self, work: int) -> int:
        """Search for about this much work, or for one step that cannot be cut. Says how much."""


class Improver(Engine, ABC):
    """A search from one assignment, among which the memetic search's mutation chooses."""

    name: ClassVar[str]
    """As the parameter `without` calls it. Of those with one name, the first that suits is used."""
    turn: ClassVar[float]
    """On the best solution, as a share of the work so far."""
    cools: ClassVar[bool] = False
    """Whether one long turn is worth more than many short ones."""

    @classmethod
    def work_before(cls, budget: Budget) -> int:
        """The work that others do before it is worth setting up."""
        return 0

    @classmethod
    def head_start(cls, budget: Budget) -> int:
        """The work of the run up to which it alone gets the best solution."""
        return 0

    @abstractmethod
    def improve(self, values: Any, work: int) -> Ints:
        """The best assignment that about this much work finds. It tells `budget.spend`."""


class Specialist(Engine, ABC):
    """It takes over a whole run on a kind of problem that needs a search of its own."""

    @abstractmethod
    def run(self, request: Any) -> None:
        """`request` is the `algorithms.registry.Request` of the user."""
