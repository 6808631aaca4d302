#!/usr/bin/env python3
"""Writes NOTICES, the licence texts of all that the wheel bundles. With --check, fails if it is out of date."""

import json
import re
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
IS_NOTICE = re.compile(r"licen[sc]e|copying|notice", re.IGNORECASE).search


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=HERE, check=True, capture_output=True, text=True
    ).stdout


def texts(folder: Path, licence: str) -> list[Path]:
    """A crate's notices. Where it offers a choice that includes MIT, that one is taken."""
    files = [path for path in sorted(folder.iterdir()) if path.is_file() and IS_NOTICE(path.name)]
    chosen = [path for path in files if re.search("MIT|NOTICE", path.name)] if " AND " not in licence else []
    highs = folder / "HiGHS"
    bundled = [*highs.glob("*"), *highs.glob("extern/*/*")]
    return (chosen or files) + sorted(path for path in bundled if path.is_file() and IS_NOTICE(path.name))


def notices() -> str:
    linux = "x86_64-unknown-linux-gnu"
    tree = cargo("tree", "-p", "ateam-python", "-e", "normal,no-proc-macro", "--prefix=none", "--target", linux)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    holders = {(HERE.parent / "src/frontends/watch/vendor/LICENSE").read_text().strip(): ["uPlot"]}
    for package in json.loads(cargo("metadata", "--format-version=1", "--filter-platform", linux))["packages"]:
        if package["source"] and (package["name"], "v" + package["version"]) in linked:
            folder = Path(package["manifest_path"]).parent
            own = [path.read_text(errors="replace").strip() for path in texts(folder, package["license"])]
            for text in own or [f"Licensed as {package['license']}. The crate holds no text of its own."]:
                holders.setdefault(text, []).append(package["name"])
    sections = sorted(f"{'=' * 80}\n{', '.join(sorted(set(names)))}\n\n{text}\n" for text, names in holders.items())
    return "\n".join(["This package bundles the following works, each under the terms below it.\n", *sections])


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        (HERE / "NOTICES").write_text(notices())
    elif (HERE / "NOTICES").read_text() != notices():
        sys.exit("python/NOTICES is out of date; run python/notices.py")
