"""The Python package, which must be installed in the peers' environment: pip install target/wheels/*.whl spopt."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from harness import Bench, header, python, row


def timed(action: Callable[[], Any]) -> tuple[float, Any]:
    began = time.perf_counter()
    result = action()
    return time.perf_counter() - began, result


def measure(places: str) -> list[list[object]]:
    import ateam
    import numpy
    import pandas
    import pulp
    from scipy import sparse, spatial
    from spopt.locate import MCLP

    ring = {post: [(post + step) % 20 for step in range(3)] for post in range(20)}
    calls = [timed(lambda: ateam.solve(ateam.Cover(ring), threads=2)) for _ in range(300)]
    rows: list[list[object]] = [["a small call, beyond the solver's own time", median(t - r.seconds for t, r in calls)]]

    matrix = sparse.random_array((10_000, 1_000_000), density=0.001, format="csr", rng=1)
    matrix.data[:] = 1
    for form in (matrix, matrix.tocsc()):
        rows.append([f"10 million entries as {form.format}", timed(lambda form=form: ateam.Cover(form))[0]])  # type: ignore[misc]

    blocks = pandas.read_csv(places).nsmallest(800, "lat")
    points = numpy.column_stack([blocks["lon"] * 84_300, blocks["lat"] * 111_195])
    people = blocks["population"].to_numpy()

    def with_spopt() -> float:
        model = MCLP.from_cost_matrix(spatial.distance_matrix(points, points), people, 400, p_facilities=15)
        return float(model.solve(pulp.PULP_CBC_CMD(msg=False)).problem.objective.value())

    theirs, best = timed(with_spopt)
    ours, result = timed(
        lambda: ateam.solve(ateam.Places(points, weights=people, radius=400, max_sets=15), threads=2, target=best)
    )
    rows.append([f"spopt, 15 sites among 800 blocks, to {best:.0f}", theirs])
    rows.append([f"ateam, the same, to {result.objective}", ours])
    return rows


def package(bench: Bench) -> None:
    """What a call from Python costs, and a siting case beside spopt with CBC."""
    command = [python(), __file__, str(bench.instance("sites/manhattan.csv"))]
    header("measure", "seconds")
    for line in json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout):
        row(*line)


SUITES = {"python": package}

if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1])))
