"""Schedules a job shop with PySAT's CaDiCaL, which runs `gainfree.Theory` as a user propagator.

It needs `pip install python-sat`. Each pair of tasks on one machine gets two literals, one for each order.
"""

from __future__ import annotations

from itertools import combinations, count

from pysat.engines import Propagator
from pysat.solvers import Cadical195

from gainfree import Model, Theory

# Each job is a list of tasks, and a task is a machine with a duration.
Job = list[tuple[int, int]]
JOBS: list[Job] = [[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3)], [(2, 2), (0, 4), (1, 1)]]


class Arithmetic(Propagator):  # type: ignore[misc]
    """Mirrors CaDiCaL's assignment in a theory, and hands back conflicts and implied literals."""

    def __init__(self, theory: Theory) -> None:
        super().__init__()
        self.theory = theory
        self.model: Model | None = None
        self.clause: list[int] = []
        # CaDiCaL reports a fixed literal once, at any level, and it holds at all. Each is kept with its level.
        self.fixed: list[tuple[int, int]] = []
        # CaDiCaL may ask for a reason after the theory has backtracked past it.
        self.reasons: dict[int, list[int]] = {}

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        self.theory.assign(lit)
        if fixed:
            self.fixed.append((lit, self.theory.level))

    def on_new_level(self) -> None:
        self.theory.open_level()

    def on_backtrack(self, to: int) -> None:
        self.theory.backtrack(min(to, self.theory.level))
        lost = []
        while self.fixed and self.fixed[-1][1] > to:
            lost.append(self.fixed.pop()[0])
        for lit in lost:
            self.on_assignment(lit, fixed=True)

    def propagate(self) -> list[int]:
        conflict = self.theory.check()
        if conflict is not None:
            self.clause = conflict
            return []
        implied = self.theory.propagations()
        for lit in implied:
            self.reasons[lit] = self.theory.explain(lit)
        return implied

    def provide_reason(self, lit: int) -> list[int]:
        return self.reasons[lit]

    def check_model(self, model: list[int]) -> bool:
        for lit in model:
            self.theory.assign(lit)
        conflict = self.theory.final_check()
        if conflict is None:
            self.model = self.theory.model()
        else:
            self.clause = conflict
        return conflict is None

    def add_clause(self) -> list[int]:
        clause, self.clause = self.clause, []
        return clause

    def decide(self) -> int:
        return 0


def schedule(jobs: list[Job], horizon: int) -> list[list[int]] | None:
    """The start of each task in a schedule that ends by the horizon, if there is one."""
    theory, literals = Theory(), count(1)
    starts = [theory.int_vars(len(job), f"job{number}") for number, job in enumerate(jobs)]
    # One literal, which is true, implies all the rows that always hold.
    always = next(literals)
    clauses = [[always]]
    for job, start in zip(jobs, starts):
        theory.register(always, start[0] >= 0)
        for (_, duration), this, following in zip(job, start, [*start[1:], horizon]):
            theory.register(always, this + duration <= following)  # type: ignore[operator]
    tasks = [
        (machine, duration, var) for job, start in zip(jobs, starts) for (machine, duration), var in zip(job, start)
    ]
    for (machine, first_duration, first), (other_machine, second_duration, second) in combinations(tasks, 2):
        if machine == other_machine:
            before, after = next(literals), next(literals)
            theory.register(before, first + first_duration <= second)
            theory.register(after, second + second_duration <= first)
            clauses.append([before, after])

    arithmetic = Arithmetic(theory)
    with Cadical195() as solver:
        solver.connect_propagator(arithmetic)
        for variable in range(1, next(literals)):
            solver.observe(variable)
        solver.append_formula(clauses)
        is_feasible = solver.solve()
        solver.disconnect_propagator()
    model = arithmetic.model
    return [[int(model[var]) for var in start] for start in starts] if is_feasible and model else None


def main() -> None:
    horizon = max(sum(duration for _, duration in job) for job in JOBS)
    while (starts := schedule(JOBS, horizon)) is None:
        print(f"no schedule ends by {horizon}")
        horizon += 1
    print(f"this one ends by {horizon}: {starts}")


if __name__ == "__main__":
    main()
