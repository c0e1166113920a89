"""Run .cases files through `gdlisp sync` and a real Godot, and list the cases that fail."""

import argparse
import shlex
import sys
import tempfile
from pathlib import Path
from textwrap import indent

from tests.support.cases import CaseFormatError, CaseProject, read_cases
from tests.support.godot import MAJORS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="tests/support/cases.py describes the format.")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--godot", type=int, choices=MAJORS, required=True)
    parser.add_argument("--only", default="", metavar="TEXT", help="run the cases whose name holds this text")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="build the project in this new folder, and keep it")
    parser.add_argument("--warnings", action="store_true", help="also fail on GDScript warnings in generated scripts")
    parser.add_argument("--sync", default="", metavar="COMMAND", help="run this in the project, not `gdlisp sync`")
    arguments = parser.parse_args()
    if arguments.keep and arguments.keep.exists():
        parser.error(f"{arguments.keep} exists already")
    try:
        cases = [case for path in arguments.files for case in read_cases(path)]
    except (OSError, CaseFormatError) as error:
        parser.error(str(error))
    cases = [case for case in cases if arguments.only in case.name and case.runs_on(arguments.godot)]
    if not cases:
        parser.error("no case was chosen")

    with tempfile.TemporaryDirectory() as scratch:
        project = CaseProject(cases, arguments.godot, arguments.keep or Path(scratch), shlex.split(arguments.sync))
        problems = project.problems()
        warnings = project.warnings() if arguments.warnings else {}

    for folder, problem in problems.items():
        print(f"FAIL {project.cases[folder].name} ({folder})\n{indent(problem[:1200], '    ')}")
    for script, messages in warnings.items():
        case = project.cases.get(script.partition("/")[0])
        print(f"WARN {case.name if case else 'the runtime library'} ({script})")
        print(indent("\n".join(messages), "    "))
    summary = f"{len(cases) - len(problems)} passed, {len(problems)} failed"
    print(f"{summary}, {len(warnings)} scripts with warnings" if arguments.warnings else summary)
    sys.exit(1 if problems or warnings else 0)
