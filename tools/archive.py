"""Makes the archive for one target from its wheel: archive.py WHEEL TARGET NOTICES FOLDER.

The archive gets the very binary of the wheel, with the licences, the manual and the examples. Both files go into
FOLDER, and its list of checksums is written again.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

CHECKSUMS = "SHA256SUMS"


def extract_binary(wheel: Path, folder: Path) -> None:
    with zipfile.ZipFile(wheel) as content:
        (name,) = (name for name in content.namelist() if ".data/scripts/" in name)
        binary = folder / Path(name).name
        binary.write_bytes(content.read(name))
    binary.chmod(0o755)


def copy_documents(folder: Path) -> None:
    """Copies only files that git tracks, so that a user's traces and reports stay out."""
    command = ["git", "ls-files", "-z", "README.md", "LICENSE", "docs", "projects"]
    listed = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    for name in filter(None, listed.split("\0")):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(name, folder / name)


def write_checksums(folder: Path) -> None:
    """Writes the format that `sha256sum --check` reads."""
    files = sorted(path for path in folder.iterdir() if path.name != CHECKSUMS)
    lines = (f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in files)
    (folder / CHECKSUMS).write_bytes("".join(lines).encode())


def main() -> None:
    wheel, target, notices, output = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4])
    name = f"scanrig-{wheel.name.split('-')[1]}-{target}"
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        folder.mkdir()
        extract_binary(wheel, folder)
        shutil.copy(notices, folder)
        copy_documents(folder)
        kind = "zip" if "windows" in target else "gztar"
        shutil.make_archive(str(output.resolve() / name), kind, scratch, name, owner="root", group="root")
    shutil.copy(wheel, output)
    write_checksums(output)


if __name__ == "__main__":
    main()
