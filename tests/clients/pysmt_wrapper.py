"""Drives gainfree through pySMT's generic SMT-LIB wrapper.

Values come last in each session. The wrapper leaves the line end after them unread, and takes it for the next
reply, with any solver.

Usage: python tests/clients/pysmt_wrapper.py PATH_TO_BINARY
"""

import sys
from fractions import Fraction

from pysmt.logics import QF_LIA, QF_LRA
from pysmt.shortcuts import Not, Or, Real, Solver, Symbol, get_env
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


if __name__ == "__main__":
    get_env().enable_infix_notation = True
    get_env().factory.add_generic_solver("gainfree", [sys.argv[1], "-in", "-smt2"], [QF_LIA, QF_LRA])
    integers()
    reals()
    print("pySMT: ok")
