"""Generated programs see the same on `gainfree.z3` as on z3py."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import generated
import pytest

import gainfree.z3

z3 = pytest.importorskip("z3")
SEEDS = range(int(os.environ.get("SEEDS", "60")))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("program", [generated.walk, generated.converse, generated.optimise])
def test_program(program: Callable[[Any, int], object], seed: int) -> None:
    # Each program has seeds of its own, and so enumerations of its own.
    seed += len(program.__name__) * 10**6 + (program is generated.optimise) * 10**5
    assert program(gainfree.z3, seed) == program(z3, seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_z3_finds_that_simplifying_and_reading_back_keep_the_meaning(seed: int) -> None:
    ours = gainfree.z3
    formula = generated.Terms(ours, seed + 10**8, has_theories=seed % 2 == 0).formula(3)
    solver = ours.Solver()
    solver.add(formula)
    (read_back,) = ours.parse_smt2_string(solver.to_smt2())
    solver.reset()
    solver.add(ours.Or(formula != ours.simplify(formula), formula != read_back))
    judge = z3.Solver(ctx=z3.Context())
    judge.set(timeout=2000)
    judge.from_string(solver.sexpr())
    assert judge.check() != z3.sat
