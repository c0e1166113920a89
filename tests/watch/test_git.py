"""A team's day with real git, and the watcher running throughout. The team commits `.gd` and `.uid` files."""

import os
import shutil
import subprocess

import pytest

from tests.support.sandbox import Sandbox, command_after, returning
from tests.support.watching import TRAPS, watching

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="it needs git")

TWO_FUNCTIONS = "(defn first () 1000)\n\n\n\n(defn second () 2000)\n"
GIT_ENVIRONMENT = {
    "GIT_CONFIG_GLOBAL": os.devnull,
    "GIT_CONFIG_NOSYSTEM": "1",
    "GIT_EDITOR": "true",
    **{f"GIT_{role}_{field}": "test" for role in ("AUTHOR", "COMMITTER") for field in ("NAME", "EMAIL")},
}


class Repository(Sandbox):
    def git(self, command, check=True):
        environment = os.environ | GIT_ENVIRONMENT
        done = subprocess.run(["git", *command.split()], cwd=self.root, env=environment, capture_output=True, text=True)
        assert done.returncode == 0 or not check, done.stdout + done.stderr
        return done.stdout

    def commit(self, files=None):
        self.write(files or {})
        self.synced()
        self.git("add --all")
        self.git("commit --message change")

    def assert_settled_and_clean(self, watch):
        watch.catch_up()
        watch.until_problems([])
        assert self.git("status --porcelain") == ""
        assert self.build("check", "--outputs").problems == []


@pytest.fixture
def repository(tmp_path):
    repository = Repository(tmp_path)
    repository.git("init --initial-branch main")
    repository.commit({".gitignore": "probe.*\n*.gd.bak*\n", "a.lisp": TWO_FUNCTIONS, "a.gd.uid": "uid://a"})
    repository.git("branch other")
    return repository


def diverge(repository, ours, theirs):
    for branch, (old, new) in (("other", theirs), ("main", ours)):
        repository.git(f"switch {branch}")
        repository.edit("a.lisp", old, new)
        repository.commit()


def test_switching_branches_leaves_the_tree_as_git_made_it(repository):
    repository.move("a.lisp", "moved/a.lisp")
    repository.commit({"b.lisp": '(use "res://moved/a.lisp" open)\n(defn go () (first))\n'})
    with watching(repository) as watch:
        for branch in ("other", "main", "other"):
            repository.git(f"switch {branch}")
            repository.assert_settled_and_clean(watch)
        assert {name for build in watch.builds for name in build.changed} == {"probe.gd"}


@pytest.mark.parametrize("start, finish", [("merge other", "commit"), ("rebase other", "rebase --continue")])
def test_two_edits_to_one_module_need_no_work_on_the_generated_file(repository, start, finish):
    diverge(repository, ("1000", "1111"), ("2000", "2222"))
    with watching(repository) as watch:
        assert "CONFLICT (content): Merge conflict in a.gd" in repository.git(start, check=False)
        watch.until(lambda: repository.read("a.gd").startswith("# Generated"))
        assert "1111" in repository.read("a.gd") and "2222" in repository.read("a.gd")
        assert repository.read("a.gd.bak").startswith("<<<<<<<")
        repository.git("add --all")
        repository.git(finish)
        watch.until_problems([("a.gd", "edited-output")])
        (repository / "a.gd.bak").unlink()
        repository.assert_settled_and_clean(watch)


def test_resolving_the_lisp_is_enough_after_a_conflict(repository):
    diverge(repository, ("1000", "1111"), ("1000", "3333"))
    with watching(repository) as watch:
        repository.git("merge other", check=False)
        failed = watch.until(lambda: [build for build in watch.builds if build.problems])[0]
        assert {name for name, _ in failed.problems} == {"a.lisp"}
        repository.write({"a.lisp": returning(4444)})
        watch.until_holds("a.gd", 4444)
        repository.git("commit --all")
        (repository / "a.gd.bak").unlink()
        repository.assert_settled_and_clean(watch)


def test_a_checkout_of_thousands_of_files_is_built_once_when_it_is_whole(repository):
    files = {f"art/{n // 100}/{n}.png": str(n) for n in range(2000)}
    files |= {f"code/{n // 10}/m{n}.lisp": f'(use "res://art/{n // 10}/{n * 10}.png" as Art)\n' for n in range(200)}
    repository.commit(files)
    repository.git("switch other")
    with watching(repository) as watch:
        for branch, modules in (("main", 202), ("other", 2)):
            repository.git(f"switch {branch}")
            repository.assert_settled_and_clean(watch)
            assert repository.status()["modules"] == modules
        assert [build.problems for build in watch.builds if build.problems] == []
        assert len([build for build in watch.builds if build.compiled - {"probe.lisp"}]) == 1


def seconds_since_the_lock(repository, name):
    return (repository / name).stat().st_mtime - (repository / ".git/index.lock").stat().st_mtime


def test_a_lock_that_git_left_behind_holds_up_a_build_only_for_a_while(repository):
    with watching(repository) as watch:
        repository.write({".git/index.lock": "", "a.lisp": returning(5000)})
        watch.until_holds("a.gd", 5000)
        assert seconds_since_the_lock(repository, "a.gd") > 1


def test_a_checkout_during_a_build_is_not_overwritten_with_what_that_build_made(repository):
    repository.commit({"gate.lisp": returning(1), "open": ""})
    repository.git("switch --create later")
    repository.git("rm open a.lisp a.gd")
    repository.commit({"gate.lisp": returning(2)})
    repository.git("switch main")
    with watching(repository, command=command_after(TRAPS)) as watch:
        repository.git("switch later")
        watch.until(lambda: repository.status()["state"] == "building")
        repository.git("switch main")
        repository.assert_settled_and_clean(watch)
        assert {name for build in watch.builds for name in build.changed} == {"probe.gd"}


def test_a_file_that_a_module_preloads_waits_for_git_too(repository):
    repository.commit({"art.png": "", "b.lisp": '(use "res://art.png" as Art)\n'})
    with watching(repository) as watch:
        repository.write({".git/index.lock": ""})
        (repository / "art.png").unlink()
        watch.until_problems([("b.lisp", "missing-file")])
        assert seconds_since_the_lock(repository, ".gdlisp/status.json") > 1
