"""Compare the macro evaluator with Godot 4 and Godot 3 on seeded random programs, and shrink those that fail."""

import argparse
import gc
import shlex
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from textwrap import indent

from tests.support.godot import MAJORS
from tests.support.random_programs.code import Code
from tests.support.random_programs.compare import Failure, compare, generate, major_of
from tests.support.random_programs.shrink import shrink

BATCH = 1000


def failures_among(seeds: range, arguments: argparse.Namespace) -> dict[int, Failure]:
    gc.set_threshold(200_000)  # Compiling makes many objects that last, and few circles.
    failures: dict[int, Failure] = {}
    for major in MAJORS:
        if chosen := [seed for seed in seeds if major_of(seed) == major]:
            results = compare([generate(seed, arguments.additions) for seed in chosen], major, arguments.sync)
            failures |= {seed: failure for seed, failure in zip(chosen, results, strict=True) if failure}
    return failures


def report(seeds: list[int], failures: dict[int, Failure], arguments: argparse.Namespace) -> None:
    """Prints the smallest of the programs that share a symptom."""
    programs = {seed: generate(seed, arguments.additions) for seed in seeds}
    seed = min(seeds, key=lambda each: len(str(programs[each])))
    failure, judge = failures[seed], partial(compare, major=major_of(seed), sync=arguments.sync)

    def still_fail(candidates: Sequence[Code]) -> list[bool]:
        return [found is not None and found.symptom == failure.symptom for found in judge(candidates)]

    print(f"\n=== Godot {major_of(seed)}: {failure.symptom} ({len(seeds)} programs, such as seed {seed})", flush=True)
    if arguments.shrink:
        program = shrink(programs[seed], still_fail, arguments.shrink)
        failure = judge([program])[0] or failure
        print(program)
    print(indent(failure.details, ";; "), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="They import tests/support/random_programs/project.")
    parser.add_argument("count", type=int, nargs="?", default=300)
    parser.add_argument("--seed", type=int, default=0, help="the first seed. Every third program is for Godot 3")
    parser.add_argument("--jobs", type=int, default=1, help="how many batches run at once")
    parser.add_argument("--shrink", type=int, default=40, metavar="ROUNDS", help="0 lists the failures and no program")
    parser.add_argument("--first-forms", dest="additions", action="store_false", help="only the first release's forms")
    parser.add_argument("--sync", type=shlex.split, default=[], metavar="COMMAND", help="build with another release")
    parser.add_argument("--show", action="store_true", help="print the programs, and run nothing")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    if arguments.show:
        for seed in seeds:
            print(f"=== seed {seed}\n{generate(seed, arguments.additions)}")
        return

    failures: dict[int, Failure] = {}
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for batch, found in zip(batches, pool.map(partial(failures_among, arguments=arguments), batches), strict=True):
            failures |= found
            for seed, failure in found.items():
                print(f"seed {seed}, Godot {major_of(seed)}: {failure.symptom}", file=sys.stderr)
            print(f"seeds {seeds.start} to {batch[-1]}: {len(failures)} failed", file=sys.stderr)
    by_symptom: dict[tuple[int, str], list[int]] = {}
    for seed, failure in failures.items():
        by_symptom.setdefault((major_of(seed), failure.symptom), []).append(seed)
    for group in sorted(by_symptom.values(), key=len, reverse=True):
        report(group, failures, arguments)
    print(f"{len(seeds) - len(failures)} agreed, {len(failures)} failed")
    sys.exit(1 if failures else 0)
