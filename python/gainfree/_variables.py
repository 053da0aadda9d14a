"""The variables of a system or a theory, and their values in a model.

The native side knows a variable by its index. A `Var` object is made only when somebody asks for it, so a matrix with a
million columns costs none.
"""

from __future__ import annotations

import operator
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import overload

from . import _native
from ._errors import Error
from ._linear import Exact, Expr, Row, Var

NativeRow = tuple[list[tuple[int, Exact]], Exact, bool]

MOST_VARIABLES = 1 << 28


class Vars(Sequence[Var]):
    """Variables that were made at once. They are named `name[0]`, `name[1]` and so on."""

    def __init__(self, indices: range, name: str, is_int: bool, scope: object, serial: int) -> None:
        self._indices = indices
        self._name = name
        self._is_int = is_int
        self._scope = scope
        self._serial = serial
        self._made: dict[int, Var] = {}

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, place: int) -> Var: ...
    @overload
    def __getitem__(self, place: slice) -> list[Var]: ...
    def __getitem__(self, place: int | slice) -> Var | list[Var]:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        index = self._indices[place]
        if index not in self._made:
            name = f"{self._name}[{index - self._indices.start}]"
            self._made[index] = Var(index, name, self._is_int, self._scope, self._serial)
        return self._made[index]

    def __repr__(self) -> str:
        return f"{self._name}[0:{len(self)}]"


class Owner:
    """What `System` and `Theory` have in common: they make variables, and refuse those of another."""

    def __init__(self, declare: Callable[[int, bool], None]) -> None:
        self._declare = declare
        self._count = 0
        # Each declaration, and the index of its first variable.
        self._blocks: list[Var | Vars] = []
        self._starts: list[int] = []
        # For each open scope, the token that its variables carry and the number of those before it.
        self._scopes: dict[object, int] = {object(): 0}
        # Counts the declarations, also those that are forgotten.
        self._serial = 0

    def int_var(self, name: str | None = None) -> Var:
        """A new Int variable. The name serves for printing."""
        return self._one(name, is_int=True)

    def real_var(self, name: str | None = None) -> Var:
        """A new Real variable. The name serves for printing."""
        return self._one(name, is_int=False)

    def int_vars(self, count: int, name: str = "x") -> Vars:
        """Many new Int variables."""
        return self._many(count, name, is_int=True)

    def real_vars(self, count: int, name: str = "x") -> Vars:
        """Many new Real variables."""
        return self._many(count, name, is_int=False)

    def _one(self, name: str | None, is_int: bool) -> Var:
        name = f"x{self._count}" if name is None else str(name)
        var = Var(self._count, name, is_int, next(reversed(self._scopes)), self._serial)
        self._enter(var, 1, is_int)
        return var

    def _many(self, count: int, name: str, is_int: bool) -> Vars:
        if not 0 <= operator.index(count) <= MOST_VARIABLES - self._count:
            raise ValueError(f"cannot make {count} variables: there may be {MOST_VARIABLES} in all (limit)")
        indices = range(self._count, self._count + count)
        block = Vars(indices, str(name), is_int, next(reversed(self._scopes)), self._serial)
        self._enter(block, len(block), is_int)
        return block

    def _enter(self, block: Var | Vars, count: int, is_int: bool) -> None:
        self._declare(count, is_int)
        self._blocks.append(block)
        self._starts.append(self._count)
        self._count += count
        self._serial += 1

    def _open_scope(self) -> None:
        self._scopes[object()] = self._count

    def _close_scope(self) -> None:
        """Forgets the variables of the innermost scope."""
        _, self._count = self._scopes.popitem()
        kept = bisect_left(self._starts, self._count)
        del self._blocks[kept:], self._starts[kept:]

    def _var(self, index: int) -> Var:
        place = bisect_right(self._starts, index) - 1
        block = self._blocks[place]
        return block if isinstance(block, Var) else block[index - self._starts[place]]

    def _index(self, var: Var) -> int:
        if not isinstance(var, Var):
            raise TypeError(f"expected a variable, not {type(var).__name__}")
        if var._scope not in self._scopes:
            raise Error(f"{var} is not a variable of this {type(self).__name__.lower()}")
        return var.index

    def _lower(self, row: Row) -> NativeRow:
        if not isinstance(row, Row):
            hint = ": write an equation as two rows, with <= and >=" if isinstance(row, bool) else ""
            raise TypeError(f"expected a row, not {type(row).__name__}{hint}")
        return [(self._index(var), factor) for var, factor in row._expr._items()], -row._expr._constant, row.strict

    def _lift(self, row: NativeRow) -> Row:
        terms, bound, strict = row
        return Row(Expr({self._var(index): factor for index, factor in terms}, -bound), strict)


class Model:
    """A value for each variable. It stays as it is, whatever the solver does next."""

    def __init__(self, owner: Owner, values: _native.Values) -> None:
        self._values = values
        self._scopes = set(owner._scopes)
        self._serial = owner._serial

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, expr: Expr) -> Fraction:
        """The value of a variable or an expression."""
        if not isinstance(expr, Expr):
            raise TypeError(f"expected a variable or an expression, not {type(expr).__name__}")
        value = expr._constant
        for var, factor in expr._items():
            if var._scope not in self._scopes or var._serial >= self._serial:
                raise Error(f"{var} is not a variable of this model")
            value += factor * self._values.get(var.index)
        return Fraction(value)

    def satisfies(self, row: Row) -> bool:
        """Whether a row holds."""
        return self[row._expr] < 0 if row.strict else self[row._expr] <= 0

    def values(self, variables: Iterable[Var] | None = None) -> list[Fraction]:
        """The values of these variables, or of all in the order in which they were made."""
        if variables is None:
            return [Fraction(self._values.get(index)) for index in range(len(self))]
        return [self[var] for var in variables]

    def floats(self) -> array[float]:
        """The nearest float to each value. `numpy.asarray` takes it without a copy."""
        return array("d", self._values.floats())

    def __repr__(self) -> str:
        return f"<Model of {len(self)} variables>"
