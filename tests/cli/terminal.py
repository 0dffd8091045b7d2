"""Drives a program through a pseudo-terminal, key by key."""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import termios
import time

_PATIENCE = 90  # seconds; only a failing test waits that long
_CURSOR_RIGHT = re.compile(r"\x1b\[(\d*)C")
_CONTROL = re.compile(r"\x1b\[[0-9;?]*[a-zA-Z]|\r")
_PROMPT_READY = b"\x1b[?2004h"  # bracketed paste is turned on once the keyboard is raw


def _log_in(terminal):
    os.login_tty(terminal)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # tests run in the background inherit "ignore"


class Terminal:
    def __init__(self, command):
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
        self._process = subprocess.Popen(
            command,
            preexec_fn=lambda: _log_in(slave),
            pass_fds=[slave],
            env={**os.environ, "TERM": "xterm"},
        )
        os.close(slave)
        self.raw = b""
        self._seen = self._prompts = 0

    @property
    def text(self):
        text = self.raw.decode(errors="replace")
        return _CONTROL.sub("", _CURSOR_RIGHT.sub(lambda move: " " * int(move[1] or 1), text))

    def press(self, keys):
        os.write(self._master, keys.encode())

    def type(self, keys):
        """Press keys at the next prompt."""
        self._prompts += 1
        self._wait(lambda: self.raw.count(_PROMPT_READY) >= self._prompts, "a prompt")
        self.press(keys)

    def expect(self, text):
        """Wait for text to show, after all that was expected before."""
        self._wait(lambda: text in self.text[self._seen :], text)
        self._seen = self.text.index(text, self._seen) + len(text)

    def status(self):
        while self._read(_PATIENCE):
            pass
        return self._process.wait(_PATIENCE)

    def close(self):
        self._process.kill()
        self._process.wait()
        os.close(self._master)

    def _wait(self, happened, what):
        deadline = time.monotonic() + _PATIENCE
        while not happened():
            assert self._read(deadline - time.monotonic()), f"no {what!r} in:\n{self.text}"

    def _read(self, seconds):
        try:
            ready = select.select([self._master], [], [], max(0, seconds))[0]
            data = os.read(self._master, 65536) if ready else b""
        except OSError:  # the program has ended
            return False
        self.raw += data
        return bool(data)
