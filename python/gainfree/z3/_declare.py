"""Sorts, constants, functions and numbers. A symbol is known by its name and its sort."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, Optional, Union

from .._errors import Unsupported, Z3Exception
from .._native import Sort, cast, element, numeral, symbol
from ._settings import Context
from ._terms import (
    ArithRef,
    ArithSortRef,
    ArrayRef,
    ArraySortRef,
    BoolRef,
    BoolSortRef,
    DatatypeRef,
    DatatypeSortRef,
    FuncDeclRef,
    IntNumRef,
    RatNumRef,
    SortRef,
    flatten,
    unwrap_sort,
)

__all__ = [
    "Array", "ArraySort", "Bool", "BoolSort", "BoolVal", "BoolVector", "Bools", "Const", "Consts", "CreateDatatypes",
    "Datatype", "DeclareSort", "EnumSort", "FreshBool", "FreshConst", "FreshFunction", "FreshInt", "FreshReal",
    "Function", "Int", "IntSort", "IntVal", "IntVector", "Ints", "Q", "RatVal", "Real", "RealSort", "RealVal",
    "RealVector", "Reals", "SetSort",
]  # fmt: skip


_Ctx = Optional[Context]
_Name = Union[str, int]
_fresh = itertools.count()


def _text(name: _Name) -> str:
    if isinstance(name, str):
        return name
    if isinstance(name, int):
        return f"k!{name}"
    raise Z3Exception(f"a name is a string or an integer, not {type(name).__name__}")


def _fresh_name(prefix: str) -> str:
    return f"{prefix}!{next(_fresh)}"


def _names(names: str | Iterable[_Name]) -> Iterable[_Name]:
    return names.split() if isinstance(names, str) else names


def BoolSort(ctx: _Ctx = None) -> BoolSortRef:
    """The sort Bool."""
    return BoolSortRef(Sort.BOOL)


def Bool(name: _Name, ctx: _Ctx = None) -> BoolRef:
    """The Bool constant with a name."""
    return symbol(_text(name), Sort.BOOL)


def Bools(names: str | Iterable[_Name], ctx: _Ctx = None) -> list[BoolRef]:
    """The Bool constants with these names, which one string may hold between spaces."""
    return [Bool(name) for name in _names(names)]


def BoolVector(prefix: str, sz: int, ctx: _Ctx = None) -> list[BoolRef]:
    """The Bool constants `prefix__0`, `prefix__1` and so on."""
    return [Bool(f"{prefix}__{index}") for index in range(sz)]


def FreshBool(prefix: str = "b", ctx: _Ctx = None) -> BoolRef:
    """A Bool constant that differs from all others."""
    return symbol(_fresh_name(prefix), Sort.BOOL)


def IntSort(ctx: _Ctx = None) -> ArithSortRef:
    """The sort Int."""
    return ArithSortRef(Sort.INT)


def Int(name: _Name, ctx: _Ctx = None) -> ArithRef:
    """The Int constant with a name."""
    return symbol(_text(name), Sort.INT)


def Ints(names: str | Iterable[_Name], ctx: _Ctx = None) -> list[ArithRef]:
    """The Int constants with these names, which one string may hold between spaces."""
    return [Int(name) for name in _names(names)]


def IntVector(prefix: str, sz: int, ctx: _Ctx = None) -> list[ArithRef]:
    """The Int constants `prefix__0`, `prefix__1` and so on."""
    return [Int(f"{prefix}__{index}") for index in range(sz)]


def FreshInt(prefix: str = "x", ctx: _Ctx = None) -> ArithRef:
    """An Int constant that differs from all others."""
    return symbol(_fresh_name(prefix), Sort.INT)


def RealSort(ctx: _Ctx = None) -> ArithSortRef:
    """The sort Real."""
    return ArithSortRef(Sort.REAL)


def Real(name: _Name, ctx: _Ctx = None) -> ArithRef:
    """The Real constant with a name."""
    return symbol(_text(name), Sort.REAL)


def Reals(names: str | Iterable[_Name], ctx: _Ctx = None) -> list[ArithRef]:
    """The Real constants with these names, which one string may hold between spaces."""
    return [Real(name) for name in _names(names)]


def RealVector(prefix: str, sz: int, ctx: _Ctx = None) -> list[ArithRef]:
    """The Real constants `prefix__0`, `prefix__1` and so on."""
    return [Real(f"{prefix}__{index}") for index in range(sz)]


def FreshReal(prefix: str = "b", ctx: _Ctx = None) -> ArithRef:
    """A Real constant that differs from all others."""
    return symbol(_fresh_name(prefix), Sort.REAL)


def BoolVal(val: object, ctx: _Ctx = None) -> BoolRef:
    """`True` or `False` as a formula."""
    return cast(bool(val), Sort.BOOL)


def IntVal(val: object, ctx: _Ctx = None) -> IntNumRef:
    """A number, or the text of one, as an Int term. A fraction loses what follows the point."""
    return numeral(val, Sort.INT)


def RealVal(val: object, ctx: _Ctx = None) -> RatNumRef:
    """A number, or the text of one, as a Real term. A float stands for the decimal that it prints as."""
    return numeral(val, Sort.REAL)


def RatVal(a: object, b: object, ctx: _Ctx = None) -> RatNumRef:
    """The Real number `a / b`."""
    return RealVal(f"{a}/{b}")


Q = RatVal


def Const(name: _Name, sort: SortRef) -> Any:
    """The constant of any sort with a name."""
    return symbol(_text(name), unwrap_sort(sort))


def Consts(names: str | Iterable[_Name], sort: SortRef) -> list[Any]:
    """The constants of a sort with these names."""
    return [Const(name, sort) for name in _names(names)]


def FreshConst(sort: SortRef, prefix: str = "c") -> Any:
    """A constant that differs from all others."""
    return Const(_fresh_name(prefix), sort)


def DeclareSort(name: _Name, ctx: _Ctx = None) -> SortRef:
    """The uninterpreted sort with a name."""
    return SortRef(Sort.declared(_text(name), []))


def EnumSort(name: str, values: Iterable[str], ctx: _Ctx = None) -> tuple[DatatypeSortRef, list[DatatypeRef]]:
    """An enumeration, and its values."""
    names = [_text(value) for value in values]
    if not names or len(set(names)) < len(names):
        raise Z3Exception("an enumeration has at least one value, and no name twice")
    sort = Sort.declared(_text(name), names)
    return DatatypeSortRef(sort), [element(index, sort) for index in range(len(names))]


class Datatype:
    """Collects the constructors of an enumeration. They cannot have fields."""

    def __init__(self, name: str, ctx: _Ctx = None) -> None:
        self.name = name
        self._constructors: list[str] = []

    def declare(self, name: str, *fields: object) -> None:
        if fields:
            raise Unsupported(f"datatypes with fields, such as {name}")
        self._constructors.append(name)

    def create(self) -> DatatypeSortRef:
        return EnumSort(self.name, self._constructors)[0]


def CreateDatatypes(*datatypes: Any) -> tuple[DatatypeSortRef, ...]:
    """Several enumerations."""
    return tuple(datatype.create() for datatype in flatten(datatypes))


def Function(name: _Name, *signature: Any) -> FuncDeclRef:
    """The uninterpreted function with a name, the sorts of its parameters and that of its result."""
    sorts = [unwrap_sort(sort) for sort in flatten(signature)]
    return FuncDeclRef(symbol(_text(name), sorts[0] if len(sorts) == 1 else Sort.function(sorts)))


def FreshFunction(*signature: Any) -> FuncDeclRef:
    """A function that differs from all others."""
    return Function(_fresh_name("f"), *signature)


def ArraySort(*signature: Any) -> ArraySortRef:
    """The arrays with these sorts of indices and, last, of elements."""
    sorts = [unwrap_sort(sort) for sort in flatten(signature)]
    if len(sorts) < 2:
        raise Z3Exception("an array has a sort of indices and one of elements")
    sort = sorts.pop()
    for index in reversed(sorts):
        sort = Sort.array(index, sort)
    return ArraySortRef(sort)


def Array(name: _Name, *signature: Any) -> ArrayRef:
    """The array constant with a name."""
    return symbol(_text(name), ArraySort(*signature)._sort)


def SetSort(member: SortRef) -> ArraySortRef:
    """The sets of a sort, which are its arrays of truth values."""
    return ArraySort(member, BoolSort())
