"""Drives gainfree through pySMT's generic SMT-LIB wrapper.

Values come last in each session. The wrapper leaves the line end after them unread, and takes it for the next
reply, with any solver.

Usage: python tests/clients/pysmt_wrapper.py PATH_TO_BINARY
"""

import sys
from fractions import Fraction

from pysmt.logics import QF_LIA, QF_LRA
from pysmt.shortcuts import And, Int, Not, Or, Real, Solver, Symbol, get_env
from pysmt.typing import INT, REAL


def integers():
    x, y, late = Symbol("x", INT), Symbol("y y", INT), Symbol("late")
    with Solver(name="gainfree", logic=QF_LIA, random_seed=1) as solver:
        solver.add_assertion(x <= 2 * y + 1)
        solver.add_assertion(y <= -3)
        assert solver.solve()
        solver.push()
        solver.add_assertion(Or(late, x > -5))
        solver.add_assertion(Not(late))
        assert not solver.solve()
        solver.pop()
        assert not solver.is_sat(x > -5)
        solver.add_assertion(x >= -5)
        assert solver.solve()
        assert [solver.get_py_value(term) for term in (x, y, x - y)] == [-5, -3, -2]


def reals():
    a, b = Symbol("a", REAL), Symbol("b", REAL)
    with Solver(name="gainfree", logic=QF_LRA) as solver:
        solver.add_assertion((3 * a).Equals(Real(-1)))
        solver.add_assertion((a < b) & (b < Real(Fraction(-1, 4))))
        solver.push()
        solver.add_assertion(b <= a)
        assert not solver.solve()
        solver.pop()
        assert solver.solve()
        assert solver.get_py_value(a) == Fraction(-1, 3)
        assert Fraction(-1, 3) < solver.get_py_value(b) < Fraction(-1, 4)


def model_checking():
    """Three tanks hold 12 litres, and two pumps move them on. Induction proves the total; unrolling finds a state."""

    def state(step):
        return [Symbol(f"{tank}@{step}", INT) for tank in "abc"]

    def transition(step):
        (a, b, c), (next_a, next_b, next_c) = state(step), state(step + 1)
        first = And(a >= 3, next_a.Equals(a - 3), next_b.Equals(b + 3), next_c.Equals(c))
        second = And(b >= 2, next_a.Equals(a), next_b.Equals(b - 2), next_c.Equals(c + 2))
        return Or(first, second)

    def holds_all(step):
        a, b, c = state(step)
        return (a + b + c).Equals(12)

    with Solver(name="gainfree", logic=QF_LIA) as solver:
        assert solver.is_unsat(And(holds_all(0), transition(0), Not(holds_all(1))))
    with Solver(name="gainfree", logic=QF_LIA) as solver:
        solver.add_assertion(And(tank.Equals(Int(litres)) for tank, litres in zip(state(0), [12, 0, 0], strict=True)))
        for step in range(5):
            solver.add_assertion(transition(step))
            assert solver.is_sat(state(step + 1)[2] >= 6) == (step == 4)
        assert [solver.get_py_value(tank) for tank in state(5)] == [6, 0, 6]


if __name__ == "__main__":
    get_env().enable_infix_notation = True
    get_env().factory.add_generic_solver("gainfree", [sys.argv[1], "-in", "-smt2"], [QF_LIA, QF_LRA])
    integers()
    reals()
    model_checking()
    print("pySMT: ok")
