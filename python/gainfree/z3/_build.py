"""The functions that make terms of terms. Python's numbers and truth values may stand for those."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from .. import _native
from .._errors import Z3Exception
from .._native import Kind, Term, apply, count
from ._settings import Context
from ._terms import ArithRef, ArrayRef, AstRef, BoolRef, SortRef, flatten, unwrap_sort

__all__ = [
    "Abs", "And", "AtLeast", "AtMost", "Distinct", "EmptySet", "FullSet", "If", "Implies", "IsInt", "IsMember", "K",
    "Not", "Or", "PbEq", "PbGe", "PbLe", "Product", "Select", "SetAdd", "SetDel", "Store", "Sum", "ToInt", "ToReal",
    "Update", "Xor", "eq", "mk_not", "simplify", "substitute",
]  # fmt: skip


def _operands(args: Sequence[object]) -> Sequence[Any]:
    return flatten(args[:-1] if args and isinstance(args[-1], Context) else args)


def And(*formulas: object) -> BoolRef:
    """The conjunction of several formulas, or of one collection of them."""
    return apply(Kind.AND, _operands(formulas))


def Or(*formulas: object) -> BoolRef:
    """The disjunction of several formulas, or of one collection of them."""
    return apply(Kind.OR, _operands(formulas))


def Not(a: object, ctx: Context | None = None) -> BoolRef:
    """The negation."""
    return apply(Kind.NOT, (a,))


def mk_not(a: BoolRef) -> Any:
    """The negation, without two `Not` in a row."""
    return a.arg(0) if a._kind == Kind.NOT else Not(a)


def Implies(a: object, b: object, ctx: Context | None = None) -> BoolRef:
    """If `a`, then `b`."""
    return apply(Kind.IMPLIES, (a, b))


def Xor(a: object, b: object, ctx: Context | None = None) -> BoolRef:
    """One of the two, and not both."""
    return apply(Kind.XOR, (a, b))


def If(a: object, b: object, c: object, ctx: Context | None = None) -> Any:
    """`b` where `a` holds, and else `c`. They may be of any sort."""
    return apply(Kind.ITE, (a, b, c))


def Distinct(*terms: object) -> BoolRef:
    """No two of the terms are equal."""
    return apply(Kind.DISTINCT, _operands(terms))


def Sum(*terms: object) -> Any:
    """The sum. It is a Python number if all summands are."""
    summands = flatten(terms)
    return apply(Kind.ADD, summands) if any(isinstance(term, Term) for term in summands) else sum(summands)


def Product(*terms: object) -> Any:
    """The product. It is a Python number if all factors are. A solver takes it only if it is linear."""
    factors = flatten(terms)
    return apply(Kind.MUL, factors) if any(isinstance(term, Term) for term in factors) else math.prod(factors)


def Abs(arg: Any) -> Any:
    """The absolute value."""
    return If(arg > 0, arg, -arg)


def ToReal(a: object) -> ArithRef:
    """An Int term as a Real one."""
    return apply(Kind.TO_REAL, (a,))


def ToInt(a: object) -> ArithRef:
    """A Real term, rounded down."""
    return apply(Kind.TO_INT, (a,))


def IsInt(a: object) -> BoolRef:
    """A Real term is whole."""
    return apply(Kind.IS_INT, (a,))


def _cardinality(kind: Kind, args: Sequence[object]) -> BoolRef:
    given = flatten(args)
    if not given:
        raise Z3Exception("expected formulas, and then a bound")
    formulas = flatten(given[:-1])
    return count(kind, formulas, [given[-1]] + [1] * len(formulas))


def AtMost(*args: object) -> BoolRef:
    """`AtMost(a, b, c, k)`: at most `k` of the formulas hold."""
    return _cardinality(Kind.AT_MOST, args)


def AtLeast(*args: object) -> BoolRef:
    """`AtLeast(a, b, c, k)`: at least `k` of the formulas hold."""
    return _cardinality(Kind.AT_LEAST, args)


def _weighted(kind: Kind, unweighted: Kind, args: Iterable[tuple[object, int]], bound: int) -> BoolRef:
    pairs = list(args)
    weights = [weight for _, weight in pairs]
    is_count = all(weight == 1 for weight in weights)
    return count(unweighted if is_count else kind, [formula for formula, _ in pairs], [bound, *weights])


def PbLe(args: Iterable[tuple[object, int]], k: int, ctx: Context | None = None) -> BoolRef:
    """Of pairs of a formula and a weight, those that hold weigh at most `k`."""
    return _weighted(Kind.PB_LE, Kind.AT_MOST, args, k)


def PbGe(args: Iterable[tuple[object, int]], k: int, ctx: Context | None = None) -> BoolRef:
    """Of pairs of a formula and a weight, those that hold weigh at least `k`."""
    return _weighted(Kind.PB_GE, Kind.AT_LEAST, args, k)


def PbEq(args: Iterable[tuple[object, int]], k: int, ctx: Context | None = None) -> BoolRef:
    """Of pairs of a formula and a weight, those that hold weigh `k`."""
    return _weighted(Kind.PB_EQ, Kind.PB_EQ, args, k)


def Select(a: object, *indices: object) -> Any:
    """The element of an array."""
    for index in flatten(indices):
        a = apply(Kind.SELECT, (a, index))
    return a


def Store(a: object, *args: object) -> ArrayRef:
    """`Store(a, i, v)`: the array that has `v` at `i`, and is `a` elsewhere."""
    given = flatten(args)
    if len(given) > 2:
        given = given[0], Store(Select(a, given[0]), *given[1:])
    return apply(Kind.STORE, (a, *given))


Update = Store


def K(dom: SortRef, v: object) -> ArrayRef:
    """The array that has `v` at each index of a sort."""
    return unwrap_sort(dom).constant_array(v)


def EmptySet(s: SortRef) -> ArrayRef:
    """The set with no member of a sort."""
    return K(s, False)


def FullSet(s: SortRef) -> ArrayRef:
    """The set with all members of a sort."""
    return K(s, True)


def SetAdd(s: object, e: object) -> ArrayRef:
    """A set with one more member."""
    return Store(s, e, True)


def SetDel(s: object, e: object) -> ArrayRef:
    """A set without a member."""
    return Store(s, e, False)


def IsMember(e: object, s: object) -> Any:
    """A term is in a set."""
    return Select(s, e)


def substitute(t: object, *pairs: Any) -> Any:
    """The term with the first of each pair replaced by the second, all at once."""
    if len(pairs) == 1 and not (isinstance(pairs[0], tuple) and pairs[0] and isinstance(pairs[0][0], Term)):
        pairs = tuple(flatten(pairs))
    if not all(isinstance(pair, (tuple, list)) and len(pair) == 2 and isinstance(pair[0], Term) for pair in pairs):
        raise Z3Exception("expected pairs of terms")
    return _native.substitute(t, [(old, new) for old, new in pairs])


def simplify(a: object, *options: object, **named: object) -> Any:
    """An equivalent term, with constants computed and sums collected. It is not always z3's, and has no options."""
    return _native.simplify(a)


def eq(a: AstRef, b: AstRef) -> bool:
    """Whether both are built alike."""
    return a.eq(b)
