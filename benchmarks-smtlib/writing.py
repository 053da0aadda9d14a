"""What the generated families share: rows and scripts as SMT-LIB text, and rows around a planted solution."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from random import Random

Number = int | Fraction
Tails = Mapping[int, Number]


def number(value: Number) -> str:
    top, bottom = abs(value.numerator), value.denominator
    text = str(top) if bottom == 1 else f"(/ {top} {bottom})"
    return f"(- {text})" if value < 0 else text


def row(head: int | None, tails: Tails, constant: Number) -> str:
    """head <= constant + sum(weight * tail); a head of None stands for 0."""
    if head is not None and list(tails.values()) == [1]:
        return within(f"x{head}", f"x{next(iter(tails))}", constant)
    parts = [f"x{t}" if w == 1 else f"(* {number(w)} x{t})" for t, w in tails.items()]
    right = f"(+ {' '.join(parts)} {number(constant)})" if parts else number(constant)
    return f"(<= {'0' if head is None else f'x{head}'} {right})"


def within(late: str, early: str, gap: Number) -> str:
    return f"(<= (- {late} {early}) {number(gap)})"


def after(late: str, early: str, gap: Number) -> str:
    return f"(>= (- {late} {early}) {number(gap)})"


def both(*parts: str) -> str:
    return f"(and {' '.join(parts)})"


def either(*parts: str) -> str:
    return f"(or {' '.join(parts)})"


def declared(sort: str, names: Iterable[str]) -> list[str]:
    return [f"(declare-fun {name} () {sort})" for name in names]


def header(logic: str, n: int) -> list[str]:
    """Sets the logic, and declares n variables from x0 on."""
    sort = "Real" if logic in ("QF_LRA", "QF_RDL") else "Int"
    return [f"(set-logic {logic})", *declared(sort, (f"x{i}" for i in range(n)))]


def checked(rows: Iterable[str], unsat: bool) -> list[str]:
    status = f"(set-info :status {'unsat' if unsat else 'sat'})"
    return [status, *(f"(assert {r})" for r in rows), "(check-sat)"]


def shuffled(rng: Random, rows: list[str], unsat: bool) -> list[str]:
    rng.shuffle(rows)
    return checked(rows, unsat)


class Planted:
    """Rows that a hidden point satisfies, each with a chosen slack."""

    def __init__(self, rng: Random, n: int) -> None:
        self.rng, self.n = rng, n
        self.point = [rng.randint(-1000, 1000) for _ in range(n)]

    def row(self, head: int | None, tails: Tails, slack: int) -> str:
        left = 0 if head is None else self.point[head]
        right = sum(w * self.point[t] for t, w in tails.items())
        return row(head, tails, left - right + slack)

    def tails(
        self,
        head: int,
        sizes: Sequence[int] = (1, 1, 2, 3),
        weights: Sequence[Number] = (1, 1, 1, 2),
    ) -> Tails:
        picks = self.rng.sample(range(self.n - 1), self.rng.choice(sizes))
        return {t + (t >= head): self.rng.choice(weights) for t in picks}

    def noise(
        self,
        count: int,
        sizes: Sequence[int] = (1, 1, 2, 3),
        weights: Sequence[Number] = (1, 1, 1, 2),
    ) -> list[str]:
        heads = (self.rng.randrange(self.n) for _ in range(count))
        return [self.row(h, self.tails(h, sizes, weights), self.rng.randint(1, 100)) for h in heads]

    def bounds(self) -> list[str]:
        """An upper bound for every tenth variable."""
        return [self.row(v, {}, self.rng.randint(0, 100)) for v in range(0, self.n, 10)]

    def ring(self, length: int, unsat: bool, side_tails: bool) -> list[str]:
        """A tight cycle, one short when unsat; its side tails have tight upper bounds."""
        nodes = self.rng.sample(range(self.n), 2 * length)
        cycle, sides = nodes[:length], nodes[length:]
        rows = [self.row(s, {}, 0) for s in sides if side_tails]
        for i, v in enumerate(cycle):
            tails = {cycle[i - 1]: 1}
            if side_tails:
                tails[sides[i]] = self.rng.choice((1, 2))
            rows.append(self.row(v, tails, -(unsat and i == 0)))
        return rows
