"""Compare the macro evaluator, Godot 4 and Godot 3 on seeded random programs, and shrink those that fail."""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from textwrap import indent

from tests.support.random_programs.code import Code
from tests.support.random_programs.compare import Failure, compare, files_of, generate
from tests.support.random_programs.shrink import shrink

BATCH = 200


def failures_among(seeds: range, warnings: bool) -> dict[int, Failure]:
    results = compare([generate(seed) for seed in seeds], warnings)
    return {seed: failure for seed, failure in zip(seeds, results, strict=True) if failure}


def print_program(program: Code) -> None:
    """In the format of a .cases file, less the expectation."""
    for name, text in files_of(program).items():
        print(text if name == "main.lisp" else f"--- file {name}\n{text}", end="", flush=True)


def report(seeds: list[int], failures: dict[int, Failure], rounds: int) -> None:
    """Prints the smallest of the programs that share a symptom."""
    seed = min(seeds, key=lambda each: len(str(generate(each))))
    failure, program = failures[seed], generate(seed)
    warnings = failure.symptom.startswith("a warning")

    def still_fail(programs: Sequence[Code]) -> list[bool]:
        return [found is not None and found.symptom == failure.symptom for found in compare(programs, warnings)]

    print(f"\n=== {failure.symptom} ({len(seeds)} programs, such as seed {seed})", flush=True)
    if rounds:
        program = shrink(program, still_fail, rounds)
        failure = compare([program], warnings)[0] or failure
        print_program(program)
    print(indent(failure.details, ";; "), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=BATCH)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1, help="how many batches run at once")
    parser.add_argument("--shrink", type=int, default=40, metavar="ROUNDS", help="0 lists the failures and no program")
    parser.add_argument("--no-warnings", action="store_true", help="accept GDScript warnings, which is faster")
    parser.add_argument("--show", action="store_true", help="print the programs, and run nothing")
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    if arguments.show:
        for seed in seeds:
            print(f"=== seed {seed}")
            print_program(generate(seed))
        return

    failures: dict[int, Failure] = {}
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        results = pool.map(partial(failures_among, warnings=not arguments.no_warnings), batches)
        for batch, found in zip(batches, results, strict=True):
            failures |= found
            print(f"seeds {seeds.start} to {batch[-1]}: {len(failures)} failed", file=sys.stderr)
    by_symptom: dict[str, list[int]] = {}
    for seed, failure in failures.items():
        by_symptom.setdefault(failure.symptom, []).append(seed)
    for group in sorted(by_symptom.values(), key=len, reverse=True):
        report(group, failures, arguments.shrink)
    print(f"{len(seeds) - len(failures)} agreed, {len(failures)} failed")
    sys.exit(1 if failures else 0)
