"""Has Carcara check gainfree's proofs of random scripts that spell their constants in every form.

Usage: python tests/clients/carcara.py GAINFREE CARCARA [--logic QF_LRA|QF_LIA|QF_LIRA] [--runs N] [--seed N]
"""

from __future__ import annotations

import argparse
import random
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

RULES = Path(__file__).parents[2] / "docs" / "definitions.rare"
FLAGS = ["--expand-let-bindings", "--apply-function-defs", "--allow-int-real-subtyping", "--rare-file", str(RULES)]


class Writer:
    """Random terms of a logic."""

    def __init__(self, dice: random.Random, logic: str) -> None:
        self.dice = dice
        self.sorts = {"QF_LRA": ["Real"], "QF_LIA": ["Int"], "QF_LIRA": ["Int", "Real"]}[logic]

    def literal(self, sort: str) -> tuple[str, Fraction]:
        whole = self.dice.randint(0, 9)
        if sort == "Int":
            return str(whole), Fraction(whole)
        texts = [f"{whole}.0", f"{whole}.5", f"0.{whole}5"] + [str(whole)] * (self.sorts == ["Real"])
        text = self.dice.choice(texts)
        return text, Fraction(text)

    def constant(self, sort: str, depth: int = 2) -> tuple[str, Fraction]:
        """A constant term and its value."""
        if depth == 0 or self.dice.random() < 0.3:
            return self.literal(sort)
        (a, x), (b, y), (c, z) = (self.constant(sort, depth - 1) for _ in range(3))
        forms = [(f"(- {a})", -x), (f"(+ {a} {b})", x + y), (f"(- {a} {b} {c})", x - y - z), (f"(* {a} {b})", x * y)]
        if sort == "Real" and y:
            forms += [(f"(/ {a} {b})", x / y)] * 2
            # Carcara reads (/ 1 2 3) as 1/2.
            forms += [(f"(/ (- {a}) {b} {c})", -x / y / z)] if z else []
        if sort == "Int" and y:
            forms += [(f"(mod {a} {b})", x % abs(y)), (f"(div {a} {b})", (x - x % abs(y)) / y)]
        if len(self.sorts) == 2:
            other, value = self.constant("Int" if sort == "Real" else "Real", depth - 1)
            forms.append((f"(to_real {other})", value) if sort == "Real" else (f"(to_int {other})", value - value % 1))
        return self.dice.choice(forms)

    def divisor(self, sort: str) -> str:
        text, value = self.constant(sort)
        return text if value else self.divisor(sort)

    def number(self, sort: str, depth: int) -> str:
        """A term that has a variable."""
        if depth == 0:
            return f"{sort[0].lower()}{self.dice.randint(0, 2)}"
        a, b = (self.number(sort, self.dice.randrange(depth)) for _ in range(2))
        k, d, e = self.constant(sort)[0], self.divisor(sort), self.divisor(sort)
        forms = [f"(+ {a} {b} {k})", f"(- {a} {b})", f"(- {k} {a})", f"(* {k} {a})", f"(* {d} {a} {e})"]
        forms += [f"(ite p {a} {k})", f"(+ {a} (ite q {d} {e}))", f"(let ((k {k})) (* {a} k))", f"(abs {a})"]
        forms += [f"(/ {a} {d})", f"(/ {a} {d} {e})"] if sort == "Real" else [f"(div {a} {d})", f"(mod {a} {d})"]
        if len(self.sorts) == 2:
            other = self.number("Int" if sort == "Real" else "Real", depth - 1)
            forms.append(f"(to_real {other})" if sort == "Real" else f"(to_int {other})")
        return self.dice.choice(forms)

    def atom(self) -> str:
        sort = self.dice.choice(self.sorts)
        k, d, e = (self.constant(sort)[0] for _ in range(3))
        left = (
            f"(ite p {d} (ite q {e} {k}))" if self.dice.random() < 0.1 else self.number(sort, self.dice.randint(0, 2))
        )
        right = self.dice.choice([k, self.constant(sort)[0], self.number(sort, 1)])
        return f"({self.dice.choice(['<', '<=', '>', '>=', '=', 'distinct'])} {left} {right})"

    def script(self, logic: str) -> str:
        lines = [f"(set-logic {logic})", "(declare-const p Bool)", "(declare-const q Bool)"]
        lines += [f"(declare-const {sort[0].lower()}{index} {sort})" for sort in self.sorts for index in range(3)]
        for _ in range(self.dice.randint(6, 12)):
            a, b = self.atom(), self.atom()
            lines.append(f"(assert {self.dice.choice([a, a, f'(not {a})', f'(or {a} {b})', f'(= {a} {b})'])})")
        return "\n".join([*lines, "(check-sat)", ""])


def output(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    return (done.stdout + done.stderr).strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gainfree")
    parser.add_argument("carcara")
    parser.add_argument("--logic", default="QF_LRA", choices=["QF_LRA", "QF_LIA", "QF_LIRA"])
    parser.add_argument("--runs", type=int, default=300, help="the number of proofs")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    writer, folder = Writer(random.Random(arguments.seed), arguments.logic), Path(tempfile.mkdtemp())
    proofs = rejected = 0
    while proofs < arguments.runs:
        script, proof = folder / f"{proofs}.smt2", folder / f"{proofs}.alethe"
        script.write_text(writer.script(arguments.logic))
        if output(arguments.gainfree, "--proof", proof, script) == "sat":
            continue
        proofs += 1
        own = output(arguments.gainfree, "check", script, proof)
        other = output(arguments.carcara, "check", *FLAGS, proof, script)
        if own.startswith("valid") and other == "valid":
            script.unlink()
            proof.unlink()
        else:
            rejected += 1
            print(f"{script}: {own:.200}; Carcara: {other:.300}")
    print(f"{proofs - rejected} of {proofs} proofs accepted")
    if rejected:
        sys.exit(1)
    folder.rmdir()


if __name__ == "__main__":
    main()
