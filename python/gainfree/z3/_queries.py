"""The tests that tell what an object is. Each takes any object."""

from __future__ import annotations

from typing import Any

from .._native import Kind, subterms
from ._terms import (
    ArithRef,
    ArithSortRef,
    ArrayRef,
    ArraySortRef,
    AstRef,
    BoolRef,
    ExprRef,
    FuncDeclRef,
    IntNumRef,
    RatNumRef,
    SortRef,
)

__all__ = [
    "get_vars", "is_K", "is_add", "is_and", "is_app", "is_app_of", "is_arith", "is_arith_sort", "is_array",
    "is_array_sort", "is_ast", "is_bool", "is_const", "is_const_array", "is_distinct", "is_div", "is_eq", "is_expr",
    "is_false", "is_func_decl", "is_ge", "is_gt", "is_idiv", "is_implies", "is_int", "is_int_value", "is_is_int",
    "is_le", "is_lt", "is_mod", "is_mul", "is_not", "is_or", "is_rational_value", "is_real", "is_select", "is_sort",
    "is_store", "is_sub", "is_to_int", "is_to_real", "is_true",
]  # fmt: skip


def _has_kind(a: object, kind: Kind) -> bool:
    return isinstance(a, ExprRef) and a._kind == kind


def is_ast(a: object) -> bool:
    """Whether it is a sort, a declaration or a term."""
    return isinstance(a, AstRef)


def is_sort(a: object) -> bool:
    """Whether it is a sort."""
    return isinstance(a, SortRef)


def is_arith_sort(a: object) -> bool:
    """Whether it is Int or Real."""
    return isinstance(a, ArithSortRef)


def is_func_decl(a: object) -> bool:
    """Whether it is a declaration."""
    return isinstance(a, FuncDeclRef)


def is_expr(a: object) -> bool:
    """Whether it is a term."""
    return isinstance(a, ExprRef)


def is_app(a: object) -> bool:
    """Whether it is an application, as every term is here."""
    return isinstance(a, ExprRef)


def is_bool(a: object) -> bool:
    """Whether it is a formula."""
    return isinstance(a, BoolRef)


def is_arith(a: object) -> bool:
    """Whether it is an Int or Real term."""
    return isinstance(a, ArithRef)


def is_array(a: object) -> bool:
    """Whether it is an array."""
    return isinstance(a, ArrayRef)


def is_int_value(a: object) -> bool:
    """Whether it is a number of sort Int."""
    return isinstance(a, IntNumRef)


def is_rational_value(a: object) -> bool:
    """Whether it is a number of sort Real."""
    return isinstance(a, RatNumRef)


def is_array_sort(a: object) -> bool:
    """Whether it is an array or the sort of one."""
    return isinstance(a, (ArrayRef, ArraySortRef))


def is_int(a: object) -> bool:
    """Whether it is an Int term."""
    return isinstance(a, ArithRef) and a.is_int()


def is_real(a: object) -> bool:
    """Whether it is a Real term."""
    return isinstance(a, ArithRef) and a.is_real()


def is_const(a: object) -> bool:
    """Whether it is a term without arguments."""
    return isinstance(a, ExprRef) and a.num_args() == 0


def is_true(a: object) -> bool:
    """Whether it is `True`."""
    return _has_kind(a, Kind.TRUE)


def is_false(a: object) -> bool:
    """Whether it is `False`."""
    return _has_kind(a, Kind.FALSE)


def is_and(a: object) -> bool:
    """Whether it is an `And`."""
    return _has_kind(a, Kind.AND)


def is_or(a: object) -> bool:
    """Whether it is an `Or`."""
    return _has_kind(a, Kind.OR)


def is_not(a: object) -> bool:
    """Whether it is a `Not`."""
    return _has_kind(a, Kind.NOT)


def is_implies(a: object) -> bool:
    """Whether it is an `Implies`."""
    return _has_kind(a, Kind.IMPLIES)


def is_eq(a: object) -> bool:
    """Whether it is an equation."""
    return _has_kind(a, Kind.EQ)


def is_distinct(a: object) -> bool:
    """Whether it is a `Distinct` or `a != b`."""
    return _has_kind(a, Kind.DISTINCT)


def is_add(a: object) -> bool:
    """Whether it is a sum."""
    return _has_kind(a, Kind.ADD)


def is_sub(a: object) -> bool:
    """Whether it is `a - b`."""
    return _has_kind(a, Kind.SUB)


def is_mul(a: object) -> bool:
    """Whether it is a product."""
    return _has_kind(a, Kind.MUL)


def is_div(a: object) -> bool:
    """Whether it is a Real quotient."""
    return _has_kind(a, Kind.DIV)


def is_idiv(a: object) -> bool:
    """Whether it is an Int quotient."""
    return _has_kind(a, Kind.INT_DIV)


def is_mod(a: object) -> bool:
    """Whether it is `a % b`."""
    return _has_kind(a, Kind.MOD)


def is_le(a: object) -> bool:
    """Whether it is `a <= b`."""
    return _has_kind(a, Kind.LE)


def is_lt(a: object) -> bool:
    """Whether it is `a < b`."""
    return _has_kind(a, Kind.LT)


def is_ge(a: object) -> bool:
    """Whether it is `a >= b`."""
    return _has_kind(a, Kind.GE)


def is_gt(a: object) -> bool:
    """Whether it is `a > b`."""
    return _has_kind(a, Kind.GT)


def is_is_int(a: object) -> bool:
    """Whether it is an `IsInt`."""
    return _has_kind(a, Kind.IS_INT)


def is_to_int(a: object) -> bool:
    """Whether it is a `ToInt`."""
    return _has_kind(a, Kind.TO_INT)


def is_to_real(a: object) -> bool:
    """Whether it is a `ToReal`."""
    return _has_kind(a, Kind.TO_REAL)


def is_select(a: object) -> bool:
    """Whether it is a `Select`."""
    return _has_kind(a, Kind.SELECT)


def is_store(a: object) -> bool:
    """Whether it is a `Store`."""
    return _has_kind(a, Kind.STORE)


def is_const_array(a: object) -> bool:
    """Whether it is a `K`."""
    return _has_kind(a, Kind.CONST_ARRAY)


is_K = is_const_array


def is_app_of(a: object, k: int) -> bool:
    """Whether it is a term with this `Z3_OP_` constant at its top."""
    return isinstance(a, ExprRef) and a.kind() == k


def get_vars(f: ExprRef) -> list[Any]:
    """The declared constants in a term."""
    return [term for term in subterms([f]) if term._kind == Kind.SYMBOL and term._sort.family != "Function"]
