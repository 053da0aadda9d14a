"""Families in which a bound has to hold on each of exponentially many paths through N choices.

Each asks for the best value that any path has, and with --unsat for a little more.
"""

from fractions import Fraction
from random import Random

from writing import after, both, declared, either, header, number, row, shuffled, within


def flagged(n: int) -> list[str]:
    return declared("Bool", (f"b{i}" for i in range(n)))


def diamonds(rng: Random, n: int, unsat: bool) -> list[str]:
    """N stages with two equal ways through each, and no bound on any variable."""

    def way(i: int, via: int) -> str:
        return both(row(via, {i: 1}, 0), row(i + 1, {via: 1}, 0))

    rows = [either(way(i, n + 1 + i), way(i, 2 * n + 1 + i)) for i in range(n)]
    return header("QF_IDL", 3 * n + 1) + shuffled(rng, [*rows, row(0, {n: 1}, -unsat)], unsat)


def timing(rng: Random, n: int, unsat: bool) -> list[str]:
    """The longest run of a program in which each of N conditions is tested twice."""
    rows, longest = ["(= x0 0)"], 0
    for i in range(n):
        a, b, c, d = (rng.randint(1, 9) for _ in range(4))
        rows.append(f"(= x{2 * i + 1} (+ x{2 * i} (ite b{i} {a} {b})))")
        rows.append(f"(= x{2 * i + 2} (+ x{2 * i + 1} (ite b{i} {c} {d})))")
        longest += max(a + c, b + d)
    rows.append(f"(>= x{2 * n} {longest + unsat})")
    return header("QF_LIA", 2 * n + 1) + flagged(n) + shuffled(rng, rows, unsat)


def flags(rng: Random, n: int, unsat: bool) -> list[str]:
    """A sum of N two-valued terms."""
    values = [rng.sample(range(10), 2) for _ in range(n)]
    total = " ".join(f"(ite b{i} {a} {b})" for i, (a, b) in enumerate(values))
    goal = f"(>= (+ 0 {total}) {sum(max(pair) for pair in values) + unsat})"
    return header("QF_LIA", 0) + flagged(n) + shuffled(rng, [goal], unsat)


def counters(rng: Random, n: int, unsat: bool) -> list[str]:
    """N steps of a loop with two counters. No bound on one variable is its invariant; a bound on their sum is."""
    rows = [row(0, {}, 0), row(1, {}, 0), row(2, {}, 1)]
    for x, y, z in (range(3 * i, 3 * i + 3) for i in range(n)):
        first = both(row(x + 3, {x: 1}, 2), row(y + 3, {y: 1}, 0))
        second = both(row(x + 3, {x: 1, z: 1}, 0), row(y + 3, {y: 1}, 1))
        rows += [either(first, second), row(z + 3, {z: 1}, 0)]
    rows.append(row(None, {3 * n: 1, 3 * n + 1: 1}, -2 * n - unsat))
    return header("QF_LIA", 3 * n + 3) + shuffled(rng, rows, unsat)


def ladder(rng: Random, n: int, unsat: bool) -> list[str]:
    """N stages over Real with five strict ways through each, and no bound on any variable."""
    rows, total = [], Fraction(0)
    for i in range(n):
        gains = [Fraction(rng.randint(1, 60), 4) for _ in range(5)]
        rows.append(either(*(f"(< (- x{i + 1} x{i}) {number(gain)})" for gain in gains)))
        total += max(gains)
    rows.append(after(f"x{n}", "x0", total - Fraction(not unsat, 8)))
    return header("QF_RDL", n + 1) + shuffled(rng, rows, unsat)


def layered(rng: Random, n: int, width: int) -> list[list[tuple[int, int]]]:
    """For each node after node 0, its edges from three nodes of the layer before. The last node follows a whole layer."""
    nodes = [[(0, rng.randint(1, 9))] for _ in range(width)]
    for first in range(1, width * (n - 1), width):
        nodes += [[(first + k, rng.randint(1, 9)) for k in rng.sample(range(width), 3)] for _ in range(width)]
    return [*nodes, [(width * (n - 1) + 1 + k, 0) for k in range(width)]]


def layers(rng: Random, n: int, unsat: bool) -> list[str]:
    """The longest path through N layers of four nodes, each of which chooses its predecessor."""
    rows, longest = [row(0, {}, 0)], [0]
    for node, edges in enumerate(layered(rng, n, 4), 1):
        rows.append(either("false", *(within(f"x{node}", f"x{before}", cost) for before, cost in edges)))
        longest.append(max(longest[before] + cost for before, cost in edges))
    rows.append(row(None, {len(longest) - 1: 1}, -longest[-1] - unsat))
    return header("QF_IDL", len(longest)) + shuffled(rng, rows, unsat)


def routes(rng: Random, n: int, unsat: bool) -> list[str]:
    """The mirror image of `layers`, without a bound on any variable: the shortest path."""
    rows, shortest = [], [0]
    for node, edges in enumerate(layered(rng, n, 4), 1):
        rows.append(either("false", *(after(f"x{node}", f"x{before}", cost) for before, cost in edges)))
        shortest.append(min(shortest[before] + cost for before, cost in edges))
    rows.append(within(f"x{len(shortest) - 1}", "x0", shortest[-1] - unsat))
    return header("QF_IDL", len(shortest)) + shuffled(rng, rows, unsat)


def tree(rng: Random, n: int, unsat: bool) -> list[str]:
    """A binary tree of N sums, each of which counts one child or the other twice."""
    rows, greatest = [], [rng.randint(0, 9) for _ in range(2 * n + 1)]
    for node in reversed(range(2 * n + 1)):
        if node >= n:
            rows.append(row(node, {}, greatest[node]))
            continue
        ways = [({2 * node + 1: 1 + k, 2 * node + 2: 2 - k}, rng.randint(0, 9)) for k in range(2)]
        rows.append(either(*(row(node, tails, cost) for tails, cost in ways)))
        greatest[node] = max(cost + sum(w * greatest[t] for t, w in tails.items()) for tails, cost in ways)
    return header("QF_LIA", 2 * n + 1) + shuffled(rng, [*rows, row(None, {0: 1}, -greatest[0] - unsat)], unsat)
