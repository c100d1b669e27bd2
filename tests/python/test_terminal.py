"""What rotfeat does on a terminal."""

import fcntl
import os
import pty
import signal
import subprocess
from contextlib import suppress


def start(arguments, folder, **environment):
    ours, theirs = pty.openpty()
    environment = {"PATH": os.environ["PATH"], "TERM": "xterm", **environment}
    streams = {"stdout": theirs, "stderr": theirs}
    child = subprocess.Popen(["rotfeat", *arguments], cwd=folder, env=environment, **streams)
    os.close(theirs)
    return child, ours


def read(terminal, until=None):
    shown = b""
    # Reading a terminal that the child has closed is an error.
    with suppress(OSError):
        while not (until and until in shown) and (more := os.read(terminal, 4096)):
            shown += more
    return shown


def test_colour_and_the_bar_show_unless_turned_off(tmp_path, assets):
    def shown(*flags, **environment):
        child, terminal = start(
            ["extract", assets, "--direction=facing", *flags], tmp_path, **environment
        )
        text = read(terminal)
        assert child.wait() == 0
        return text

    assert b"% " in shown() and b"\x1b[33mwarning" in shown()
    assert b"warning: " in shown(NO_COLOR="1") and b"\x1b[33m" not in shown(NO_COLOR="1")
    assert shown("-q") == b""


def test_ctrl_c_clears_the_bar(tmp_path, assets):
    # Holding the folder's lock keeps the run waiting until the signal comes.
    (tmp_path / "features").mkdir()
    lock = os.open(tmp_path / "features", os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)
    child, terminal = start(["extract", assets], tmp_path)
    shown = read(terminal, until=b"waiting for another run")
    child.send_signal(signal.SIGINT)
    shown += read(terminal)
    os.close(lock)
    assert child.wait() == -signal.SIGINT
    assert shown.endswith(b"\x1b[2K") and b"\x1b[?25l" not in shown
