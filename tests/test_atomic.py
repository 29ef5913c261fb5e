import subprocess
import sys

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
