"""The scripts that build the packages."""

import hashlib
import subprocess
import sys
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "tools"))

import notices


class Licences(unittest.TestCase):
    def test_a_choice_of_accepted_licences_is_needed(self):
        for expression in ["MIT", "GPL-3.0 OR MIT", "MIT/Apache-2.0", "(GPL-2.0 OR MIT) AND Zlib"]:
            self.assertTrue(notices.is_accepted(expression), expression)
        for expression in ["", "GPL-3.0", "MIT AND GPL-3.0", "(MIT OR Zlib) AND LGPL-2.1"]:
            self.assertFalse(notices.is_accepted(expression), expression)

    def test_all_linked_code_and_the_fonts_are_named(self):
        packages = notices.linked_packages("x86_64-pc-windows-gnu")
        self.assertEqual([package.title for package in packages if not notices.is_accepted(package.licence)], [])
        text = notices.notices(packages)
        for phrase in ["cranelift-codegen v", "windows-sys v", "Bitstream Vera Fonts Copyright", "Daan Leijen"]:
            self.assertIn(phrase, text)
        self.assertNotIn("proptest v", text)


class Archives(unittest.TestCase):
    def test_an_archive_has_the_binary_of_its_wheel_and_a_checksum(self):
        with tempfile.TemporaryDirectory() as scratch:
            wheel, output = Path(scratch, "scanrig-1.2.3-py3-none-any.whl"), Path(scratch, "out")
            with zipfile.ZipFile(wheel, "w") as content:
                content.writestr("scanrig-1.2.3.data/scripts/scanrig", "binary")
            others = Path(scratch, "OTHERS.txt")
            others.write_text("notices")
            for target in ["linux", "windows"]:
                subprocess.run(
                    [sys.executable, "tools/archive.py", wheel, target, others, output], check=True, cwd=ROOT
                )

            with tarfile.open(output / "scanrig-1.2.3-linux.tar.gz") as archive:
                self.assertEqual(archive.getmember("scanrig-1.2.3-linux/scanrig").mode, 0o755)
            with zipfile.ZipFile(output / "scanrig-1.2.3-windows.zip") as archive:
                self.assertEqual(archive.read("scanrig-1.2.3-windows/scanrig"), b"binary")
                for name in ["LICENSE", "OTHERS.txt", "docs/architecture.md", "projects/engine/engine.st"]:
                    self.assertIn(f"scanrig-1.2.3-windows/{name}", archive.namelist())
            sums = [line.split("  ") for line in (output / "SHA256SUMS").read_text().splitlines()]
            self.assertEqual(len(sums), 3)
            for checksum, name in sums:
                self.assertEqual(hashlib.sha256((output / name).read_bytes()).hexdigest(), checksum)
