"""Linear arithmetic for a SAT solver."""

from __future__ import annotations

from collections.abc import Iterable

from . import _native
from ._evidence import Conflict
from ._linear import Row
from ._variables import Model, Owner


class Theory(Owner):
    """The host says which literals imply which rows, and mirrors its assignment. The theory answers with conflict
    clauses, implied literals and a model. Literals are DIMACS numbers, and the rows need not be Horn.

    >>> theory = Theory()
    >>> x = theory.int_var("x")
    >>> theory.register(1, x <= 3)
    >>> theory.register(2, x >= 8)
    >>> theory.assign(1)
    >>> theory.check(), theory.propagations(), theory.explain(-2)
    (None, [-2], [-2, -1])
    """

    def __init__(self) -> None:
        self._native = _native.Theory()
        super().__init__(self._native.declare)

    def register(self, literal: int, row: Row) -> None:
        """Registers that a literal implies a row. This may be done at any level, and outlasts backtracking."""
        self._native.register(literal, self._lower(row), False)

    def register_both(self, literal: int, row: Row) -> None:
        """Registers that a literal implies a row, and that its negation implies the opposite."""
        self._native.register(literal, self._lower(row), True)

    def assign(self, literal: int) -> None:
        """Makes a literal true at the current level. It need not be registered."""
        self._native.assign(literal)

    @property
    def level(self) -> int:
        """The current decision level."""
        return self._native.level()

    def open_level(self) -> None:
        """Opens the next decision level."""
        self._native.open_level()

    def backtrack(self, level: int) -> None:
        """Takes back the assignments and propagations of all levels above this one."""
        self._native.backtrack(level)

    def push(self) -> None:
        """Opens a scope, with a decision level of its own below which the host cannot backtrack."""
        self._native.push()
        self._open_scope()

    def pop(self) -> None:
        """Returns to the level before the matching `push`, and forgets the variables and registrations made since."""
        self._native.pop(next(reversed(self._scopes.values())))
        self._close_scope()

    def check(self, timeout: float | None = None) -> list[int] | None:
        """Checks the assigned literals over the reals. Returns a valid clause whose literals are all false, or `None`.

        Raises `Undecided` after `timeout` seconds, or at a limit.
        """
        return self._native.check(False, timeout)

    def final_check(self, timeout: float | None = None) -> list[int] | None:
        """The same, but complete: after `None` there is a model that is whole on Int variables."""
        return self._native.check(True, timeout)

    def interrupt(self) -> None:
        """Stops the check that another thread is running."""
        self._native.interrupt()

    def propagations(self) -> list[int]:
        """The unassigned literals that the checked ones imply, each once. The host may assign or ignore them."""
        return self._native.propagations()

    def explain(self, literal: int) -> list[int]:
        """The clause that implied a propagated literal, which comes first."""
        return self._native.explain(literal)

    def suggest_phase(self, literal: int) -> bool | None:
        """The value for a literal under which the arithmetic values need not change, if that is just one."""
        return self._native.suggest_phase(literal)

    def model(self) -> Model:
        """Values for all variables, after a check without a conflict."""
        return Model(self, self._native.model())

    def certify(self, clause: Iterable[int]) -> Conflict:
        """The rows behind a conflict clause or an explanation, with their multipliers."""
        return Conflict(self, self._native.certify(list(clause)), lambda literal: f"literal {literal}", {})

    def minimize(self, clause: Iterable[int]) -> list[int]:
        """A conflict clause or an explanation without the literals that it does not need."""
        return self._native.minimize(list(clause))
