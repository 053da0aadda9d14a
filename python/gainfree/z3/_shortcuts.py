"""Functions that print, or that make a solver of their own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn

from .._errors import Unsupported, Z3Exception
from ._build import And, Not
from ._print import Group
from ._results import sat, unsat
from ._session import Part
from ._settings import Context
from ._solver import Solver, formulas_of
from ._terms import BoolRef

__all__ = [
    "AndThen", "OrElse", "ParAndThen", "ParOr", "ParThen", "Repeat", "Tactic", "Then", "TryFor", "With", "WithParams",
    "interpolants", "pp", "print_matrix", "prove", "solve", "solve_using",
]  # fmt: skip


def pp(a: object) -> None:
    """Prints a term or anything else. A list that is too wide has a line for each member."""
    print(Group("[", [str(member) for member in a], "]") if isinstance(a, (list, tuple)) else a)


print_matrix = pp


def solve_using(s: Solver, *formulas: object, show: bool = False, **params: object) -> None:
    """Adds formulas to a solver, and prints a model or that there is none."""
    s.set(**params)
    s.add(*formulas)
    if show:
        print(s)
    answer = s.check()
    print(s.model() if answer == sat else "no solution" if answer == unsat else "failed to solve")


def solve(*formulas: object, show: bool = False, **params: object) -> None:
    """Prints a model of formulas, or that there is none."""
    solve_using(Solver(), *formulas, show=show, **params)


def prove(claim: object, show: bool = False, **params: object) -> None:
    """Prints that a formula always holds, or a counterexample."""
    solver = Solver()
    solver.set(**params)
    solver.add(Not(claim))
    if show:
        print(solver)
    answer = solver.check()
    print(f"counterexample\n{solver.model()}" if answer == sat else "proved" if answer == unsat else "failed to prove")


def interpolants(*parts: object, parents: Sequence[int] | None = None, **params: object) -> list[BoolRef]:
    """Craig interpolants of contradictory parts, each of which is a formula or a collection of them.

    There is one for each part but the last. It follows from that part and the interpolant before it, contradicts the
    later parts, and has only symbols that occur both up to that part and after it. With `parents`, which has for each
    part but the last the index of a later one, the parts form a tree.

    >>> from gainfree.z3 import Ints
    >>> x, y, z = Ints("x y z")
    >>> interpolants([x <= y, y <= z], z < x)
    [x + -1*z <= 0]
    """
    if not parts:
        raise Z3Exception("expected at least one part")
    solver = Solver()
    solver.set(**params)
    solver._session.steps += [Part(And(formulas_of([part]))) for part in parts]
    answer = solver.check()
    if answer != unsat:
        raise Z3Exception("the parts have a model" if answer == sat else f"gave up: {solver.reason_unknown()}")
    labels = [str(place) for place in range(len(parts))]
    return solver._refuted().interpolants(labels, range(1, len(parts)) if parents is None else parents)


class Tactic:
    """Only a way to get a solver: the solver chooses its methods by itself."""

    def __init__(self, *args: object, ctx: Context | None = None, **params: object) -> None:
        self.ctx = ctx

    def solver(self, logFile: object = None) -> Solver:
        return Solver(ctx=self.ctx)

    def apply(self, *args: object, **params: object) -> NoReturn:
        raise Unsupported("applying a tactic to a goal")

    __call__ = apply


AndThen = OrElse = ParAndThen = ParOr = ParThen = Repeat = Then = With = WithParams = Tactic


def TryFor(t: Tactic, ms: int, ctx: Context | None = None) -> Tactic:
    """A tactic whose solver has a timeout."""
    return Tactic(ctx=Context(timeout=ms))
