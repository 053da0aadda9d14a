"""Models, and the tables of their functions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .. import _native
from .._errors import Z3Exception
from .._native import Kind, Term
from ._print import Group, Printer, Text
from ._settings import Context, main_ctx
from ._smtlib import quoted, sort_text
from ._terms import AstVector, ExprRef, FuncDeclRef, SortRef, wrap_sort

__all__ = ["FuncEntry", "FuncInterp", "Model", "ModelRef"]


class FuncEntry:
    """Arguments of a function, and its value there."""

    def __init__(self, args: list[ExprRef], value: ExprRef) -> None:
        self._args, self._value = args, value

    def num_args(self) -> int:
        return len(self._args)

    def arg_value(self, index: int) -> Any:
        return self._args[index]

    def value(self) -> Any:
        return self._value

    def as_list(self) -> list[Any]:
        return [*self._args, self._value]

    def __repr__(self) -> str:
        return repr(self.as_list())


class FuncInterp:
    """A function in a model: some entries, and one value for all other arguments."""

    def __init__(self, arity: int, entries: list[FuncEntry], otherwise: ExprRef) -> None:
        self._arity, self._entries, self._otherwise = arity, entries, otherwise

    def arity(self) -> int:
        return self._arity

    def num_entries(self) -> int:
        return len(self._entries)

    def entry(self, index: int) -> FuncEntry:
        return self._entries[index]

    def else_value(self) -> Any:
        return self._otherwise

    def as_list(self) -> list[Any]:
        return [*(entry.as_list() for entry in self._entries), self._otherwise]

    def _text(self) -> Text:
        lines = []
        for entry in self._entries:
            args = ", ".join(map(str, entry._args))
            lines.append(f"{args if self._arity == 1 else f'({args})'} -> {entry._value}")
        return Group("[", [*lines, f"else -> {self._otherwise}"], "]")

    def _sexpr(self) -> str:
        cases = []
        for entry in self._entries:
            tests = " ".join(f"(= x!{place} {arg.sexpr()})" for place, arg in enumerate(entry._args))
            cases.append(f"(ite {tests if self._arity == 1 else f'(and {tests})'} {entry._value.sexpr()} ")
        return "".join(cases) + self._otherwise.sexpr() + ")" * len(cases)

    def __repr__(self) -> str:
        return str(self._text())


class ModelRef:
    """A value for each symbol of the assertions. It stays as it is, whatever the solver does next.

    Iterating gives the declarations. `model[x]` is the value of a constant or a declaration, or `None` if it has none.
    """

    def __init__(self, native: _native.Model) -> None:
        self._native = native
        self.ctx = main_ctx()

    def eval(self, t: object, model_completion: bool = False) -> Any:
        """The value of a term. A symbol without one stays in the result or, with `model_completion`, gets one."""
        return self._native.evaluate(t, bool(model_completion))

    evaluate = eval

    def __len__(self) -> int:
        return len(self._native)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __contains__(self, declaration: object) -> bool:
        return isinstance(declaration, (FuncDeclRef, Term)) and self[declaration] is not None

    def decls(self) -> list[FuncDeclRef]:
        return [FuncDeclRef(self._native.symbol(index)) for index in range(len(self))]

    def __getitem__(self, key: int | Term | FuncDeclRef | SortRef) -> Any:
        if isinstance(key, Term) and key._arity == 0:
            return self._native.get(key)
        if isinstance(key, FuncDeclRef):
            value = self._native.get(key._term)
            if value is None or key.arity() == 0:
                return value
            return FuncInterp(key.arity(), [FuncEntry(*entry) for entry in self._native.entries(key._term)], value)
        if isinstance(key, SortRef):
            return self.get_universe(key)
        if isinstance(key, int):
            return FuncDeclRef(self._native.symbol(range(len(self))[key]))
        raise Z3Exception("expected a constant, a declaration or an index; `eval` gives the value of any term")

    get_interp = __getitem__

    def update_value(self, x: ExprRef | FuncDeclRef, value: object) -> None:
        """Gives a constant another value."""
        self._native.update(x._term if isinstance(x, FuncDeclRef) else x, value)

    def _universes(self) -> dict[SortRef, AstVector]:
        values = []
        for declaration in self:
            values.append(self._native.get(declaration._term))
            for args, value in self._native.entries(declaration._term):
                values += [*args, value]
        universes: dict[SortRef, AstVector] = {}
        for term in _native.subterms(values):
            if term._kind == Kind.ELEMENT and term._sort.family == "Uninterpreted":
                universes.setdefault(wrap_sort(term._sort), AstVector()).append(term)
        return universes

    def sorts(self) -> list[SortRef]:
        """The uninterpreted sorts."""
        return list(self._universes())

    def num_sorts(self) -> int:
        return len(self.sorts())

    def get_sort(self, index: int) -> SortRef:
        return self.sorts()[index]

    def get_universe(self, s: SortRef) -> AstVector | None:
        """The values of an uninterpreted sort that the model has."""
        return self._universes().get(s)

    def translate(self, target: Context) -> ModelRef:
        return self

    def __copy__(self) -> ModelRef:
        return self

    def __deepcopy__(self, memo: object = None) -> ModelRef:
        return self

    def sexpr(self) -> str:
        """The model as SMT-LIB definitions."""
        definitions = []
        for declaration in self:
            *parameters, result = map(sort_text, declaration._signature())
            variables = " ".join(f"(x!{place} {sort})" for place, sort in enumerate(parameters))
            body = self[declaration]._sexpr() if parameters else self[declaration].sexpr()
            definitions.append(f"(define-fun {quoted(declaration.name())} ({variables}) {result}\n  {body})")
        return "\n".join(definitions)

    def __repr__(self) -> str:
        lines = []
        for declaration in self:
            value = self[declaration]
            text = value._text() if isinstance(value, FuncInterp) else Printer().text(value)
            lines.append(Group(f"{declaration.name()} = ", [text], ""))
        return str(Group("[", lines, "]"))


def Model(ctx: Context | None = None) -> ModelRef:
    """A model without symbols."""
    return ModelRef(_native.Model())
