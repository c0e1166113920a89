"""Measures each figure beside its baseline, and prints the tables of docs/performance.md."""

import argparse
import os
import platform
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from benchmarks import (
    checks,
    convert,
    first_release,
    kernels,
    language_server,
    large_modules,
    live,
    macro_limits,
    sync,
    watch,
)
from benchmarks.figures import TABLE_HEAD, Figure

SUITES: dict[str, Callable[[Path], Iterable[Figure]]] = {
    "sync": sync.figures,
    "watch": watch.figures,
    "first-release": first_release.figures,
    "endurance": watch.endurance_figures,
    "checks": checks.figures,
    "convert": convert.figures,
    "large-modules": large_modules.figures,
    "language-server": language_server.figures,
    "language-server-endurance": language_server.endurance_figures,
    "live": live.figures,
    "kernels": kernels.figures,
    "macro-limits": macro_limits.figures,
}
"""Each gets a scratch folder, which they all share."""


def main() -> None:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    chosen = parser.parse_args().suites or list(SUITES)
    if unknown := [name for name in chosen if name not in SUITES]:
        parser.error(f"there is no suite `{unknown[0]}`")
    # An installed gdlisp has its bytecode.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in chosen:
            print(f"\n{name}\n\n{TABLE_HEAD}", flush=True)
            for figure in SUITES[name](Path(scratch)):
                print(figure.row(), flush=True)


if __name__ == "__main__":
    main()
