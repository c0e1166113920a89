"""Which vanished sources the watcher waits for."""

import pytest

from gdlisp_watch.sync.files.snapshot import Snapshot
from gdlisp_watch.watch.patience import UnfinishedSaves
from tests.support.sandbox import Sandbox, returning


@pytest.mark.parametrize(
    "gone, come, renames, waits",
    [
        (["a.lisp"], {}, {}, True),
        (["a.lisp"], {"b.lisp": returning(2)}, {}, True),
        ([], {"a.lisp": ""}, {}, True),
        (["a.lisp", "a.gd"], {}, {}, False),
        (["a.lisp"], {"b.lisp": returning(1)}, {}, False),
        (["a.lisp"], {"b.lisp": returning(2)}, {"res://b.lisp": "res://a.lisp"}, False),
    ],
)
def test_only_what_may_be_half_of_a_save(tmp_path, gone, come, renames, waits):
    project = Sandbox(tmp_path, {"a.lisp": returning(1)}).synced()
    snapshot = Snapshot(str(tmp_path))
    snapshot.scan()
    snapshot.take_changes()
    for name in gone:
        (project / name).unlink()
    project.write(come)
    snapshot.scan()
    assert UnfinishedSaves().any_in(snapshot, renames) == waits
