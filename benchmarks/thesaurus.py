"""python -m benchmarks.thesaurus [SKOS_FILE]: import beside rdflib's parser, completion among
100,000 concepts, and how long the window stands still while a term on 10,000 records is renamed.
"""

import random
import statistics
import sys
import tempfile
import time
from functools import partial
from itertools import count, pairwise
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.generate import Generator, Words
from benchmarks.measuring import in_turns, percentile, report, seconds
from workstation import Library
from workstation.exchange.pymarc_adapter import as_iso2709
from workstation.exchange.thesauri.files import read_thesaurus
from workstation.marc.record import Field
from workstation.subjects.concepts import ConceptLabel, Link, Thesaurus, new_concept
from workstation.thesaurus.graph import ConceptGraph
from workstation.ui.app.main import Application
from workstation.ui.common.jobs import run_job
from workstation.ui.common.preferences import Preferences

CONCEPTS, RECORDS, TERM = 100_000, 10_000, "کشاورزی"


def importing(folder: Path, skos: Path) -> None:
    import rdflib

    numbers = count()

    def ours() -> None:
        with Library.open(folder / f"{next(numbers)}.bargedan") as library:
            library.thesauri.load(read_thesaurus(skos).graph)

    own, theirs = in_turns([ours, lambda: rdflib.Graph().parse(skos)], 5)
    report(
        f"importing {skos.name}, against rdflib's parse",
        f"{own:.2f} s / {theirs:.2f} s",
        own / theirs,
        1,
    )


def made_up(chance: random.Random) -> ConceptGraph:
    words, terms = Words(chance, 30_000), {TERM: None}
    while len(terms) < 2 * CONCEPTS:
        terms[words.some(1, 3)] = None
    listed = list(terms)
    concepts = [
        new_concept("")._replace(
            id=id,
            labels=(ConceptLabel(listed[id - 1]), ConceptLabel(listed[-id], "alternative")),
            links=(Link("broader", id // 10),) if id >= 10 else (),
        )
        for id in range(1, CONCEPTS + 1)
    ]
    return ConceptGraph(Thesaurus("آزمایشی"), concepts)


def completing(shell: Application, terms: list[str]) -> None:
    authority = shell.window.library.thesauri.authority
    typed = [term[:length] for term in terms for length in range(2, 9)]
    times = [1000 * seconds(partial(authority.suggest_terms, text)) for text in typed]
    figure = f"median {statistics.median(times):.1f}, worst {max(times):.1f}"
    report(f"completion among {CONCEPTS:,} concepts, 95th, ms", figure, percentile(times, 0.95), 16)


def renaming(shell: Application) -> None:
    """A timer asks to run every 5 ms, and the longest wait is how long a click would be ignored."""
    library, ticks = shell.window.library, []
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    QTest.qWait(50)
    concept = library.thesauri.concepts.matching(TERM)[0].concept
    rename = partial(library.thesauri.propagator.rename, concept.id, "زراعت")
    took = seconds(partial(run_job, shell.window, library, "", rename))
    QTest.qWait(500)
    assert library.search("زراعت", scope="heading").total == RECORDS
    waits = [1000 * (later - earlier) for earlier, later in pairwise(ticks)]
    figure = f"median wait {statistics.median(waits):.0f} ms, longest {max(waits):.0f} ms"
    report(f"renaming on {RECORDS:,} records, which takes {took:.1f} s", figure)


def main(skos: str = "") -> None:
    application, chance, generator = QApplication([]), random.Random(1), Generator()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if skos:
            importing(folder, Path(skos))
        heading = Field("606", "  ", (("a", TERM),))
        records = (generator.record(number).with_added(heading) for number in range(RECORDS))
        (folder / "records.mrc").write_bytes(b"".join(as_iso2709(r, str.encode) for r in records))
        with Library.open(folder / "large.bargedan") as library:
            library.thesauri.load(graph := made_up(chance))
            library.importer.run([folder / "records.mrc"])
        terms = [concept.descriptor for concept in chance.sample(list(graph), 150)]
        del graph, library
        shell = Application(application, Preferences(folder / "ini"), "fa")
        shell.start(folder / "large.bargedan")
        shell.window.run("thesaurus")
        QTest.qWait(500)
        completing(shell, terms)
        renaming(shell)
        shell.finish()


if __name__ == "__main__":
    main(*sys.argv[1:])
