"""Covering and partitioning, against published values and beside the peers."""

from statistics import geometric_mean, mean

from harness import Bench, ateam, first_time, header, percent, row

CLASSIC = r"scp[4-6a-e]\d"
# What Longo (1995) reached in 30 to 60 minutes.
THESIS = {"scp41": 429, "scp49": 644, "scp52": 302, "scp55": 211, "scp64": 131, "scp65": 161}
THESIS |= {"stein27": 19, "stein45": 31, "stein81": 61, "stein135": 105, "stein243": 205}
LP_VALUES = {"scp46": 557.25, "scp48": 488.67, "scp49": 638.54, "scp52": 299.76}
SAMPLE = r"scpd4|scpnrh1|scpcyc09|rail507|sasjump|heuristic_011"


def classic(bench: Bench) -> None:
    """Sets 4 to 6 and A to E: time to the optimum for seeds 1 to 3, and the subgradient's bound."""
    runs = [
        (bench.solve(file, 5, target=best, seed=seed), best)
        for file, best in bench.covers(CLASSIC)
        for seed in (1, 2, 3)
    ]
    seconds = [run["wall"] for run, _ in runs]
    header("runs", "optimum reached", "geometric mean, s", "slowest, s")
    row(len(runs), sum(run["objective"] == best for run, best in runs), geometric_mean(seconds), max(seconds))
    print()
    header("file", "LP value", "bound of primal-dual", "bound of cover")
    for name, value in LP_VALUES.items():
        file = bench.instance(f"cover/orlib/{name}.txt")
        row(name, str(value), bench.solve(file, 0.5, team="primal-dual")["bound"], bench.solve(file, 5)["bound"])


def thesis(bench: Bench) -> None:
    """primal-dual-cuts against the thesis, with 10 s."""
    header("file", "thesis", "cost", "seconds")
    for name, cost in THESIS.items():
        run = bench.solve(bench.covers(rf"/{name}\.(txt|sc)")[0][0], 10, team="primal-dual-cuts", target=cost)
        row(name, cost, run["objective"], run["seconds"])


def pycft(bench: Bench) -> None:
    """Time to pycft's final cost. Ours counts the whole process; pycft's, its solve alone."""
    header("files", "count", "reached", "pycft at best known", "pycft, s", "ateam, s", "ratio")
    for label, pattern in {"4 to 6, A to E": CLASSIC, "NRE to NRH": "scpnr", "rail": "rail"}.items():
        files = bench.covers(pattern)
        peers = [bench.peer("pycft", bench.as_mps(file), 60, load_seconds=120) for file, _ in files]
        if any(peer["objective"] is None for peer in peers):
            row(label, len(files), None, "did not finish", None, None, None)
            continue
        runs = [bench.solve(file, 60, target=peer["objective"]) for (file, _), peer in zip(files, peers, strict=True)]
        reached = sum(run["objective"] <= peer["objective"] for run, peer in zip(runs, peers, strict=True))
        at_best = sum(peer["objective"] <= best for (_, best), peer in zip(files, peers, strict=True))
        theirs, ours = geometric_mean(peer["seconds"] for peer in peers), geometric_mean(run["wall"] for run in runs)
        row(label, len(files), reached, at_best, theirs, ours, ours / theirs)


def best_known(bench: Bench) -> None:
    """Runs that stop at the best known cost."""
    groups = [
        ("NRE to NRH", "scpnr", 30),
        ("rail", "rail", 60),
        ("crew", "crew", 30),
        ("CLR, CYC, Steiner, seymour, ramos3", "clr|cyc|steiner|seymour|ramos", 60),
    ]
    header("files", "budget, s", "reached", "mean gap", "worst gap", "slowest hit, s", "other costs (best known)")
    for label, pattern, budget in groups:
        runs = [(file, best, bench.solve(file, budget, target=best)) for file, best in bench.covers(pattern)]
        gaps = [run["objective"] / best - 1 for _, best, run in runs]
        hits = [run["seconds"] for _, best, run in runs if run["objective"] <= best]
        others = [f"{file.name} {run['objective']} ({best})" for file, best, run in runs if run["objective"] != best]
        slowest, budget_used = max(hits, default=None), min(budget, bench.most_seconds)
        row(
            label,
            budget_used,
            f"{len(hits)} of {len(runs)}",
            percent(mean(gaps)),
            percent(max(gaps)),
            slowest,
            ", ".join(others),
        )


def proofs(bench: Bench) -> None:
    """Time to prove optimality on sets 4 to 6 and A to D, beside HiGHS."""
    files = bench.covers(r"scp[4-6a-d]\d")
    pairs = [(bench.solve(file, 60), bench.peer("highs", bench.as_mps(file), 60), best) for file, best in files]
    proved = sum(run["status"] == "optimal" and run["objective"] == best for run, _, best in pairs)
    ours, theirs = (
        geometric_mean(run["wall"] for run, _, _ in pairs),
        geometric_mean(peer["seconds"] for _, peer, _ in pairs),
    )
    header("files", "proved", "HiGHS proved", "HiGHS, s", "ateam, s", "ratio")
    row(len(files), proved, sum(peer["optimal"] for _, peer, _ in pairs), theirs, ours, ours / theirs)


def partition(bench: Bench) -> None:
    """Partitioning in 60 s, beside HiGHS."""
    header("file", "optimum", "cost", "status", "found, s", "ended, s", "HiGHS cost", "HiGHS ended, s", "ratio")
    for file, best in bench.covers("partition"):
        run, peer = bench.solve(file, 60, problem="partition"), bench.peer("highs", bench.as_mps(file, "partition"), 60)
        times = [run["seconds_to_best"], run["wall"]]
        row(
            file.name,
            best,
            run["objective"],
            run["status"],
            *times,
            peer["objective"],
            peer["seconds"],
            run["wall"] / peer["seconds"],
        )


def large(bench: Bench) -> None:
    """Generated like rail, with 4,000 rows and ten entries to a column; 60 s."""
    header(
        "columns", "file, MB", "load, s", "load, MB", "first cover, s", "peak, MB", "cost", "bound", "pycft", "pycft, s"
    )
    for columns in [100_000, 1_000_000]:
        file, trace = bench.scratch / "rail.txt", bench.scratch / "trace.jsonl"
        ateam("generate", "rail", "--rows", 4000, "--columns", columns, "-o", file)
        load, run = bench.solve(file, 0), bench.solve(file, 60, trace=trace)
        first = first_time(trace, "objective")
        peer = bench.peer("pycft", bench.as_mps(file), 60, load_seconds=60)
        loading = [file.stat().st_size / 1e6, load["seconds"], load["megabytes"]]
        row(
            columns,
            *loading,
            first,
            run["megabytes"],
            run["objective"],
            run["bound"],
            peer["objective"],
            peer["seconds"],
        )


def peers(bench: Bench) -> None:
    """The cost that each solver has after 10 s; a star marks a proof."""
    names = ["pycft", "highs", "scip", "cp-sat"]
    header("file", "best known", "ateam", *names)
    for file, best in bench.covers(SAMPLE):
        run, model = bench.solve(file, 10), bench.as_mps(file)
        results = [{**run, "optimal": run["status"] == "optimal"}, *(bench.peer(name, model, 10) for name in names)]
        row(file.name, best, *(f"{result['objective'] or 'none'}{'*' * result['optimal']}" for result in results))


SUITES = {
    suite.__name__.replace("_", "-"): suite
    for suite in [classic, thesis, pycft, best_known, proofs, partition, large, peers]
}
