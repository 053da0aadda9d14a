#!/usr/bin/env python3
"""Writes one SMT-LIB benchmark of a known answer to standard output.

N is the number of variables, unless the family says otherwise. Each family plants a solution, and
--unsat adds a contradiction. The families with many checks have both answers and ignore --unsat.
"""

import argparse
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import combinations, product
from random import Random

import stages
from writing import Planted, Tails, after, both, checked, declared, either, header, number, row, shuffled, within


def horn(rng: Random, n: int, unsat: bool) -> list[str]:
    """Random unit-positive rows around one long cycle."""
    p = Planted(rng, n)
    bounds = p.bounds()
    rows = p.noise(4 * n) + bounds + p.ring(n // 10, unsat, True)
    return header("QF_LIA", n) + shuffled(rng, rows, unsat)


def difference(rng: Random, n: int, unsat: bool) -> list[str]:
    """Random difference rows around one long cycle, with no bounds."""
    p = Planted(rng, n)
    rows = p.noise(4 * n, sizes=(1,), weights=(1,)) + p.ring(n // 2, unsat, False)
    return header("QF_IDL", n) + shuffled(rng, rows, unsat)


def gainfree(rng: Random, n: int, unsat: bool) -> list[str]:
    """Rational weights, many below 1, scaled so that no cycle gains."""
    p = Planted(rng, n)
    scale = [Fraction(rng.randint(1, 4), rng.randint(1, 4)) for _ in range(n)]

    def scaled(h: int, tails: Tails, slack: int) -> str:
        return p.row(h, {t: w * scale[h] / scale[t] for t, w in tails.items()}, slack)

    heads = rng.choices(range(n), k=4 * n)
    rows = [scaled(h, p.tails(h), rng.randint(1, 100)) for h in heads] + p.bounds()
    cycle = rng.sample(range(n), n // 10)
    for i, v in enumerate(cycle):
        rows.append(scaled(v, {cycle[i - 1]: 1}, -(unsat and i == 0)))
    return header("QF_LRA", n) + shuffled(rng, rows, unsat)


def gains(rng: Random, n: int, unsat: bool) -> list[str]:
    """About 5 * N rows with weights below and above 1, and many gain cycles."""
    p = Planted(rng, n)
    weights = [Fraction(k, 4) for k in (1, 2, 3, 4, 6, 8)]
    rows = p.noise(4 * n, weights=weights) + p.bounds()
    # Negating a pair turns each weight into its reciprocal, so one of these two cycles always gains.
    for _ in range(n // 4):
        x, y = rng.sample(range(n), 2)
        rows.append(p.row(y, {x: 1}, rng.randint(1, 100)))
        for weight in (Fraction(1, 2), Fraction(3, 2)):
            rows.append(p.row(x, {y: weight}, rng.randint(1, 100)))
    rows += p.ring(max(2, n // 20), unsat, True)
    return header("QF_LRA", n) + shuffled(rng, rows, unsat)


def doubling(rng: Random, n: int, unsat: bool) -> list[str]:
    """x[i] <= x[i-1] + x[i-2]: values and multipliers of about 0.7 * N bits."""
    rows = [row(0, {}, 1), row(1, {}, 1)]
    a, b = 1, 1
    for i in range(2, n):
        rows.append(row(i, {i - 1: 1, i - 2: 1}, 0))
        a, b = b, a + b
    rows.append(row(None, {n - 1: 1}, -b - unsat))
    return header("QF_LIA", n) + shuffled(rng, rows, unsat)


def queries(rng: Random, n: int, unsat: bool) -> list[str]:
    """A feasible base, then 1000 pushed queries, about half of them infeasible."""
    p = Planted(rng, n)
    lines = [f"(assert {r})" for r in p.noise(4 * n) + p.bounds()]
    for _ in range(1000):
        unsat = rng.random() < 0.5
        rows = p.noise(4) + p.ring(4, unsat, True)
        lines += ["(push 1)", *shuffled(rng, rows, unsat), "(pop 1)"]
    return header("QF_LIA", n) + lines


def choices(rng: Random, n: int, unsat: bool) -> list[str]:
    """Two-way disjunctions of Horn rows, one side of each true at the planted point."""
    p = Planted(rng, n)
    rows = [p.row(v, {}, rng.randint(0, 500)) for v in range(n)]
    rows += [p.row(None, {v: 1}, rng.randint(0, 500)) for v in range(n)]
    for good in p.noise(6 * n):
        h = rng.randrange(n)
        pair = [good, p.row(h, p.tails(h), -rng.randint(1, 300))]
        rng.shuffle(pair)
        rows.append(either(*pair))
    if unsat:
        rows.append(either(*(both(*p.ring(5, True, True)) for _ in range(20))))
    return header("QF_LIA", n) + shuffled(rng, rows, unsat)


def queens(rng: Random, n: int, unsat: bool) -> list[str]:
    """N queens on N columns; with --unsat, on one column fewer."""
    edge, last = f"x{n}", n - 1 - unsat
    rows = [both(after(f"x{i}", edge, 0), within(f"x{i}", edge, last)) for i in range(n)]
    for i, j in combinations(range(n), 2):
        rows += [f"(not (= (- x{i} x{j}) {number(gap)}))" for gap in (0, j - i, i - j)]
    return header("QF_IDL", n + 1) + shuffled(rng, rows, unsat)


def timed(rng: Random, n: int, unsat: bool) -> list[str]:
    """Bounded model checking of Fischer's mutual exclusion: N timed automata, 3 * N steps."""
    # A process that sees the lock free writes its name within `deadline`, and enters if the name is still
    # there after more than `delay`. That is safe if deadline <= delay. With N times as long, all can ask
    # at once, and then write and enter in turn, which takes three steps each.
    delay, depth = 2, 3 * n
    deadline = delay if unsat else n * delay
    places = ("idle", "asking", "waiting", "inside")
    states = list(product(range(n), range(depth + 1)))
    lines = header("QF_RDL", depth + 1)  # x[k] is the time of step k.
    lines += declared("Real", (f"reset{p}_{k}" for p, k in states))
    lines += declared("Bool", (f"{f}{p}_{k}" for p, k in states for f in (*places, "owns", "moves")))

    def at(place: str, p: int, k: int) -> str:
        return both(*(f"{f}{p}_{k}" if f == place else f"(not {f}{p}_{k})" for f in places))

    def kept(names: Iterable[str], k: int) -> str:
        return both(*(f"(= {name}_{k} {name}_{k - 1})" for name in names))

    def step(p: int, k: int) -> str:
        def edge(source: str, target: str, *conditions: str) -> str:
            return both(f"{source}{p}_{k - 1}", at(target, p, k), *conditions)

        def lock(owner: int | None, k: int) -> str:
            return both(*(f"owns{q}_{k}" if q == owner else f"(not owns{q}_{k})" for q in range(n)))

        clock, reset = f"(- x{k} reset{p}_{k - 1})", f"(= reset{p}_{k} x{k})"
        owned, same_lock = f"owns{p}_{k - 1}", kept((f"owns{q}" for q in range(n)), k)
        move = either(
            edge("idle", "asking", lock(None, k - 1), same_lock, reset),
            edge("asking", "waiting", f"(<= {clock} {deadline})", lock(p, k), reset),
            edge("waiting", "inside", f"(> {clock} {delay})", owned, same_lock),
            edge("waiting", "idle", f"(not {owned})", same_lock),
            edge("inside", "idle", lock(None, k)),
        )
        stay = kept((f"{name}{p}" for name in (*places, "reset")), k)
        return f"(ite moves{p}_{k} {move} {stay})"

    pairs = list(combinations(range(n), 2))
    rows = [both(at("idle", p, 0), f"(not owns{p}_0)") for p in range(n)]
    for k in range(1, depth + 1):
        rows += [
            after(f"x{k}", f"x{k - 1}", 0),
            either(*(f"moves{p}_{k}" for p in range(n))),
        ]
        rows += [f"(not (and moves{p}_{k} moves{q}_{k}))" for p, q in pairs]
        rows += [step(p, k) for p in range(n)]
    if unsat:
        clashes = product(pairs, range(depth + 1))
        rows.append(either(*(both(f"inside{p}_{k}", f"inside{q}_{k}") for (p, q), k in clashes)))
    else:
        rows += [f"inside{p}_{depth}" for p in range(n)]
    return lines + checked(rows, unsat)


def planning(rng: Random, n: int, unsat: bool) -> list[str]:
    """Temporal planning: N goals of three actions, each done by one of two robots."""
    robots, actions, inspections = max(3, n // 4), 3 * n, 6
    origin = f"x{actions + inspections}"
    # For each robot, what it may do: when that is so, its start and its duration.
    tasks: list[list[tuple[str, str, int]]] = [[] for _ in range(robots)]
    # The plan opens with inspections that fill the first robot's shift, and overfill it when unsat.
    tasks[0] = [("true", f"x{actions + i}", rng.randint(2, 9)) for i in range(inspections)]
    free = [sum(duration for _, _, duration in own) for own in tasks]
    rows = [
        both(after(start, origin, 0), within(start, origin, free[0] - unsat - duration))
        for _, start, duration in tasks[0]
    ]
    # The rest is planted greedily, stage by stage: an action goes to the robot that ends it first.
    began, ended = [0] * n, [0] * n
    options: list[list[tuple[str, int]]] = []
    for action in range(actions):
        goal, start = action % n, f"x{action}"
        offers = [(r, rng.randint(2, 20)) for r in rng.sample(range(robots), 2)]
        uses = (f"first{action}", f"(not first{action})")
        options.append([(use, duration) for use, (_, duration) in zip(uses, offers)])
        for use, (robot, duration) in zip(uses, offers):
            tasks[robot].append((use, start, duration))
        end, robot, duration = min((max(free[r], ended[goal]) + d, r, d) for r, d in offers)
        if action < n:
            rows.append(after(start, origin, 0))
        else:
            before = f"x{action - n}"
            rows += [f"(=> {use} {after(start, before, d)})" for use, d in options[action - n]]
            rows.append(within(start, before, end - duration - began[goal] + rng.randint(0, 10)))
        began[goal], ended[goal], free[robot] = end - duration, end, end
    horizon = max(ended)
    for action in range(actions - n, actions):
        rows += [f"(=> {use} {within(f'x{action}', origin, horizon - d)})" for use, d in options[action]]
    for own in tasks:
        for (use_a, a, long_a), (use_b, b, long_b) in combinations(own, 2):
            rows.append(f"(=> {both(use_a, use_b)} {either(after(b, a, long_a), after(a, b, long_b))})")
    flags = declared("Bool", (f"first{action}" for action in range(actions)))
    return header("QF_IDL", actions + inspections + 1) + flags + shuffled(rng, rows, unsat)


def unrolling(rng: Random, n: int, unsat: bool) -> list[str]:
    """A timed machine unrolled for N steps, with a pushed deadline checked after each."""
    # A step is fast or slow. A fast one needs the machine to have cooled since the last fast one ended,
    # which any slow step is long enough for. So the best time of a window has no two fast steps in a row.
    cooling, window = 4, 8
    lines = header("QF_RDL", 1) + declared("Real", ["hot0"])
    lines.append(f"(assert {after('x0', 'hot0', cooling)})")
    durations: list[tuple[int, int]] = []
    for k in range(1, n + 1):
        fast, slow = rng.randint(1, 3), rng.randint(cooling, 9)
        durations.append((fast, slow))
        now, before = f"x{k}", f"x{k - 1}"
        hurry = [after(before, f"hot{k - 1}", cooling), f"(= hot{k} {now})"]
        hurry += [after(now, before, fast), within(now, before, fast + 1)]
        rest = [
            f"(= hot{k} hot{k - 1})",
            after(now, before, slow),
            within(now, before, slow + 2),
        ]
        lines += declared("Real", [now, f"hot{k}"]) + declared("Bool", [f"fast{k}"])
        lines.append(f"(assert (ite fast{k} {both(*hurry)} {both(*rest)}))")
        best, best_if_cool = 0, 0
        for fast, slow in durations[-window:]:
            best, best_if_cool = min(best_if_cool + fast, best + slow), best + slow
        unsat = rng.random() < 0.5
        deadline = within(now, f"x{max(0, k - window)}", best - unsat)
        lines += ["(push 1)", *checked([deadline], unsat), "(pop 1)"]
    return lines


def sides(rng: Random, n: int, unsat: bool) -> list[str]:
    """Horn rows over Real, with ten equations and ten budgets that are not Horn. The contradiction needs one of each."""
    p = Planted(rng, n)
    rows = p.noise(4 * n) + [p.row(v, {}, rng.randint(0, 100)) for v in range(0, n, 10)]
    for i in range(10):
        a, b, c, d = rng.sample(range(n), 4)
        rows += [p.row(b, {}, 0), p.row(None, {d: 1}, 0), p.row(None, {c: 1}, -(unsat and i == 0))]
        rows.append(f"(= (+ x{a} x{b}) (+ x{c} {number(p.point[a] + p.point[b] - p.point[c])}))")
        rows.append(f"(<= (+ x{a} x{d}) {number(p.point[a] + p.point[d])})")
    return header("QF_LRA", n) + shuffled(rng, rows, unsat)


def markov(rng: Random, n: int, unsat: bool) -> list[str]:
    """A discounted decision process, so one large gain cycle. The goal is within 0.002 of the value of state 0."""
    actions = [[(rng.randint(1, 20), rng.sample(range(n), 3)) for _ in range(2)] for _ in range(n)]
    value = [0.0] * n
    for _ in range(200):
        value = [min(cost + 0.3 * sum(value[t] for t in to) for cost, to in state) for state in actions]
    rows = [row(s, dict.fromkeys(to, Fraction(3, 10)), cost) for s in range(n) for cost, to in actions[s]]
    goal = Fraction(round(value[0] * 1000) + (1 if unsat else -1), 1000)
    return header("QF_LRA", n) + shuffled(rng, [*rows, row(None, {0: 1}, -goal)], unsat)


Family = Callable[[Random, int, bool], list[str]]
# Each family, with the least N for which its answer is as stated.
LEAST: dict[Family, int] = {
    horn: 20,
    difference: 4,
    gainfree: 20,
    gains: 4,
    doubling: 2,
    queries: 8,
    choices: 10,
    queens: 4,
    timed: 2,
    planning: 1,
    unrolling: 1,
    sides: 20,
    markov: 3,
    stages.diamonds: 1,
    stages.timing: 1,
    stages.flags: 1,
    stages.counters: 1,
    stages.ladder: 1,
    stages.layers: 1,
    stages.routes: 1,
    stages.tree: 1,
}
FAMILIES = {family.__name__: family for family in LEAST}


def script(family: str, n: int, unsat: bool, seed: int = 1) -> str:
    """The text of one benchmark."""
    return "\n".join([*FAMILIES[family](Random(seed), n, unsat), "(exit)", ""])


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    about = "\n".join(f"{name}: {family.__doc__}" for name, family in FAMILIES.items())
    cli.add_argument("family", choices=FAMILIES, metavar="FAMILY", help=about)
    cli.add_argument("n", type=int, metavar="N")
    cli.add_argument("--unsat", action="store_true")
    cli.add_argument("--seed", type=int, default=1)
    args = cli.parse_args()
    if args.n < (least := LEAST[FAMILIES[args.family]]):
        cli.error(f"{args.family} needs N of at least {least}")
    print(script(args.family, args.n, args.unsat, args.seed), end="")


if __name__ == "__main__":
    main()
