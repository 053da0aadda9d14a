"""A system of Horn rows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from . import _native
from ._errors import Error, NotHorn
from ._evidence import BoundStep, Conflict, lift_entries
from ._linear import Row, Var
from ._variables import Model, Owner, Vars

End = Literal["greatest", "least"]


class Extreme(NamedTuple):
    """One end of a variable's range. `value` is infinite if there is none, and a strict bound is not `attained`."""

    value: Fraction | float
    attained: bool


class System(Owner):
    """Horn rows that can be added and retracted. A row is Horn if `sum <= bound` has at most one positive coefficient.

    With `dual`, it may have at most one negative coefficient instead, as `x >= y + z` has. Each row gets a number: they
    count from 0, and none is used twice.

    >>> system = System()
    >>> x, y = system.real_var("x"), system.real_var("y")
    >>> system.add_all([x <= 2 * y + 1, x >= 8])
    range(0, 2)
    >>> cap = system.add(y <= 0.5, "cap")
    >>> system.check(), sorted(system.conflict().sources)
    (False, [0, 1, 2])
    >>> system.retract(cap)
    >>> system.check(), system.least(y).value
    (True, Fraction(7, 2))
    """

    def __init__(self, *, dual: bool = False) -> None:
        self._native = _native.System(dual)
        super().__init__(self._native.declare)
        self._dual = dual
        # In ascending order of the numbers.
        self._labels: dict[int, str] = {}
        # The number of the first row of each scope.
        self._firsts: list[int] = []

    def add(self, row: Row, label: str | None = None) -> int:
        """Adds a row, and returns its number. A conflict shows the label."""
        number = self.add_all([row]).start
        if label is not None:
            self._labels[number] = str(label)
        return number

    def add_all(self, rows: Iterable[Row]) -> range:
        """Adds all rows or, if one is refused, none. Returns their numbers."""
        lowered = [self._lower(row) for row in rows]
        try:
            first = self._native.add(lowered)
        except NotHorn as error:
            raise self._not_horn(error, str(self._lift(lowered[error.args[2]]))) from None
        return range(first, first + len(lowered))

    def add_matrix(
        self, matrix: object, bounds: object, variables: Sequence[Var] | None = None, *, strict: bool = False
    ) -> range:
        """Adds all the rows of `matrix @ variables <= bounds`, or none, and returns their numbers.

        The matrix is SciPy's and sparse, or anything that NumPy makes an array of. There is a bound for each row, or
        one for all. The variables are all of the system, unless they are given.
        """
        from ._matrix import compress

        compressed, (height, width) = compress(matrix, bounds, strict)
        count = self._count if variables is None else len(variables)
        if width != count:
            raise ValueError(f"the matrix has {width} columns, for {count} variables")
        columns: Sequence[int] = range(count)
        if isinstance(variables, Vars) and variables:
            columns = range(self._index(variables[0]), self._index(variables[-1]) + 1)
        elif variables is not None:
            columns = [self._index(var) for var in variables]
        try:
            first = self._native.add_matrix(compressed, None if columns == range(self._count) else columns)
        except NotHorn as error:
            raise self._not_horn(error, f"row {error.args[2]} of the matrix") from None
        return range(first, first + height)

    def _not_horn(self, error: NotHorn, row: str) -> NotHorn:
        both = f"both {self._var(error.args[0])} and {self._var(error.args[1])}"
        kind, direction = ("dual Horn", "below") if self._dual else ("Horn", "above")
        return NotHorn(f"{row} is not {kind}: it bounds {both} from {direction}")

    def row(self, number: int) -> Row:
        """The row with a number."""
        return self._lift(self._native.row(number))

    def retract(self, number: int) -> None:
        """Takes a row out. If it is older than the innermost scope, `pop` brings it back."""
        self._native.retract(number)
        if not self._firsts or number >= self._firsts[-1]:
            self._labels.pop(number, None)

    def push(self) -> None:
        """Opens a scope. Variables outlast it."""
        self._firsts.append(self._native.push())

    def pop(self) -> None:
        """Returns to the rows of the matching `push`."""
        self._native.pop()
        first = self._firsts.pop()
        while self._labels and next(reversed(self._labels)) >= first:
            self._labels.popitem()

    def check(self, timeout: float | None = None) -> bool:
        """Whether the rows have a solution. Raises `Undecided` after `timeout` seconds, or at a limit."""
        return self._native.check(timeout)

    def interrupt(self) -> None:
        """Stops the check that another thread is running."""
        self._native.interrupt()

    def conflict(self) -> Conflict:
        """Why the last check found no solution."""
        found = self._native.conflict()
        if found is None:
            raise Error("there is no conflict: the last check did not find one, or rows were taken out since")
        rows = {number: self.row(number) for number in found[0]} if found[1] is None else {}
        return Conflict(self, found, lambda number: self._labels.get(number, f"row {number}"), rows)

    def model(self) -> Model:
        """A solution. Each variable that has a greatest value takes it, or in a dual system its least."""
        values = self._native.model()
        if values is None:
            raise Error("there is no model: the last check did not find one, or the rows have changed since")
        return Model(self, values)

    def greatest(self, var: Var) -> Extreme:
        """How large a variable can be, after a check that found a solution."""
        return self._extreme(var, is_greatest=True)

    def least(self, var: Var) -> Extreme:
        """How small a variable can be. Unless the system is dual, all rows have to be both Horn and dual Horn."""
        return self._extreme(var, is_greatest=False)

    def _extreme(self, var: Var, is_greatest: bool) -> Extreme:
        found = self._native.extreme(self._index(var), is_greatest)
        if found is None:
            other = "" if is_greatest != self._dual else ", and rows that are all both Horn and dual Horn"
            raise Error(f"this end of {var} is not known: it takes a check that found a solution{other}")
        value, attained = found
        return Extreme((math.inf if is_greatest else -math.inf) if value is None else Fraction(value), attained)

    def _is_greatest(self, var: Var, end: End | None) -> bool:
        """Which end is meant. It is an error if that is not known."""
        if end not in (None, "greatest", "least"):
            raise ValueError(f"the end is 'greatest' or 'least', not {end!r}")
        is_greatest = not self._dual if end is None else end == "greatest"
        self._extreme(var, is_greatest)
        return is_greatest

    def reason(self, var: Var, end: End | None = None) -> int | None:
        """The number of the row that gives a variable its greatest value, or in a dual system its least, if it has one.

        The reasons of all variables are a tree of shortest paths, or an optimal policy.
        """
        return self._native.reason(self._index(var), self._is_greatest(var, end))

    def certify(self, var: Var, end: End | None = None) -> list[BoundStep] | None:
        """The proof of that value, if there is one. It has one step, unless Int variables were rounded."""
        steps = self._native.certify(self._index(var), self._is_greatest(var, end))
        if steps is None:
            return None
        return [
            BoundStep(lift_entries(self, entries), [(at, Fraction(by)) for at, by in earlier], rounded, self._lift(row))
            for entries, earlier, rounded, row in steps
        ]
