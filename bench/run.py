"""Runs benchmark suites, one process at a time, and prints their tables, which it also keeps as CSV."""

import argparse
import tempfile
from pathlib import Path

import ablation_suites
import certificate_suites
import cover_suites
import duty_suites
import linear_suites
import mixed_suites
import order_suites
import planning_suites
import proof_suites
import python_suites
import question_suites
import rule_suites
import runtime_suites
import size_suites
import steiner_suites
import team_suites
import teamwork_suites
import tree_suites
import wider_suites
from harness import HERE, TABLES, Bench

SUITES = (
    cover_suites.SUITES
    | wider_suites.SUITES
    | question_suites.SUITES
    | rule_suites.SUITES
    | linear_suites.SUITES
    | mixed_suites.SUITES
    | planning_suites.SUITES
    | duty_suites.SUITES
    | certificate_suites.SUITES
    | proof_suites.SUITES
    | tree_suites.SUITES
    | steiner_suites.SUITES
    | size_suites.SUITES
    | teamwork_suites.SUITES
    | ablation_suites.SUITES
    | order_suites.SUITES
    | team_suites.SUITES
    | runtime_suites.SUITES
    | python_suites.SUITES
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder with instances/ and reference/")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--most", type=float, default=float("inf"), help="cut every budget to this many seconds")
    parser.add_argument("--results", type=Path, default=HERE / "results", help="the folder for the CSV files")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"unknown suites: {', '.join(sorted(unknown))}")
    for name in arguments.suites or SUITES:
        with tempfile.TemporaryDirectory() as scratch:
            print(f"\n## {name}\n\n{SUITES[name].__doc__}\n", flush=True)
            TABLES.begin(arguments.results, name)
            SUITES[name](Bench(arguments.data, Path(scratch), arguments.most))


if __name__ == "__main__":
    main()
