"""Objectives and soft assertions."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Union

from .._errors import Z3Exception
from .._native import Sort, cast
from . import _parse
from ._build import If, Sum
from ._declare import Int, IntVal, Real, RealVal
from ._model import ModelRef
from ._results import CheckSatResult, sat, unsat
from ._session import Goal, Objective, Soft
from ._settings import GLOBAL
from ._smtlib import quoted
from ._solver import BaseSolver, formulas_of
from ._terms import ArithRef, AstVector

__all__ = ["Optimize", "OptimizeObjective"]

# Multiples of infinity, of 1 and of an infinitesimal.
Extended = tuple[int, Union[int, Fraction], int]


def _number(value: int | Fraction) -> ArithRef:
    return IntVal(value) if value.denominator == 1 else RealVal(value)


def _term(bound: Extended) -> ArithRef:
    infinity, value, epsilon = bound
    if infinity:
        return Int("oo") if infinity > 0 else -1 * Int("oo")
    if not epsilon:
        return _number(value)
    shift = Real("epsilon") if epsilon > 0 else -1 * Real("epsilon")
    return RealVal(value) + shift if value else shift


class OptimizeObjective:
    """The bounds that the last check has found for an objective, or for the cost of a group of soft assertions.

    They are equal unless it was stopped. `oo` is infinity, and `epsilon` shows an optimum that is not attained.
    """

    def __init__(self, optimize: Optimize, goal: Goal) -> None:
        self._optimize, self._goal = optimize, goal
        self._is_maximized = isinstance(goal, Objective) and goal.maximize

    def _bounds(self) -> tuple[Extended, Extended]:
        session, found = self._optimize._session, None
        if session.solver is not None and self._goal in session.goals:
            found = session.solver.bounds(list(session.goals).index(self._goal), self._is_maximized)
        return found or ((-1, 0, 0), (1, 0, 0))

    def lower(self) -> Any:
        return _term(self._bounds()[0])

    def upper(self) -> Any:
        return _term(self._bounds()[1])

    def lower_values(self) -> AstVector:
        """The lower bound as multiples of infinity, of 1 and of `epsilon`."""
        return AstVector(map(_number, self._bounds()[0]))

    def upper_values(self) -> AstVector:
        """The upper bound as multiples of infinity, of 1 and of `epsilon`."""
        return AstVector(map(_number, self._bounds()[1]))

    def value(self) -> Any:
        """The optimum, or the bound beyond which it cannot be."""
        return self.upper() if self._is_maximized else self.lower()

    def __repr__(self) -> str:
        return str(self.value())


class Optimize(BaseSolver):
    """A solver with objectives. Earlier ones take precedence, unless `priority` is set to `box` or `pareto`.

    >>> from gainfree.z3 import Int
    >>> optimize, x = Optimize(), Int("x")
    >>> optimize.add(3 * x < 20)
    >>> best = optimize.maximize(x)
    >>> optimize.check(), best.value()
    (sat, 6)
    """

    _on_model: Callable[[ModelRef], object] | None = None

    def maximize(self, arg: object) -> OptimizeObjective:
        """Adds an objective to the innermost scope."""
        return self._pursue(arg, maximize=True)

    def minimize(self, arg: object) -> OptimizeObjective:
        """Adds an objective to the innermost scope."""
        return self._pursue(arg, maximize=False)

    def _pursue(self, term: object, maximize: bool) -> OptimizeObjective:
        objective = Objective(term if isinstance(term, ArithRef) else IntVal(0) + term, maximize)
        self._session.steps.append(objective)
        return OptimizeObjective(self, objective)

    def add_soft(self, arg: object, weight: object = "1", id: object = None) -> Any:
        """Adds a formula that may be false at the cost of its weight, or each of a collection.

        The formulas with one `id` are one objective: their least total cost.
        """
        if isinstance(arg, Iterable) and not isinstance(arg, str):
            return [self.add_soft(formula, weight, id) for formula in arg]
        soft = Soft(cast(arg, Sort.BOOL), RealVal(weight).as_fraction(), "" if id is None else str(id))
        self._session.steps.append(soft)
        return OptimizeObjective(self, soft.group)

    def set_on_model(self, on_model: Callable[[ModelRef], object]) -> None:
        """Has each later check call a function with its best model."""
        self._on_model = on_model

    def check(self, *assumptions: object) -> CheckSatResult:
        """Decides the assertions, and optimises.

        With the priority `pareto`, each further check gives another point of the front. With `box`, it gives the model
        of the next objective. After the last, one check answers `unsat`.
        """
        formulas, session = formulas_of(assumptions), self._session
        has_boxes = (GLOBAL | self._params)["priority"] == "box" and len(session.goals) > 1 and self._answer == sat
        is_same = session.is_followed() and list(map(hash, formulas)) == list(map(hash, self._assumptions))
        if has_boxes and is_same:
            self._model, self._model_index = None, self._model_index + 1
            self._answer = sat if self._model_index < len(session.goals) else unsat
        else:
            super().check(formulas)
        if self._on_model is not None and self._answer != unsat:
            try:
                model = self.model()
            except Z3Exception:
                return self._answer
            self._on_model(model)
        return self._answer

    def lower(self, obj: OptimizeObjective) -> Any:
        return obj.lower()

    def upper(self, obj: OptimizeObjective) -> Any:
        return obj.upper()

    def lower_values(self, obj: OptimizeObjective) -> AstVector:
        return obj.lower_values()

    def upper_values(self, obj: OptimizeObjective) -> AstVector:
        return obj.upper_values()

    def objectives(self) -> AstVector:
        """Each objective as a term to minimise."""
        summands: dict[Goal, list[ArithRef]] = {}
        for step in self._session.steps:
            if isinstance(step, Objective):
                summands[step] = [-step.term if step.maximize else step.term]
            elif isinstance(step, Soft):
                summands.setdefault(step.group, []).append(If(step.formula, 0, step.weight))
        return AstVector(terms[0] if len(terms) == 1 else Sum(terms) for terms in summands.values())

    def _obey(self, command: _parse.Command) -> None:
        name, term, group, weight = command
        if name == "assert-soft":
            self.add_soft(term, weight, group)
        elif name in ("maximize", "minimize"):
            self._pursue(term, name == "maximize")
        else:
            super()._obey(command)

    def sexpr(self) -> str:
        """The problem as an SMT-LIB script."""
        commands = []
        for step in self._session.steps:
            if isinstance(step, Objective):
                commands.append(f"({'maximize' if step.maximize else 'minimize'} {step.term.sexpr()})")
            elif isinstance(step, Soft):
                group = f" :id {quoted(step.group)}" if step.group else ""
                commands.append(f"(assert-soft {step.formula.sexpr()} :weight {_number(step.weight).sexpr()}{group})")
        return self._script(self.objectives(), [*commands, self._check_command()])

    to_smt2 = __repr__ = sexpr
