"""python -m benchmarks.catalogue: the subject catalogue as PDF, at two sizes, and its Cancel."""

import sys
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.generate import Generator
from benchmarks.measuring import report, run_watching_memory
from workstation import Library
from workstation.base.progress import Cancelled
from workstation.printing.catalogues.compiler import Arrangement
from workstation.printing.catalogues.output import CatalogueRun

SIZES = (1_000, 10_000)


def longest_silence(path: Path) -> float:
    """Between two reports of progress, which is how long Cancel can take to be noticed."""
    moments = [time.perf_counter()]

    def note(done: int, total: int) -> None:
        moments.append(time.perf_counter())
        if done > 0.95 * total:
            raise Cancelled

    with Library.open(path) as library, suppress(Cancelled):
        CatalogueRun(library, library.catalogue.ids(), Arrangement.SUBJECT).write(
            path.with_suffix(".pdf"), note
        )
    return max(later - earlier for earlier, later in pairwise([*moments, time.perf_counter()]))


def main() -> None:
    with TemporaryDirectory() as folder:
        runs = []
        for size in SIZES:
            with Library.open(path := Path(folder) / str(size)) as library:
                library.importer.run([Generator().write(path.with_suffix(".mrc"), size)])
            command = [sys.executable, "-m", "workstation", "--library", path, "bibliography"]
            runs.append(run_watching_memory([*command, path.with_suffix(".pdf")]))
        (short, _), (long, memory) = runs
        report(
            "Time, against a tenth of the records",
            f"{long:.1f} s / {short:.1f} s",
            long / short,
            10,
        )
        report("Memory, MB", "", memory, 500)
        report("The longest wait for Cancel, seconds", f"{longest_silence(path):.2f}")


if __name__ == "__main__":
    main()
