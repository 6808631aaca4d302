"""Draws the cost and bound of some traces: plot.py OUTPUT TRACE..."""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt


def main() -> None:
    output, *traces = map(Path, sys.argv[1:])
    plt.rcParams["svg.fonttype"] = "none"
    figure, axes = plt.subplots(figsize=(7, 3.6), layout="constrained")
    histories = {trace.stem: [json.loads(line) for line in trace.read_text().splitlines()] for trace in traces}
    end = 1.5 * max(events[-1]["seconds"] for events in histories.values())
    for number, (team, events) in enumerate(histories.items()):
        events.append({**events[-1], "seconds": end})
        for key, style in [("objective", "-"), ("bound", "--")]:
            times, values = zip(
                *((event["seconds"], event[key]) for event in events if event[key] is not None), strict=True
            )
            axes.step(times, values, style, where="post", color=f"C{number}", label=f"{team}: {key}")
    best = min(events[-1]["objective"] for events in histories.values())
    axes.set(xscale="log", xlabel="seconds", ylabel="cost", ylim=(0.8 * best, 1.3 * best))
    axes.legend(frameon=False)
    figure.savefig(output, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
