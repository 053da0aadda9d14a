"""Reads SMT-LIB text."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, Optional

from .. import _native
from .._errors import Z3Exception
from . import _smtlib
from ._settings import Context
from ._terms import AstVector, ExprRef, FuncDeclRef, SortRef, unwrap_sort

__all__ = ["parse_smt2_file", "parse_smt2_string"]

# A command, its term, its label or group, and its weight or count of scopes.
Command = tuple[str, Any, Optional[str], Any]


def read(reader: _native.Reader, text: str | bytes) -> list[Command]:
    try:
        text = text.decode() if isinstance(text, bytes) else text
    except UnicodeDecodeError as error:
        raise Z3Exception(f"the text is not UTF-8: {error}") from None
    return reader.read(text.removeprefix("\ufeff"))


def file_contents(path: str | os.PathLike[str]) -> str | bytes:
    try:
        with open(os.fspath(path), "rb") as file:
            contents = file.read()
    except OSError as error:
        raise Z3Exception(str(error)) from error
    is_wide = contents.startswith((b"\xff\xfe", b"\xfe\xff"))
    return contents.decode("utf-16", errors="replace") if is_wide else contents


def parse_smt2_string(
    s: str | bytes,
    sorts: Mapping[str, SortRef] | None = None,
    decls: Mapping[str, ExprRef | FuncDeclRef] | None = None,
    ctx: Context | None = None,
) -> AstVector:
    """The assertions in scope at the end of a script. It may use the names in `sorts` and `decls` undeclared."""
    named_sorts = {name: unwrap_sort(sort) for name, sort in (sorts or {}).items()}
    meanings = {name: each._term if isinstance(each, FuncDeclRef) else each for name, each in (decls or {}).items()}
    declared = _smtlib.declared_sorts([*named_sorts.values(), *(term._sort for term in meanings.values())])
    preamble = [_smtlib.sort_declaration(sort) for sort in declared]
    for name, sort in named_sorts.items():
        if name != str(sort):
            preamble.append(f"(define-sort {_smtlib.quoted(name)} () {_smtlib.sort_text(sort)})")
    meanings = {name: term for name, term in meanings.items() if name not in term._sort.constructors}
    preamble += [_smtlib.symbol_declaration(name, term._sort) for name, term in meanings.items()]
    reader = _native.Reader()
    reader.read("\n".join(preamble))

    formulas, scopes = AstVector(), []
    for command, term, _, count in read(reader, s):
        if command == "assert":
            formulas.append(term)
        elif command == "push":
            scopes += [len(formulas)] * count
        elif command == "pop" and count:
            del formulas[scopes[-count] :], scopes[-count:]
        elif command == "reset":
            formulas, scopes = AstVector(), []
    pairs: list[tuple[ExprRef, object]] = [(_native.symbol(name, term._sort), term) for name, term in meanings.items()]
    if not pairs:
        return formulas
    return AstVector(_native.substitute(_native.apply(_native.Kind.AND, formulas), pairs)._args)


def parse_smt2_file(
    f: str | os.PathLike[str],
    sorts: Mapping[str, SortRef] | None = None,
    decls: Mapping[str, ExprRef | FuncDeclRef] | None = None,
    ctx: Context | None = None,
) -> AstVector:
    """The same for a file."""
    return parse_smt2_string(file_contents(f), sorts, decls)
