"""Problems and agents of one's own, changes to a team, and logging."""

import itertools
import logging
import pickle
import time

import numpy as np
import pytest

import ateam

MEMORIES = {"covers": {"holds": "primal"}, "duals": {"holds": "dual"}, "cuts": {"holds": "cut"}}
POINTS = np.random.default_rng(1).random((8, 2))


def hard(seed=1):
    return ateam.Cover(np.random.default_rng(seed).random((200, 300)) < 0.05)


def length(tour):
    return np.linalg.norm(POINTS[tour] - POINTS[np.roll(tour, 1)], axis=1).sum()


def shuffled(rng):
    return rng.permutation(len(POINTS))


def reverse(tour, part, rng):
    first, last = sorted([part, rng.integers(len(tour))])
    tour[first : last + 1] = tour[first : last + 1][::-1]


def test_moves_in_python_find_the_best_tour_and_repeat():
    problem = pickle.loads(pickle.dumps(ateam.Custom(length, start=shuffled, move=reverse)))
    first, second = (ateam.solve(problem, threads=1, max_steps=100, time=120) for _ in range(2))
    best = min(length([0, *rest]) for rest in itertools.permutations(range(1, len(POINTS))))
    assert first.objective == pytest.approx(best) == length(first.selected)
    assert (first.status, first.selected) == ("feasible", second.selected)


def test_a_custom_problem_maximises_within_what_is_allowed():
    values, weights = np.array([6, 5, 4, 3, 7]), np.array([4, 3, 2, 2, 5])

    def flip(chosen, part, rng):
        chosen[part] ^= 1

    def value(chosen):
        return values @ chosen if weights @ chosen <= 7 else -np.inf

    problem = ateam.Custom(value, start=lambda rng: [0] * 5, move=flip, maximise=True)
    assert ateam.solve(problem, threads=1, max_steps=60, time=120).selected == [0, 1, 1, 1, 0]


def test_agents_alone_solve_a_custom_problem_and_its_faults_are_shown():
    def guess(model, cx):
        cx.write([2, 1])
        cx.write([5])
        return "done"

    with pytest.warns(ateam.AteamWarning, match="(?s)rejected.*IndexError"):
        assert ateam.solve(ateam.Custom(lambda pair: pair[0] - pair[1]), agents=[guess]).objective == 1
    with pytest.warns(ateam.AteamWarning, match="(?s)failed.*ZeroDivisionError"):
        ateam.solve(ateam.Custom(length, start=shuffled, move=lambda *_: 1 / 0), time=120)


def test_a_custom_problem_is_proved_by_its_bound():
    values, weights = np.array([6, 5, 4, 3]), np.array([2, 2, 3, 3])

    def flip(chosen, part, rng):
        chosen[part] ^= 1

    def knapsack(bound):
        def value(chosen):
            return values @ chosen if weights @ chosen <= 4 else -np.inf

        return ateam.Custom(value, start=lambda rng: [0] * 4, move=flip, maximise=True, bound=bound)

    def lagrangian(prices):
        return 4 * abs(prices[0]) + np.maximum(values - abs(prices[0]) * weights, 0).sum()

    def price(model, cx):
        cx.write_dual([3 * cx.rng.random()])

    assert ateam.solve(knapsack(11), time=120).status == "optimal"
    result = ateam.solve(knapsack(lagrangian), agents=[price], time=120)
    assert (result.status, result.objective, result.found_by["bound"][-1]["agent"]) == ("optimal", 11, "price")
    with pytest.warns(ateam.AteamWarning, match="withdrawn"):
        assert ateam.solve(knapsack(0.5), threads=1, max_steps=30, time=120).bound is None


def test_params_reach_a_python_agent():
    seen = []

    def agent(model, cx):
        seen.append(cx.params)
        return "done"

    own = {"kind": agent, "writes": ["covers"], "params": {"size": 1, "log": seen}}
    team = {"extends": "primal", "agent": {"own": own}}
    ateam.solve(hard(), team=team, set={"agent.own.params.size": 3}, threads=1, max_steps=20)
    assert seen[0]["size"] == 3 and seen[0]["log"] is seen


def test_a_cut_from_python_raises_the_bound():
    def odd_rings(model, cx):
        for ring in ({0, 1, 2, 3, 4}, {5, 6, 7, 8, 9}):
            cx.write_cut("zero-half", [row for row in range(model.rows) if ring >= set(model.row(row))])
        return "done"

    # The Petersen graph's vertex cover has 6 vertices, and its LP gives 5.
    edges = [edge for v in range(5) for edge in [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]]
    problem = ateam.Cover([[edge for edge in edges if vertex in edge] for vertex in range(10)])
    agents = {
        "greedy": {"kind": "greedy", "writes": ["covers"], "params": {"covers": 20}},
        "bound": {"kind": "subgradient", "reads": ["duals", "cuts"], "writes": ["duals"]},
    }
    team = {"memory": MEMORIES, "agent": agents}
    result = ateam.solve(problem, team=team, agents=[odd_rings], threads=1, max_steps=200)
    assert result.status == "optimal" and result.agents[1]["read_from"]["odd_rings"] > 0


def test_python_agents_repeat_under_max_steps():
    def run():
        seen = []

        def dawdle(model, cx):
            time.sleep(np.random.default_rng().random() / 500)
            seen.append((cx.incumbent, cx.read() and cx.read().chosen.tolist()))

        result = ateam.solve(hard(), team="primal", agents=[dawdle], threads=1, max_steps=60, time=120)
        return seen, [agent["steps"] for agent in result.agents]

    first = run()
    assert len(first[0]) > 3 and first == run()


def test_a_team_is_changed_by_keywords():
    result = ateam.solve(hard(), without=["merge"], set={"agent.cft.enabled": False}, max_steps=5)
    assert {"merge", "cft"}.isdisjoint(agent["name"] for agent in result.agents) and result.stopped_by == "steps"
    assert "covers-4" in ateam.team("islands")["memory"]
    with pytest.raises(ateam.TeamError, match="did you mean `merge`"):
        ateam.solve(hard(), without="merg")


def test_events_reach_logging(caplog):
    with caplog.at_level(logging.DEBUG, logger="ateam"):
        ateam.solve(hard(), threads=1, max_steps=30)
    assert any(record.fields.get("agent") == "greedy" and "leaves" in record.message for record in caplog.records)
