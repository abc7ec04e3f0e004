"""python -m benchmarks.search [SMALL [LARGE]]: import and search beside Zebra, then at ten times
the size. Needs Debian's idzebra-2.0 and yaz, about ten minutes, and 6 GB in the temporary folder.
"""

import compileall
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

import workstation
from benchmarks.generate import Generator
from benchmarks.measuring import in_turns, median, report, run_watching_memory, seconds
from benchmarks.zebra import Zebra
from workstation import Library

SEARCHES = 101


class Figures(NamedTuple):
    records: Path
    library: Path
    importing: float
    megabytes: float
    first_page: float
    with_total: float


def measure(folder: Path, count: int) -> Figures:
    generator, path = Generator(), folder / f"{count}.bargedan"
    records = generator.write(folder / f"{count}.mrc", count)
    command = [sys.executable, "-m", "workstation", "--library", path, "import", records]
    importing, megabytes = run_watching_memory(command)
    with Library.open(path) as library:
        search = partial(library.search, generator.subjects.by_frequency[0], scope="subject")
        assert len(search().hits) == 50
        times = median(search, SEARCHES), median(lambda: search().total, 11)
        report(f"{count:,} records: hits for the commonest subject word", f"{search().total:,}")
    return Figures(records, path, importing, megabytes, *times)


def beside_zebra(folder: Path, ours: Figures) -> None:
    zebra = Zebra(folder / "zebra", "wp")
    theirs = zebra.index(ours.records)
    report(
        "import, against Zebra (words and whole fields)",
        f"{ours.importing:.1f} s / {theirs:.1f} s",
        ours.importing / theirs,
        0.6,
    )
    words_only = Zebra(folder / "words", "w").index(ours.records)
    report(
        "import, against Zebra (words only)",
        f"{ours.importing:.1f} s / {words_only:.1f} s = {ours.importing / words_only:.2f}",
    )
    report("import memory, all processes, MB", "", ours.megabytes, 400)
    times, hits = zebra.ranked_searches(Generator().subjects.by_frequency[0], SEARCHES)
    ranked = statistics.median(times)
    figure = f"{ours.first_page * 1000:.2f} ms / {ranked * 1000:.2f} ms"
    report(f"first 50 hits, against Zebra ({hits:,} hits)", figure, ours.first_page / ranked, 0.5)
    report("first 50 hits and the total", f"{ours.with_total * 1000:.1f} ms")


def at_scale(small: Figures, large: Figures) -> None:
    word = Generator().subjects.by_frequency[0]
    with Library.open(small.library) as one, Library.open(large.library) as other:
        searches = [partial(each.search, word, scope="subject") for each in (one, other)]
        before, after = in_turns(searches, SEARCHES)
    figure = f"{after * 1000:.2f} ms / {before * 1000:.2f} ms"
    report("first 50 hits, large against small", figure, after / before, 2)
    report("first 50 hits and the total, large", f"{large.with_total * 1000:.1f} ms")
    report(
        "import time, large against small",
        f"{large.importing:.0f} s = {large.importing / small.importing:.1f} times",
    )
    report(
        "import memory, large against small",
        f"{large.megabytes:.0f} MB = {large.megabytes / small.megabytes:.2f} times",
    )
    generator = Generator(seed=1)
    with Library.open(large.library) as library:
        catalogue = library.catalogue
        first = seconds(partial(catalogue.save, generator.record(0)))
        report("first save, which loads sqlite-utils", f"{first * 1000:.0f} ms")
        new = [seconds(partial(catalogue.save, generator.record(0))) for _ in range(100)]
        opened = [catalogue.get(id) for id in range(1, 10_000, 100)]
        changed = [seconds(partial(catalogue.save, generator.record(0), each)) for each in opened]
    for what, times in (("new", new), ("changed", changed)):
        figure = f"median {statistics.median(times) * 1000:.1f} ms"
        report(f"saving a {what} record, worst of 100, ms", figure, max(times) * 1000, 20)


def window(path: Path) -> None:
    compileall.compile_dir(Path(workstation.__file__).parent, quiet=True)  # as installing does
    command = [sys.executable, "-m", "benchmarks.window"]
    openings = [
        partial(subprocess.check_call, command + more) for more in ([], [path], [path, "0"])
    ]
    bare, ours, filled = in_turns(openings, 21)
    report("window opens, against a bare one", f"{ours:.2f} s / {bare:.2f} s", ours / bare, 2.5)
    report(
        "window is filled with worksheet and records", f"{filled:.2f} s = {filled / bare:.2f} times"
    )
    frames = [
        1000 * float(each) for each in subprocess.check_output([*command, path, "500"]).split()
    ]
    report(
        "scrolling 500 screens",
        f"median {statistics.median(frames):.0f} ms, worst {max(frames):.0f} ms",
    )


def main(small_count: int = 100_000, large_count: int = 1_000_000) -> None:
    with tempfile.TemporaryDirectory() as name:
        small = measure(Path(name), small_count)
        beside_zebra(Path(name), small)
        large = measure(Path(name), large_count)
        at_scale(small, large)
        window(large.library)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
