"""What the command lines of the workloads and the benchmarks have in common."""

import argparse
import signal
import sys
from collections.abc import Callable, Collection, Sequence


def positive(text: str) -> int:
    number = int(text)
    if number < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return number


def add_selection(parser: argparse.ArgumentParser, option: str, names: Collection[str]) -> None:
    parser.add_argument(option, nargs="+", choices=names, default=list(names), metavar="NAME",
                        help=f"any of {', '.join(names)} (default: all)")


def progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the heading. A row may have fewer cells; its last one then runs on to the right."""
    widths = [max(len(row[column]) for row in rows if column < len(row) - 1) for column in range(len(rows[0]) - 1)]
    widths.append(len(rows[0][-1]))
    ruled = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return "\n".join("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in ruled)


def run_main(main: Callable[[], int]) -> None:
    """Unwinds on an interruption, so that the programs and displays, which have their own process groups, end too."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    sys.exit(main())
