"""Threads, signals, memory, and the package as a program meets it."""

from __future__ import annotations

import doctest
import importlib
import os
import pkgutil
import signal
import subprocess
import sys
import sysconfig
import threading
from collections.abc import Callable
from pathlib import Path

import pytest

import gainfree
from gainfree import z3

PYTHON = Path(__file__).parents[1]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs signals and /proc")


def endless() -> z3.Solver:
    """No subset of random numbers is likely to have half their sum, and no method is known that shows it quickly."""
    solver = z3.Solver()
    weights = [pow(3, 1000 + 7 * place, 2**89 - 1) for place in range(70)]
    solver.add(z3.PbEq(list(zip(z3.BoolVector("b", 70), weights)), sum(weights) // 2))
    return solver


def run(*arguments: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(arguments, input=text, capture_output=True, text=True, check=False, timeout=120)


def test_a_timeout() -> None:
    solver = endless()
    solver.set(timeout=30)
    assert (solver.check(), solver.reason_unknown()) == (z3.unknown, "timeout")
    solver.set(timeout=0)
    assert solver.check(False) == z3.unsat


@pytest.mark.parametrize("through_context", [False, True])
def test_other_threads_run_and_can_interrupt(through_context: bool) -> None:
    solver, answers = endless(), []
    thread = threading.Thread(target=lambda: answers.append(solver.check()))
    thread.start()
    while thread.is_alive():
        thread.join(0.02)
        (solver.ctx if through_context else solver).interrupt()
    assert (answers, solver.reason_unknown()) == ([z3.unknown], "canceled")
    # An interruption between checks has no effect.
    solver.interrupt()
    assert solver.check(False) == z3.unsat


@on_linux
def test_ctrl_c_stops_a_check_and_the_solver_goes_on() -> None:
    solver = endless()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        solver.check()
    signal.signal(signal.SIGINT, before)
    assert solver.check(False) == z3.unsat


def test_threads_share_terms() -> None:
    xs, results = z3.IntVector("x", 30), []

    def work() -> None:
        for gap in range(40):
            solver = z3.Solver()
            solver.add(xs[0] == 0, [this + gap == later for this, later in zip(xs, xs[1:])])
            results.append(solver.check() == z3.sat and solver.model()[xs[-1]].as_long() == 29 * gap)

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [True] * 160


def terms() -> Callable[[int], object]:
    return lambda step: z3.Or(z3.Int(f"x{step}") + step <= 3, z3.Const("u", z3.DeclareSort(f"U{step}")) != None)


def solvers() -> Callable[[int], object]:
    def work(step: int) -> object:
        solver = z3.Solver()
        solver.add(z3.Int(f"x{step}") > step)
        return solver.check(), solver.model()

    return work


def scopes() -> Callable[[int], object]:
    solver = z3.Solver()

    def work(step: int) -> object:
        with solver:
            solver.add(z3.Int(f"x{step}") + z3.Int("y") > step)
            return solver.check(z3.Int("y") < -step)

    return work


def rows() -> Callable[[int], object]:
    system = gainfree.System()
    x = system.real_var()

    def work(step: int) -> None:
        row = system.add(x <= step, f"label {step}")
        system.check()
        system.retract(row)

    return work


def growth(loop: str, steps: int) -> int:
    """The kilobytes by which the peak of memory grows in the last two thirds of a loop."""
    work, peaks = globals()[loop](), []
    for step in range(steps):
        work(step)
        if step in (steps // 3, steps - 1):
            peaks.append(int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]))
    return peaks[1] - peaks[0]


@on_linux
@pytest.mark.parametrize(
    ("loop", "steps"), [("terms", 150_000), ("solvers", 15_000), ("scopes", 60_000), ("rows", 200_000)]
)
def test_memory_stays_flat(loop: str, steps: int) -> None:
    # In a process of its own, whose peak no other test has raised.
    code = f"import runpy; print(runpy.run_path({__file__!r})['growth']({loop!r}, {steps}))"
    assert int(run(sys.executable, "-c", code).stdout) < 2000


def test_a_program_runs_unchanged(tmp_path: Path) -> None:
    assert run(sys.executable, "-m", "gainfree.z3", PYTHON / "examples/z3_program.py").stdout == "sat in 16 days\n"
    (tmp_path / "library.py").write_text("from z3.z3types import Z3Exception\nimport z3\nNAME = z3.__name__\n")
    (tmp_path / "program.py").write_text(
        "import subprocess, sys, library\n"
        "print(__name__, sys.argv[1:], library.NAME, flush=True)\n"
        "subprocess.run([sys.executable, '-c', 'import z3; print(z3.__name__)'])\n"
        "sys.exit(3)\n"
    )
    done = run(sys.executable, "-m", "gainfree.z3", tmp_path / "program.py", "-h")
    assert (done.returncode, done.stdout) == (3, "__main__ ['-h'] gainfree.z3\ngainfree.z3\n")
    assert run(sys.executable, "-m", "gainfree.z3", tmp_path / "missing.py").returncode == 2


def test_a_real_z3_is_not_shadowed() -> None:
    assert "gainfree" not in pytest.importorskip("z3").get_full_version()


def test_the_command() -> None:
    command = Path(sysconfig.get_path("scripts"), "gainfree")
    done = run(command, text="(declare-const x Int) (assert (< 1 x 3)) (check-sat) (get-value (x))")
    assert (done.returncode, done.stdout) == (0, "sat\n((x 2))\n")
    assert run(command, "--version").stdout.split() == ["gainfree", gainfree.__version__]
    assert [run(sys.executable, "-m", "gainfree", word).returncode for word in ("missing.smt2", "--no")] == [1, 2]


def test_the_examples_in_docstrings_and_in_the_manual() -> None:
    names = ["gainfree", *(module.name for module in pkgutil.walk_packages(gainfree.__path__, "gainfree."))]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    page = (PYTHON.parent / "docs/python.md").read_text().replace("```", "")
    results.append(doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, "manual", None, 0)))
    assert sum(result.failed for result in results) == 0 < results[-1].attempted
