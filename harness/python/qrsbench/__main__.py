"""The command `qrsbench`, which is also `python -m qrsbench`."""

import sys

from . import _native


def main() -> int:
    return _native.main(["qrsbench", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
