"""Takes the pictures of the README from the real program: pictures.py SCANRIG FOLDER."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from terminal import Terminal

# Each picture has two pixels for one of the page, so that it is sharp on a fine screen.
SCALE = 2


def photograph(page: Path, size: tuple[int, int], picture: Path) -> None:
    """Saves the top of an HTML page as a picture."""
    browser = shutil.which("chromium") or sys.exit("error: chromium is not on the PATH")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--hide-scrollbars",
        f"--user-data-dir={page.parent / 'browser'}",
        f"--force-device-scale-factor={SCALE}",
        f"--window-size={size[0]},{size[1]}",
        f"--screenshot={picture}",
    ]
    # Chromium does not start as root with its sandbox.
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    subprocess.run([browser, *flags, page.as_uri()], check=True, capture_output=True)


def monitor(command: list[str], scratch: Path, rows: int, steps: list[tuple[str, str]], picture: Path) -> None:
    """Types the keys of each step into the paused monitor, and waits for the step's text."""
    terminal = Terminal([*command, "--paused"], scratch, 84, rows)
    try:
        for keys, then_shows in [("", "1 Variables"), *steps]:
            terminal.type(keys, then_shows)
    finally:
        terminal.close()
    page = scratch / "screen.html"
    page.write_text(terminal.to_html(), encoding="utf-8")
    photograph(page, terminal.size(), picture)


def report(scanrig: str, scratch: Path, picture: Path) -> None:
    """Puts a wrong variable on one contact of the conveyor, and shows the report of a test that notices."""
    ladder = scratch / "conveyor/plc.xml"
    text = ladder.read_text(encoding="utf-8")
    ladder.write_text(text.replace("<variable>Jammed<", "<variable>Barrier<", 1), encoding="utf-8")
    command = [scanrig, "test", "conveyor", "six parts", "--html", "report.html"]
    if subprocess.run(command, cwd=scratch, capture_output=True, check=False).returncode != 1:
        sys.exit("error: the test of the conveyor was expected to fail")
    photograph(scratch / "report.html", (900, 1150), picture)


def main() -> None:
    scanrig, folder = str(Path(sys.argv[1]).resolve()), Path(sys.argv[2]).resolve()
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        shutil.copytree("projects", scratch, dirs_exist_ok=True)
        steps = [
            (":PULSE Start\r", "cycle 1 "),
            (":SET Barrier\r", "cycle 1 "),
            (":WAIT 1200 MS\r", "cycle 61 "),
            ("5", "JamTimer"),
        ]
        monitor([scanrig, "monitor", "conveyor"], scratch, 24, steps, folder / "ladder.png")
        steps = [
            (":WAIT 500 MS\r", "0:00:00.5"),
            (":PULSE StartButton FOR 500 MS\r", "0:00:01.0"),
            (":SET Supply\r", "0:00:01.0"),
            (":WAIT 20 S\r", "0:00:21.0"),
            ("2", "Pusher"),
        ]
        monitor([scanrig, "monitor", "assembly-cell"], scratch, 24, steps, folder / "process.png")
        report(scanrig, scratch, folder / "report.png")


if __name__ == "__main__":
    main()
