#!/usr/bin/env python3
"""Times the installed package: z3py programs beside z3py (pip install z3-solver), and a sparse matrix beside Rust.

Each program is timed from its first term to the last value of its model, and the answers are compared. The figure is
the least of several runs.
"""

from __future__ import annotations

import argparse
import gc
import importlib
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy
from scipy import sparse

import gainfree


def job_shop(z3: Any, size: int = 15) -> object:
    """A schedule for a square shop, whose horizon is 1.5 times the load of the busiest machine."""
    draw, solver = random.Random(1), z3.Solver()
    jobs = [[(machine, draw.randint(1, 99)) for machine in draw.sample(range(size), size)] for _ in range(size)]
    loads = [sum(duration for job in jobs for on, duration in job if on == machine) for machine in range(size)]
    machines: list[list[tuple[Any, int]]] = [[] for _ in range(size)]
    for number, job in enumerate(jobs):
        ready: Any = 0
        for machine, duration in job:
            start = z3.Int(f"start_{number}_{machine}")
            solver.add(start >= ready)
            machines[machine].append((start, duration))
            ready = start + duration
        solver.add(ready <= max(loads) * 3 // 2)
    for tasks in machines:
        for (first, first_duration), (second, second_duration) in combinations(tasks, 2):
            solver.add(z3.Or(first + first_duration <= second, second + second_duration <= first))
    answer = str(solver.check())
    model = solver.model()
    spans = [sorted((model[start].as_long(), duration) for start, duration in tasks) for tasks in machines]
    return answer, all(
        start + duration <= later for each in spans for (start, duration), (later, _) in zip(each, each[1:])
    )


def shortest_path(z3: Any, nodes: int = 500) -> object:
    """The greatest distance that the triangle inequalities of a random graph allow."""
    draw, optimize = random.Random(2), z3.Optimize()
    distance = z3.IntVector("distance", nodes)
    optimize.add(distance[0] == 0)
    for node in range(1, nodes):
        for source in [node - 1, *(draw.randrange(nodes) for _ in range(3))]:
            optimize.add(distance[node] <= distance[source] + draw.randint(1, 100))
    optimize.maximize(distance[-1])
    optimize.check()
    model = optimize.model()
    return [model[each].as_long() for each in distance][-1]


def markov_model(z3: Any, states: int = 150) -> object:
    """The least expected cost to the end of a decision process with two actions in each state."""
    draw, optimize = random.Random(3), z3.Optimize()
    cost = z3.RealVector("cost", states)
    optimize.add(cost[-1] == 0)
    for state in range(states - 1):
        for _ in range(2):
            ahead, back = min(states - 1, state + draw.randint(1, 3)), max(0, state - draw.randint(0, 2))
            chance = draw.randint(6, 9)
            expected = z3.Q(chance, 10) * cost[ahead] + z3.Q(10 - chance, 10) * cost[back]
            optimize.add(cost[state] <= draw.randint(1, 9) + expected)
    optimize.maximize(cost[0])
    optimize.check()
    model = optimize.model()
    costs = [model[each].as_fraction() for each in cost]
    return costs[0]


def terms(z3: Any, count: int = 3000) -> object:
    """Terms of the usual kinds, and no solver."""
    numbers, flags, formulas = z3.IntVector("x", count), z3.BoolVector("b", count), []
    for place in range(3, count):
        w, x, y, z = numbers[place - 3 : place + 1]
        formulas.append(z3.Or(x + place <= y, z3.And(flags[place], y - 3 > x), z3.Not(flags[place - 1])))
        formulas.append(z3.Implies(flags[place], z3.Sum(w, 2 * x, z3.If(y != z, y, 0)) == z))
    return z3.And(formulas).num_args()


def least_time(work: Callable[[], object], runs: int, seconds: float) -> tuple[float, object]:
    """It stops repeating once the runs have taken some seconds."""
    times: list[float] = []
    while len(times) < runs and sum(times) < seconds:
        gc.collect()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(name: str, ours: tuple[float, object], theirs: tuple[float, object], peer: str) -> None:
    if ours[1] != theirs[1]:
        sys.exit(f"{name}: gainfree gives {ours[1]}, and {peer} gives {theirs[1]}")
    print(f"{name:14} {ours[0]:8.3f} s   {peer} {theirs[0]:8.3f} s   ratio {ours[0] / theirs[0]:.3f}", flush=True)


def race_programs(runs: int) -> None:
    modules = [importlib.import_module(name) for name in ("gainfree.z3", "z3")]
    programs: list[Callable[[Any], object]] = [job_shop, shortest_path, markov_model, terms]
    for program in programs:
        ours, theirs = (least_time(partial(program, module), runs, 4) for module in modules)
        report(program.__name__.replace("_", " "), ours, theirs, "z3py")


def horn_matrix(height: int) -> tuple[Any, Any]:
    """Rows `x <= y + c` and `x <= y + z + c`, four for each variable, after one that bounds the first."""
    draw, width = numpy.random.default_rng(4), height // 4
    rows = numpy.arange(1, height)
    heads, has_two = rows % (width - 1) + 1, rows % 3 == 0
    # The first tail comes before its head, so every variable has a greatest value.
    first, second = (heads * draw.random(height - 1)).astype(int), draw.integers(width, size=height - 1)
    places = (
        numpy.concatenate([[0], rows, rows, rows[has_two]]),
        numpy.concatenate([[0], heads, first, second[has_two]]),
    )
    coefficients = numpy.concatenate([numpy.ones(height, int), -numpy.ones(height - 1 + has_two.sum(), int)])
    return sparse.csr_array((coefficients, places), shape=(height, width)), draw.integers(1, 100, size=height)


def race_matrix(rust: str, height: int, runs: int) -> None:
    matrix, bounds = horn_matrix(height)
    ours, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix")
        arrays = [[matrix.shape[1], height, matrix.nnz], matrix.indptr, matrix.indices, matrix.data, bounds]
        numpy.concatenate(arrays).astype(numpy.int64).tofile(path)
        for _ in range(runs):
            start = time.perf_counter()
            system = gainfree.System()
            system.real_vars(matrix.shape[1])
            system.add_matrix(matrix, bounds)
            system.check()
            model = system.model()
            ours.append((time.perf_counter() - start, Fraction(sum(model.values()))))
            del system, model
            seconds, total = subprocess.run([rust, path], capture_output=True, text=True, check=True).stdout.split()
            theirs.append((float(seconds), Fraction(total)))
    report(f"{height} rows", min(ours), min(theirs), "Rust")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rust", metavar="PROGRAM", help="the example `sparse`, built for release; else no matrix")
    parser.add_argument("--rows", type=int, default=10**6)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    race_programs(arguments.runs)
    if arguments.rust:
        race_matrix(arguments.rust, arguments.rows, arguments.runs)


if __name__ == "__main__":
    main()
