#!/usr/bin/env python3
"""Draws a cactus plot of the times that `race.py --csv` saved, as SVG on standard output.

A solver's line shows, for each count, the time within which it solved that many files, one by one.
Lower and further right is better.
"""

import argparse
import csv
import sys
from html import escape
from itertools import cycle
from math import ceil, floor, log10
from pathlib import Path

WIDTH, HEIGHT = 560, 320
LEFT, RIGHT, TOP, BOTTOM = 64, 540, 36, 276
# Told apart with any colour vision.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")
# A logarithmic axis has no place for 0.
SHORTEST = 0.001


def read(path: Path) -> tuple[dict[str, list[float]], int]:
    """Each solver's times on the files that it solved, in ascending order, and the number of files."""
    times: dict[str, list[float]] = {}
    files = set()
    with path.open(newline="") as table:
        for run in csv.DictReader(table, restval=""):
            files.add(run["file"])
            own = times.setdefault(run["solver"], [])
            if run["verdict"] == "solved":
                own.append(max(SHORTEST, float(run["seconds"])))
    return {solver: sorted(own) for solver, own in times.items()}, len(files)


def text(x: float, y: float, content: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{extra}>{escape(content)}</text>'


def draw(times: dict[str, list[float]], files: int) -> str:
    every = [seconds for own in times.values() for seconds in own]
    low = floor(log10(min(every, default=1)))
    high = max(low + 1, ceil(log10(max(every, default=1))))

    def x(count: int) -> float:
        return LEFT + (RIGHT - LEFT) * count / max(1, files)

    def y(seconds: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (log10(seconds) - low) / (high - low)

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" font-family="sans-serif" font-size="12">',
        "<title>Files solved within a time</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text((LEFT + RIGHT) / 2, HEIGHT - 8, f"files solved, of {files}"),
        text(
            -(TOP + BOTTOM) / 2,
            16,
            "seconds per file",
            extra=' transform="rotate(-90)"',
        ),
    ]
    for seconds in (10.0**power for power in range(low, high + 1)):
        parts.append(f'<path d="M{LEFT} {y(seconds):.1f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 6, y(seconds) + 4, f"{seconds:g}", "end"))
    steps = (base * 10**power for power in range(9) for base in (1, 2, 5))
    step = next(step for step in steps if files <= 10 * step)
    parts += [text(x(count), BOTTOM + 16, str(count)) for count in range(0, files + 1, step)]
    for place, ((solver, own), colour) in enumerate(zip(times.items(), cycle(COLOURS))):
        points = " ".join(f"{x(count):.1f},{y(seconds):.1f}" for count, seconds in enumerate(own, 1))
        parts.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        left = LEFT + place * (RIGHT - LEFT) / len(times)
        parts.append(text(left, 20, f"{solver}: {len(own)} solved", "start", f' fill="{colour}"'))
    return "\n".join([*parts, "</svg>"])


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("csv", metavar="FILE", type=Path)
    path = cli.parse_args().csv
    try:
        times, files = read(path)
    except OSError as error:
        sys.exit(f"{path}: {error.strerror}")
    except (KeyError, ValueError, csv.Error):
        sys.exit(f"{path}: not a table with the columns file, solver, verdict and seconds")
    print(draw(times, files))


if __name__ == "__main__":
    main()
