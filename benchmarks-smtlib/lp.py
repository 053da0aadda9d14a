#!/usr/bin/env python3
"""Sets `gainfree lp` beside HiGHS (pip install highspy).

compare  Status and optimum on seeded random programs, half Leontief and half of any signs;
         `gainfree check` verifies each result.
race     The time of a whole run on large gainfree programs, and that of HiGHS on the same file.
"""

import argparse
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import highspy

INF = math.inf
OUTCOMES = ["optimal", "infeasible", "unbounded", "both infeasible"]


@dataclass
class Column:
    entries: dict[int, float]
    cost: float
    lower: float = 0
    upper: float = INF
    integer: bool = False


@dataclass
class Program:
    """Random programs use small multiples of powers of 2, which floats and files both keep exact."""

    rows: list[tuple[float, float]] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    constant: float = 0
    maximize: bool = False

    def write(self, path: Path) -> None:
        """HiGHS writes the file, as MPS or LP according to its suffix."""
        highs = self.load()
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS cannot write {path}")

    def load(self, *, objective: bool = True) -> highspy.Highs:
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = len(self.rows), len(self.columns)
        lp.row_lower_ = [row[0] for row in self.rows]
        lp.row_upper_ = [row[1] for row in self.rows]
        lp.row_names_ = [f"r{i}" for i in range(len(self.rows))]
        lp.col_names_ = [f"x{j}" for j in range(len(self.columns))]
        lp.col_cost_ = [column.cost * objective for column in self.columns]
        lp.col_lower_ = [column.lower for column in self.columns]
        lp.col_upper_ = [column.upper for column in self.columns]
        if any(column.integer for column in self.columns):
            kinds = [highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger]
            lp.integrality_ = [kinds[column.integer] for column in self.columns]
        starts = [0]
        for column in self.columns:
            starts.append(starts[-1] + len(column.entries))
        lp.a_matrix_.start_ = starts
        lp.a_matrix_.index_ = [i for c in self.columns for i in c.entries]
        lp.a_matrix_.value_ = [a for c in self.columns for a in c.entries.values()]
        lp.offset_ = self.constant
        if self.maximize:
            lp.sense_ = highspy.ObjSense.kMaximize
        highs = quiet_highs()
        highs.passModel(lp)
        return highs


def quiet_highs() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


def leontief(rng: random.Random, weights: str) -> Program:
    """min c'x, Ax = b, x >= 0, with weights that are "unit", "gainfree" or may form "gain cycles"."""
    size = rng.randint(1, 12)
    program = Program(rows=[(b, b) for b in rng.choices([0, 0, 1, 2, 7], k=size)])
    # Scaling the rows of a unit-positive program keeps the product around each cycle.
    scales = rng.choices([0.5, 1, 2, 4] if weights == "gainfree" else [1], k=size)
    least_cost = rng.choice([0, 0, -2, -6])
    for _ in range(rng.randint(1, 4 * size)):
        head, *tails = rng.sample(range(size), min(size, rng.randint(1, 4)))
        entries = {tail: -rng.randint(1, 3) * scales[tail] for tail in tails}
        if rng.random() < 0.9:
            gain = rng.choice([1, 2, 3, 5, 8]) if weights == "gain cycles" else 1
            entries[head] = gain * scales[head]
        program.columns.append(Column(entries, rng.randint(least_cost, 9)))
    return program


def any_signs(rng: random.Random) -> Program:
    """Entries of any signs, and bounds of every kind. Most programs have their bounds around one point."""
    size = rng.choice([3, 8, 20, 60])
    point = [rng.randint(-4, 4) for _ in range(rng.randint(1, size))]
    slips, openness = rng.choice([0, 0, 0.2]), rng.choice([0, 1, 4])

    def around(value: float) -> tuple[float, float]:
        value += rng.randint(-9, 9) * (rng.random() < slips)
        lower, upper = value - rng.choice([0, 1, 5]), value + rng.choice([0, 2.5, 8])
        return rng.choice([(lower, upper)] + [(lower, INF), (-INF, upper)] * (1 + openness))

    program = Program(constant=rng.randint(-8, 8) / 4, maximize=rng.random() < 0.5)
    for value in point:
        lower, upper = (-INF, INF) if rng.random() < 0.05 * openness else around(value)
        program.columns.append(Column({}, rng.randint(-12, 12) / 2, lower, upper))
    for i in range(rng.randint(1, size)):
        members = rng.sample(range(len(point)), rng.randint(1, min(len(point), 8)))
        for j in members:
            program.columns[j].entries[i] = rng.choice([-1, 1]) * rng.choice([0.25, 1, 1, 2, 3, 7, 40])
        program.rows.append(around(sum(program.columns[j].entries[i] * point[j] for j in members)))
    return program


def dual_of(program: Program) -> Program:
    """min -b'y, A'y <= c"""
    rows = [(-INF, column.cost) for column in program.columns]
    columns = [Column({}, -row[0], -INF) for row in program.rows]
    for j, column in enumerate(program.columns):
        for i, value in column.entries.items():
            columns[i].entries[j] = value
    return Program(rows, columns)


def loosen_primal(rng: random.Random, program: Program) -> None:
    """Adds the inequalities, ranges and bounds that keep a program Leontief."""
    real = not any(column.integer for column in program.columns)
    for i, (b, _) in enumerate(program.rows):
        program.rows[i] = rng.choice([(b, b), (b, INF), (b, INF), (-INF, b), (b, b + 3)])
    for column in program.columns:
        if all(value < 0 for value in column.entries.values()):
            column.upper = rng.choice([INF, 0, 4])
        elif real and len(column.entries) <= 2 and rng.random() < 0.05:
            column.lower = -INF


def loosen_dual(rng: random.Random, program: Program) -> None:
    """Adds the bounds and ranges that keep the rows Horn."""
    real = not any(column.integer for column in program.columns)
    for column in program.columns:
        choices = [(-INF, INF)] * 5 + [(0, INF), (-INF, 5), (-9, 9), (2, 2)]
        column.lower, column.upper = rng.choice(choices)
    for i, (_, upper) in enumerate(program.rows):
        tails = sum(column.entries.get(i, 0) < 0 for column in program.columns)
        if real and tails <= 1 and rng.random() < 0.1:
            program.rows[i] = (upper - rng.choice([0, 6]), upper)


def disguise(rng: random.Random, program: Program, form: str) -> None:
    """Negates rows and columns, shifts columns, and may maximise instead."""
    for column in program.columns:
        shift = rng.choice([0, 0, 0, -2, 3])
        if form == "primal" and (column.lower, column.upper) == (-INF, INF):
            # No bound would record the shift, so the right sides would simply lose their signs.
            shift = 0
        column.lower, column.upper = column.lower + shift, column.upper + shift
        for i, value in column.entries.items():
            lower, upper = program.rows[i]
            program.rows[i] = (lower + value * shift, upper + value * shift)
        if rng.random() < 0.2:
            column.entries = {i: -value for i, value in column.entries.items()}
            column.lower, column.upper = -column.upper, -column.lower
            column.cost = -column.cost
    for i, (lower, upper) in enumerate(program.rows):
        if rng.random() < 0.3:
            program.rows[i] = (-upper, -lower)
            for column in program.columns:
                if i in column.entries:
                    column.entries[i] *= -1
    program.constant = rng.randint(-8, 8) / 4
    program.maximize = rng.random() < 0.5
    if program.maximize:
        for column in program.columns:
            column.cost = -column.cost


def reference(program: Program) -> tuple[str, float]:
    """The status and the optimum according to HiGHS."""
    status = highspy.HighsModelStatus
    # Feasibility is asked alone, since HiGHS may otherwise answer "unbounded or infeasible".
    for objective, failure in [(False, "infeasible"), (True, "unbounded")]:
        highs = program.load(objective=objective)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.run()
        answer = highs.getModelStatus()
        if answer in (
            status.kInfeasible,
            status.kUnbounded,
            status.kUnboundedOrInfeasible,
        ):
            return failure, math.nan
        if answer != status.kOptimal:
            return f"undecided ({answer.name})", math.nan
    return "optimal", highs.getObjectiveValue()


def certified(gainfree: str, path: Path) -> tuple[str, float]:
    """The outcome and the optimum according to `gainfree lp`, once `gainfree check` has accepted them."""
    saved = path.with_suffix(".json")
    with saved.open("w") as out:
        subprocess.run([gainfree, "lp", path, "--format", "json"], stdout=out, check=True)
    subprocess.run([gainfree, "check", path, saved], stdout=subprocess.DEVNULL, check=True)
    result = json.loads(saved.read_text())
    both = "primal_ray" in result and "dual_ray" in result
    optimum = float(Fraction(result["objective"])) if result["objective"] else math.nan
    return "both infeasible" if both else result["status"], optimum


def agree(ours: tuple[str, float], theirs: tuple[str, float]) -> bool:
    close = math.isclose(ours[1], theirs[1], rel_tol=1e-7, abs_tol=1e-7)
    return ours[0].removeprefix("both ") == theirs[0] and (close or ours[0] != "optimal")


def disguised_leontief(rng: random.Random) -> tuple[str, Program]:
    """A program in Leontief or in dual form, with the name of its kind."""
    form = rng.choice(["primal", "dual"])
    weights = rng.choice(["unit", "gainfree", "gain cycles"])
    program = leontief(rng, weights)
    if form == "dual":
        program = dual_of(program)
    if weights == "unit" and rng.random() < 0.3:
        for column in program.columns:
            column.integer = rng.random() < 0.7
    if rng.random() < 0.7:
        (loosen_dual if form == "dual" else loosen_primal)(rng, program)
        disguise(rng, program, form)
    return f"{form}, {weights}", program


def compare(gainfree: str, folder: Path, runs: int) -> bool:
    tally: Counter[tuple[str, str]] = Counter()
    faults = 0
    for seed in range(runs):
        rng = random.Random(seed)
        kind, program = ("any signs", any_signs(rng)) if seed % 2 else disguised_leontief(rng)
        path = folder / f"random{seed}{rng.choice(['.mps', '.lp'])}"
        program.write(path)
        try:
            ours = certified(gainfree, path)
        except subprocess.CalledProcessError:
            ours = ("failed", math.nan)
        theirs = reference(program)
        tally[kind, ours[0]] += 1
        if not agree(ours, theirs):
            faults += 1
            print(f"{path.name}: gainfree {ours}, HiGHS {theirs}")
    print(f"{'':20}" + "".join(f"{outcome:>17}" for outcome in OUTCOMES))
    for kind in sorted({kind for kind, _ in tally}):
        print(f"{kind:20}" + "".join(f"{tally[kind, outcome]:17}" for outcome in OUTCOMES))
    print(f"{runs - faults} of {runs} agree with HiGHS and are verified")
    return faults == 0


def production(columns: int, *, cyclic: bool) -> Program:
    """Goods in twelve tiers, with four recipes each. A good's first recipe draws on lower tiers alone."""
    rng = random.Random(1)
    goods = max(12, columns // 4)
    tier = goods // 12
    program = Program(rows=[(b, b) for b in rng.choices(range(10), k=goods)])
    scales = rng.choices([0.5, 1, 1, 2], k=goods)
    for j in range(columns):
        good = j % goods
        inputs = goods if cyclic and j >= goods else good // tier * tier
        entries = {}
        for tail in rng.sample(range(inputs), min(inputs, rng.randint(1, 3))):
            entries[tail] = -rng.choice([1, 1, 1, 2, 3]) * scales[tail]
        entries[good] = scales[good]
        program.columns.append(Column(entries, rng.randint(1, 400) / 4))
    return program


def time_highs(path: Path, limit: float) -> tuple[float, float | None]:
    """The time to read and solve a file, and the optimum, unless the limit came first."""
    start = time.perf_counter()
    highs = quiet_highs()
    highs.setOptionValue("time_limit", limit)
    highs.readModel(str(path))
    highs.run()
    seconds, status = time.perf_counter() - start, highs.getModelStatus()
    if status == highspy.HighsModelStatus.kTimeLimit:
        return seconds, None
    solved = status == highspy.HighsModelStatus.kOptimal
    return seconds, highs.getObjectiveValue() if solved else math.nan


def time_gainfree(gainfree: str, path: Path) -> float:
    start = time.perf_counter()
    command = [gainfree, "lp", str(path), "--format", "json"]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def race(gainfree: str, folder: Path, columns: int, repeats: int, limit: float) -> bool:
    print(f"{'program':10}{'gainfree':>10}{'HiGHS':>10}{'ratio':>8}")
    passed = True
    for name in ["acyclic", "cyclic"]:
        path = folder / f"{name}.mps"
        production(columns, cyclic=name == "cyclic").write(path)
        ours = statistics.median(time_gainfree(gainfree, path) for _ in range(repeats))
        answer = certified(gainfree, path)
        theirs, optimum = time_highs(path, limit)
        if optimum is None:
            right, note = answer[0] == "optimal", "  HiGHS was stopped unfinished"
        else:
            others = [time_highs(path, limit)[0] for _ in range(repeats - 1)]
            theirs = statistics.median([theirs, *others])
            right, note = agree(answer, ("optimal", optimum)), ""
        row = f"{name:10}{ours:9.3f}s{theirs:9.3f}s{ours / theirs:8.3f}{note}"
        print(row if right else f"{row}  the answers differ", flush=True)
        passed &= right and ours <= theirs / 2
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    comparing, racing = commands.add_parser("compare"), commands.add_parser("race")
    for command in (comparing, racing):
        command.add_argument("gainfree", help="the command, such as target/release/gainfree")
        command.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the files there")
    comparing.add_argument("--runs", type=int, default=2000)
    racing.add_argument("--columns", type=int, default=100_000)
    racing.add_argument("--repeats", type=int, default=5)
    racing.add_argument("--limit", type=float, default=60, help="seconds for one run of HiGHS")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        if arguments.command == "compare":
            passed = compare(arguments.gainfree, folder, arguments.runs)
        else:
            passed = race(
                arguments.gainfree,
                folder,
                arguments.columns,
                arguments.repeats,
                arguments.limit,
            )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
