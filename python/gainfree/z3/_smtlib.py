"""Terms and declarations as SMT-LIB text. Nothing recurses over a term, and a large shared subterm is written once."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from .._native import Kind, Sort, Term, subterms
from ._print import element_name

OPERATORS = {
    Kind.TRUE: "true", Kind.FALSE: "false", Kind.EQ: "=", Kind.DISTINCT: "distinct", Kind.ITE: "ite", Kind.AND: "and",
    Kind.OR: "or", Kind.XOR: "xor", Kind.NOT: "not", Kind.IMPLIES: "=>", Kind.LE: "<=", Kind.GE: ">=", Kind.LT: "<",
    Kind.GT: ">", Kind.ADD: "+", Kind.SUB: "-", Kind.NEG: "-", Kind.MUL: "*", Kind.DIV: "/", Kind.INT_DIV: "div",
    Kind.MOD: "mod", Kind.TO_REAL: "to_real", Kind.TO_INT: "to_int", Kind.IS_INT: "is_int", Kind.POWER: "^",
    Kind.STORE: "store", Kind.SELECT: "select", Kind.CONST_ARRAY: "const", Kind.AT_MOST: "at-most",
    Kind.AT_LEAST: "at-least", Kind.PB_LE: "pble", Kind.PB_GE: "pbge", Kind.PB_EQ: "pbeq",
}  # fmt: skip
_RESERVED = {"_", "!", "as", "let", "exists", "forall", "match", "par"}
_SIMPLE = re.compile(r"(?!-?[0-9])[A-Za-z0-9~!@$%^&*_+=<>.?/-]+")
# The subterms past which a shared term gets a name.
_SMALL = 12


def quoted(name: str) -> str:
    if _SIMPLE.fullmatch(name) and name not in _RESERVED:
        return name
    return "|" + name.replace("\\", "\\\\").replace("|", "\\|") + "|"


def sort_text(sort: Sort) -> str:
    return f"(Array {' '.join(map(sort_text, sort.parts))})" if sort.family == "Array" else quoted(str(sort))


def _number(term: Term) -> str:
    digits = term._digits
    parts = [part + ".0" * (term._sort == Sort.REAL) for part in digits.lstrip("-").split("/")]
    magnitude = parts[0] if len(parts) == 1 else f"(/ {parts[0]} {parts[1]})"
    return f"(- {magnitude})" if digits.startswith("-") else magnitude


def _pieces(term: Term) -> list[str | Term]:
    """One level of a term."""
    kind, args = term._kind, term._args
    if kind in (Kind.SYMBOL, Kind.ELEMENT):
        return [quoted(term._detail if kind == Kind.SYMBOL else element_name(term))]
    if kind == Kind.NUMBER:
        return [_number(term)]
    if kind == Kind.APPLY:
        head = quoted(args.pop(0)._detail)
    elif kind == Kind.CONST_ARRAY:
        head = f"(as const {sort_text(term._sort)})"
    elif term._detail is not None:
        numbers = term._detail[:1] if kind in (Kind.AT_MOST, Kind.AT_LEAST) else term._detail
        if not args or min(numbers) < 0:
            return _count_as_sum(term)
        head = f"(_ {OPERATORS[kind]} {' '.join(map(str, numbers))})"
    elif not args or (kind == Kind.DISTINCT and len(args) == 1):
        return ["false" if kind in (Kind.FALSE, Kind.OR) else "true"]
    else:
        head = OPERATORS[kind]
    return [f"({head}", *(piece for arg in args for piece in (" ", arg)), ")"]


def _count_as_sum(term: Term) -> list[str | Term]:
    """An index of an operator cannot be negative, and an operator needs an argument."""
    bound, *weights = (f"(- {-number})" if number < 0 else str(number) for number in term._detail)
    relation = {Kind.PB_EQ: "=", Kind.PB_GE: ">=", Kind.AT_LEAST: ">="}.get(term._kind, "<=")
    summands = (piece for arg, weight in zip(term._args, weights) for piece in (" (ite ", arg, f" {weight} 0)"))
    return [f"({relation} (+ 0 0", *summands, f") {bound})"]


def term_text(root: Term) -> str:
    everything = subterms([root])
    uses = Counter(arg.get_id() for term in everything for arg in term._args)
    prefix = "a!"
    while any(term._kind == Kind.SYMBOL and term._detail.startswith(prefix) for term in everything):
        prefix += "!"
    sizes: dict[int, int] = {}
    names: dict[int, str] = {}
    written: list[str] = []

    def write(term: Term) -> None:
        waiting = _pieces(term)[::-1]
        while waiting:
            piece = waiting.pop()
            if isinstance(piece, str):
                written.append(piece)
            elif piece.get_id() in names:
                written.append(names[piece.get_id()])
            else:
                waiting += _pieces(piece)[::-1]

    for term in everything:
        key = term.get_id()
        sizes[key] = 1 + sum(sizes[arg.get_id()] for arg in term._args)
        if uses[key] > 1 and sizes[key] > _SMALL:
            names[key], sizes[key] = f"{prefix}{len(names) + 1}", 1
            written.append(f"(let (({names[key]} ")
            write(term)
            written.append(")) ")
    write(root)
    return "".join(written) + ")" * len(names)


def declared_sorts(sorts: Iterable[Sort]) -> dict[Sort, None]:
    """The uninterpreted sorts and the enumerations among these and their parts."""
    found: dict[Sort, None] = {}
    for sort in sorts:
        found |= {sort: None} if sort.family in ("Uninterpreted", "Enumeration") else declared_sorts(sort.parts)
    return found


def sort_declaration(sort: Sort) -> str:
    if not sort.constructors:
        return f"(declare-sort {sort_text(sort)} 0)"
    constructors = " ".join(f"({quoted(name)})" for name in sort.constructors)
    return f"(declare-datatypes (({sort_text(sort)} 0)) (({constructors})))"


def symbol_declaration(name: str, sort: Sort) -> str:
    *parameters, result = sort.parts if sort.family == "Function" else [sort]
    return f"(declare-fun {quoted(name)} ({' '.join(map(sort_text, parameters))}) {sort_text(result)})"


def declarations(terms: Sequence[Term]) -> list[str]:
    """The commands that declare all that the terms have."""
    everything = subterms(terms)
    sorts = declared_sorts(dict.fromkeys(term._sort for term in everything))
    symbols = [symbol_declaration(term._detail, term._sort) for term in everything if term._kind == Kind.SYMBOL]
    return [*map(sort_declaration, sorts), *symbols]
