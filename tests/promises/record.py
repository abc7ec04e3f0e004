"""Records what a release promises: its library, what it reads from that, and its surface.

It is run by the release's own code, from the root of today's project:

    mkdir ../release && git archive 09b7e8d | tar -x -C ../release
    python -m tests.promises.record ../release format-1 0.1.0

A library that is already recorded is kept, and is only read again.
"""

import gzip
import json
import os
import runpy
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).parent


def write_json(path, value):
    text = json.dumps(value, ensure_ascii=False, indent=1)
    path.write_text(f"{text}\n", encoding="utf-8", newline="\n")


def record_library(folder):
    from tests.promises import libraries

    if not (folder / libraries.LIBRARY).exists():
        with TemporaryDirectory() as scratch:
            path = Path(scratch) / "library.bargedan"
            recovery_code = runpy.run_path(str(folder / "write_library.py"))["write"](path)
            (folder / libraries.LIBRARY).write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        (folder / libraries.RECOVERY_CODE).write_text(f"{recovery_code}\n", encoding="utf-8")
    with TemporaryDirectory() as scratch:
        path = libraries.unpack(folder, Path(scratch))
        with libraries.open_as_administrator(path) as library:
            write_json(folder / libraries.READINGS, libraries.read_everything(library))


def record_surface(version):
    from tests.promises import surface

    facts = {}
    for part in surface.PARTS:
        with TemporaryDirectory() as scratch:
            facts[part] = surface.describe(part, Path(scratch))
    write_json(HERE / f"surface-{version}.json", facts)


def main(release, format_folder, version):
    """Imports the package from the release's folder, and the tests from today's."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    release = Path(release).resolve()
    sys.path.insert(0, str(release))
    import workstation

    sys.path.remove(str(release))
    if not Path(workstation.__file__).is_relative_to(release):
        sys.exit(f"{release} holds no release.")
    record_library(HERE / format_folder)
    record_surface(version)


if __name__ == "__main__":
    main(*sys.argv[1:])
