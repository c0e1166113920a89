"""A process that ends the game if we are killed. It waits for the end of its input, which only we hold."""

from __future__ import annotations

import sys
from contextlib import suppress

_PATIENCE_SECONDS = 2


def end_process_tree(pid: int) -> None:
    """The program may be a script that starts the real engine."""
    import psutil

    with suppress(psutil.Error):
        root = psutil.Process(pid)
        family = [root, *root.children(recursive=True)]
        for stop in (psutil.Process.terminate, psutil.Process.kill):
            for process in family:
                with suppress(psutil.Error):
                    stop(process)
            family = psutil.wait_procs(family, _PATIENCE_SECONDS)[1]


if __name__ == "__main__":
    sys.stdin.buffer.read()
    end_process_tree(int(sys.argv[1]))
