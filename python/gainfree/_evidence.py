"""Conflicts and certificates: as data, as text and as a picture."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, Optional

from ._linear import Exact, Expr, Row, Var, total
from ._variables import NativeRow, Owner

NativeEntry = tuple[int, Exact, NativeRow]
NativeConflict = tuple[list[int], Optional[tuple[list[NativeEntry], int]]]

# Graphviz takes minutes for thousands of rows, and nobody could read the result.
MOST_PICTURED_ROWS = 200
PICTURE_SECONDS = 10


class Entry(NamedTuple):
    """A row of a certificate. Its source is its number in a `System`, or the literal that implies it in a `Theory`."""

    source: int
    multiplier: Fraction
    row: Row


class BoundStep(NamedTuple):
    """Rows, and the bounds of `earlier` steps by their places, that add up to `bound` if each is multiplied.

    If `rounded_at` names a row, the variable is Int and the sum was then rounded.
    """

    entries: list[Entry]
    earlier: list[tuple[int, Fraction]]
    rounded_at: int | None
    bound: Row


def lift_entries(owner: Owner, entries: Iterable[NativeEntry]) -> list[Entry]:
    return [Entry(source, Fraction(multiplier), owner._lift(row)) for source, multiplier, row in entries]


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else repr(character)[1:-1] for character in text)


def _label(*lines: str) -> str:
    """A label in which no character has a meaning for Graphviz."""
    escaped = (_printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return 'label="' + "\\n".join(escaped) + '"'


class Conflict:
    """Rows that cannot hold together. It prints as text, and a notebook draws it if Graphviz is installed.

    `sources` has the numbers of the rows, or for a `Theory` their literals. `certificate` has the rows with multipliers
    under which they add up to a contradiction; it is `None` if that takes rounding. `cycle` is its beginning: the rows
    that bound each other in a circle.
    """

    def __init__(
        self, owner: Owner, native: NativeConflict, name: Callable[[int], str], rows: Mapping[int, Row]
    ) -> None:
        self.sources, certificate = native
        self.certificate = None if certificate is None else lift_entries(owner, certificate[0])
        self.cycle = (self.certificate or [])[: 0 if certificate is None else certificate[1]]
        self._names = {source: name(source) for source in self.sources}
        self._rows = rows

    def sum(self) -> Row | None:
        """What the certificate adds up to."""
        if self.certificate is None:
            return None
        expr: Expr = total(entry.row._expr * entry.multiplier for entry in self.certificate)
        return Row(expr, any(entry.row.strict for entry in self.certificate))

    def verify(self) -> bool:
        """Whether there is a certificate, and it adds up to a contradiction. This does not use the solver."""
        result = self.sum()
        if result is None or result.terms or any(entry.multiplier <= 0 for entry in self.certificate or []):
            return False
        return result.bound <= 0 if result.strict else result.bound < 0

    def _lines(self) -> list[tuple[str, Row | None, Fraction | None]]:
        if self.certificate is None:
            return [(self._names[source], self._rows.get(source), None) for source in self.sources]
        return [(self._names[entry.source], entry.row, entry.multiplier) for entry in self.certificate]

    def _verdict(self) -> str:
        if self.certificate is None:
            return "They have real solutions, but none is whole."
        return f"Each times its multiplier, they add up to {self.sum()}."

    def __repr__(self) -> str:
        table = [
            (
                _printable(name),
                "" if multiplier is None else f"{multiplier} *",
                _printable(str("" if row is None else row)),
            )
            for name, row, multiplier in self._lines()
        ]
        widths = [max(len(line[column]) for line in table) for column in (0, 1)]
        lines = [f"  {name:{widths[0]}}  {factor:>{widths[1]}} {row}".rstrip() for name, factor, row in table]
        return "\n".join(["These rows cannot hold together:", *lines, self._verdict()])

    def to_dot(self) -> str:
        """A graph for Graphviz. A row is a box, with an arrow from each tail and one to its head. The cycle is red."""
        statements = [f"graph [rankdir=LR, labelloc=t, fontname=Helvetica, {_label(self._verdict())}]"]
        statements.append('node [fontname=Helvetica, style=filled, fillcolor="#f1f3f5"]')
        on_cycle = {var for entry in self.cycle for var, factor in entry.row.terms.items() if factor > 0}
        variables: dict[Var, None] = {}
        red = ', color="#c0392b", penwidth=2'
        for place, (name, row, multiplier) in enumerate(self._lines()):
            lines = [name] + ([] if row is None else [str(row)]) + ([f"multiplier {multiplier}"] if multiplier else [])
            statements.append(f"r{place} [shape=box, {_label(*lines)}{red if place < len(self.cycle) else ''}]")
            for var, factor in ({} if row is None else row.terms).items():
                variables[var] = None
                edge = f"r{place} -> v{var.index}" if factor > 0 else f"v{var.index} -> r{place}"
                marking = red if place < len(self.cycle) and var in on_cycle else ""
                statements.append(f"{edge} [{_label('' if abs(factor) == 1 else str(abs(factor)))}{marking}]")
        statements += [f"v{var.index} [{_label(var.name)}{red if var in on_cycle else ''}]" for var in variables]
        return "digraph conflict {\n" + "".join(f"  {statement};\n" for statement in statements) + "}\n"

    def _repr_svg_(self) -> str | None:
        """The picture for a notebook, which shows the text if there is none."""
        # The command starts some milliseconds sooner without this module.
        import subprocess

        if len(self.sources) > MOST_PICTURED_ROWS:
            return None
        try:
            dot = self.to_dot().encode()
            done = subprocess.run(["dot", "-Tsvg"], input=dot, capture_output=True, check=True, timeout=PICTURE_SECONDS)
        except (OSError, subprocess.SubprocessError):
            return None
        return done.stdout.decode()
