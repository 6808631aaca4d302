"""Solves random mixed models beside SCIP, and counts false claims: mixed_claims.py ATEAM FIRST LAST [ARGUMENTS].

SCIP's tolerances can be at fault too. So where the two differ, SCIP's integers are kept, and the LP that they leave is
solved in fractions. A claim is false if that beats it. The counts are printed as JSON.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pyscipopt

from exact_lp import least_cost
from random_models import SCALINGS, Model, draw

SECONDS = 1


def by_scip(file: Path) -> tuple[str, float, dict[str, float]]:
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(file))
    solver.setParam("limits/time", SECONDS)
    try:
        solver.optimize()
    except Exception:  # It raises nothing more specific when its LP fails.
        return "failed", math.inf, {}
    if not solver.getNSols():
        return solver.getStatus(), math.inf, {}
    best = solver.getBestSol()
    return solver.getStatus(), solver.getSolObjVal(best), {each.name: best[each] for each in solver.getVars()}


def verdict(model: Model, file: Path, command: list[str]) -> str:
    result = json.loads(subprocess.run([*command, str(file)], capture_output=True, text=True, check=False).stdout)
    status, objective = result["status"], result["objective"]
    if objective is not None and not model.holds(result["solution"]["values"], objective):
        return "false"
    bound = math.inf if status == "infeasible" else -math.inf if result["bound"] is None else result["bound"]
    other_status, other, values = by_scip(file)
    beats = bound - 1e-6 * max(1, abs(bound)) if math.isfinite(bound) else bound
    if (
        values
        and (other < beats or other_status == "unbounded")
        and least_cost(*model.lp(model.choice_at(values))) < beats
    ):
        return "false"
    if status == "unbounded" and other_status not in ("unbounded", "inforunbd"):
        return "decided" if any(least_cost(*model.lp(own)) == -math.inf for own in model.choices()) else "false"
    if result["warnings"]:
        return "warned"
    return "decided" if status in ("optimal", "infeasible", "unbounded") else "open"


def main() -> None:
    binary, first, last, *arguments = sys.argv[1:]
    command = [binary, "solve", "--json", "--quiet", f"--time={SECONDS}", "--problem=mixed", *arguments]
    counts: dict[str, Counter[str]] = {scaling: Counter() for scaling in SCALINGS}
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "model.lp"
        for seed in range(int(first), int(last) + 1):
            model = draw(seed)
            file.write_text(model.text())
            found = verdict(model, file, command)
            counts[model.scaling][found] += 1
            if found in ("false", "warned"):
                print(f"seed {seed}: {found}", file=sys.stderr)
    print(json.dumps(counts))


if __name__ == "__main__":
    main()
