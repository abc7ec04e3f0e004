"""python -m benchmarks.sharing: the desk beside 20 readers, and beside a long import.

The readers ask again as soon as they are answered, which no real reader does.
"""

import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import timedelta
from http.client import HTTPConnection
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode, urlsplit

from benchmarks.generate import Generator
from benchmarks.measuring import percentile, report, seconds
from workstation import Library
from workstation.store.members import Member
from workstation.web.server import LOOPBACK, ServerProcess

RECORDS, READERS, SECONDS, ROUNDS = 100_000, 20, 8, 3


def read(port: int, round: int) -> list[tuple[float, int]]:
    """Searches are drawn as the catalogue's words are, so the largest results come most often."""
    generator = Generator()
    asked = [
        {"q": words.some(), "in": scope}
        for _ in range(20_000)
        for words, scope in ((generator.subjects, "subject"), (generator.titles, "any"))
    ]
    random.Random(round).shuffle(asked)
    end = time.monotonic() + SECONDS

    def reader(place: int) -> list[tuple[float, int]]:
        connection, answers = HTTPConnection(LOOPBACK, port), []
        for query in asked[place::READERS]:
            if (start := time.monotonic()) > end:
                break
            connection.request("GET", f"/?{urlencode(query)}")
            answer = connection.getresponse()
            answer.read()
            answers.append((time.monotonic() - start, answer.status))
        return answers

    with ThreadPoolExecutor(READERS) as pool:
        return [each for answers in pool.map(reader, range(READERS)) for each in answers]


def lend_while(library: Library, goes_on: Callable[[], bool]) -> list[float]:
    desk, times = library.circulation.desk, []
    while goes_on():
        copy = random.randint(1, RECORDS)
        times.append(seconds(lambda c=copy: desk.lend(1, c)))
        desk.check_in(copy)
        time.sleep(0.1)
    return times


def lend_for(library: Library, duration: float) -> list[float]:
    end = time.monotonic() + duration
    return lend_while(library, lambda: time.monotonic() < end)


def beside_readers(library: Library) -> None:
    server = ServerProcess(library.path, LOOPBACK, 0)
    idle, busy, answers = [], [], []
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for round in range(ROUNDS):
            idle += lend_for(library, SECONDS / 2)
            reading = pool.submit(read, urlsplit(server.address).port, round)
            time.sleep(2)
            busy += lend_while(library, lambda r=reading: not r.done())
            answers += reading.result()
    server.stop()
    times, errors = [1000 * each for each, _ in answers], sum(s != 200 for _, s in answers)
    report(f"{READERS} readers: errors", f"in {len(answers):,} searches", errors, 0)
    figure = f"median {statistics.median(times):.0f}"
    report("  95th percentile, ms", figure, percentile(times, 0.95), 200)
    for name, share in (("median", 0.5), ("95th percentile", 0.95)):
        loaded, alone = (1000 * percentile(each, share) for each in (busy, idle))
        figure = f"{loaded:.1f} ms / {alone:.1f} ms"
        report(f"  a loan against its idle time, {name}", figure, loaded / alone, 2)


def beside_import(library: Library) -> None:
    file = Generator(2).write(library.path.with_name("more.mrc"), RECORDS)
    command = [sys.executable, "-m", "workstation", "--library", library.path, "import", file]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        start, times = time.monotonic(), lend_while(library, lambda: process.poll() is None)
    assert library.catalogue.count() == 2 * RECORDS
    figure = f"{len(times)} loans in {time.monotonic() - start:.0f} s"
    report(f"During an import of {RECORDS:,}", figure)
    report(
        "  a loan, seconds",
        f"95th percentile {percentile(times, 0.95):.2f}, worst {max(times):.2f}",
    )
    assert all(each.is_ok for each in library.safety.check())


def main() -> None:
    with TemporaryDirectory() as folder, Library.open(Path(folder) / "library") as library:
        library.importer.run([Generator().write(Path(folder) / "a.mrc", RECORDS, copies=True)])
        expires = library.clock().date() + timedelta(days=99)
        library.circulation.members.save(Member("M1", "عضو", expires))
        report("A verified backup, seconds", f"{seconds(library.safety.back_up):.1f}")
        report("All checks, seconds", f"{seconds(library.safety.check):.1f}")
        beside_readers(library)
        beside_import(library)


if __name__ == "__main__":
    main()
