"""What generated programs do not show: the corners of z3py's interface, and what it lacks."""

from __future__ import annotations

import copy
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy
import pytest

from gainfree import Error, z3
from gainfree.z3 import And, If, Not, Optimize, Or, Solver, Unsupported, Z3Exception, sat, unsat

x, y, z = z3.Ints("x y z")
r, s = z3.Reals("r s")
a, b, c = z3.Bools("a b c")
INT = z3.IntSort()


def solver_of(*formulas: object) -> Solver:
    solver = Solver()
    solver.add(*formulas)
    return solver


def model_of(*formulas: object) -> z3.ModelRef:
    solver = solver_of(*formulas)
    assert solver.check() == sat
    return solver.model()


def test_terms_are_shared_and_serve_as_keys() -> None:
    assert (x + 1).get_id() == (z3.Int("x") + 1).get_id() != (z3.Real("x") + 1).get_id()
    assert {x + 1: "found"}[x + 1] == "found"
    assert x in [y, x] and z not in [y, x]
    assert copy.deepcopy([x])[0] is x
    assert (x + y).decl() == (y + z).decl() != (r + s).decl()
    assert (x + y).decl()(z, 1).eq(z + 1)


def test_python_values_become_terms() -> None:
    assert str(x + 0.1) == "ToReal(x) + 1/10"
    assert (r * Fraction(1, 3)).eq(r * "1/3")
    assert And(numpy.bool_(True), x <= numpy.int64(2)).eq(And(True, x <= 2))
    assert And(each for each in (a, b)).eq(a & b)
    assert (z3.Sum([]), z3.Product(2, 3)) == (0, 6)
    assert model_of(x == -(10**5000))[x].as_long() == -(10**5000)
    assert [z3.Q(*pair).as_decimal(3) for pair in [(1, 3), (-1, 2), (20, 2)]] == ["0.333?", "-0.5", "10"]


def test_a_model_outlasts_its_scope_and_its_solver() -> None:
    solver = solver_of(x == 2)
    with solver:
        solver.add(r * 3 == x)
        assert solver.check() == sat
    solver.add(x == 3)
    model = solver.model()
    assert solver.check() == unsat
    del solver
    assert (str(model), model[r].as_fraction(), model[y]) == ("[x = 2, r = 2/3]", Fraction(2, 3), None)
    assert str(model.eval(x + y + 1)) == "3 + y"
    assert model.eval(x + y, model_completion=True).as_long() == 2
    assert [str(each) for each in model] == ["x", "r", "y"]


def test_a_model_has_only_the_symbols_in_scope() -> None:
    solver = solver_of(x == 1)
    with solver:
        solver.add(y == 1)
        assert solver.check(z == 1) == sat
    assert solver.check() == sat
    assert str(solver.model()) == "[x = 1]"


def test_models_of_functions_arrays_and_sorts() -> None:
    thing = z3.DeclareSort("Thing")
    u, v = z3.Consts("u v", thing)
    f, grid = z3.Function("f", INT, INT, INT), z3.Array("grid", INT, INT, INT)
    size = z3.Function("size", z3.ArraySort(INT, INT), INT)
    model = model_of(f(1, 2) == 3, f(2, 2) == 4, z3.Store(grid, 1, 2, 5)[x, 2] == 6, u != v, size(grid[x]) == 8)
    assert [1, 2, 3] in model[f].as_list() or model[f].else_value().as_long() == 3
    assert model.eval(grid[x, 2] + f(2, 2) + size(z3.Store(grid[x], 2, 6))).as_long() == 18
    assert len(model[thing]) == 2
    assert model_of(model.eval(f(y, 2)) == 4)[y].as_long() == 2
    assert "(define-fun f ((x!0 Int) (x!1 Int)) Int" in model.sexpr()


def test_a_model_knows_its_divisions_by_zero() -> None:
    formula = And(x / 0 == 7, x % If(a, 0, 2) == 5, r / 0 == 1)
    assert z3.is_true(model_of(formula).eval(formula))


def test_a_datatype_without_fields_is_an_enumeration() -> None:
    declaration = z3.Datatype("Light")
    for name in ("on", "off"):
        declaration.declare(name)
    light = declaration.create()
    lamp = z3.Const("lamp", light)
    assert model_of(Not(light.is_on(lamp)))[lamp].eq(light.off)
    with pytest.raises(Unsupported, match="fields"):
        declaration.declare("dimmed", ("level", INT))


def test_a_core_is_minimal() -> None:
    solver = Solver()
    for name, formula in {"p": x > 0, "q": x > 5, "t": y > x, "u": Or(y < 3, a), "v": z > 0}.items():
        solver.assert_and_track(formula, name)
    assert solver.check(Not(a), b) == unsat
    assert str(solver.unsat_core()) == "[q, t, u, Not(a)]"
    assert solver.check() == sat
    assert z3.is_true(solver.model()[z3.Bool("q")])
    assert solver.check(Not(z3.Bool("v"))) == unsat


def test_consequences() -> None:
    solver = solver_of(z3.Implies(a, b), z3.Implies(b, x == 3), y > 0)
    answer, consequences = solver.consequences([a, c], [b, x, y])
    assert (answer, str(consequences)) == (sat, "[Implies(a, b), Implies(a, x == 3)]")
    assert solver.consequences([a, Not(b)], [x]) == (unsat, [])


def test_a_farkas_certificate_adds_up() -> None:
    solver = solver_of(r <= 2 * s + 1, a)
    solver.assert_and_track(s <= 3, "cap")
    assert solver.check(r >= 8) == unsat
    entries = solver.farkas()
    assert {str(entry.source): (int(entry.multiplier), str(entry.tracker)) for entry in entries} == {
        "r <= 2*s + 1": (1, "None"), "s <= 3": (2, "cap"), "r >= 8": (1, "None"),
    }  # fmt: skip
    gaps = [entry.multiplier * (entry.inequality.arg(0) - entry.inequality.arg(1)) for entry in entries]
    assert z3.simplify(z3.Sum(gaps)).as_long() == 1


@pytest.mark.parametrize("records", [False, True])
def test_a_proof_is_verified_and_a_forged_one_is_not(records: bool) -> None:
    solver = solver_of(Or(x + 3 <= y, y + 2 <= x), z3.AtMost(a, b, 1), z3.Implies(x < y, And(a, b)))
    solver.set(proof=records)
    solver.assert_and_track(x < y + 2, "close")
    assert solver.check(z3.Int("an odd name") == x) == unsat
    proof = solver.proof()
    assert "proof" in proof.verify()
    with pytest.raises(Error):
        proof._replace(problem=proof.problem.replace("2", "9")).verify()


def test_interpolants() -> None:
    parts = [And(x >= 0, Or(y == x + 1, y == x + 2)), z == 2 * y, z < 2]
    first, second = z3.interpolants(*parts)
    assert [str(each) for each in z3.get_vars(first) + z3.get_vars(second)] == ["y", "z"]
    for premises, conclusion in [(parts[0], first), ([first, parts[1]], second), (second, Not(parts[2]))]:
        assert solver_of(premises, Not(conclusion)).check() == unsat
    left, right = z3.interpolants(x < y, y < z, z < x, parents=[2, 2])
    assert solver_of(left, right, z < x).check() == unsat
    with pytest.raises(Z3Exception, match="have a model"):
        z3.interpolants(a, b)


def test_optima_that_no_model_attains() -> None:
    optimize = Optimize()
    optimize.set(priority="box")
    optimize.add(r < 3, r > 0, x > 1)
    handles = [optimize.maximize(r), optimize.minimize(r), optimize.maximize(x), optimize.minimize(x)]
    assert optimize.check() == sat
    assert [str(handle.value()) for handle in handles] == ["3 + -1*epsilon", "epsilon", "oo", "2"]
    assert str(handles[0].upper_values()) == "[0, 3, -1]"


@pytest.mark.parametrize(("priority", "points"), [("pareto", {(0, 2), (1, 1), (2, 0)}), ("box", {(0, 2), (2, 0)})])
def test_each_check_gives_another_optimal_model(priority: str, points: set[tuple[int, int]]) -> None:
    optimize, found = Optimize(), list[tuple[int, int]]()
    optimize.set("opt.priority", priority)
    optimize.add(x >= 0, y >= 0, x + y <= 2)
    optimize.maximize(x)
    optimize.maximize(y)
    while optimize.check() == sat and len(found) < 9:
        found.append((optimize.model()[x].as_long(), optimize.model()[y].as_long()))
    assert sorted(found) == sorted(points)


def test_objectives_follow_scopes() -> None:
    optimize = Optimize()
    optimize.add(x >= 0, x <= 9)
    with optimize:
        optimize.maximize(x)
        assert (optimize.check(), optimize.model()[x].as_long()) == (sat, 9)
    cost = optimize.add_soft([x > 3, x < 2], 0.5)[0]
    least = optimize.minimize(x)
    assert (optimize.check(), str(cost.value()), str(least.value())) == (sat, "1/2", "0")
    again = Optimize()
    again.from_string(optimize.sexpr())
    assert (again.check(), again.model()[x].as_long(), len(again.objectives())) == (sat, 0, 2)


def test_reading_scripts(tmp_path: Path) -> None:
    solver = solver_of(x > 5)
    solver.from_string("(declare-const x Int) (push) (assert false) (pop) (check-sat) (get-model)")
    path = tmp_path / "windows.smt2"
    path.write_bytes("\ufeff(assert (! (< (abs x) 3) :named small))\r\n".encode())
    solver.from_file(path)
    assert (solver.check(), str(solver.unsat_core())) == (unsat, "[small]")
    with pytest.raises(Z3Exception, match="2:12: unknown symbol"):
        solver.from_string("(assert (> x 0))\n(assert (> w 0))")
    with pytest.raises(Unsupported):
        solver.from_string("(assert (forall ((w Int)) (> w 0)))")
    assert len(solver.assertions()) == 2

    color, (red, _) = z3.EnumSort("Color", ["red", "light blue"])
    f = z3.Function("f", color, INT)
    script = "(declare-const k Hue) (assert (= (g k) (g red) n))"
    (formula,) = z3.parse_smt2_string(script, sorts={"Hue": color}, decls={"g": f, "n": x + 1})
    assert formula.eq(And(f(z3.Const("k", color)) == f(red), f(red) == x + 1))


def test_deep_and_shared_terms() -> None:
    deep: Any = x
    for _ in range(50_000):
        deep = If(a, deep + 1, y)
    assert model_of(a, x == 0).eval(z3.substitute(deep, (y, x))).as_long() == 50_000
    assert "..." in str(deep)
    doubled: Any = x
    for _ in range(100):
        doubled = doubled + doubled
    assert z3.simplify(doubled).eq(2**100 * x) and len(str(doubled)) < 10_000
    assert z3.parse_smt2_string(solver_of(doubled > 0).sexpr())[0].eq(doubled > 0)


def test_what_is_outside_the_theories_says_so() -> None:
    names: dict[str, Any] = {}
    exec("from gainfree.z3 import *", names)  # noqa: S102
    for name, subject in [("BitVec", "bit-vectors"), ("ForAll", "quantifiers"), ("String", "strings")]:
        with pytest.raises(Unsupported, match=f"does not support {subject}.*{name}"):
            names[name]("x")
    assert not names["is_bv"](x) and not isinstance(x, names["BitVecRef"])
    with pytest.raises(AttributeError, match="does not support z3's C interface"):
        z3.Z3_mk_and()
    solver = solver_of(x == z3.IntVal(2) ** 3, y * If(a, 2, 3) == 6)
    assert solver.check() == sat
    with solver:
        solver.add(x * y > 1)
        with pytest.raises(Unsupported, match=r"nonlinear arithmetic: x\*y"):
            solver.check()
        with pytest.raises(Z3Exception):
            solver.model()
    assert (solver.check(), solver.model()[x].as_long()) == (sat, 8)


@pytest.mark.parametrize(
    "misuse",
    [
        "bool(x < y)", "And(x, a)", "x + []", "r % 2", "x + float('nan')", "Solver().pop()", "Solver().model()",
        "Solver().add(x)", "Solver().proof()", "Solver().assert_and_track(a, Not(b))", "Solver().set(timeout='soon')",
        "Solver().from_file('')", "z3.Function('f', INT, INT)(1, 2)", "z3.Const('k', int)", "z3.Select(x, 1)",
        "z3.substitute(x, (x, r))", "x.arg(0)", "z3.PbLe([(a, 0.5)], 1)", "z3.EnumSort('E', [])", "z3.Q(1, 0)",
        "z3.Q(1, 2).as_long()", "z3.Distinct()", "z3.interpolants(a, Not(a), parents=[0])", "x.decl()(1)",
    ],
)  # fmt: skip
def test_misuse_raises(misuse: str) -> None:
    with pytest.raises(Z3Exception):
        eval(misuse)
