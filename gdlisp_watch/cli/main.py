"""The entry point. It imports all else inside `main`, where an early Ctrl-C is no traceback."""

import gc
import sys

# By default, Python would spend a fifth of its time collecting garbage.
ALLOCATIONS_PER_COLLECTION = 50_000
INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> int:
    """Without `arguments`, the process is ours, and they are those of its command line."""
    try:
        gc.set_threshold(ALLOCATIONS_PER_COLLECTION)
        from gdlisp_watch.cli.process import run_as_process, run_command

        return run_as_process(sys.argv[1:]) if arguments is None else run_command(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
