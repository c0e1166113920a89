"""After any series of changes, an incremental build equals a build from nothing.

RANDOM_EDIT_SEEDS=100 makes it a long run.
"""

import json
import os
import random
import shutil

import pytest

from gdlisp_watch.sync.builder import Builder, Request
from tests.support.sandbox import Build, Sandbox
from tests.sync.random_edits import RandomProject

SEEDS = int(os.environ.get("RANDOM_EDIT_SEEDS", "2"))
STEPS = 30


class Watched(Sandbox):
    """Built as the watcher does it: by one builder, which is told only where to look."""

    def __init__(self, root):
        super().__init__(root)
        self._builder = Builder(str(root), watching=True)

    def rebuild(self, names):
        builder, paths = self._builder, [f"res://{name}" for name in names]
        if all(path.rpartition("/")[0] + "/" in builder.snapshot.listing.folders for path in paths):
            builder.look_at(paths)
        else:
            builder.look_everywhere()
        report = builder.build(Request())
        return Build(self.status() if report else self.status() | {"compiled": []})


def apply(project, changes):
    for name, text in changes.items():
        if text is None:
            (project / name).unlink(missing_ok=True)
    project.write({name: text for name, text in changes.items() if text is not None})


def sync_apart(project, hash_seed):
    """A new process shares none of the compiler's caches with the incremental builds, nor their order of sets."""
    code, out, _ = project.run_apart("sync", "--format", "json", env=os.environ | {"PYTHONHASHSEED": str(hash_seed)})
    return Build(json.loads(out), code)


def assert_equals_clean(project, build, clean, expected, before):
    assert build.diagnostics == expected.diagnostics
    failed = {name[:-5] + ".gd" for name in clean.files("*.lisp")} - clean.files("*.gd").keys()
    last_good = {name: before[name] for name in failed & before.keys()}
    assert project.files() == clean.files() | last_good


@pytest.mark.parametrize("seed", range(SEEDS))
def test_incremental_equals_clean(tmp_path, seed):
    chance = random.Random(seed)
    model, files, deleted, states = RandomProject(chance), {}, set(), set()
    synced, watched = Sandbox(tmp_path / "synced"), Watched(tmp_path / "watched")
    for step in range(STEPS):
        previous, files = files, model.files()
        changes = {name: files.get(name) for name in sorted(previous | files) if previous.get(name) != files.get(name)}
        if step and chance.random() < 0.1:
            changes[chance.choice(sorted(synced.files("*.gd").keys() - files.keys()))] = None
        print(f"step {step}: {list(changes)}")
        for project in (synced, watched):
            apply(project, changes)
        shutil.rmtree(tmp_path / "clean", ignore_errors=True)
        clean = Sandbox(tmp_path / "clean", files)
        before = synced.files("*.gd")

        expected = sync_apart(clean, step) if step % 10 == 9 else clean.sync()
        by_sync, by_watcher = synced.sync(), watched.rebuild(changes)
        assert "internal-error" not in {code for _, code in expected.problems}
        assert step or expected.code == 0, expected.diagnostics
        assert_equals_clean(synced, by_sync, clean, expected, before)
        assert_equals_clean(watched, by_watcher, clean, expected, before)
        # The cache on disk may still hold the result of a module that was away.
        deleted.update(previous.keys() - files.keys())
        assert by_watcher.compiled - deleted == by_sync.compiled - deleted

        states.add(expected.status["state"])
        for _ in range(chance.choice([1, 1, 2, 3])):
            model.change()
        while model.files() == files:
            model.change()
    assert states == {"ok", "failed"}
