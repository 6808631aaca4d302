"""Crews' duties: the published cases of Kletzander, Mannelli Mazzoli, Musliu and Van Hentenryck, and real feeds."""

import csv
import json
import re
from pathlib import Path

from harness import HERE, Bench, Result, ateam, first_time, flags, header, percent, row

# The cases on which the defaults were chosen.
TUNED = {"10-1", "20-7", "30-11", "30-12", "40-16", "50-21", "60-27", "80-37", "100-46", "250-61"}
PLANS = HERE / "plans"


def timetable(bench: Bench, case: str) -> tuple[Path, dict[str, object]]:
    folder = bench.instance(f"duties/{case}")
    return folder / "trips.csv", {
        "transfers": folder / "transfers.csv",
        "stops": folder / "stops.csv",
        "rules": "austria",
    }


def priced(bench: Bench, case: str, plan: Path) -> int:
    """What `ateam verify` says that a plan costs. It fails on one that breaks a rule."""
    trips, options = timetable(bench, case)
    return int(ateam("verify", trips, plan, "--quiet", *flags(options)).split()[-1])


def keep_if_best(bench: Bench, case: str, result: Result) -> None:
    """Keeps a plan that beats the record, unless a better one is kept already."""
    plan = PLANS / f"{case}.csv"
    if plan.exists() and priced(bench, case, plan) <= result["objective"]:
        return
    duties = enumerate(result["solution"]["names"], 1)
    plan.write_text("duty,trip\n" + "".join(f"{duty},{trip}\n" for duty, trips in duties for trip in trips))


def duties(bench: Bench) -> None:
    """Each published case under `austria`: 10 s below 100 trips, 60 s up to 1,000, and 300 s beyond."""
    header("case", "trips", "held out", "seconds", "first plan", "cost", "record", "above it", "bound", "gap", "MB")
    for line in bench.reference("duties.csv"):
        case, size, record = line["case"], int(line["trips"]), int(line["best_known"])
        trips, options = timetable(bench, case)
        trace = bench.scratch / "trace.jsonl"
        result = bench.solve(trips, 10 if size < 100 else 60 if size <= 1000 else 300, trace=trace, **options)
        above = percent(result["objective"] / record - 1)
        run = ("no" if case in TUNED else "yes", result["seconds"], first_time(trace, "objective"))
        figures = (result["objective"], record, above, result["bound"], percent(result["gap"]))
        row(case, size, *run, *figures, result["megabytes"])
        if result["objective"] < record:
            keep_if_best(bench, case, result)


def duty_plans(bench: Bench) -> None:
    """Prices each duty of each published plan, and checks the plans that are kept in `bench/plans`."""
    header("case", "published duties", "priced otherwise", "record", "kept plan")
    for line in bench.reference("duties.csv"):
        case = line["case"]
        published, saved = bench.instance(f"duties/{case}/published-plan.csv"), bench.scratch / "plan_duties.csv"
        with published.open() as table:
            costs = {own["duty"]: int(own["duty_cost"]) for own in csv.DictReader(table)}
        trips, options = timetable(bench, case)
        priced(bench, case, published)
        ateam("solve", trips, "--start", published, "--max-steps=0", "--threads=1", "-o", saved, *flags(options))
        with saved.open() as table:
            ours = sorted(int(own["cost"]) for own in csv.DictReader(table))
        differing = sum(a != b for a, b in zip(ours, sorted(costs.values()), strict=True))
        kept = PLANS / f"{case}.csv"
        row(case, len(costs), differing, line["best_known"], priced(bench, case, kept) if kept.exists() else None)


def feeds(bench: Bench) -> None:
    """Two real GTFS feeds under `basic`, each on its busiest day, for 60 s. Caltrain's has no blocks."""
    header("feed", "day", "trips", "blocks", "seconds", "duties", "cost", "bound", "gap", "MB")
    for name, day in [("seattle", "2017-12-01"), ("caltrain", "2017-07-17")]:
        feed = bench.instance(f"duties/{name}.gtfs.zip")
        trips, blocks, _ = re.findall(r"\d+", json.loads(ateam("inspect", feed, "--date", day, "--json"))["size"])
        result = bench.solve(feed, 60, date=day, rules="basic")
        figures = (len(result["solution"]["duties"]), result["objective"], result["bound"], percent(result["gap"]))
        row(name, day, trips, blocks, result["seconds"], *figures, result["megabytes"])


def duty_team(bench: Bench) -> None:
    """The default team for duties without each agent in turn: the cost and the bound against the record, after 10 s."""
    records = {line["case"]: int(line["best_known"]) for line in bench.reference("duties.csv")}
    cases = ["40-17", "150-51"]
    header("without", *(f"{case} {figure}" for case in cases for figure in ("cost", "bound")))
    for agent in [None, "price", "bound", "dive", "neighbourhood", "recombine", "branch-and-price", "swap"]:
        figures = []
        for case in cases:
            trips, options = timetable(bench, case)
            result = bench.solve(trips, 10, **options | ({"without": agent} if agent else {}))
            figures += [percent(result[field] / records[case] - 1) for field in ("objective", "bound")]
        row(agent, *figures)


SUITES = {"duties": duties, "duty-plans": duty_plans, "feeds": feeds, "duty-team": duty_team}
