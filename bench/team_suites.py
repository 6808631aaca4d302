"""The framework itself: what cuts, threads, the page and the broker gain and cost."""

import asyncio
import json
import socket
import subprocess
import threading
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

from harness import BINARY, HERE, Bench, Result, first_time, header, percent, python, row

# Steps of equal work, so that steps count work.
STEADY_TEAM = """
memory.covers.holds = "primal"
agent.start = { kind = "greedy", writes = ["covers"], params = { covers = 1 } }
agent.search = { kind = "row-weighting", reads = ["covers"], writes = ["covers"], copies = "threads" }
"""


PARTIAL_COVERS = """
memory.parts = { holds = "partial", capacity = 20, destroy = "oldest" }
agent.agree = { kind = "agree", reads = { covers = "favor-best" }, writes = ["parts"] }
agent.complete = { kind = "greedy", reads = { parts = "uniform", duals = "best" }, writes = ["covers"] }
"""
NEXT_STEPS = {
    "thesis": 'extends = "primal-dual-cuts"',
    "with partial covers": 'extends = "primal-dual-cuts"' + PARTIAL_COVERS,
    "with steering cuts": 'extends = "primal-dual-cuts"\nagent.greedy.reads.cuts = "newest"',
    "dropping unused cuts": 'extends = "primal-dual-cuts"\nmemory.cuts.destroy = "unused"',
    "default": 'extends = "cover"',
    "default with partial covers": 'extends = "cover"' + PARTIAL_COVERS,
}


def next_steps(bench: Bench) -> None:
    """Longo's next steps, each added to a team: the mean excess over the best known and the gap, in 1 s on 3 seeds."""
    header("team", "excess", "proven gap")
    team = bench.scratch / "team.toml"
    for name, toml in NEXT_STEPS.items():
        team.write_text(toml)
        runs = [
            (bench.solve(file, 1, team=team, seed=seed), best)
            for file, best in bench.covers(r"scpnrg2|scpnrh1|rail582|scpcyc08")
            for seed in (1, 2, 3)
        ]
        excess, gap = mean(run["objective"] / best - 1 for run, best in runs), mean(run["gap"] for run, _ in runs)
        row(name, percent(excess), percent(gap))


def steps(run: Result) -> int:
    return sum(agent["steps"] for agent in run["agents"])


def steady(bench: Bench) -> tuple[Path, Path]:
    team = bench.scratch / "steady.toml"
    team.write_text(STEADY_TEAM)
    return bench.instance("cover/orlib/scpcyc09.txt"), team


def threads(bench: Bench) -> None:
    """Longo's second claim, one thread against two; the CPU spent outside agents' steps; and lateness."""
    file, team = steady(bench)
    one, two = (bench.solve(file, 5, team=team, threads=count) for count in (1, 2))
    header("steps, one thread", "steps, two", "ratio")
    row(steps(one), steps(two), steps(two) / steps(one))
    print()
    header("file", "time to best known, one thread, s", "two, s", "ratio")
    for file, best in bench.covers("scpnrg2|scpnrh1|rail582|bus2|ramos3"):
        first, second = (
            mean(bench.solve(file, 20, target=best, threads=count, seed=seed)["seconds"] for seed in (1, 2, 3))
            for count in (1, 2)
        )
        row(file.name, first, second, first / second)
    print()
    header("file", "team", "thread time outside steps", "end after --time, s")
    for name, team_name in [
        ("orlib/scpnrg1.txt", "cover"),
        ("orlib/scpnrg1.txt", "primal-dual-cuts"),
        ("pace/heuristic_024.hgr.gz", "cover"),
    ]:
        trace = bench.scratch / "trace.jsonl"
        run = bench.solve(bench.instance(f"cover/{name}"), 5, team=team_name, trace=trace)
        began = first_time(trace, "bound")
        in_steps = sum(agent["seconds"] for agent in run["agents"])
        row(
            name,
            team_name,
            percent(1 - in_steps / (2 * (run["seconds"] - began))),
            run["wall"] - min(5, bench.most_seconds),
        )


def memory(bench: Bench) -> None:
    """Resident memory over five minutes of primal-dual-cuts on scpnrg1."""
    seconds, samples = min(300, bench.most_seconds), []
    command = bench.command(bench.instance("cover/orlib/scpnrg1.txt"), seconds, team="primal-dual-cuts", threads=1)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        for _ in range(5):
            time.sleep(0.195 * seconds)
            samples.append(int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * 4096 / 2**20)
    header(*(f"{0.195 * seconds * part:.0f} s, MB" for part in range(1, 6)))
    row(*samples)


def watch(bench: Bench) -> None:
    """Steps in 5 s with a client reading the page's stream, and without; three runs each, in turn."""
    file, team = steady(bench)

    def watched() -> int:
        command = [*bench.command(file, 5, team=team), "--watch"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            assert process.stdout is not None and process.stderr is not None
            urllib.request.urlopen(process.stderr.readline().split()[-1].replace("/?", "/events?")).read()
            return steps(json.load(process.stdout))

    plain, seen = map(sum, zip(*[(steps(bench.solve(file, 5, team=team)), watched()) for _ in range(3)], strict=True))
    header("steps, plain", "steps, watched", "loss")
    row(plain, seen, percent(1 - seen / plain))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def running(command: list[str]) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            time.sleep(0.3)
            yield
        finally:
            process.terminate()


def delayed(port: int, delay: float) -> int:
    """The port of a loopback relay to `port` that holds everything for `delay` seconds each way."""

    async def pump(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while data := await reader.read(1 << 20):
            asyncio.get_running_loop().call_later(delay, writer.write, data)

    async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(pump(reader, far_writer), pump(far_reader, writer), return_exceptions=True)

    loop, own_port = asyncio.new_event_loop(), free_port()
    loop.run_until_complete(asyncio.start_server(relay, "127.0.0.1", own_port))
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return own_port


def remote(bench: Bench) -> None:
    """Steps in 10 s by a one-thread worker, against those of a second local thread; and one host's capacity."""
    (file, team), port = steady(bench), free_port()
    with running(["nats-server", "-a", "127.0.0.1", "-p", str(port)]):
        local, url = steps(bench.solve(file, 10, team=team)) / 2, f"nats://127.0.0.1:{port}"
        header("added delay each way, ms", "steps of a local thread", "steps of host and worker", "worker / local")
        for delay in (0, 20):
            worker_port = delayed(port, delay / 1000) if delay else port
            with running([BINARY, "worker", "--nats", f"nats://127.0.0.1:{worker_port}", "--threads", "1"]):
                both = steps(bench.solve(file, 10, team=team, threads=1, nats=url))
            row(delay, local, both, (both - local) / local)

        load = [
            "cargo",
            "bench",
            "--quiet",
            "--workspace",
            "--features",
            "ateam-cli/highs",
            "--bench",
            "host_load",
            "--",
        ]
        subprocess.run(load, check=True, capture_output=True, cwd=HERE)
        # The host must outlast the load, whatever --most says.
        uncut = Bench(bench.data, bench.scratch, float("inf"))
        with running(uncut.command(bench.instance("cover/orlib/scpnrg1.txt"), 60, threads=1, nats=url)):
            served = subprocess.run([*load, url], check=True, capture_output=True, text=True, cwd=HERE).stdout
    print(f"\nOne host served {served.strip()} exchanges a second to 100 simulated workers on scpnrg1.")


def plot(bench: Bench) -> None:
    """Draws docs/convergence.svg: cost and bound over time on rail507."""
    traces = [bench.scratch / f"{team}.jsonl" for team in ["cover", "primal-dual-cuts"]]
    for trace in traces:
        bench.solve(bench.instance("cover/rail/rail507"), 10, team=trace.stem, trace=trace)
    subprocess.run(
        [python(), str(HERE / "plot.py"), str(HERE.parent / "docs/convergence.svg"), *map(str, traces)], check=True
    )


SUITES = {suite.__name__.replace("_", "-"): suite for suite in [next_steps, threads, memory, watch, remote, plot]}
