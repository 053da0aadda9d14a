"""`Solver`, and all that `Optimize` has in common with it."""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from .. import _native
from .._errors import Unsupported, Z3Exception
from .._native import Kind, Sort, cast
from . import _parse, _smtlib
from ._build import And, Implies, Not
from ._declare import Bool
from ._model import ModelRef
from ._results import CheckSatResult, FarkasEntry, Proof, Statistics, sat, unknown, unsat
from ._session import Session, Tracked, hard_formula
from ._settings import GLOBAL, Context, ParamDescrsRef, main_ctx, read_params
from ._terms import AstVector, BoolRef, ExprRef

__all__ = ["SimpleSolver", "Solver", "SolverFor"]

_Self = TypeVar("_Self", bound="BaseSolver")


def formulas_of(items: Iterable[object]) -> list[BoolRef]:
    """The formulas in some formulas, truth values and collections of them."""
    formulas: list[BoolRef] = []
    for item in items:
        if isinstance(item, BoolRef):
            formulas.append(item)
        elif isinstance(item, Iterable) and not isinstance(item, str):
            formulas += formulas_of(item)
        else:
            formulas.append(cast(item, Sort.BOOL))
    return formulas


class BaseSolver:
    """A stack of assertions. One thread at a time may use it, and any may `interrupt` it."""

    def __init__(self, solver: object = None, ctx: Context | None = None, logFile: object = None) -> None:
        self.ctx = ctx or (solver if isinstance(solver, Context) else main_ctx())
        self._params: dict[str, Any] = dict(self.ctx._params)
        self.reset()

    def reset(self) -> None:
        """Removes all assertions and scopes."""
        self._session = Session()
        self._reader: _native.Reader | None = None
        # Of the last check.
        self._assumptions: list[BoolRef] = []
        self._answer = unknown
        self._reason = "unknown"
        self._seconds = 0.0
        self._model: ModelRef | None = None
        self._model_index = 0

    def set(self, *pairs: object, **named: object) -> None:
        """Sets parameters, such as `timeout` in milliseconds. `help` lists those that have an effect."""
        self._params.update(read_params(pairs, named))

    def param_descrs(self) -> ParamDescrsRef:
        return ParamDescrsRef()

    def help(self) -> None:
        print(self.param_descrs())

    def add(self, *formulas: object) -> None:
        """Asserts formulas, and collections of them."""
        if len(formulas) == 1 and isinstance(formulas[0], BoolRef):
            self._session.steps.append(formulas[0])
        else:
            self._session.steps += formulas_of(formulas)

    append = insert = assert_exprs = add

    def __iadd__(self: _Self, formula: object) -> _Self:
        self.add(formula)
        return self

    def assert_and_track(self, a: object, p: BoolRef | str) -> None:
        """Asserts a formula, for which the Bool constant `p` stands in an unsat core."""
        tracker = Bool(p) if isinstance(p, str) else p
        if not isinstance(tracker, BoolRef) or tracker._kind != Kind.SYMBOL:
            raise Z3Exception("a formula is tracked by a Bool constant, or by the name of one")
        self._session.steps.append(Tracked(cast(a, Sort.BOOL), tracker))

    def set_initial_value(self, var: object, value: object) -> None:
        """A hint that the search does not use."""

    def push(self) -> None:
        """Opens a scope."""
        self._session.push()

    def pop(self, num: int = 1) -> None:
        """Removes all that was added in the innermost scopes."""
        self._session.pop(num)

    def num_scopes(self) -> int:
        return len(self._session.scopes)

    def __enter__(self: _Self) -> _Self:
        self.push()
        return self

    def __exit__(self, *exception: object) -> None:
        self.pop()

    def assertions(self) -> AstVector:
        """The formulas in scope. A tracked one is implied by its tracker."""
        hard = (step for step in self._session.steps if isinstance(step, (BoolRef, Tracked)))
        return AstVector(Implies(step.tracker, step.formula) if isinstance(step, Tracked) else step for step in hard)

    def check(self, *assumptions: object) -> CheckSatResult:
        """Decides the assertions, with further formulas that hold for this check alone.

        Other threads run meanwhile, and Ctrl-C raises `KeyboardInterrupt`. A nonlinear term raises `Unsupported`.
        """
        self._assumptions = formulas_of(assumptions)
        self._answer, self._reason, self._model, self._model_index = unknown, "canceled", None, 0
        start = time.perf_counter()
        reply = self._session.check(self._assumptions, GLOBAL | self._params, self.ctx)
        self._seconds = time.perf_counter() - start
        self._answer = {"sat": sat, "unsat": unsat}.get(reply, unknown)
        self._reason = reply if self._answer == unknown else "unknown"
        return self._answer

    def interrupt(self) -> None:
        """Stops the check that another thread is running, which answers `unknown`."""
        solver = self._session.solver
        if solver is not None:
            solver.interrupt()

    def reason_unknown(self) -> str:
        """Why the last check answered `unknown`, such as `timeout` or `canceled`."""
        return self._reason

    def model(self) -> ModelRef:
        """The model of the last check. If that was stopped while it optimised, this is the best so far."""
        solver = self._session.solver
        if solver is None or self._answer == unsat:
            raise Z3Exception("model is not available")
        if self._model is None:
            self._model = ModelRef(solver.model(self._model_index))
        return self._model

    def _refuted(self) -> _native.Solver:
        if self._session.solver is None or self._answer != unsat:
            raise Z3Exception("there is no refutation: the last check was not unsat")
        return self._session.solver

    def unsat_core(self) -> AstVector:
        """Trackers and assumptions that contradict the other assertions, and of which none can be left out.

        There is a warning if time ran out before that was certain. `set("core.minimize", False)` spares the work.
        """
        if self._answer != unsat:
            return AstVector()
        labels, places, doubt = self._refuted().core(self._session.has_labels)
        if doubt is not None:
            warnings.warn(f"the core may not be minimal: {doubt}", RuntimeWarning, stacklevel=2)
        trackers = [self._session.tracked(label).tracker for label in labels]
        return AstVector(dict.fromkeys(trackers + [self._assumptions[place] for place in places]))

    def farkas(self) -> list[FarkasEntry]:
        """A minimal set of inequalities that add up to a contradiction if each is multiplied.

        It is an error if the last check took Boolean reasoning or rounding to find one.
        """
        entries = []
        for multiplier, inequality, source, label in self._refuted().farkas():
            source, tracker = (source, None) if label is None else self._session.tracked(label)
            entries.append(FarkasEntry(Fraction(multiplier), inequality, source, tracker))
        return entries

    def proof(self) -> Proof:
        """A proof that the last check was rightly `unsat`."""
        solver = self._refuted()
        hard = [hard_formula(step) for step in self._session.given if isinstance(step, (BoolRef, Tracked))]
        formulas = hard + self._assumptions
        alethe, texts = solver.proof(formulas)
        commands = [*_smtlib.declarations(formulas), *(f"(assert {text})" for text in texts), "(check-sat)"]
        return Proof("".join(f"{command}\n" for command in commands), alethe)

    def statistics(self) -> Statistics:
        """The counts of the work so far, and the seconds of the last check as `time`."""
        counts = [] if self._session.solver is None else self._session.solver.statistics()
        return Statistics({name.replace("-", " "): count for name, count in counts} | {"time": self._seconds})

    def from_string(self, s: str | bytes) -> None:
        """Adds the assertions of an SMT-LIB script. A named one is tracked, and declarations last for later scripts."""
        self._reader = self._reader or _native.Reader()
        for command in _parse.read(self._reader, s):
            self._obey(command)

    def from_file(self, filename: str | os.PathLike[str]) -> None:
        """The same for a file."""
        self.from_string(_parse.file_contents(filename))

    def _obey(self, command: _parse.Command) -> None:
        name, formula, label, count = command
        if name == "assert" and label is not None:
            self.assert_and_track(formula, label)
        elif name == "assert":
            self.add(formula)
        elif name == "push":
            for _ in range(count):
                self.push()
        elif name == "pop":
            self.pop(count)
        elif name == "reset":
            self._session = Session()

    def _script(self, terms: Iterable[_native.Term] = (), commands: Iterable[str] = ()) -> str:
        """The assertions, and then further commands over further terms."""
        formulas = self.assertions()
        assertions = [f"(assert {formula.sexpr()})" for formula in formulas]
        return "".join(f"{line}\n" for line in [*_smtlib.declarations([*formulas, *terms]), *assertions, *commands])

    def _check_command(self) -> str:
        trackers = " ".join(step.tracker.sexpr() for step in self._session.steps if isinstance(step, Tracked))
        return f"(check-sat-assuming ({trackers}))" if trackers else "(check-sat)"

    def translate(self: _Self, target: Context) -> _Self:
        """A new solver with the same assertions, scopes and parameters."""
        copy = type(self)(ctx=target)
        copy._params = dict(self._params)
        copy._session.steps, copy._session.scopes = list(self._session.steps), list(self._session.scopes)
        return copy

    def __copy__(self: _Self) -> _Self:
        return self.translate(self.ctx)

    def __deepcopy__(self: _Self, memo: object = None) -> _Self:
        return self.translate(self.ctx)


class Solver(BaseSolver):
    """An incremental solver.

    >>> from gainfree.z3 import Int
    >>> solver, x = Solver(), Int("x")
    >>> solver.assert_and_track(x > 5, "large")
    >>> solver.check(x < 3), solver.unsat_core()
    (unsat, [large, x < 3])
    """

    def sexpr(self) -> str:
        """The declarations and assertions in SMT-LIB syntax."""
        return self._script()

    def to_smt2(self) -> str:
        """The same with a check, which assumes the trackers."""
        return self._script(commands=[self._check_command()])

    def consequences(
        self, assumptions: Iterable[object], variables: Iterable[ExprRef]
    ) -> tuple[CheckSatResult, list[BoolRef]]:
        """The answer under assumptions and, for each term that they leave one value, which of them imply that value."""
        given, found = formulas_of(assumptions), list[BoolRef]()
        answer = self.check(given)
        if answer != sat:
            return answer, found
        model = self.model()
        for term in variables:
            value = model.eval(term, model_completion=True)
            equation: BoolRef = _native.apply(Kind.EQ, (term, value))
            claim = (term if value else Not(term)) if isinstance(term, BoolRef) else equation
            with self:
                self.add(Not(claim))
                answer = self.check(given)
            if answer == unknown:
                return answer, found
            if answer == unsat:
                core = self.unsat_core()
                found.append(Implies(And(core) if len(core) > 1 else core[0] if core else True, claim))
        return self.check(given), found

    def _refuse(self, *args: object, **named: object) -> NoReturn:
        raise Unsupported("access to the state of the search")

    cube = dimacs = non_units = trail = trail_levels = units = _refuse

    def __repr__(self) -> str:
        return repr(self.assertions())


def SimpleSolver(ctx: Context | None = None, logFile: object = None) -> Solver:
    """A `Solver`."""
    return Solver(ctx=ctx)


def SolverFor(logic: str, ctx: Context | None = None, logFile: object = None) -> Solver:
    """A `Solver`, which finds the logic by itself."""
    return Solver(ctx=ctx)
