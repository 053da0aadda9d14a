from __future__ import annotations

import math
import random
import shutil
import struct
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy
import pytest
from scipy import sparse

from gainfree import Error, NotHorn, System, Undecided, total


def test_values_are_exact_and_floats_are_decimals() -> None:
    system = System()
    x, y, n = system.real_var("x"), system.real_var("y"), system.int_var("n")
    system.add_all([x <= 0.1, y <= 3 * x + Decimal("0.2") + Fraction(1, 3), 2 * n <= 10**30 + 1])
    assert system.check()
    assert system.model().values() == [Fraction(1, 10), Fraction(5, 6), 5 * 10**29]
    assert system.model()[y - x / 2 + 1] == Fraction(107, 60)
    assert list(system.model().floats()) == [0.1, 5 / 6, 5e29]


def test_every_float_is_the_decimal_that_it_prints_as() -> None:
    draw, x = random.Random(0), System().real_var()
    floats = [5e-324, 1e15, 1e22, 1e23, 2.0**63, 0.1 + 0.2, 999999999999999.9, 1.7976931348623157e308]
    floats += [round(draw.uniform(-1, 1) * 10 ** draw.randint(0, 16), draw.randint(0, 17)) for _ in range(3000)]
    floats += [each for each in struct.unpack("500d", draw.randbytes(4000)) if math.isfinite(each)]
    assert [(x <= each).bound for each in floats] == [Fraction(repr(each)) for each in floats]
    tenth: Any = numpy.float32(0.1)
    assert (tenth * x <= numpy.int8(3)) == (x / 10 <= 3)


def test_ends_reasons_and_certificates() -> None:
    system = System()
    x, y, z, free = system.real_vars(4)
    cap, link, _, strict = system.add_all([y <= 3, x <= 2 * y + 1, x <= 9, z < x])
    assert system.check()
    assert [system.greatest(var) for var in (x, z, free)] == [(7, True), (7, False), (math.inf, False)]
    assert [system.reason(var) for var in (x, y, z, free)] == [link, cap, strict, None]
    (step,) = system.certify(x) or []
    assert step.bound == (x <= 7)
    assert {entry.source: entry.multiplier for entry in step.entries} == {link: 1, cap: 2}
    assert system.certify(free) is None


def test_a_dual_system_has_least_values() -> None:
    system = System(dual=True)
    x, y, z = system.int_vars(3)
    first, *_ = system.add_all([x >= y + z, y >= 2, z >= 3])
    assert system.check()
    assert (system.least(x).value, system.reason(x)) == (5, first)
    with pytest.raises(NotHorn, match="from below"):
        system.add(x <= y + z)
    with pytest.raises(Error, match="both Horn and dual Horn"):
        system.greatest(x)


def test_a_conflict_as_text_and_picture() -> None:
    system = System()
    x, y = system.real_var("x"), system.real_var('y"<&\n')
    system.add(x <= 2 * y + 1, "supply")
    system.add_all([x >= 8, y <= 3, y <= 100])
    assert not system.check()
    conflict = system.conflict()
    assert conflict.verify()
    assert {entry.source: entry.multiplier for entry in conflict.certificate or []} == {0: 1, 1: 1, 2: 2}
    assert '  supply  1 * x <= 2*y"<&\\n + 1' in str(conflict).split("\n")
    assert str(conflict).endswith("add up to 0 <= -1.")
    picture = conflict._repr_svg_()
    assert "y&quot;&lt;&amp;" in (picture or "") if shutil.which("dot") else picture is None


def test_a_conflict_by_rounding_has_rows_and_no_certificate() -> None:
    system = System()
    n = system.int_var("n")
    x = system.real_var("x")
    system.add_all([2 * n <= x, x <= 1, x >= 1, x <= 2 * n])
    assert not system.check()
    assert system.conflict().certificate is None
    assert "2*n <= x" in str(system.conflict())


@pytest.mark.parametrize("seed", range(20))
def test_retract_push_and_pop_agree_with_a_new_system(seed: int) -> None:
    draw, system = random.Random(seed), System()
    variables = system.real_vars(5)
    scopes: list[dict[int, tuple[list[int], int]]] = [{}]
    for _ in range(150):
        action, rows = draw.random(), scopes[-1]
        if action < 0.45:
            row = [-draw.choice([0, 0, 0, 1, 2]) for _ in variables]
            row[draw.randrange(5)] = draw.randint(0, 2)
            bound = draw.randint(-3, 9)
            rows[system.add(total(factor * var for factor, var in zip(row, variables)) <= bound)] = row, bound
        elif action < 0.85 and rows:
            number = draw.choice(list(rows))
            system.retract(number)
            del rows[number]
        elif action < 0.93:
            system.push()
            scopes.append(dict(rows))
        elif len(scopes) > 1:
            system.pop()
            scopes.pop()
        rows, fresh = scopes[-1], System()
        others = fresh.real_vars(5)
        fresh.add_matrix(numpy.reshape([row for row, _ in rows.values()], (-1, 5)), [row[1] for row in rows.values()])
        assert system.check() == fresh.check()
        if system.check():
            assert [system.greatest(var) for var in variables] == [fresh.greatest(var) for var in others]
            assert all(system.model().satisfies(system.row(number)) for number in rows)
        else:
            assert system.conflict().verify()
            assert all(entry.row == system.row(entry.source) for entry in system.conflict().certificate or [])


@pytest.mark.parametrize("dtype", ["int8", "int32", "int64", ">i8", "float32", "float64"])
@pytest.mark.parametrize(
    "form",
    [numpy.asarray, numpy.asfortranarray, numpy.ndarray.tolist, sparse.csr_array, sparse.csc_matrix, sparse.coo_array],
)
def test_each_form_of_a_matrix(form: Any, dtype: str) -> None:
    matrix = numpy.array([[1, -2, 0], [0, 0, 0], [0, 1, -1], [0, 0, 2]], dtype)
    system = System()
    system.real_vars(3)
    is_sparse = form.__name__.startswith("c")
    rows = system.add_matrix(
        form(matrix.astype(dtype.lstrip(">")) if is_sparse else matrix), numpy.array([0.1, 0, 2, 7], "float32")
    )
    assert rows == range(4)
    assert system.check()
    assert system.model().values() == [Fraction(111, 10), Fraction(11, 2), Fraction(7, 2)]


def test_a_matrix_over_chosen_variables_with_exact_numbers() -> None:
    system = System()
    x, ys = system.real_var(), system.real_vars(2, "y")
    system.add_matrix([[1, -Fraction(1, 3)], [0, 1]], [0.5, 10**20 + 1], ys)
    (row,) = system.add_matrix([[-1, 1]], 0, [ys[0], x], strict=True)
    assert system.row(row) == (x < ys[0])
    assert system.check()
    assert system.greatest(x) == (Fraction(10**20 + 1, 3) + Fraction(1, 2), False)


def test_a_refused_matrix_adds_nothing() -> None:
    system = System()
    x, _ = system.real_vars(2)
    with pytest.raises(NotHorn, match=r"row 1 of the matrix .* both x\[0\] and x\[1\]"):
        system.add_matrix([[1, 0], [1, 1]], 0)
    broken = sparse.csr_array(numpy.eye(2))
    broken.indices[1] = -1
    for matrix, bounds in [
        (broken, 0),
        (numpy.eye(3), 0),
        (numpy.eye(2), [1]),
        ([1, 0], 0),
        (numpy.eye(2), numpy.array([1, math.nan])),
    ]:
        with pytest.raises(ValueError):
            system.add_matrix(matrix, bounds)
    with pytest.raises(TypeError):
        system.add_matrix([[1, None]], 0)
    assert system.check()
    assert system.greatest(x).value == math.inf


def test_misuse_raises() -> None:
    system: Any = System()
    x, foreign = system.real_var("x"), System().real_var()
    gone = system.add(x <= 1)
    system.retract(gone)
    for call in [
        system.pop,
        system.model,
        system.conflict,
        lambda: system.retract(gone),
        lambda: system.row(-1),
        lambda: system.add(foreign <= 1),
        lambda: system.reason(x),
    ]:
        with pytest.raises(Error):
            call()
    for call in [
        lambda: system.add(x == 1),
        lambda: x * x,
        lambda: 0 <= x <= 1,
        lambda: x + "1",
        lambda: system.greatest(0),
    ]:
        with pytest.raises(TypeError):
            call()
    for call in [lambda: x <= math.inf, lambda: system.check(-1), lambda: system.real_vars(10**12)]:
        with pytest.raises(ValueError):
            call()
    assert system.check()
    with pytest.raises(Error):
        system.model()[system.real_var()]


def test_a_check_that_timed_out_can_be_repeated() -> None:
    system, size = System(), 20_000
    variables = system.real_vars(size)
    system.add_matrix(sparse.eye(size) - sparse.eye(size, k=1), 1)
    with pytest.raises(Undecided, match="timeout"):
        system.check(timeout=0)
    assert system.check()
    assert system.greatest(variables[0]).value == size
