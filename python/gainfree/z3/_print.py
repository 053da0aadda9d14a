"""Terms as z3py prints them: infix, broken into lines, and cut short where they are large."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Union

from .._native import Kind, Term
from ._settings import GLOBAL

# The sign of each infix operator, and how loosely it binds.
INFIX = {
    Kind.POWER: ("**", 0), Kind.MUL: ("*", 2), Kind.DIV: ("/", 2), Kind.INT_DIV: ("/", 2), Kind.MOD: ("%", 2),
    Kind.ADD: (" + ", 3), Kind.SUB: (" - ", 3), Kind.LE: (" <= ", 4), Kind.LT: (" < ", 4), Kind.GE: (" >= ", 4),
    Kind.GT: (" > ", 4), Kind.EQ: (" == ", 4), Kind.DISTINCT: (" != ", 4),
}  # fmt: skip
PREFIX = {
    Kind.TRUE: "True", Kind.FALSE: "False", Kind.DISTINCT: "Distinct", Kind.ITE: "If", Kind.AND: "And", Kind.OR: "Or",
    Kind.XOR: "Xor", Kind.NOT: "Not", Kind.IMPLIES: "Implies", Kind.NEG: "-", Kind.TO_REAL: "ToReal",
    Kind.TO_INT: "ToInt", Kind.IS_INT: "IsInt", Kind.STORE: "Store", Kind.SELECT: "Select", Kind.CONST_ARRAY: "K",
    Kind.AT_MOST: "AtMost", Kind.AT_LEAST: "AtLeast", Kind.PB_LE: "PbLe", Kind.PB_GE: "PbGe", Kind.PB_EQ: "PbEq",
}  # fmt: skip


class Group:
    """Parts that stand on one line if they fit, and else below each other."""

    def __init__(self, opening: str, parts: Sequence[Text], closing: str, separator: str = ", ") -> None:
        self.opening, self.parts, self.closing, self.separator = opening, parts, closing, separator
        self.flat: str = opening + separator.join(map(_flat, parts)) + closing

    def __str__(self) -> str:
        return _lay_out(self, 0)


Text = Union[str, Group]


def _flat(text: Text) -> str:
    return text if isinstance(text, str) else text.flat


def _lay_out(text: Text, column: int) -> str:
    if isinstance(text, str) or column + len(text.flat) <= GLOBAL["max_width"]:
        return _flat(text)
    column += len(text.opening)
    separator = text.separator.rstrip() + "\n" + " " * column
    return text.opening + separator.join(_lay_out(part, column) for part in text.parts) + text.closing


def decimal_text(value: Fraction, places: int) -> str:
    """The first places of a number, with a question mark if there are more."""
    digits, rest = divmod(abs(value) * 10**places, 1)
    whole, fraction = divmod(digits, 10**places)
    text = f"{'-' if value < 0 else ''}{whole}.{fraction:0{places}}"
    return text + "?" if rest else text.rstrip("0").rstrip(".")


def element_name(term: Term) -> str:
    name = term._sort.constructor(term._detail)
    return f"{term._sort}!val!{term._detail}" if name is None else name


def _looseness(term: Term) -> int | None:
    if term._kind == Kind.NEG:
        return 1
    if term._kind not in INFIX or (term._kind == Kind.DISTINCT and term._arity != 2):
        return None
    return INFIX[term._kind][1]


class Printer:
    """Prints one term, or several within one budget of subterms."""

    def __init__(self) -> None:
        self._budget: int = GLOBAL["max_visited"]

    def each(self, terms: Iterable[Term], depth: int = 0) -> list[Text]:
        texts: list[Text] = []
        for term in terms:
            if len(texts) > GLOBAL["max_args"]:
                return [*texts, "..."]
            texts.append(self.text(term, depth))
        return texts

    def text(self, term: Term, depth: int = 0) -> Text:
        kind = term._kind
        self._budget -= 1
        if kind == Kind.SYMBOL:
            return str(term._detail)
        if kind == Kind.NUMBER:
            as_decimal = GLOBAL["rational_to_decimal"]
            return decimal_text(Fraction(term._detail), GLOBAL["precision"]) if as_decimal else term._digits
        if kind == Kind.ELEMENT:
            return element_name(term)
        if term._arity == 0:
            return PREFIX[kind]
        if depth > GLOBAL["max_depth"] or self._budget < 0:
            return "..."
        if kind == Kind.NEG:
            operand = term._arg(0)
            is_bare = _looseness(operand) in (None, 0, 1)
            return Group("-" if is_bare else "-(", [self.text(operand, depth + 1)], "" if is_bare else ")")
        if _looseness(term) is not None:
            return self._infix(term, depth)
        args = self.each(term._args, depth + 1)
        if kind == Kind.APPLY:
            return Group(f"{args[0]}(", args[1:], ")")
        if kind == Kind.SELECT:
            return Group(f"{_flat(args[0])}[", args[1:], "]")
        if kind == Kind.CONST_ARRAY:
            args.insert(0, str(term._sort.parts[0]))
        elif term._detail is not None:
            bound, *weights = term._detail
            if kind not in (Kind.AT_MOST, Kind.AT_LEAST):
                args = [Group("(", [arg, str(weight)], ")") for arg, weight in zip(args, weights)]
            args = [Group("(", args, ")"), str(bound)]
        return Group(f"{PREFIX[kind]}(", args, ")")

    def _infix(self, term: Term, depth: int) -> Text:
        kind = term._kind
        sign, looseness = INFIX[kind]
        parts: list[Text] = []
        waiting = term._args[::-1]
        while waiting and len(parts) <= GLOBAL["max_args"]:
            operand = waiting.pop()
            if operand._kind == kind and (kind in (Kind.ADD, Kind.MUL) or (kind == Kind.SUB and not parts)):
                waiting += operand._args[::-1]
                continue
            text, inner = self.text(operand, depth + 1), _looseness(operand)
            is_in_chain = kind == Kind.ADD or (kind == Kind.SUB and not parts)
            is_bare = inner is None or inner < looseness or (inner == looseness and is_in_chain)
            parts.append(text if is_bare else Group("(", [text], ")"))
        return Group("", [*parts, "..."] if waiting else parts, "", sign)
