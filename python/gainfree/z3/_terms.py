"""The classes of sorts, declarations and terms.

A term is a native object, and the native side gives each the subclass for its sort. It also checks sorts and converts
Python's values, so an operator here is one call.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from .. import _native
from .._errors import Z3Exception
from .._native import Kind, Sort, Term, apply
from . import _print, _smtlib
from ._settings import Context, main_ctx

__all__ = [
    "ArithRef", "ArithSortRef", "ArrayRef", "ArraySortRef", "AstRef", "AstVector", "BoolRef", "BoolSortRef",
    "DatatypeRef", "DatatypeSortRef", "ExprRef", "FuncDeclRef", "IntNumRef", "RatNumRef", "SortRef",
]  # fmt: skip

_Ast = TypeVar("_Ast", bound="AstRef")

SORT_KINDS = {"Uninterpreted": 0, "Bool": 1, "Int": 2, "Real": 3, "Array": 5, "Enumeration": 6, "Function": 1000}


def flatten(args: Sequence[Any]) -> Sequence[Any]:
    """The arguments of a function that takes either several, or one collection of them."""
    if len(args) == 1 and not isinstance(args[0], (Term, str)) and isinstance(args[0], Iterable):
        return list(args[0])
    return args


class AstRef:
    """A sort, a declaration or a term. None ever changes, so a copy is the object itself."""

    @property
    def ctx(self) -> Context:
        return main_ctx()

    def _key(self) -> object:
        raise NotImplementedError

    def eq(self, other: object) -> bool:
        """Whether both are built alike."""
        return isinstance(other, AstRef) and self._key() == other._key()

    def __eq__(self, other: object) -> Any:
        return self.eq(other)

    def __hash__(self) -> int:
        return hash(self._key())

    def hash(self) -> int:
        return hash(self)

    def translate(self: _Ast, target: Context) -> _Ast:
        return self

    def __copy__(self: _Ast) -> _Ast:
        return self

    def __deepcopy__(self: _Ast, memo: object = None) -> _Ast:
        return self


class SortRef(AstRef):
    """A sort. Two are the same if they are written alike."""

    def __init__(self, sort: Sort) -> None:
        self._sort = sort

    def _key(self) -> object:
        return self._sort

    def get_id(self) -> int:
        return hash(self)

    def kind(self) -> int:
        """One of the constants `Z3_BOOL_SORT`, `Z3_INT_SORT` and so on."""
        return SORT_KINDS[self._sort.family]

    def name(self) -> str:
        return "Array" if self._sort.family == "Array" else str(self._sort)

    def cast(self, value: object) -> Any:
        """A term or a Python value as a term of this sort."""
        return _native.cast(value, self._sort)

    def subsort(self, other: SortRef) -> bool:
        """Whether a term of this sort is converted where one of the other is needed."""
        return self._sort in (Sort.BOOL, Sort.INT) and other._sort in (Sort.INT, Sort.REAL) and self != other

    def is_bool(self) -> bool:
        return self._sort == Sort.BOOL

    def is_int(self) -> bool:
        return self._sort == Sort.INT

    def is_real(self) -> bool:
        return self._sort == Sort.REAL

    def sexpr(self) -> str:
        return _smtlib.sort_text(self._sort)

    def __repr__(self) -> str:
        return str(self._sort)


class BoolSortRef(SortRef):
    """Bool."""


class ArithSortRef(SortRef):
    """Int or Real."""


class ArraySortRef(SortRef):
    """The arrays from one sort to another."""

    def domain(self) -> Any:
        return wrap_sort(self._sort.parts[0])

    def range(self) -> Any:
        return wrap_sort(self._sort.parts[1])


class DatatypeSortRef(SortRef):
    """An enumeration. Each constructor `c` is an attribute, and so is its test `is_c`."""

    def num_constructors(self) -> int:
        return len(self._sort.constructors)

    def constructor(self, index: int) -> FuncDeclRef:
        return FuncDeclRef(_native.element(index, self._sort))

    def recognizer(self, index: int) -> Any:
        """The function that tests a term for a constructor."""
        constructor = self.constructor(index)()
        return lambda term: term == constructor

    def __getattr__(self, name: str) -> Any:
        constructors = [] if name == "_sort" else self._sort.constructors
        if name in constructors:
            return self.constructor(constructors.index(name))()
        if name.startswith("is_") and name[3:] in constructors:
            return self.recognizer(constructors.index(name[3:]))
        raise AttributeError(name)


_SORT_CLASSES: dict[str, type[SortRef]] = {
    "Bool": BoolSortRef, "Int": ArithSortRef, "Real": ArithSortRef, "Array": ArraySortRef,
    "Enumeration": DatatypeSortRef,
}  # fmt: skip


def wrap_sort(sort: Sort) -> Any:
    return _SORT_CLASSES.get(sort.family, SortRef)(sort)


def unwrap_sort(sort: object) -> Sort:
    if not isinstance(sort, SortRef):
        raise Z3Exception(f"expected a sort, not {type(sort).__name__}")
    return sort._sort


class FuncDeclRef(AstRef):
    """A declared constant or function, or an operator. Calling it makes a term."""

    def __init__(self, term: Term) -> None:
        # The symbol, or else any term with the operator at its top.
        self._term: Term = term._arg(0) if term._kind == Kind.APPLY else term

    def _key(self) -> object:
        term = self._term
        if term._kind in (Kind.SYMBOL, Kind.ELEMENT, Kind.NUMBER):
            return ("declaration", term.get_id())
        return (term._kind, term._sort, term._arg(0)._sort if term._arity else None, str(term._detail))

    def _signature(self) -> list[Sort]:
        sort = self._term._sort
        return sort.parts if sort.family == "Function" else [*(arg._sort for arg in self._term._args), sort]

    def get_id(self) -> int:
        return hash(self)

    def name(self) -> str:
        kind = self._term._kind
        if kind == Kind.SYMBOL:
            return str(self._term._detail)
        if kind == Kind.ELEMENT:
            return _print.element_name(self._term)
        if kind == Kind.NUMBER:
            return str(self._term._sort)
        return "if" if kind == Kind.ITE else _smtlib.OPERATORS[kind]

    def kind(self) -> int:
        """One of the constants `Z3_OP_ADD`, `Z3_OP_UNINTERPRETED` and so on."""
        return int(self._term._kind)

    def arity(self) -> int:
        return len(self._signature()) - 1

    def domain(self, index: int) -> Any:
        if not 0 <= index < self.arity():
            raise Z3Exception(f"{self} has no parameter {index}")
        return wrap_sort(self._signature()[index])

    def range(self) -> Any:
        return wrap_sort(self._signature()[-1])

    def params(self) -> list[int]:
        """The bound and the weights of a pseudo-Boolean operator."""
        detail = self._term._detail
        if not isinstance(detail, list):
            return []
        return detail[:1] if self._term._kind in (Kind.AT_MOST, Kind.AT_LEAST) else detail

    def __call__(self, *args: object) -> Any:
        term, given = self._term, flatten(args)
        if term._sort.family == "Function":
            return apply(Kind.APPLY, (term, *given))
        if isinstance(term._detail, list):
            return _native.count(term._kind, given, term._detail)
        if term._kind == Kind.CONST_ARRAY and len(given) == 1:
            return term._sort.parts[0].constant_array(given[0])
        return term if term._arity == 0 and not given else apply(term._kind, given)

    def sexpr(self) -> str:
        signature = self._signature()
        return _smtlib.symbol_declaration(self.name(), Sort.function(signature) if signature[1:] else signature[0])

    def __repr__(self) -> str:
        kind = self._term._kind
        return _print.PREFIX.get(kind) or (_print.INFIX[kind][0].strip() if kind in _print.INFIX else self.name())


class ExprRef(Term, AstRef):
    """A term. `==` and `!=` make formulas, and `eq` tells whether two terms are built alike."""

    def _key(self) -> object:
        return self.get_id()

    def __hash__(self) -> int:
        return self.get_id()

    def __eq__(self, other: object) -> Any:
        return False if other is None else apply(Kind.EQ, (self, other))

    def __ne__(self, other: object) -> Any:
        return True if other is None else apply(Kind.DISTINCT, (self, other))

    def __bool__(self) -> bool:
        """`True` and `False` are what they say, and an equation is whether its sides are built alike."""
        kind = self._kind
        if kind == Kind.EQ:
            return bool(self._arg(0).get_id() == self._arg(1).get_id())
        if kind in (Kind.TRUE, Kind.FALSE):
            return kind == Kind.TRUE
        raise Z3Exception("Symbolic expressions cannot be cast to concrete Boolean values.")

    def sort(self) -> Any:
        return wrap_sort(self._sort)

    def sort_kind(self) -> int:
        return SORT_KINDS[self._sort.family]

    def decl(self) -> FuncDeclRef:
        """The symbol or the operator at the top."""
        return FuncDeclRef(self)

    def kind(self) -> int:
        return self.decl().kind()

    def params(self) -> list[int]:
        return self.decl().params()

    def num_args(self) -> int:
        return self._arity - (self._kind == Kind.APPLY)

    def arg(self, index: int) -> Any:
        if not 0 <= index < self.num_args():
            raise Z3Exception(f"the term has no argument {index}")
        return self._arg(index + (self._kind == Kind.APPLY))

    def children(self) -> list[Any]:
        return self._args[self._kind == Kind.APPLY :]

    def update(self, *args: object) -> Any:
        """The same operator on other arguments."""
        return self.decl()(*args)

    def py_value(self) -> bool | int | float | None:
        """The Python value of a truth value or a number."""
        if self._kind == Kind.NUMBER:
            return int(self._detail) if self._sort == Sort.INT else float(self._detail)
        return {Kind.TRUE: True, Kind.FALSE: False}.get(self._kind)

    def sexpr(self) -> str:
        """The term in SMT-LIB syntax."""
        return _smtlib.term_text(self)

    def __repr__(self) -> str:
        return str(_print.Printer().text(self))


class _Summand(ExprRef):
    """A number, or a formula, which among numbers is 1 or 0."""

    def __add__(self, other: object) -> ArithRef:
        return apply(Kind.ADD, (self, other))

    def __radd__(self, other: object) -> ArithRef:
        return apply(Kind.ADD, (other, self))

    def __mul__(self, other: object) -> ArithRef:
        return apply(Kind.MUL, (self, other))

    def __rmul__(self, other: object) -> ArithRef:
        return apply(Kind.MUL, (other, self))


class BoolRef(_Summand):
    """A formula."""

    def __and__(self, other: object) -> BoolRef:
        return apply(Kind.AND, (self, other))

    def __or__(self, other: object) -> BoolRef:
        return apply(Kind.OR, (self, other))

    def __xor__(self, other: object) -> BoolRef:
        return apply(Kind.XOR, (self, other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> BoolRef:
        return apply(Kind.NOT, (self,))


class ArithRef(_Summand):
    """An Int or Real term. Between Int terms, `/` is SMT-LIB's `div`, whose remainder is never negative."""

    def is_int(self) -> bool:
        return self._sort == Sort.INT

    def is_real(self) -> bool:
        return self._sort == Sort.REAL

    def __sub__(self, other: object) -> ArithRef:
        return apply(Kind.SUB, (self, other))

    def __rsub__(self, other: object) -> ArithRef:
        return apply(Kind.SUB, (other, self))

    def __truediv__(self, other: object) -> ArithRef:
        return apply(Kind.DIV, (self, other))

    def __rtruediv__(self, other: object) -> ArithRef:
        return apply(Kind.DIV, (other, self))

    __div__, __rdiv__ = __truediv__, __rtruediv__

    def __mod__(self, other: object) -> ArithRef:
        return apply(Kind.MOD, (self, other))

    def __rmod__(self, other: object) -> ArithRef:
        return apply(Kind.MOD, (other, self))

    def __pow__(self, other: object) -> ArithRef:
        return apply(Kind.POWER, (self, other))

    def __rpow__(self, other: object) -> ArithRef:
        return apply(Kind.POWER, (other, self))

    def __neg__(self) -> ArithRef:
        return apply(Kind.NEG, (self,))

    def __pos__(self) -> ArithRef:
        return self

    def __abs__(self) -> ArithRef:
        return apply(Kind.ITE, (self > 0, self, -self))

    def __le__(self, other: object) -> BoolRef:
        return apply(Kind.LE, (self, other))

    def __lt__(self, other: object) -> BoolRef:
        return apply(Kind.LT, (self, other))

    def __ge__(self, other: object) -> BoolRef:
        return apply(Kind.GE, (self, other))

    def __gt__(self, other: object) -> BoolRef:
        return apply(Kind.GT, (self, other))


class _Numeral(ArithRef):
    def as_long(self) -> int:
        """The value, which has to be whole."""
        value = self._detail
        if not isinstance(value, int):
            raise Z3Exception(f"{self} is not whole")
        return value

    def as_fraction(self) -> Fraction:
        return Fraction(self._detail)

    def as_string(self) -> str:
        return self._digits

    def as_decimal(self, prec: int) -> str:
        """At most this many places, and a question mark if there are more."""
        return _print.decimal_text(self.as_fraction(), prec)

    def is_int_value(self) -> bool:
        return isinstance(self._detail, int)

    def numerator(self) -> IntNumRef:
        return _native.numeral(self.numerator_as_long(), Sort.INT)

    def denominator(self) -> IntNumRef:
        return _native.numeral(self.denominator_as_long(), Sort.INT)

    def numerator_as_long(self) -> int:
        return self.as_fraction().numerator

    def denominator_as_long(self) -> int:
        return self.as_fraction().denominator


class IntNumRef(_Numeral):
    """A number of sort Int."""

    def as_binary_string(self) -> str:
        return format(self.as_long(), "b")


class RatNumRef(_Numeral):
    """A number of sort Real."""


class ArrayRef(ExprRef):
    """An array. One with several indices is an array of arrays."""

    # Python would otherwise take an array for an endless sequence.
    __iter__ = None

    def domain(self) -> Any:
        return self.sort().domain()

    def range(self) -> Any:
        return self.sort().range()

    def __getitem__(self, indices: object) -> Any:
        element: ExprRef = self
        for index in indices if isinstance(indices, tuple) else (indices,):
            element = apply(Kind.SELECT, (element, index))
        return element


class DatatypeRef(ExprRef):
    """A term whose sort is an enumeration."""


class AstVector(list[Any]):
    """A list of terms."""

    def push(self, term: AstRef) -> None:
        self.append(term)

    def translate(self, target: Context) -> AstVector:
        return AstVector(self)

    def __contains__(self, term: object) -> bool:
        return any(member.eq(term) for member in self)

    def sexpr(self) -> str:
        return "(ast-vector" + "".join(f"\n  {member.sexpr()}" for member in self) + ")"

    def __repr__(self) -> str:
        if not all(isinstance(member, Term) for member in self):
            return super().__repr__()
        return str(_print.Group("[", _print.Printer().each(self), "]"))


_native.register_classes(
    boolean=BoolRef, arithmetic=ArithRef, integer=IntNumRef, rational=RatNumRef, array=ArrayRef,
    enumeration=DatatypeRef, other=ExprRef,
)  # fmt: skip
