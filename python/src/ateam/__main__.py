"""The `ateam` command."""

import sys

from . import _native


def main() -> None:
    _native.main(["ateam", *sys.argv[1:]])


if __name__ == "__main__":
    main()
