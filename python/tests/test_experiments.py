"""Comparing and tuning teams, here and on executors."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import distributed
import pytest
from test_extending import hard, length, reverse, shuffled

import ateam

LIMITS = {"threads": 1, "max_steps": 12, "time": "2m"}


class Once:
    """Offers every set, in its first step alone."""

    has_written = False

    def step(self, model, cx):
        if not self.has_written:
            cx.write(range(len(model.costs)))
        self.has_written = True
        return "done"


def outcomes(runs):
    return sorted(zip(runs.file, runs.team, runs.seed, runs.objective, strict=True))


def test_compare_gives_a_row_for_each_run(tmp_path):
    (tmp_path / "ring.txt").write_text("".join(f"s{v}: e{v} e{(v + 1) % 30} e{(v + 7) % 30}\n" for v in range(30)))
    teams = {"thesis": "primal", "lean": {"extends": "primal", "agent": {"tabu": {"enabled": False}}}}
    runs = ateam.compare(tmp_path / "ring.txt", teams, seeds=2, threads=1, max_steps=10)
    assert sorted(runs.team) == ["lean", "lean", "thesis", "thesis"] and (runs.primal_integral > 0).all()
    with pytest.raises(ateam.FileError, match="nowhere"):
        ateam.compare("nowhere.txt")


def test_python_agents_and_problems_are_compared_and_ablated(tmp_path):
    runs = ateam.compare({"hard": hard()}, ["primal"], agents=[Once()], ablate=True, seeds=range(4, 6), **LIMITS)
    assert {"primal", "primal without Once"} < set(runs.team) and set(runs.seed) == {4, 5}
    # Each run has an agent of its own.
    assert [json.loads(each)["Once"]["writes"] for each in runs.agents[runs.team == "primal"]] == [1, 1]
    assert {row["measure"] for row in runs.attrs["overall"]} == {"primal", "primal-dual"}

    def compare(move):
        tour = ateam.Custom(length, start=shuffled, move=move)
        return ateam.compare(tour, seeds=2, runs=tmp_path / "runs.csv", report=tmp_path / "teams.html", **LIMITS)

    # The same functions go on from the file, and others do not.
    assert [len(compare(move)) for move in (reverse, reverse, lambda tour, part, rng: shuffled(rng))] == [2, 2, 4]
    assert "problem 1" in (tmp_path / "teams.html").read_text()


def test_executors_and_shards_make_the_same_runs(tmp_path):
    def compare(**settings):
        problems = [hard(1), hard(2)]
        return outcomes(ateam.compare(problems, ["primal", "cover"], agents=[Once], seeds=3, **LIMITS, **settings))

    here = compare()
    assert len(here) == 12
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert compare(executor=processes) == here
    assert len(compare(shard="2/2", runs=tmp_path / "runs.csv")) == 6
    assert compare(shard="1/2", runs=tmp_path / "runs.csv") == here


def test_500_runs_spread_over_dask(tmp_path):
    def guess(model, cx):
        cx.write(cx.rng.permutation(8))

    settings = {"seeds": 250, "threads": 1, "max_steps": 2, "agents": [guess], "runs": tmp_path / "runs.csv"}
    problems = {"tour": ateam.Custom(lambda tour: float(tour @ range(8))), "first": ateam.Custom(lambda tour: tour[0])}
    cluster = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**cluster) as workers, distributed.Client(workers) as client:
        runs = ateam.compare(problems, executor=client.get_executor(), **settings)
    assert len(runs) == len(set(runs.setting)) == 500 and (runs.status == "feasible").all()
    assert set(outcomes(ateam.compare(problems, **settings | {"seeds": 3, "runs": None}))) < set(outcomes(runs))


def test_a_run_that_fails_loses_no_other(tmp_path):
    tour = ateam.Custom(length, start=shuffled, move=reverse)
    with ThreadPoolExecutor(1) as thread, pytest.raises(ateam.TeamError):
        ateam.compare([hard(), tour], ["primal"], seeds=2, executor=thread, runs=tmp_path / "runs.csv", **LIMITS)
    assert len((tmp_path / "runs.csv").read_text().splitlines()) == 3


def test_tune_takes_python_agents_and_an_executor(tmp_path):
    settings = {"budget": 1, "time": 0.05, "agents": [Once], "team": "primal", "measure": "primal-dual"}
    with ThreadPoolExecutor(2) as threads:
        overlay = ateam.tune([hard()], executor=threads, workers=2, **settings)
    assert overlay["agent"]["Once"]["kind"] is Once
    assert ateam.solve(hard(3), team=overlay, threads=1, max_steps=300).selected
    assert (
        ateam.tune([ateam.Custom(length, start=shuffled, move=reverse)], budget=0.5, time=0.05)["extends"] == "custom"
    )
    with pytest.raises(ateam.InputError, match="cannot hold Python agents"):
        ateam.tune([hard()], output=tmp_path / "tuned.toml", **settings)


def test_tune_writes_an_overlay_that_runs(tmp_path):
    overlay = ateam.tune([hard(1), hard(2)], budget=3, time=0.1, output=tmp_path / "tuned.toml")
    assert overlay["extends"] == "cover"
    assert ateam.solve(hard(3), team=tmp_path / "tuned.toml", threads=1, max_steps=300).selected


def test_tune_mends_an_order_in_which_the_best_agent_never_starts():
    team = {
        "memory": {"covers": {"holds": "primal"}, "duals": {"holds": "dual"}},
        "agent": {
            "slow": {"kind": "greedy", "writes": ["covers"], "params": {"form": "randomised", "noise": 10}},
            "late": {"kind": "row-weighting", "reads": ["covers"], "writes": ["covers"], "after": 10**9},
        },
    }
    overlay = ateam.tune([hard()], team=team, order=True, budget=6, time=0.2)
    changed = {key for name, own in overlay["agent"].items() for key in own if own[key] != team["agent"][name].get(key)}
    assert changed == {"after"}


def test_tune_keeps_every_team_that_its_base_extends(tmp_path):
    (tmp_path / "first.toml").write_text('extends = "cover"\n')
    (tmp_path / "second.toml").write_text('extends = "first.toml"\n')
    for name in ["first.toml", "second.toml"]:
        with pytest.raises(ateam.InputError, match="extends"):
            ateam.tune([hard(1)], team=tmp_path / "second.toml", budget=1, time=0.1, output=tmp_path / name)
