"""Random formulas over a few variables, for audit.py."""

from __future__ import annotations

import random
from dataclasses import dataclass
from fractions import Fraction

from writing import number

FLAGS = 7


@dataclass(frozen=True)
class Mode:
    """What the formulas may contain beside unit-positive Horn rows. The flags of audit.py describe each."""

    boolean: bool
    gainfree: bool
    linear: str | None
    counts: bool
    equations: bool


class Formulas:
    """The declarations of one script, and a source of its assertions and objectives."""

    def __init__(self, mode: Mode, rng: random.Random) -> None:
        self.mode, self.rng = mode, rng
        self.sort = "Real" if mode.gainfree else rng.choice(["Int", "Real"])
        self.names = [f"x{i}" for i in range(rng.randint(3, 8))]
        self.sort = {"real": "Real", "int": "Int", "mixed": "Int"}.get(mode.linear or "", self.sort)
        self.reals = self.names[::2] if mode.linear == "mixed" else []
        self.logic = f"(set-logic QF_L{'IR' if self.reals else self.sort[0]}A)"
        signs = rng.choice([[1], [-1], [1, -1]])
        sizes = [Fraction(size) for size in (["1", "2", "3", "1/2"] if mode.gainfree else ["1"])]
        self.scale = {v: rng.choice(signs) * rng.choice(sizes) for v in self.names}
        self.magnitude = rng.choice([1, 1, 1, 2**31, 2**62, 10**40])
        self.bools = [f"p{i}" for i in range(FLAGS if mode.counts else 3)]
        has_ints = mode.counts and self.sort == "Int"
        self.binaries = [f"x{10 + i}" for i in range(FLAGS if has_ints else 0)]
        self.digits = [f"x{20 + i}" for i in range(5 if has_ints else 0)]
        self.undefined = [f"x{30 + i}" for i in range(16 if mode.equations else 0)]
        self.defined: list[str] = []
        self.numbers = self.names + self.binaries + self.digits + self.undefined
        self.declarations = [f"(declare-fun {v} () {'Real' if v in self.reals else self.sort})" for v in self.numbers]
        self.declarations += [f"(declare-fun {p} () Bool)" for p in self.bools]
        # How often a count has a summand that is no flag, which ties it to arithmetic.
        self.impurity = rng.choice([0, 0, 0.05, 0.2])

    def ranges(self) -> list[str]:
        """What to assert first."""
        forms = ["(<= 0 {0} 1)", "(and (> {0} (- 1)) (not (>= (* 2 {0}) 3)))", "(and (>= (* 1 {0}) 0) (< {0} 2))"]
        binaries = [self.rng.choice(forms).format(v) for v in self.binaries]
        return binaries + [f"(<= {self.rng.randint(0, 1)} {v} {self.rng.randint(3, 4)})" for v in self.digits]

    def sum(self, weights: dict[str, int]) -> str:
        parts = [f"(* {number(w * self.scale[v])} {v})" for v, w in weights.items()]
        return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"

    def objective(self) -> str:
        rng = self.rng
        if self.defined and rng.random() < 0.4:
            return rng.choice(self.defined)
        if self.mode.counts and rng.random() < 0.8:
            return self.count()[0]
        signs = [1, -1] if self.mode.linear else [1]
        return self.sum({v: rng.randint(1, 3) * rng.choice(signs) for v in rng.sample(self.names, 2)})

    def linear_atom(self) -> str:
        """Any signs and any relation, over terms that are sometimes divided or rounded."""
        rng, parts = self.rng, []
        for v in rng.sample(self.names, rng.choice([2, 2, 3])):
            term = v
            if self.sort == "Int" and rng.random() < 0.15:
                k = number(rng.choice([2, 3, 5, -4]))
                rounded = [f"(to_int {v})"] if v in self.reals else [f"(div {v} {k})", f"(mod {v} {k})", f"(abs {v})"]
                term = rng.choice(rounded)
            parts.append(f"(* {number(rng.choice([1, 1, 2, 3, 7]) * rng.choice([1, -1]))} {term})")
        bound = number(rng.randint(-9, 9) * self.magnitude + rng.randint(0, 1))
        relation = rng.choice(["<=", "<=", "<", ">=", "="] + ["distinct"] * self.mode.boolean)
        return f"({relation} (+ {' '.join(parts)}) {bound})"

    def condition(self) -> str:
        rng = self.rng
        if rng.random() < 0.8:
            return rng.choice(["{0}", "{0}", "(not {0})"]).format(rng.choice(self.bools))
        p, q = rng.sample(self.bools, 2)
        v = rng.choice(self.digits + self.binaries + self.names)
        return rng.choice([f"(or {p} {q})", f"(xor {p} {q})", f"(= {v} 1)", f"(> {v} 0)", f"(<= {v} {v})", "true"])

    def count(self) -> tuple[str, Fraction]:
        """A weighted sum of flags, and a value that it may well have."""
        rng, parts, typical = self.rng, [], Fraction(0)
        has_ites, largest = rng.choice([0, 0.5, 1]) if self.binaries else 1, rng.choice([1, 1, 9, 5000])
        unit = Fraction(rng.choice([1, 1, self.magnitude]), rng.choice([1, 3]) if self.sort == "Real" else 1)
        for _ in range(rng.randint(2, FLAGS)):
            then = unit * rng.randint(1, largest) * rng.choice([1, 1, 1, -1])
            otherwise = Fraction(0)
            if rng.random() < self.impurity:
                parts.append(rng.choice(self.names))
            elif rng.random() < has_ites:
                otherwise = unit * rng.choice([0, 0, 0, 1, -2])
                parts.append(f"(ite {self.condition()} {number(then)} {number(otherwise)})")
            else:
                parts.append(f"(* {number(then)} {rng.choice(self.binaries)})")
            typical += rng.choice([then, otherwise])
        return f"(+ {' '.join(parts)})", typical

    def count_atom(self) -> str:
        rng = self.rng
        if self.digits and rng.random() < 0.12:
            forms = ["{0}", "{0}", "{0}", "{0}", "(+ {0} 1)", "(abs (- {0} 1))", "(- 4 {0})"]
            terms = [rng.choice(forms).format(v) for v in rng.sample(self.digits, rng.randint(3, 5))]
            return f"(distinct {' '.join(terms + ['2'] * rng.randrange(2))})"
        if rng.random() < 0.25:
            return f"(or {' '.join(self.condition() for _ in range(rng.randint(2, 3)))})"
        total, typical = self.count()
        return f"({rng.choice(['<=', '<=', '>=', '>=', '<', '>', '='])} {total} {number(typical)})"

    def definition(self) -> str:
        """An equation for a new variable, mostly over the last one. Now and then it is for an old one."""
        rng = self.rng
        pool = self.names + self.defined[-2:] * 3 + self.undefined[:1] * (rng.random() < 0.1)
        pool = [v for v in pool if v not in self.reals]
        parts = [rng.choice(["{0}", "{0}", "(- {0})", "(* 2 {0})"]).format(v) for v in rng.choices(pool, k=2)]
        parts += [number(rng.randint(-3, 3))]
        if self.sort == "Int" and self.mode.linear and rng.random() < 0.15:
            parts[0] = f"(mod {parts[0]} 3)"
        value = self.count()[0] if self.mode.counts and rng.random() < 0.5 else f"(+ {' '.join(parts)})"
        value = rng.choice([value] * 6 + parts)
        if self.undefined and rng.random() < 0.9:
            self.defined.append(self.undefined.pop(0))
        symbol = self.defined[-1] if self.defined and self.undefined else rng.choice(self.numbers)
        return rng.choice(["(= {0} {1})", "(= {0} {1})", "(= {1} {0})", "(= (- {1} {0}) 0)"]).format(symbol, value)

    def atom(self, difference: bool) -> str:
        rng = self.rng
        if self.defined and rng.random() < 0.4:
            other = rng.choice([number(rng.randint(-4, 4)), rng.choice(self.defined + self.names)])
            return f"({rng.choice(['<=', '<', '>=', '>'])} {rng.choice(self.defined[-4:])} {other})"
        if self.mode.counts and rng.random() < 0.85:
            return self.count_atom()
        if self.mode.linear and rng.random() < 0.4:
            return self.linear_atom()
        head, *others = rng.sample(self.names, len(self.names))
        tails = others[: rng.choice([0, 1, 1, 1] if difference else [0, 1, 1, 2, 2, 3])]
        weights = {t: -1 if difference else -rng.choice([1, 1, 1, 2, 3]) for t in tails}
        if difference or not tails or rng.random() < 0.85:
            weights[head] = 1
        left, right = self.sum(weights), number(rng.randint(-4, 5) * self.magnitude + rng.randint(0, 1))
        forms = ["(<= {0} {1})", "(< {0} {1})", "(>= {1} {0})", "(not (> {0} {1}))"]
        return rng.choice(forms + ["(= {0} {1})"] * difference).format(left, right)

    def formula(self, depth: int, positive: bool = True) -> str:
        """Of the Horn atoms only differences occur negated, since only their negations are Horn."""
        rng = self.rng
        if depth == 0:
            if self.mode.boolean and rng.random() < 0.15:
                return rng.choice(self.bools)
            return self.atom(not positive or rng.random() < 0.3)
        p = positive
        signs = {"or": [p, p], "and": [p, p], "not": [False], "=>": [False, p], "xor": [False] * 2}
        op, parts = rng.choice([*signs.items(), ("or", [p, p]), ("ite", [False, p, p])])
        return f"({op} {' '.join(self.formula(rng.randrange(depth), sign) for sign in parts)})"

    def assertion(self) -> str:
        rng = self.rng
        if self.mode.equations and rng.random() < 0.35:
            links = [self.definition() for _ in range(rng.choice([1, 1, 3]))]
            return links[0] if len(links) == 1 else f"(and {' '.join(links)})"
        return self.formula(rng.randrange(3) if self.mode.boolean else 0)
