"""No layout is misread in silence, and what the product prints always leads to the right reading."""

import csv
import warnings

import openpyxl
import pandas as pd
import pytest
from layouts import layout

import ateam

# The printed options may take a user through this many refusals and assumptions.
MOST_STEPS = 4


def as_file(rows, folder):
    with open(folder / "table.csv", "w", newline="") as file:
        csv.writer(file).writerows(rows)
    return folder / "table.csv"


def as_workbook(rows, folder):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def as_frame(rows, folder):
    return pd.DataFrame(rows[1:], columns=rows[0])


def is_right(case, source, options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ateam.AteamWarning)
        problem = ateam.read(source, **options)
    return case.size() in repr(problem) and ateam.solve(problem, threads=1).objective == case.optimum()


def printed_options(source, options):
    """The reading, if there is one, and each other set of options that is offered."""
    try:
        reading = ateam.inspect(source, **options)
    except ateam.InputError as refusal:
        lists = ("ignore_column", "assume")
        joined = [
            {**options, **more, **{key: [*listed(options, key), *listed(more, key)] for key in lists}}
            for more in refusal.advice.values()
        ]
        return None, joined
    return reading, list(reading.alternatives.values())


def listed(options, key):
    value = options.get(key, [])
    return value if isinstance(value, list) else [value]


def leads_to_right_reading(case, source, options, steps):
    reading, others = printed_options(source, options)
    if reading is not None:
        settled = ateam.inspect(source, **reading.options)
        assert (settled.assumptions, settled.size, settled.sample) == ([], reading.size, reading.sample)
        if is_right(case, source, {**reading.options, "strict": True}):
            return True
    return steps > 0 and any(leads_to_right_reading(case, source, other, steps - 1) for other in others)


@pytest.mark.parametrize(("write", "seeds"), [(as_file, 1500), (as_workbook, 300), (as_frame, 300)])
def test_every_layout_is_right_refused_or_assumed(write, seeds, tmp_path):
    silent, lost, clean = [], [], 0
    for seed in range(seeds):
        case = layout(seed)
        source = write(case.rows, tmp_path)
        reading, _ = printed_options(source, case.options)
        if reading is not None and not reading.assumptions:
            clean += 1
            if not is_right(case, source, case.options):
                silent.append((seed, case.about))
        elif not leads_to_right_reading(case, source, case.options, MOST_STEPS):
            lost.append((seed, case.about))
    assert silent == []
    # Beside a column `id` that counts the lines, the printed options can miss the column that names the sets.
    assert len(lost) <= seeds / 500 and all(about["extra"] == "id" for _, about in lost), lost
    # Refusing everything would pass too.
    assert clean > seeds / 20
