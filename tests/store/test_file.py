import sqlite3
from contextlib import closing

import pytest

from tests.builders import add, book, titles
from workstation import BargedanError, Library


def refusal(path, **options):
    with pytest.raises(BargedanError) as raised:
        Library.open(path, **options)
    return raised.value.finding.code


def change(path, sql):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(sql)


def test_a_file_that_is_no_library_is_left_as_it_is(tmp_path):
    letter, database = tmp_path / "letter.txt", tmp_path / "other.db"
    letter.write_text("Dear reader, " * 100)
    change(database, "CREATE TABLE theirs (x)")
    for path in (letter, database):
        before = path.read_bytes()
        assert refusal(path) == "not_a_library"
        assert path.read_bytes() == before


def test_a_file_from_a_newer_version_is_refused(library):
    change(library.path, "PRAGMA user_version = 99")
    assert refusal(library.path) == "library_too_new"


def test_reading_creates_no_file(tmp_path):
    assert refusal(tmp_path / "none", create=False) == "library_missing"
    assert not (tmp_path / "none").exists()


def test_an_outdated_index_is_rebuilt_from_the_records(library):
    add(library, book("کتاب", "آمار"))
    change(library.path, "DELETE FROM headings")
    change(library.path, "UPDATE settings SET value = 0 WHERE name = 'index_version'")
    with Library.open(library.path) as again:
        assert titles(again.search("آمار", scope="subject")) == ["کتاب"]
