"""The recipe for a smaller test suite, with the real pytest and coverage.py."""

import json
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def with_every_context(monkeypatch):
    monkeypatch.setenv("COVERAGE_CORE", "ctrace")


def run(folder, *arguments, check=True):
    return subprocess.run([sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True, check=check)


def measure(folder, *arguments):
    """What a run of pytest reaches in each file: its lines and its branches."""
    run(folder, "pytest", "--cov=shop", "--cov-context=test", *arguments, check=False)
    run(folder, "coverage", "json", "--show-contexts")
    files = json.loads((folder / "coverage.json").read_text())["files"]
    return {name: (file["executed_lines"], file.get("executed_branches")) for name, file in files.items()}


def reduce(folder, files, *options):
    """The names of the tests that are kept, which must reach all that the whole suite does."""
    for name, text in {"shop/__init__.py": "", "conftest.py": "", **files}.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    whole = measure(folder, "--junitxml=times.xml", *options)
    kept = run(folder, "ateam", "solve", "coverage.json", "--sets", "times.xml", "--names", "--strict").stdout
    (folder / "keep.txt").write_text(kept)
    assert measure(folder, "@keep.txt", *options) == whole
    return {line.split("::")[-1] for line in kept.splitlines()}


PRICE = {"shop/price.py": "def price(n):\n    if n > 9:\n        return n\n    return 2 * n\n"}
HEAD = "import time, pytest\nfrom shop.price import price\n"
SLOW = "def test_slow():\n    time.sleep(0.3)\n    price(1), price(10)\n"


@pytest.mark.parametrize("settings", ["", "[run]\ncontext = ci\n"])
def test_the_quickest_tests_are_kept(tmp_path, settings):
    cases = "@pytest.mark.parametrize('text', ['1, [a]: b|c', '10 c'])\n"
    cases += "def test_one(text):\n    price(int(text[:2].strip(',')))\n"
    kept = reduce(tmp_path, {**PRICE, "test_shop.py": HEAD + SLOW + cases, ".coveragerc": settings})
    assert kept == {"test_one[1, [a]: b|c]", "test_one[10 c]"}


def test_a_failed_test_stands_in_for_no_passing_one(tmp_path):
    failing = "def test_fails():\n    assert price(1) == price(10)\n"
    expected = "@pytest.mark.xfail\ndef test_known_to_fail():\n    assert price(1) == price(10)\n"
    assert reduce(tmp_path, {**PRICE, "test_shop.py": HEAD + SLOW + failing + expected}) == {"test_slow"}


def test_lines_that_run_only_on_import_are_kept(tmp_path):
    files = {
        **PRICE,
        "shop/models.py": "class Item:\n    size = 1\n",
        "shop/sizes.py": "def sizes():\n    return [1]\n",
        "shop/rare.py": "LIMIT = 3\n",
        "tests/test_price.py": HEAD + SLOW + "def test_spare():\n    time.sleep(0.1)\n    price(1)\n",
        "tests/test_models.py": "from shop.models import Item\n"
        "class TestItem:\n    def test_item(self):\n        pass\n",
        "tests/sizes_test.py": "import pytest\nfrom shop.sizes import sizes\n"
        "@pytest.mark.parametrize('size', sizes())\ndef test_size(size):\n    pass\n",
        "tests/test_rare.py": "import pytest, shop.rare\npytest.importorskip('no_such_package')\n",
    }
    assert reduce(tmp_path, files) == {"test_slow", "test_item", "test_size[1]", "tests/test_rare.py"}
    run(tmp_path, "pytest", "--cov=shop", "--cov-context=test")
    run(tmp_path, "coverage", "json", "--show-contexts")
    assert "pass `--sets times.xml`" in run(tmp_path, "ateam", "solve", "coverage.json", check=False).stderr


BRANCHES = """
def total(prices, discount):
    total = 0
    for price in prices:
        if price is None:
            break
        total += price
    try:
        if discount > 0:
            total -= discount
    except TypeError:
        pass
    if total > 9: return 9
    if total < 0:
        print("refund")
"""


def test_every_branch_is_kept(tmp_path):
    calls = ["[1, None], 5", "[1], 0", "[10], 1", "[None], None", "[], 0", "[2, None], 0", "[1], 5", "[1], None"]
    tests = "".join(f"def test_{number}():\n    total({call})\n" for number, call in enumerate(calls))
    reduce(
        tmp_path, {"shop/total.py": BRANCHES, "test_shop.py": "from shop.total import total\n" + tests}, "--cov-branch"
    )


def test_a_test_whose_branch_another_surely_takes_is_spare(tmp_path):
    tests = HEAD + SLOW + "def test_low():\n    price(1)\ndef test_high():\n    price(10)\n"
    assert reduce(tmp_path, {**PRICE, "test_shop.py": tests}, "--cov-branch") == {"test_low", "test_high"}


@pytest.mark.skipif(sys.version_info < (3, 14), reason="the sysmon core measures branches from Python 3.14")
@pytest.mark.parametrize("options", [[], ["--cov-branch"]])
def test_a_report_of_first_tests_only_is_refused(tmp_path, monkeypatch, options):
    monkeypatch.setenv("COVERAGE_CORE", "sysmon")
    tests = "from shop.total import total\ndef test_none():\n    total([], 0)\ndef test_one():\n    total([1], 0)\n"
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        reduce(tmp_path, {"shop/total.py": BRANCHES, "test_shop.py": tests}, *options)
    assert "COVERAGE_CORE=ctrace" in refusal.value.stderr
    run(tmp_path, "ateam", "solve", "coverage.json", "--assume", "all-contexts")
