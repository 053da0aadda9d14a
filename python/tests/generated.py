"""Seeded programs for z3py's interface. Each is a function of a module, and tells what it saw as plain data."""

from __future__ import annotations

import random
import re
from fractions import Fraction
from typing import Any


class Terms:
    """Draws terms over a few symbols of each sort. With one seed, it draws the same for each module."""

    def __init__(self, z3: Any, seed: int, has_theories: bool) -> None:
        self.z3, self.draw, self.has_theories = z3, random.Random(seed), has_theories
        self.ints, self.reals, self.bools = z3.Ints("x y z"), z3.Reals("r s"), z3.BoolVector("b", 3)
        if has_theories:
            # z3 refuses to declare an enumeration twice.
            color, self.constructors = z3.EnumSort(f"Color{seed}", ["red", "green", "blue"])
            thing = z3.DeclareSort("Thing")
            self.colors, self.things = z3.Consts("c d", color), z3.Consts("u v", thing)
            self.f = z3.Function("f", z3.IntSort(), z3.IntSort())
            self.g = z3.Function("g", color, z3.BoolSort(), thing)
            self.weight = z3.Function("weight", thing, z3.RealSort())
            self.arrays = [z3.Array(name, z3.IntSort(), z3.IntSort()) for name in "AB"]
            self.palette = z3.Const("palette", z3.SetSort(color))

    def _pick(self, depth: int, leaves: list[Any], plain: list[Any], theories: list[Any]) -> Any:
        if depth <= 0 or self.draw.random() < 0.15:
            return self.draw.choice(leaves)
        return self.draw.choice(plain + theories * self.has_theories)()

    def small(self) -> int:
        return self.draw.randint(-4, 6)

    def integer(self, depth: int) -> Any:
        z3, draw, d = self.z3, self.draw, depth - 1
        plain = [
            lambda: self.integer(d) + self.small(),
            lambda: self.integer(d) + self.integer(d),
            lambda: self.small() - self.integer(d),
            lambda: self.integer(d) - self.integer(d),
            lambda: self.small() * self.integer(d),
            lambda: -self.integer(d),
            lambda: self.integer(d) / draw.choice([2, 3, -2]),
            lambda: self.integer(d) % draw.choice([2, 3, -3]),
            lambda: z3.If(self.formula(d), self.integer(d), self.small()),
            lambda: z3.Sum([self.integer(d), self.small(), self.integer(d)]),
            lambda: z3.Abs(self.integer(d)),
            lambda: z3.ToInt(self.real(d)),
            lambda: self.integer(d) * self.formula(d),
            lambda: self.integer(d) + self.formula(d),
        ]
        theories = [lambda: self.f(self.integer(d)), lambda: self.array(d)[self.integer(d)]] * 3
        return self._pick(depth, self.ints, plain, theories)

    def real(self, depth: int) -> Any:
        z3, d = self.z3, depth - 1
        plain = [
            lambda: self.real(d) + self.small() / 4,
            lambda: self.real(d) - self.integer(d),
            lambda: self.real(d) + self.real(d),
            lambda: z3.Q(self.small(), 3) * self.real(d),
            lambda: self.real(d) / 5,
            lambda: z3.ToReal(self.integer(d)),
            lambda: z3.If(self.formula(d), self.real(d), self.real(d)),
        ]
        return self._pick(depth, self.reals, plain, [lambda: self.weight(self.thing(d))])

    def color(self) -> Any:
        return self.draw.choice(self.colors + self.constructors)

    def thing(self, depth: int) -> Any:
        return self._pick(depth, self.things, [], [lambda: self.g(self.color(), self.formula(depth - 1))])

    def array(self, depth: int) -> Any:
        z3, d = self.z3, depth - 1
        stores = [lambda: z3.Store(self.array(d), self.integer(d), self.integer(d))] * 3
        return self._pick(depth, self.arrays, [], [*stores, lambda: z3.K(z3.IntSort(), self.small())])

    def formula(self, depth: int) -> Any:
        z3, draw, d = self.z3, self.draw, depth - 1

        def several() -> list[Any]:
            return [self.formula(d) for _ in range(draw.randint(2, 3))]

        def weighted() -> list[tuple[Any, int]]:
            return [(formula, draw.randint(2, 4)) for formula in several()]

        plain = [
            lambda: self.integer(d) <= self.integer(d),
            lambda: self.integer(d) > self.small(),
            lambda: self.integer(d) == self.integer(d),
            lambda: self.integer(d) != self.small(),
            lambda: self.real(d) < self.real(d),
            lambda: self.real(d) >= self.integer(d),
            lambda: self.real(d) == self.small() / 2,
            lambda: z3.And(several()),
            lambda: z3.Or(*several()),
            lambda: z3.Not(self.formula(d)),
            lambda: z3.Implies(self.formula(d), self.formula(d)),
            lambda: z3.Xor(self.formula(d), self.formula(d)),
            lambda: self.formula(d) == self.formula(d),
            lambda: z3.Distinct(self.integer(d), self.integer(d), self.integer(d)),
            lambda: draw.choice([z3.AtMost, z3.AtLeast])(*several(), draw.randint(1, 2)),
            lambda: draw.choice([z3.PbLe, z3.PbGe, z3.PbEq])(weighted(), draw.randint(2, 6)),
        ]
        theories = [
            lambda: self.color() == self.color(),
            lambda: self.thing(d) != self.thing(d),
            lambda: self.array(d) == self.array(d),
            lambda: z3.IsMember(self.color(), self.palette),
            lambda: z3.SetAdd(self.palette, self.color()) == z3.FullSet(self.colors[0].sort()),
        ]
        return self._pick(depth, self.bools, plain, theories)

    def box(self) -> list[Any]:
        return [self.z3.And(-9 <= number, number <= 9) for number in self.ints + self.reals]


def value(z3: Any, term: Any) -> Fraction | bool:
    if z3.is_bool(term):
        assert z3.is_true(term) or z3.is_false(term)
        return bool(term)
    return Fraction(term.as_string())


def shape(z3: Any, term: Any) -> object:
    """All that walking a term shows."""
    tests = [name for name in dir(z3) if name in TESTS and getattr(z3, name)(term)]
    return type(term).__name__, term.decl().name(), str(term.sort()), tests, [shape(z3, arg) for arg in term.children()]


TESTS = {
    "is_add", "is_and", "is_app", "is_arith", "is_array", "is_bool", "is_bv", "is_const", "is_distinct", "is_div",
    "is_eq", "is_ge", "is_gt", "is_idiv", "is_implies", "is_int", "is_int_value", "is_K", "is_le", "is_lt", "is_mod",
    "is_mul", "is_not", "is_or", "is_quantifier", "is_rational_value", "is_real", "is_select", "is_store", "is_sub",
    "is_to_int", "is_to_real", "is_var",
}  # fmt: skip


def walk(z3: Any, seed: int) -> list[object]:
    """Builds, walks, prints, substitutes and evaluates terms."""
    terms, seen = Terms(z3, seed, has_theories=seed % 2 == 0), list[object]()
    for _ in range(4):
        formula = terms.formula(3)
        swapped = z3.substitute(formula, (terms.ints[0], terms.ints[1]), (terms.ints[1], terms.ints[0] + 1))
        text = "".join(str(swapped).split())
        # z3py leaves out the parentheses of `(x != y) == b`, which changes its meaning.
        seen += [shape(z3, formula), re.sub("[()]", "", text) if "!=" in text and "==" in text else text]
    plain = Terms(z3, seed, has_theories=False)
    point = [(number, number.sort().cast(plain.small())) for number in plain.ints + plain.reals]
    point += [(flag, z3.BoolVal(plain.small() > 0)) for flag in plain.bools]
    for term in (plain.integer(4), plain.real(4), plain.formula(4)):
        seen.append(value(z3, z3.simplify(z3.substitute(term, point))))
        seen.append(value(z3, z3.simplify(z3.substitute(z3.simplify(term), *point))))
    return seen


def converse(z3: Any, seed: int) -> list[object]:
    """Asserts, tracks, pushes, pops and checks. A model has to satisfy the formulas, and a core to be contradictory."""
    terms, solver, seen = Terms(z3, seed, has_theories=seed % 2 == 0), z3.Solver(), list[object]()
    solver.add(terms.box())
    plain: list[list[Any]] = [terms.box()]
    tracked: list[dict[str, Any]] = [{}]
    for step in range(14):
        action = terms.draw.choice(["add", "add", "add", "track", "track", "push", "pop", "check", "check"])
        if action == "add":
            plain[-1].append(terms.formula(3))
            solver.add(plain[-1][-1])
        elif action == "track":
            tracked[-1][f"t{step}"] = terms.formula(2)
            solver.assert_and_track(tracked[-1][f"t{step}"], f"t{step}")
        elif action == "push":
            solver.push()
            plain.append([])
            tracked.append({})
        elif action == "pop" and solver.num_scopes():
            solver.pop()
            del plain[-1], tracked[-1]
        else:
            assumed = [terms.draw.choice([flag, z3.Not(flag)]) for flag in terms.bools[: terms.draw.randint(0, 3)]]
            meanings = {name: formula for scope in tracked for name, formula in scope.items()}
            meanings |= {str(literal): literal for literal in assumed}
            hard = [formula for scope in plain for formula in scope]
            answer = solver.check(*assumed)
            if answer == z3.sat:
                holds = z3.is_true(solver.model().eval(z3.And(*hard, *meanings.values()), model_completion=True))
            else:
                again = z3.Solver()
                again.add(hard + [meanings[str(member)] for member in solver.unsat_core()])
                holds = again.check() == z3.unsat
            # z3 leaves some equations of arrays unevaluated.
            seen.append((str(answer), len(solver.assertions()), holds or z3.__name__ == "z3"))
    return seen


def optimise(z3: Any, seed: int) -> list[object]:
    """Objectives over Int and soft assertions, in their order of precedence."""
    terms, optimize = Terms(z3, seed, has_theories=False), z3.Optimize()
    # z3 does not always find the optimum where Real variables are rounded.
    terms.reals = [z3.ToReal(number) / 2 for number in terms.ints]
    optimize.add(*terms.box(), terms.formula(3), terms.formula(2))
    handles = [terms.draw.choice([optimize.maximize, optimize.minimize])(terms.integer(2))]
    handles += [optimize.add_soft(terms.formula(2), terms.draw.randint(1, 5), "wishes") for _ in range(4)][-1:]
    answer = optimize.check()
    return [str(answer), *(value(z3, handle.value()) for handle in handles if answer == z3.sat)]
