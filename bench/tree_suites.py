"""The tree problems, against published values and beside HiGHS."""

import json
import random
from pathlib import Path
from statistics import geometric_mean, mean

import tree_models
from harness import HERE, Bench, Result, ateam, first_time, header, percent, row

# The published costs of these files disagree with each other.
GEO_FILES = {"ali535", "gr229", "gr431", "gr666"}
# Optima that lie above the published best known cost, by file and grid; see docs/benchmarks.md.
GMST_OPTIMA = {("d657", "3"): 25704, ("d657", "5"): 19827, ("u724", "3"): 21747}
GMST_OPTIMA |= {("rd400", "5"): 5434, ("rd400", "7"): 4581, ("rat575", "7"): 1735, ("u574", "5"): 15252}
# Oliveira's sizes, as centrals and vertices.
MDF_SIZES = [(60, 116), (60, 122), (60, 140), (60, 146), (100, 192), (100, 202), (100, 232), (100, 242)]
MDF_SIZES += [(200, 382), (200, 402), (200, 462), (200, 482), (300, 572), (300, 602), (300, 692), (300, 722)]
MDF_SIZES_FOR_HIGHS = {(60, 116), (100, 242), (300, 722)}


def crd_rows(bench: Bench) -> list[tuple[Path, dict[str, str]]]:
    def file(line: dict[str, str]) -> Path:
        size, number = line["instance"].removeprefix("CRD").split("-")
        return bench.instance(f"degree/crd/crd{size[:2]}{int(number) - 1}")

    return [(file(line), line) for line in bench.reference("md-mst.csv") if line["instance"].startswith("CRD")]


def md_mst(bench: Bench, file: Path, degree: object, seconds: float, **options: object) -> Result:
    return bench.solve(file, seconds, problem="md-mst", min_degree=degree, **options)


def crd(bench: Bench) -> None:
    """MD-MST on the CRD files: time to the published upper bound (10 s), then a run for a proof (600 s).

    A tree that beats the published upper bound is kept in bench/trees."""
    header("instance", "D", "published", "reached, s", "cost", "bound", "status", "ended, s", "bound / intersection LP")
    for file, line in crd_rows(bench):
        degree, upper = line["min_degree"], int(line["upper_bound"])
        quick, run = md_mst(bench, file, degree, 10, target=upper), md_mst(bench, file, degree, 600)
        assert run["objective"] >= int(line["lower_bound"]) and run["bound"] <= upper, f"a fault on {line}"
        kept = HERE / "trees" / f"{file.name}-d{degree}.json"
        if run["objective"] < (json.loads(kept.read_text())["objective"] if kept.exists() else upper):
            fields = ["format_version", "problem", "status", "objective", "bound", "gap", "solution"]
            kept.parent.mkdir(exist_ok=True)
            kept.write_text(json.dumps({field: run[field] for field in fields}) + "\n")
        ratio = run["bound"] / float(line["lp_intersection"]) if line["lp_intersection"] else None
        published = f"{line['lower_bound']} to {upper}" if int(line["lower_bound"]) < upper else upper
        reached = quick["seconds"] if quick["objective"] <= upper else None
        row(
            line["instance"],
            degree,
            published,
            reached,
            run["objective"],
            run["bound"],
            run["status"],
            run["seconds"],
            ratio,
        )


def alm(bench: Bench) -> None:
    """MD-MST on the ALM graphs: time to the annealer's baseline (10 s), and to a proven gap of 6% (60 s)."""
    header("test", "runs", "met", "geometric mean, s", "slowest, s")
    baseline = [
        (
            md_mst(bench, bench.instance(f"degree/alm/{line['file']}"), line["min_degree"], 10, target=line["cost"]),
            int(line["cost"]),
        )
        for line in bench.reference("alm-baseline.csv")
    ]
    files = sorted(bench.instance("degree/alm").iterdir())
    gapped = [md_mst(bench, file, degree, 60, gap=0.06) for file in files for degree in (5, 10, 20)]
    summarise("baseline", [run for run, _ in baseline], sum(run["objective"] <= cost for run, cost in baseline))
    summarise("gap of 6%", gapped, sum(run["gap"] <= 0.06 for run in gapped))


def summarise(test: str, runs: list[Result], met: int) -> None:
    seconds = [run["seconds"] for run in runs]
    row(test, len(runs), met, geometric_mean(seconds), max(seconds))


def dc_mst(bench: Bench) -> None:
    """DC-MST: the ALM graphs with their own limits in 10 s, and usa13509 with a greatest degree of 3."""
    header("file", "cost", "bound", "status", "seconds")
    cases: list[tuple[Path, dict[str, object]]] = [
        (file, {}) for file in sorted(bench.instance("degree/alm").iterdir())
    ]
    cases += [(file, {"max_degree": 3, "gap": 0.01}) for file in bench.instance("tsplib").glob("usa13509*")]
    for file, options in cases:
        run = bench.solve(file, 10, problem="dc-mst", **options)
        row(file.name, run["objective"], run["bound"], run["status"], run["seconds"])


def mdf(bench: Bench) -> None:
    """MDF-MST, generated: time to a proven gap under 1% (30 s), with HiGHS on the flow model for three sizes."""
    header("centrals", "vertices", "cost", "gap", "seconds", "HiGHS cost", "HiGHS proved", "HiGHS, s")
    for centrals, vertices in MDF_SIZES:
        file = bench.scratch / f"graph-{centrals}-{vertices}.tsp"
        ateam("generate", "mdf-mst", "--vertices", vertices, "--centrals", centrals, "-o", file)
        run = bench.solve(file, 30, problem="mdf-mst", centrals=file.with_suffix(".centrals.csv"), gap=0.0099)
        peer: Result = {}
        if (centrals, vertices) in MDF_SIZES_FOR_HIGHS:
            peer = bench.peer("highs", tree_models.fixed_centrals(file, bench.scratch / "model.lp"), 30)
        theirs = [peer.get("objective") or "none", peer["optimal"], peer["seconds"]] if peer else [None] * 3
        row(centrals, vertices, run["objective"], percent(run["gap"]), run["seconds"], *theirs)


def gmst_rows(bench: Bench) -> list[dict[str, str]]:
    return [line for line in bench.reference("gmst.csv") if line["instance"] not in GEO_FILES]


def solve_gmst(bench: Bench, line: dict[str, str], seconds: float, **options: object) -> Result:
    file = bench.instance(f"tsplib/{line['instance']}.tsp")
    run = bench.solve(file, seconds, problem="gmst", grid=line["mu"], **options)
    assert len(run["solution"]["vertices"]) == int(line["clusters"]), f"other clusters on {line}"
    ceiling = GMST_OPTIMA.get((line["instance"], line["mu"]), int(line["best_known"]))
    assert run["bound"] <= ceiling, f"a false bound on {line}"
    return run


def gmst(bench: Bench) -> None:
    """GMST on gridded TSPLIB files: time to the best known cost (10 s), and to a proven gap of 2% (60 s)."""
    lines = gmst_rows(bench)
    header("test", "runs", "met", "geometric mean, s", "slowest, s")
    quick = [solve_gmst(bench, line, 10, target=line["best_known"]) for line in lines]
    excess = [run["objective"] / int(line["best_known"]) - 1 for run, line in zip(quick, lines, strict=True)]
    summarise("best known", quick, sum(gap <= 0 for gap in excess))
    gapped = [solve_gmst(bench, line, 60, gap=0.02) for line in lines]
    summarise("gap of 2%", gapped, sum(run["gap"] <= 0.02 for run in gapped))
    print(f"\nExcess over the best known: mean {percent(mean(excess))}, worst {percent(max(excess))}.")
    for line, run, bounded in zip(lines, quick, gapped, strict=True):
        if run["objective"] != int(line["best_known"]) or bounded["gap"] > 0.02:
            costs = f"{run['objective']} against {line['best_known']}"
            print(f"{line['instance']}, mu {line['mu']}: {costs}, gap {percent(bounded['gap'])}")


def gmst_proofs(bench: Bench) -> None:
    """GMST: proofs of optimality in 60 s, with the paper's times on the rows that its Benders decomposition solved."""
    runs = [(line, solve_gmst(bench, line, 60)) for line in gmst_rows(bench)]
    proved = [(line, run["seconds"]) for line, run in runs if run["status"] == "optimal"]
    both = [(seconds, float(line["benders_seconds"])) for line, seconds in proved if line["benders_optimum"]]
    left = [f"{line['instance']} grid {line['mu']} {percent(run['gap'])}" for line, run in runs if run["gap"]]
    header("rows", "proved", "geometric mean, s", "slowest, s", "the paper's rows", "ours, s", "its, s", "gaps left")
    seconds = [seconds for _, seconds in proved]
    times = [geometric_mean(side) for side in zip(*both, strict=True)]
    row(len(runs), len(proved), geometric_mean(seconds), max(seconds), len(both), *times, ", ".join(left))


def quotas(bench: Bench) -> None:
    """P-GMST with 200 vertices and 20 clusters, on ten generated graphs; 30 s."""
    header("seed", "cost", "bound", "gap", "seconds")
    for seed in range(1, 11):
        file = bench.scratch / f"graph-{seed}.gtsp"
        ateam("generate", "p-gmst", "--vertices", 200, "--clusters", 20, "--seed", seed, "-o", file)
        sides = {name: file.with_suffix(f".{name}.csv") for name in ["prizes", "quotas"]}
        run = bench.solve(file, 30, problem="p-gmst", **sides)
        row(seed, run["objective"], run["bound"], percent(run["gap"]), run["seconds"])


def variants(bench: Bench) -> None:
    """The other clustered problems, generated: the team for 5 s beside HiGHS on a flow model for 60 s."""
    header("problem", "vertices", "clusters", "cost", "gap", "seconds", "HiGHS cost", "HiGHS proved", "HiGHS, s")
    cases = [(problem, *size) for problem in ["l-gmst", "pc-gmst", "p-gmst"] for size in [(40, 8), (200, 20)]]
    for problem, vertices, clusters in [*cases, ("p-gmst", 1000, 30)]:
        file = bench.scratch / f"{problem}-{vertices}.gtsp"
        ateam("generate", problem, "--vertices", vertices, "--clusters", clusters, "-o", file)
        sides = {name: side for name in ["prizes", "quotas"] if (side := file.with_suffix(f".{name}.csv")).exists()}
        run = bench.solve(file, 5, problem=problem, **sides)
        peer = bench.peer("highs", tree_models.clustered(problem, file, bench.scratch / "model.lp"), 60)
        theirs = "none" if peer["objective"] is None else peer["objective"]
        row(
            problem,
            vertices,
            clusters,
            run["objective"],
            percent(run["gap"]),
            run["seconds"],
            theirs,
            peer["optimal"],
            peer["seconds"],
        )


def large_trees(bench: Bench) -> None:
    """Large point sets: the first tree, and the state after 60 s; then the time to a gap of 12% on random points."""
    header("file", "problem", "first tree, s", "peak, MB", "cost", "gap", "ended, s")

    def measure(file: Path, seconds: float, **options: object) -> None:
        trace = bench.scratch / "trace.jsonl"
        run = bench.solve(file, seconds, trace=trace, **options)
        first = first_time(trace, "objective")
        row(file.stem, options["problem"], first, run["megabytes"], run["objective"], percent(run["gap"]), run["wall"])

    measure(bench.instance("tsplib/usa13509.tsp"), 60, problem="md-mst", min_degree=5)
    measure(bench.instance("tsplib/fnl4461.tsp"), 60, problem="gmst", grid=5, gap=0.02)
    for count in (10_000, 30_000, 100_000):
        draws, file = random.Random(1), bench.scratch / f"random-{count}.csv"
        points = (f"p{point},{draws.random():.7f},{draws.random():.7f}\n" for point in range(count))
        file.write_text("name,x,y\n" + "".join(points))
        measure(file, 300, problem="md-mst", min_degree=5, gap=0.12)


SUITES = {
    suite.__name__.replace("_", "-"): suite
    for suite in [crd, alm, dc_mst, mdf, gmst, gmst_proofs, quotas, variants, large_trees]
}
