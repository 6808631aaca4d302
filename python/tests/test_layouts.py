"""Every layout is read rightly or refused, and one of the first three offers of a refusal is right.

`pytest -s` prints the share that is refused. `ATEAM_LAYOUTS=10` tries ten times as many.
"""

import math
import os
import random

import pytest
from layouts import MAKERS

import ateam

OFFERS = 3
# For each maker: how many layouts are tried, and the greatest share that may be refused.
TRIALS = {
    "known headings": (500, 0.05),
    "unknown headings": (900, 0.85),
    "tables with extras": (500, 0.5),
    "textbook tables": (200, 0.4),
    "journeys": (200, 0.3),
    "places": (150, 0.55),
    "graphs": (250, 0.15),
    "roads": (200, 0.3),
    "Marxan": (100, 0),
    "Cover": (100, 0.25),
    "Places": (100, 0.25),
    "Graph": (150, 0.15),
    "Reserve": (40, 0),
}

# A small random question may well have a radius that spans all its places.
pytestmark = pytest.mark.filterwarnings("error::ateam.AteamWarning", "ignore:.*radius of:ateam.AteamWarning")


def is_right(case, problem):
    found = ateam.solve(problem, threads=1).objective
    if found is None or case.optimum is None:
        return found is case.optimum
    return case.size in repr(problem) and math.isclose(found, case.optimum, rel_tol=case.tolerance)


def outcome(case):
    try:
        return "read" if is_right(case, case.door(**case.options)) else "misread"
    except ateam.InputError as refusal:
        offers = list(refusal.advice.values())[:OFFERS]
    # Each offer is whole, so none of these is refused in turn.
    problems = [case.door(**case.options | offer) for offer in offers]
    return "refused" if any(is_right(case, problem) for problem in problems) else "lost"


@pytest.mark.parametrize("maker", MAKERS)
def test_every_layout_is_right_or_refused_with_a_right_offer(maker, tmp_path):
    count, most_refused = TRIALS[maker]
    count *= int(os.environ.get("ATEAM_LAYOUTS", 1))
    outcomes = {"read": [], "refused": [], "misread": [], "lost": []}
    for seed in range(count):
        case = MAKERS[maker](random.Random(seed), tmp_path)
        outcomes[outcome(case)].append((seed, case.about))
    print(f"\n{maker}: {len(outcomes['refused']) / count:.0%} of {count} refused")
    assert outcomes["misread"] == [] and outcomes["lost"] == []
    assert len(outcomes["refused"]) <= most_refused * count
