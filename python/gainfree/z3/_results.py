"""What a check gives, beside a model."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from .. import _native
from .._errors import Z3Exception
from ._terms import BoolRef

__all__ = ["CheckSatResult", "FarkasEntry", "Proof", "Statistics", "sat", "unknown", "unsat"]


class CheckSatResult:
    """`sat`, `unsat` or `unknown`."""

    def __init__(self, r: int) -> None:
        self.r = r

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self.r == other.r

    def __hash__(self) -> int:
        return self.r

    def __repr__(self) -> str:
        return {1: "sat", -1: "unsat"}.get(self.r, "unknown")


sat = CheckSatResult(1)
unsat = CheckSatResult(-1)
unknown = CheckSatResult(0)


class FarkasEntry(NamedTuple):
    """An inequality that follows from the assertion or assumption `source`, which may have a `tracker`."""

    multiplier: Fraction
    inequality: BoolRef
    source: BoolRef
    tracker: BoolRef | None


class Proof(NamedTuple):
    """A proof in Alethe, and the SMT-LIB script that it refutes. `gainfree check` takes the two as files."""

    problem: str
    alethe: str

    def verify(self) -> str:
        """Checks each step without the solver. Says what was shown, or raises `gainfree.Error`."""
        return _native.verify(self.problem, self.alethe)

    def __str__(self) -> str:
        return self.alethe


class Statistics:
    """Pairs of a name and a figure. Each is an attribute too, with `_` for a space."""

    def __init__(self, figures: dict[str, float]) -> None:
        self._figures = figures

    def keys(self) -> list[str]:
        return list(self._figures)

    def get_key_value(self, key: str) -> float:
        if key not in self._figures:
            raise Z3Exception(f"there is no statistic {key}")
        return self._figures[key]

    def __len__(self) -> int:
        return len(self._figures)

    def __iter__(self) -> Iterator[tuple[str, float]]:
        return iter(self._figures.items())

    def __getitem__(self, index: int) -> tuple[str, float]:
        return list(self)[index]

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name.replace("_", " ") not in self._figures:
            raise AttributeError(name)
        return self._figures[name.replace("_", " ")]

    def __repr__(self) -> str:
        return "(" + "\n ".join(f":{name.replace(' ', '-')} {round(figure, 3)}" for name, figure in self) + ")"
