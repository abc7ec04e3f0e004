import sqlite3
from contextlib import closing

from benchmarks.generate import Generator
from workstation.exchange import importer
from workstation.store.sqlite import fts_index


def largest_segment(library):
    query = "SELECT segid, count(*) FROM record_words_idx GROUP BY 1 ORDER BY 2 DESC"
    with closing(sqlite3.connect(library.path)) as connection:
        return connection.execute(query).fetchone()


def test_saves_leave_the_index_of_a_large_import_alone(library, tmp_path, monkeypatch):
    """Merging it again is what would stall them."""
    monkeypatch.setattr(importer, "_BATCH_RECORDS", 150)
    monkeypatch.setattr(fts_index, "_BULK", 1_000)
    generator = Generator()
    library.importer.run([generator.write(tmp_path / "many.mrc", 3_000)])
    imported = largest_segment(library)
    for _ in range(320):
        library.catalogue.save(generator.record(0))
    assert largest_segment(library) == imported
