"""Steering, threads, processes, signals, and agents written in Python."""

import asyncio
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import ateam

# Long enough never to be what ends a test.
AMPLE = 120
GREEDY = {"kind": "greedy", "writes": ["covers"], "params": {"covers": 1}}
MEMORIES = {"covers": {"holds": "primal"}, "duals": {"holds": "dual"}}


def hard():
    return ateam.Cover(np.random.default_rng(1).random((400, 500)) < 0.03)


def ring(posts=20):
    return ateam.Cover({post: [(post + step) % posts for step in range(3)] for post in range(posts)})


def solve_ring(posts):
    return ateam.solve(ring(posts), threads=1)


def test_threads_and_processes():
    with ThreadPoolExecutor(3) as threads, multiprocessing.get_context("spawn").Pool(2) as processes:
        for pool in (threads, processes):
            assert [result.objective for result in pool.map(solve_ring, [9, 10, 20])] == [3, 4, 7]


def test_a_run_is_steered_watched_and_awaited():
    async def steer():
        with ateam.start(hard(), time=AMPLE) as run:
            next(each for each in run if each.objective is not None)
            run.pause()
            assert run.progress()["paused"]
            run.resume()
            run.remove_agent("cft")
            with pytest.raises(ateam.TeamError, match="did you mean"):
                run.set_share("gredy", 0.5)
        return await run

    result = asyncio.run(steer())
    assert result.status == "feasible" and result.trace[-1].objective == result.objective


def test_ctrl_c_keeps_the_best_answer():
    def interrupt(improvement):
        if improvement.objective and not sent:
            sent.append(True)
            os.kill(os.getpid(), signal.SIGINT)

    sent = []
    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    result = ateam.solve(hard(), time=AMPLE, on_improvement=interrupt)
    assert result.interrupted and result.selected


def test_a_start_is_matched_by_key():
    earlier = ateam.solve(ring())
    shuffled = ateam.Cover({post: [(post + step) % 20 for step in range(3)] for post in reversed(range(20))})
    assert set(ateam.solve(shuffled, start=earlier, max_steps=0).selected) == set(earlier.selected)


def test_a_python_agent_writes_solutions_and_duals_that_are_checked():
    def by_hand(model, cx):
        assert not model.costs.flags.writeable
        bare, chosen = set(range(model.rows)), []
        while bare:
            chosen.append(max(range(20), key=lambda column: sum(column in model.row(row) for row in bare)))
            bare = {row for row in bare if chosen[-1] not in model.row(row)}
        cx.write([0])
        cx.write(chosen)
        cx.write_dual(np.full(model.rows, 1 / 3))
        return "done"

    with pytest.warns(ateam.AteamWarning, match="rejected"):
        result = ateam.solve(ring(), team={"memory": MEMORIES}, agents=[by_hand])
    assert (result.status, result.objective) == ("optimal", 7)
    assert (result.agents[0]["name"], result.agents[0]["rejected"]) == ("by_hand", 1)


def test_a_python_agent_improves_a_tree():
    class Star:
        def step(self, model, cx):
            cx.write([(5, leaf) for leaf in range(model.rows) if leaf != 5])
            return "done"

    line = ateam.Places([(x, 0) for x in range(11)], problem="md-mst", min_degree=4)
    team = {"problem": "md-mst", "memory": {"trees": {"holds": "primal"}}}
    assert ateam.solve(line, team=team, agents=[Star]).objective == 30


def test_an_exception_retires_its_agent_and_shows_where():
    def faulty(model, cx):
        return 1 / 0

    with pytest.warns(ateam.AteamWarning, match="(?s)`faulty` failed.*1 / 0.*ZeroDivisionError"):
        result = ateam.solve(hard(), team={"memory": MEMORIES, "agent": {"greedy": GREEDY}}, agents=[faulty])
    assert result.selected


def test_a_stuck_agent_holds_up_nobody():
    release = threading.Event()
    with ateam.start(hard(), agents={"stuck": lambda model, cx: release.wait() and None}, threads=1, time=AMPLE) as run:
        while run.progress()["steps"] < 100 and not run.done():
            release.wait(0.01)
    steps = {agent["name"]: agent["steps"] for agent in run.wait().agents}
    release.set()
    assert steps["stuck"] <= 1 and sum(steps.values()) >= 100


def test_a_team_is_toml_or_a_dict():
    text = "memory.m.holds = 'primal'\nagent.only = { kind = 'greedy', writes = ['m'] }"
    for team in (text, ateam.team(text)):
        assert [agent["name"] for agent in ateam.solve(ring(), team=team, max_steps=5).agents] == ["only"]
    with pytest.raises(ateam.TeamError) as caught:
        ateam.solve(ring(), team=text.replace("greedy", "gredy"))
    assert caught.value.line == 2


def test_the_interpreter_exits_with_a_step_in_flight():
    script = """
import threading, ateam, numpy
stepping = threading.Event()
def spin(model, cx):
    stepping.set()
    while True: pass
run = ateam.start(ateam.Cover(numpy.random.rand(400, 500) < 0.03), agents=[spin], time=600)
stepping.wait()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=AMPLE)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_the_command_the_example_and_the_manual(tmp_path):
    repository, tools = Path(__file__).parents[2], Path(sys.executable).parent
    (tmp_path / "examples").symlink_to(repository / "examples")

    def run(*command):
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    run(tools / "ateam", "generate", "balas-ho", "-o", "random.txt")
    table = run(sys.executable, repository / "python/examples/cp_sat_agent.py", "random.txt")
    assert int(table.splitlines()[-1].split()[3]) > 0, table
    for page in ("README.md", "docs/python.md"):
        blocks = [block.split("```")[0] for block in (repository / page).read_text().split("```python\n")[1:]]
        assert blocks
        run(sys.executable, "-W", "error::UserWarning", "-c", "\n".join(blocks))


def test_a_run_writes_its_certificate(tmp_path):
    ring = ateam.Cover({post: [(post + step) % 7 for step in range(2)] for post in range(7)})
    assert ateam.solve(ring, certificate=tmp_path).certified_bound == 4
    assert "conclusion BOUNDS 4" in (tmp_path / "proof.pbp").read_text()


def test_nothing_is_saved_over_an_input_or_an_earlier_search(tmp_path):
    sets, team, checkpoint = tmp_path / "sets.csv", tmp_path / "team.toml", tmp_path / "run.ckpt"
    sets.write_text("set,element\nA,a\nA,b\nB,b\nB,c\nC,c\nC,a\n")
    team.write_text("extends = 'cover'")
    problem = ateam.read(sets)
    result = ateam.solve(problem, checkpoint=checkpoint)
    before = [file.read_bytes() for file in (sets, team, checkpoint)]
    for attempt in (
        lambda: result.save(sets),
        lambda: ateam.solve(problem, checkpoint=checkpoint),
        lambda: ateam.tune([sets], budget=1, output=sets),
        lambda: ateam.tune([sets], budget=1, team=team, output=team),
    ):
        with pytest.raises(ateam.InputError):
            attempt()
    assert [file.read_bytes() for file in (sets, team, checkpoint)] == before
