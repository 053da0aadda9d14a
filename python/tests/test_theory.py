from __future__ import annotations

import random
import runpy
from itertools import combinations
from pathlib import Path
from typing import Any

import pytest

from gainfree import Error, Theory, z3


def test_conflicts_are_explained_and_certified() -> None:
    theory = Theory()
    x, y = theory.int_var("x"), theory.int_var("y")
    theory.register(1, x <= 2 * y + 1)
    theory.register_both(2, y <= 3)
    theory.register(3, x >= 8)
    theory.assign(1)
    theory.assign(3)
    theory.open_level()
    theory.assign(2)
    clause = theory.check() or []
    assert sorted(theory.minimize(clause)) == sorted(clause) == [-3, -2, -1]
    assert theory.certify(clause).verify()
    theory.backtrack(0)
    theory.assign(-2)
    assert (theory.level, theory.final_check()) == (0, None)
    assert theory.model().satisfies(y >= 4)


def test_a_popped_variable_is_refused_though_its_index_is_used_again() -> None:
    theory: Any = Theory()
    theory.push()
    old = theory.real_var()
    assert theory.check() is None
    model = theory.model()
    theory.pop()
    new = theory.real_var()
    assert new.index == old.index
    calls: list[Any] = [
        lambda: theory.register(1, old <= 0),
        lambda: model[new],
        theory.pop,
        lambda: theory.assign(0),
        lambda: theory.assign(2**40),
        lambda: theory.backtrack(1),
        lambda: theory.explain(5),
        lambda: theory.certify([5]),
    ]
    for call in calls:
        with pytest.raises(Error):
            call()


@pytest.mark.parametrize("seed", range(8))
def test_the_propagator_in_cadical_finds_the_shortest_schedule(seed: int) -> None:
    pytest.importorskip("pysat")
    schedule = runpy.run_path(str(Path(__file__).parents[1] / "examples/pysat_propagator.py"))["schedule"]
    draw = random.Random(seed)
    jobs = [[(machine, draw.randint(1, 9)) for machine in draw.sample(range(4), 4)] for _ in range(5)]

    optimize, end = z3.Optimize(), z3.Int("end")
    starts = [z3.IntVector(f"job{number}", 4) for number in range(5)]
    tasks = [(*task, start) for job, each in zip(jobs, starts) for task, start in zip(job, each)]
    for job, each in zip(jobs, starts):
        optimize.add(each[0] >= 0, [this + task[1] <= later for task, this, later in zip(job, each, [*each[1:], end])])
    for (machine, p, s), (other, q, t) in combinations(tasks, 2):
        optimize.add(machine != other or z3.Or(s + p <= t, t + q <= s))
    best = optimize.minimize(end)
    assert optimize.check() == z3.sat
    horizon = best.value().as_long()

    assert schedule(jobs, horizon - 1) is None
    found = [start == time for each, times in zip(starts, schedule(jobs, horizon)) for start, time in zip(each, times)]
    assert optimize.check(end == horizon, found) == z3.sat
