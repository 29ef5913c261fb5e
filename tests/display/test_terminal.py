import errno
import sys

import pytest

from deadhead import InputError
from deadhead.display.terminal import standard_output


def fail_to_write(code, platform, folder):
    with (folder / "out").open("w") as stream, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "platform", platform)
        with standard_output("utf-8"):
            raise OSError(code, "the reason")


@pytest.mark.parametrize(
    ("code", "platform"),
    [(errno.EPIPE, "linux"), (errno.ECONNRESET, "linux"), (errno.EINVAL, "win32")],
)
def test_a_closed_pipe_is_no_error(code, platform, tmp_path):
    fail_to_write(code, platform, tmp_path)


@pytest.mark.parametrize(("code", "platform"), [(errno.ENOSPC, "win32"), (errno.EINVAL, "linux")])
def test_any_other_failure_to_print_is_one(code, platform, tmp_path):
    with pytest.raises(InputError, match="Can't write the output: the reason"):
        fail_to_write(code, platform, tmp_path)
