"""Fails if more than five of the package's files import one another in a circle, if only for type checking."""

import sys

import grimp

MOST_FILES = 5


def circles(package: str) -> list[list[str]]:
    graph = grimp.build_graph(package, cache_dir=None)
    reached = {module: graph.find_upstream_modules(module) for module in graph.modules}
    found = {frozenset({module, *(m for m in others if module in reached[m])}) for module, others in reached.items()}
    return sorted(sorted(circle) for circle in found if len(circle) > 1)


def main(package: str = "gdlisp_watch") -> int:
    too_large = [circle for circle in circles(package) if len(circle) > MOST_FILES]
    for circle in too_large:
        print(f"{len(circle)} files import one another: {', '.join(circle)}")
    return 1 if too_large else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
