"""Linear expressions and rows, written with operators."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Union

from ._native import exact

Exact = Union[int, Fraction]
Number = Union[int, float, Fraction, Decimal]
Operand = Union["Expr", Number]


def _sum_text(terms: Iterable[tuple[Var, Exact]], constant: Exact = 0) -> str:
    parts = [(factor, var.name if abs(factor) == 1 else f"{abs(factor)}*{var.name}") for var, factor in terms]
    if constant or not parts:
        parts.append((constant, str(abs(constant))))
    text = "".join(f" {'-' if sign < 0 else '+'} {part}" for sign, part in parts)
    return "-" + text[3:] if parts[0][0] < 0 else text[3:]


class Expr:
    """A sum of variables times numbers, and a constant. `<=`, `<`, `>=` and `>` make a `Row` of it.

    A number is an `int`, a `Fraction`, a `Decimal`, or a `float`, which stands for the decimal that it prints as.
    """

    __slots__ = ("_constant", "_terms")
    # NumPy's scalars then leave an operation to the methods here.
    __array_priority__ = 1

    def __init__(self, terms: Mapping[Var, Number], constant: Number = 0) -> None:
        self._terms = {var: exact(factor) for var, factor in terms.items()}
        self._constant = exact(constant)

    @property
    def terms(self) -> dict[Var, Fraction]:
        """The coefficient of each variable, unless it is 0."""
        return {var: Fraction(factor) for var, factor in self._items() if factor}

    @property
    def constant(self) -> Fraction:
        return Fraction(self._constant)

    def _items(self) -> Iterable[tuple[Var, Exact]]:
        return self._terms.items()

    def __add__(self, other: Operand) -> Expr:
        return _combine(((self, 1), (other, 1)))

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Expr:
        return _combine(((self, 1), (other, -1)))

    def __rsub__(self, other: Number) -> Expr:
        return _combine(((self, -1), (other, 1)))

    def __neg__(self) -> Expr:
        return _combine(((self, -1),))

    def __pos__(self) -> Expr:
        return self

    def __mul__(self, factor: Number) -> Expr:
        if isinstance(factor, Expr):
            raise TypeError("a product of two expressions is not linear")
        return _combine(((self, exact(factor)),))

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> Expr:
        return self * Fraction(1, exact(divisor))

    def __le__(self, other: Operand) -> Row:
        return Row(self - other, strict=False)

    def __lt__(self, other: Operand) -> Row:
        return Row(self - other, strict=True)

    def __ge__(self, other: Operand) -> Row:
        return Row(_combine(((other, 1), (self, -1))), strict=False)

    def __gt__(self, other: Operand) -> Row:
        return Row(_combine(((other, 1), (self, -1))), strict=True)

    def __repr__(self) -> str:
        return _sum_text(self.terms.items(), self._constant)


class Var(Expr):
    """A variable of one `System` or `Theory`. `index` is its place among all of those."""

    __slots__ = ("_scope", "_serial", "index", "is_int", "name")

    def __init__(self, index: int, name: str, is_int: bool, scope: object, serial: int) -> None:
        self.index = index
        self.name = name
        self.is_int = is_int
        self._scope = scope
        self._serial = serial
        self._constant = 0

    def _items(self) -> Iterable[tuple[Var, Exact]]:
        return ((self, 1),)


def _combine(multiples: Iterable[tuple[Operand, Exact]]) -> Expr:
    terms: dict[Var, Exact] = {}
    constant: Exact = 0
    for operand, factor in multiples:
        if not isinstance(operand, Expr):
            constant += factor * exact(operand)
            continue
        constant += factor * operand._constant
        if not terms and factor == 1 and not isinstance(operand, Var):
            terms = operand._terms.copy()
            continue
        for var, coefficient in operand._items():
            terms[var] = terms.get(var, 0) + factor * coefficient
    expr = Expr.__new__(Expr)
    expr._terms, expr._constant = terms, constant
    return expr


def total(operands: Iterable[Operand]) -> Expr:
    """The same as `sum`, which copies each partial sum and so is slow for thousands of terms."""
    return _combine((operand, 1) for operand in operands)


class Row:
    """An inequality, kept as `sum(terms) <= bound`, or with `<` if it is `strict`."""

    __slots__ = ("_expr", "strict")

    def __init__(self, expr: Expr, strict: bool) -> None:
        """The row `expr <= 0` or `expr < 0`."""
        self._expr = expr
        self.strict = strict

    @property
    def terms(self) -> dict[Var, Fraction]:
        """The coefficient of each variable, unless it is 0. A positive one makes it a head, a negative one a tail."""
        return self._expr.terms

    @property
    def bound(self) -> Fraction:
        return -self._expr.constant

    def __invert__(self) -> Row:
        """The negation."""
        return Row(-self._expr, not self.strict)

    def __bool__(self) -> bool:
        raise TypeError("a row is neither true nor false; write `a <= x <= b` as two rows")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> object:
        return frozenset(self.terms.items()), self.bound, self.strict

    def __repr__(self) -> str:
        heads = [(var, factor) for var, factor in self.terms.items() if factor > 0]
        tails = [(var, -factor) for var, factor in self.terms.items() if factor < 0]
        if tails and not heads:
            return f"{_sum_text(tails)} {'>' if self.strict else '>='} {-self.bound}"
        return f"{_sum_text(heads)} {'<' if self.strict else '<='} {_sum_text(tails, self.bound)}"
