"""Collects the licences of all code and fonts in the binary for one target: notices.py TARGET OUTPUT."""

import json
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)([-_.].*)?", re.IGNORECASE)
# These folders hold nothing that gets into the binary.
UNUSED_FOLDERS = {"benches", "examples", "test", "tests"}
# A package may be linked only if it can be used under these licences alone.
ACCEPTED = {
    "0BSD",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "Bitstream-Vera",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MPL-2.0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}

HEADING = """scanrig contains the following work of others.

Rust's standard library is by the Rust Project contributors, under MIT OR Apache-2.0. The source of each package below
is in Rust's public package registry, under the name and version that are given here. scanrig uses it unchanged.
If a package has no licence file of its own, the standard text of its licence applies, which is among the texts below.
"""


@dataclass(frozen=True)
class Package:
    """A package of others that is linked into the binary."""

    title: str
    licence: str
    authors: tuple[str, ...]
    folder: Path


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8"
    ).stdout


def linked_packages(target: str) -> list[Package]:
    tree = cargo("tree", "--package=scanrig", "--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    described = json.loads(cargo("metadata", "--format-version=1", f"--filter-platform={target}"))["packages"]
    return [
        Package(title, package["license"] or "", tuple(package["authors"]), Path(package["manifest_path"]).parent)
        for package in described
        if package["source"] and (title := f"{package['name']} v{package['version']}") in linked
    ]


def is_accepted(expression: str) -> bool:
    """Whether an SPDX expression such as `(MIT OR Apache-2.0) AND Zlib` leaves a choice of accepted licences."""
    while inner := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(inner[0], "MIT" if is_accepted(inner[1]) else "refused")
    choices = re.split(r" OR |/", expression)
    return any(all(part.strip() in ACCEPTED for part in choice.split(" AND ")) for choice in choices)


def licence_texts(package: Package) -> list[str]:
    """The package's licence files, also those of the C code and the fonts that it holds."""
    files = (
        path
        for path in sorted(package.folder.rglob("*"))
        if LICENCE_FILE.fullmatch(path.name)
        and path.is_file()
        and path.suffix != ".rs"
        and UNUSED_FOLDERS.isdisjoint(path.relative_to(package.folder).parts)
    )
    return [path.read_text(encoding="utf-8", errors="replace").strip() for path in files]


def notices(packages: list[Package]) -> str:
    """A list of the packages, and then each different licence text once."""
    lines = [HEADING]
    users: dict[str, list[str]] = defaultdict(list)
    for package in packages:
        authors = f", by {', '.join(package.authors)}" if package.authors else ""
        lines.append(f"{package.title}: {package.licence}{authors}")
        for text in dict.fromkeys(licence_texts(package)):
            users[text].append(package.title)
    for text, titles in users.items():
        lines += ["", "=" * 79, f"For {', '.join(titles)}", "", text]
    return "\n".join(lines) + "\n"


def main() -> None:
    target, output = sys.argv[1:]
    packages = linked_packages(target)
    if refused := [f"{package.title} ({package.licence})" for package in packages if not is_accepted(package.licence)]:
        sys.exit(f"error: these packages have a licence that is not accepted: {', '.join(refused)}")
    Path(output).write_text(notices(packages), encoding="utf-8")


if __name__ == "__main__":
    main()
