import os
import stat
import subprocess
import sys

import pytest

from deadhead.atomic import replacing

KILLED_WHILE_WRITING = """
import sys
from deadhead.atomic import replacing
with replacing(sys.argv[1]) as draft:
    draft.write_text("half of the new")
    print("writing", flush=True)
    sys.stdin.read()
"""


def test_a_kill_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    arguments = [sys.executable, "-c", KILLED_WHILE_WRITING, path]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline().strip() == b"writing"
        writer.kill()
    assert path.read_text() == "old"


def test_a_link_and_the_permissions_survive(tmp_path):
    target, link = tmp_path / "monday.json", tmp_path / "latest.json"
    target.write_text("old")
    target.chmod(0o600)
    mode = target.stat().st_mode
    link.symlink_to(target)
    with replacing(link) as draft:
        draft.write_text("new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode) == ("new", mode)


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes.")
class TestRights:
    def test_the_draft_of_a_private_file_is_private(self, tmp_path):
        (path := tmp_path / "plan.json").touch()
        path.chmod(0o640)
        with replacing(path) as draft:
            draft.write_text("new")
            assert mode_of(draft) == 0o600
        assert mode_of(path) == 0o640

    def test_a_new_file_gets_the_usual_rights(self, tmp_path):
        (tmp_path / "usual").touch()
        with replacing(tmp_path / "plan.json") as draft:
            draft.write_text("new")
        assert mode_of(tmp_path / "plan.json") == mode_of(tmp_path / "usual")

    def test_a_groups_rights_never_pass_to_another(self, tmp_path, monkeypatch):
        (path := tmp_path / "plan.json").touch()
        path.chmod(0o660)
        group = path.stat().st_gid + 1
        try:
            os.chown(path, -1, group)
        except OSError:
            pytest.skip("This user is in no other group.")
        with replacing(path):
            pass
        assert (path.stat().st_gid, mode_of(path)) == (group, 0o660)

        def refuse(*_):
            raise PermissionError

        monkeypatch.setattr(os, "chown", refuse)
        with replacing(path):
            pass
        assert mode_of(path) == 0o600
