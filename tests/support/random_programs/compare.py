"""Compiles a batch of programs, and compares what one engine prints for each with what the evaluator does."""

import re
import tempfile
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from gdlisp_watch.compiler.pipeline import compile_runtime
from gdlisp_watch.evaluate.errors import EvaluationError
from tests.support.godot import run, write_files
from tests.support.random_programs.additions import GameWithAdditions
from tests.support.random_programs.code import Code
from tests.support.random_programs.engine import Engine
from tests.support.random_programs.game import Game
from tests.support.random_programs.oracle import Batch, shared_files
from tests.support.random_programs.script_dialect import ScriptDialect

SCRIPT_SHARE = 10
"""One program in so many is in the script dialect."""


@dataclass(frozen=True)
class Failure:
    symptom: str
    """What went wrong, without the particulars of the program: a smaller program must keep it."""
    details: str


def major_of(seed: int) -> int:
    return 3 if seed % 3 == 2 else 4


def generate(seed: int, additions: bool = True) -> Code:
    """A program for the engine `major_of(seed)`. Without `additions`, it keeps to the forms of the first release."""
    if seed % SCRIPT_SHARE == SCRIPT_SHARE - 1:
        return ScriptDialect(str(seed)).program()
    return (GameWithAdditions if additions else Game)(str(seed), major_of(seed), additions).program()


def compare(programs: Sequence[Code], major: int, sync: Sequence[str] = ()) -> list[Failure | None]:
    """For each program, how it failed. `sync` is a command to build with, in place of this compiler."""
    sources = {f"p{index:04}": _files_of(str(program), f"p{index:04}") for index, program in enumerate(programs)}
    batch = Batch(major)
    results = {folder: _expected(batch, program, folder) for folder, program in zip(sources, programs, strict=True)}
    expected = {folder: result for folder, result in results.items() if isinstance(result, str)}
    failures = {folder: result for folder, result in results.items() if isinstance(result, Failure)}
    with tempfile.TemporaryDirectory() as scratch:
        engine = Engine(major, Path(scratch))
        if sync:
            files = {name: text for folder in expected for name, text in sources[folder].items()}
            write_files(engine.root, shared_files(major) | files)
            report = run(sync, engine.root, seconds=1800)
            for folder in expected:
                if not (engine.root / folder / "main.gd").exists():
                    said = [line for line in report.splitlines() if f"{folder}/" in line]
                    failures[folder] = _failure("no script", "\n".join(said))
        else:
            write_files(engine.root, {"GDLisp.gd": compile_runtime(batch.options), **batch.outputs()})
        failures |= _differences(engine, {folder: text for folder, text in expected.items() if folder not in failures})
    return [failures.get(folder) for folder in sources]


def _files_of(program: str, folder: str) -> dict[str, str]:
    sections = program.replace("res://HERE/", f"res://{folder}/").split("--- file ")[1:]
    return {f"{folder}/{name}": text for name, _, text in (section.partition("\n") for section in sections)}


def _expected(batch: Batch, program: Code, folder: str) -> str | Failure:
    """Inlining and fusing change the tree that the evaluator would run, so it gets the program without them."""
    files = _files_of(str(program), folder)
    if (plain := str(program).replace(") inline ", ") ").replace("(fusible ", "(identity ")) != str(program):
        folder += "_plain"
        files |= _files_of(plain, folder)
    batch.add(files)
    try:
        for name in files:
            if errors := [each for each in batch.compile(name).diagnostics if each.severity == "error"]:
                return _failure("no script", f"error: {errors[0].message}\n{name}:{errors[0].span.line}")
        return batch.evaluated(folder).strip()
    except EvaluationError as error:
        return _failure("the evaluator failed", f"error: {error.message}\n{error.span}")
    except Exception as error:  # A fault of the compiler, to shrink like any other.
        return _failure("an exception", f"error: {error!r}\n{''.join(traceback.format_exception(error)[-5:])}")


def _differences(engine: Engine, expected: dict[str, str]) -> dict[str, Failure]:
    failures = {}
    for folder, text in engine.printed(list(expected)).items():
        if text != expected[folder]:
            is_plain = re.fullmatch(r"-?\d+:.*", text)
            details = f"evaluator: {expected[folder][:400]}\n   engine: {text[:400]}"
            failures[folder] = Failure("another result", details) if is_plain else _failure("the engine said", text)
    for find, stage in ((engine.warnings, "the engine warned"), (engine.bad_exits, "at the end")):
        found = find([folder for folder in expected if folder not in failures])
        failures |= {folder: _failure(stage, text) for folder, text in found.items()}
    return failures


def _failure(stage: str, output: str) -> Failure:
    error = re.search(r"(?:error(?:\[.*?\])?|warning): (.*)", output, re.IGNORECASE)
    message = error[1] if error else output.partition("\n")[0]
    general = re.sub(r"""`[^`]*`|"[^"]*"|(?<=[ (])'[^']*'|\d+""", "_", message)
    return Failure(f"{stage}: {general}", output[:1500])
