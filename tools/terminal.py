"""Runs a program on a pseudo-terminal, and turns its screen into HTML."""

import fcntl
import html
import os
import pty
import select
import struct
import subprocess
import termios
import time
from pathlib import Path

import pyte
from pyte.screens import Char

BACKGROUND = "#1b1d23"
FOREGROUND = "#dcdfe4"
# The size of one character in pixels. The lines of DejaVu Sans Mono at 15 pixels meet at this size.
CELL_WIDTH, CELL_HEIGHT, MARGIN = 9, 17, 14
# Only a hang takes this many seconds.
PATIENCE = 60


def colour(name: str, default: str) -> str:
    """The monitor names its colours by number, which pyte turns into six hexadecimal digits."""
    return default if name == "default" else f"#{name}"


def cell_html(cell: Char) -> str:
    text, ground = colour(cell.fg, FOREGROUND), colour(cell.bg, BACKGROUND)
    if cell.reverse:
        text, ground = ground, text
    fill = "" if ground == BACKGROUND else f"background:{ground};"
    return f'<span style="color:{text};{fill}font-weight:{700 if cell.bold else 400}">{html.escape(cell.data)}</span>'


class Terminal:
    """A running program, and what its screen shows."""

    def __init__(self, command: list[str], folder: Path, columns: int, rows: int) -> None:
        self.screen = pyte.Screen(columns, rows)
        self.stream = pyte.ByteStream(self.screen)
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        environment = {"TERM": "xterm-256color", "LANG": "C.UTF-8", "HOME": str(folder)}
        self.process = subprocess.Popen(
            command, cwd=folder, env=environment, stdin=slave, stdout=slave, stderr=slave, start_new_session=True
        )
        os.close(slave)

    def type(self, keys: str, then_shows: str) -> None:
        """Types the keys, and reads the output until the screen has the text and the drawing has paused."""
        os.write(self.master, keys.encode())
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            if select.select([self.master], [], [], 0.03)[0]:
                self.stream.feed(os.read(self.master, 1 << 16))
            elif any(then_shows in line for line in self.screen.display):
                return
        raise TimeoutError(f"the screen never showed {then_shows!r}:\n" + "\n".join(self.screen.display))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    def size(self) -> tuple[int, int]:
        """The width and the height of the page from `to_html`, in pixels."""
        return self.screen.columns * CELL_WIDTH + 2 * MARGIN, self.screen.lines * CELL_HEIGHT + 2 * MARGIN

    def to_html(self) -> str:
        columns, rows = range(self.screen.columns), range(self.screen.lines)
        cells = "".join(cell_html(self.screen.buffer[row][column]) for row in rows for column in columns)
        style = (
            f"margin:{MARGIN}px;background:{BACKGROUND};white-space:pre;"
            f"font:15px/{CELL_HEIGHT}px 'DejaVu Sans Mono';"
            f"display:grid;grid-template-columns:repeat({len(columns)},{CELL_WIDTH}px);grid-auto-rows:{CELL_HEIGHT}px"
        )
        return f'<!doctype html><meta charset="utf-8"><body style="{style}">{cells}'
