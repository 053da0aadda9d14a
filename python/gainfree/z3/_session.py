"""The stack of assertions behind a `Solver` or an `Optimize`, and the native solver that follows it.

The native solver learns of changes only at the next check. So the model and the core of a check can still be asked for
after an `add` or a `pop`, as z3py's can, and a solver that is never checked costs nothing. The stack alone is the
truth: the native solver is thrown away and made anew if following fails, or if it is full of terms that were popped.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Union

from .. import _native
from .._errors import Unsupported, Z3Exception
from ._settings import NO_TIMEOUT, Context
from ._terms import ArithRef, BoolRef

# A new solver loses what the old one has learned. It is made when the popped terms outnumber those in scope by this
# factor, and are at least this many.
WASTE_FACTOR = 4
LEAST_WASTE = 50_000


class Tracked(NamedTuple):
    formula: BoolRef
    tracker: BoolRef


class Part(NamedTuple):
    """A formula with a label and no tracker, for interpolation."""

    formula: BoolRef


class Soft(NamedTuple):
    formula: BoolRef
    weight: Fraction
    group: str


class Objective:
    """It is compared by identity, since one term may be an objective twice."""

    def __init__(self, term: ArithRef, maximize: bool) -> None:
        self.term, self.maximize = term, maximize


class Push:
    pass


Step = Union[BoolRef, Tracked, Part, Soft, Objective, Push]
# An objective, or the name of a group of soft assertions.
Goal = Union[Objective, str]


def hard_formula(step: BoolRef | Tracked) -> BoolRef:
    """What the native solver asserts. A tracked formula has its place as its label, which costs a search nothing."""
    return step.tracker & step.formula if isinstance(step, Tracked) else step


class Session:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        # The place of each `Push`.
        self.scopes: list[int] = []
        self._forget_solver()

    def _forget_solver(self) -> None:
        self.solver: _native.Solver | None = None
        # The steps that the native solver has. The first `_shared` of them are still on the stack.
        self.given: list[Step] = []
        self._shared = 0
        # The goals among those, in order, each with the place of its first step.
        self.goals: dict[Goal, int] = {}
        self.has_labels = False

    def push(self) -> None:
        self.scopes.append(len(self.steps))
        self.steps.append(Push())

    def pop(self, count: int) -> None:
        if not 0 <= count <= len(self.scopes):
            raise Z3Exception(f"cannot pop {count} of {len(self.scopes)} scopes")
        if count:
            del self.steps[self.scopes[-count] :], self.scopes[-count:]
            self._shared = min(self._shared, len(self.steps))

    def is_followed(self) -> bool:
        """Whether nothing has changed since the last check."""
        return self._shared == len(self.given) == len(self.steps)

    def check(self, assumptions: Sequence[BoolRef], params: Mapping[str, Any], ctx: Context) -> str:
        """`sat`, `unsat`, or the reason why the answer is unknown."""
        if self.solver is not None:
            in_scope, waste = self.solver.load()
            # The points of a Pareto front that were given would come again.
            is_on_front = params["priority"] == "pareto" and self.is_followed()
            if waste > max(LEAST_WASTE, WASTE_FACTOR * in_scope) and not is_on_front:
                self._forget_solver()
        solver = self.solver = self.solver or _native.Solver(params["random_seed"] % 2**64, params["proof"])
        ctx._running.add(solver)
        try:
            self._follow(solver)
            timeout = params["timeout"] / 1000 if 0 < params["timeout"] < NO_TIMEOUT else None
            solver.configure(timeout, params["core.minimize"], params["priority"] if len(self.goals) > 1 else "lex")
            return solver.check(assumptions)
        except Unsupported:
            # It would still show the model of an earlier check.
            self._forget_solver()
            raise
        finally:
            ctx._running.discard(solver)

    def _follow(self, solver: _native.Solver) -> None:
        try:
            for step in self.given[self._shared :]:
                if isinstance(step, Push):
                    solver.pop()
            while self.goals and next(reversed(self.goals.values())) >= self._shared:
                self.goals.popitem()
            new = self.steps[self._shared :]
            self._give(solver, new, self._shared)
            self.given[self._shared :] = new
            self._shared = len(self.given)
        except BaseException:
            self._forget_solver()
            raise

    def _give(self, solver: _native.Solver, steps: list[Step], first: int) -> None:
        formulas: list[BoolRef] = []
        for place, step in enumerate(steps, first):
            if isinstance(step, BoolRef):
                formulas.append(step)
                continue
            solver.add(formulas)
            formulas.clear()
            if isinstance(step, Push):
                solver.push()
            elif isinstance(step, Tracked):
                solver.add([hard_formula(step)], str(place))
                self.has_labels = True
            elif isinstance(step, Part):
                solver.add([step.formula], str(place))
            elif isinstance(step, Soft):
                solver.add_soft(*step)
                self.goals.setdefault(step.group, place)
            else:
                solver.add_objective(step.term, step.maximize)
                self.goals[step] = place
        solver.add(formulas)

    def tracked(self, label: str) -> Tracked:
        step = self.given[int(label)]
        assert isinstance(step, Tracked)
        return step
