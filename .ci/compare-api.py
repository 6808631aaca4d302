#!/usr/bin/env python3
"""Compares the public API of each released crate with today's, by cargo-semver-checks.

That tool does not follow a re-export into another crate. So a released crate is also compared with each
crate that it now re-exports from, and an item that it only re-exports is judged there.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

RELEASE = "9898a47"
TOOL_VERSION = "0.51.0"
REPOSITORY = Path(__file__).resolve().parent.parent
TOOLS = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "ateam-tools")
# These say that a whole item is gone, and not a part of one.
ITEM_IS_MISSING = {f"{kind}_missing" for kind in ("struct", "enum", "trait", "function", "module")}

Documentation = dict[str, Any]


def document(workspace: Path) -> dict[str, Documentation]:
    """rustdoc's JSON for each library."""
    target = REPOSITORY / "target"
    target.mkdir(exist_ok=True)
    for stale in target.glob("doc/ateam*.json"):
        stale.unlink()
    flags = "-Z unstable-options --output-format json --document-private-items --document-hidden-items"
    # JSON is an unstable feature. Were all of cargo allowed those, it would build every dependency again.
    rustdoc = target / "unstable-rustdoc"
    rustdoc.write_text('#!/bin/sh\nRUSTC_BOOTSTRAP=1 exec rustdoc "$@"\n')
    rustdoc.chmod(0o755)
    environment = {**os.environ, "RUSTDOC": str(rustdoc), "RUSTDOCFLAGS": flags, "CARGO_TARGET_DIR": str(target)}
    command = ["cargo", "doc", "--quiet", "--lib", "--no-deps", "--workspace", "--features", "ateam-cli/highs"]
    subprocess.run(command, cwd=workspace, env=environment, check=True)
    return {path.stem: json.loads(path.read_text()) for path in target.glob("doc/ateam*.json")}


def re_exports(crate: Documentation) -> dict[str, str]:
    """The names at a crate's root that are another crate's, each with that crate."""
    items = (crate["index"][str(item)] for item in crate["index"][str(crate["root"])]["inner"]["module"]["items"])
    uses = (item["inner"]["use"] for item in items if "use" in item["inner"] and item["visibility"] == "public")
    paths = {use["name"]: crate["paths"].get(str(use["id"])) for use in uses}
    return {name: path["path"][0] for name, path in paths.items() if path and path["crate_id"] != 0}


def failures(released: Documentation, current: Documentation, folder: Path) -> list[tuple[str, str]]:
    """Each broken rule, with the line that says where."""
    name, own = (crate["index"][str(crate["root"])]["name"] for crate in (released, current))
    (folder / "released.json").write_text(json.dumps(released))
    (folder / "current.json").write_text(json.dumps(current).replace(f'"{own}"', f'"{name}"'))
    command = [str(TOOLS / "bin/cargo-semver-checks"), "semver-checks", "--release-type=minor", "--color=never"]
    command += ["--baseline-rustdoc=released.json", "--current-rustdoc=current.json"]
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    rules = re.findall(r"--- failure (\w+):.*?Failed in:\n((?:  [^\n]*\n)+)", ended.stdout, re.DOTALL)
    if ended.returncode and not rules:
        sys.exit(ended.stderr)
    return [(rule, line.strip()) for rule, lines in rules for line in lines.splitlines()]


def missing_item(rule: str, line: str) -> str | None:
    return re.split(r"[ ,]", line)[1].rsplit("::", 1)[-1] if rule in ITEM_IS_MISSING else None


def breaks(name: str, released: Documentation, today: dict[str, Documentation], folder: Path) -> list[tuple[str, str]]:
    homes = re_exports(today[name])
    found = failures(released, today[name], folder)
    moved = {item: homes[item] for failure in found if (item := missing_item(*failure) or "") in homes}
    broken = [failure for failure in found if missing_item(*failure) not in moved]
    for home in set(moved.values()):
        own = [item for item in moved if moved[item] == home]
        is_about_own = re.compile(rf"\b({'|'.join(own)})\b").search
        broken += [(rule, line) for rule, line in failures(released, today[home], folder) if is_about_own(line)]
    return broken


def main() -> None:
    install = ["cargo", "install", "--quiet", "--locked", "--debug", "--root", str(TOOLS)]
    # The tool's manifest optimises its dependencies in a debug build too, which takes longer than it saves.
    install += ["--config", 'profile.dev.package."*".opt-level=0', "--config", "profile.dev.debug=false"]
    if not (TOOLS / "bin/cargo-semver-checks").exists():
        subprocess.run([*install, f"cargo-semver-checks@{TOOL_VERSION}"], cwd=Path.home(), check=True)
    with tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=REPOSITORY, check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        # Under today's version, cargo could take a released crate's build for today's, as they share a folder.
        for manifest in Path(scratch).rglob("Cargo.toml"):
            manifest.write_text(manifest.read_text().replace('version = "0.1.0"', 'version = "0.0.1"'))
        released, today = document(Path(scratch)), document(REPOSITORY)
        broken = [each for name, crate in released.items() for each in breaks(name, crate, today, Path(scratch))]
    for rule, line in broken:
        print(f"{rule}: {line}")
    print(f"{len(released)} crates compared with {RELEASE}: {len(broken)} breaking changes")
    sys.exit(bool(broken) or not released)


if __name__ == "__main__":
    main()
