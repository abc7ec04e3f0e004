"""Whatever keys are pressed, nothing fails, and what is saved is what the worksheet showed."""

import random

import pytest

from tests.builders import REAL_DATA, needs_real_data
from workstation.subjects.weights import weigh_headings
from workstation.thesaurus.authority import Authority

TEXTS = ["آب", "C++ ", " -- ", "--", "۱۴", " ", "شعر", "$a", "\u200c", "(", "=", "؛"]
KEYS = (
    "Tab Tab Shift+Tab Return Backspace Backspace Delete Left Right Home End Ctrl+A F2 F3 F3 F4 "
    "Alt+Up Alt+Down Alt+Del Ctrl+Return Ctrl+- Ctrl+L Ctrl+M Ctrl+Z Ctrl+Y Ctrl+S"
)


def content(record):
    return [field for field in record.fields if field.tag not in ("001", "005", "100", "101")]


@pytest.mark.parametrize("seed", range(4))
def test_random_typing(reader, monkeypatch, seed):
    chance, save = random.Random(seed), Authority.save

    def checked(authority, record, opened=None):
        stored = save(authority, record, opened)
        assert content(stored.record) == content(reader.record)
        return stored

    monkeypatch.setattr(Authority, "save", checked)
    reader.open("رندان")
    for _ in range(300):
        if reader.editor.focused_row() is None and not reader.editor.tagged.box.hasFocus():
            reader.editor.focus_first()
        if chance.random() < 0.4:
            reader.type(chance.choice(TEXTS))
        else:
            reader.press(chance.choice(KEYS.split()))
        if not reader.editor.is_tagged:
            weighed = [row for row in reader.editor.subjects.rows if row.weight.text()]
            assert len(weighed) == len(weigh_headings(reader.record))


@needs_real_data
@pytest.mark.parametrize(
    "name",
    [
        "marc21/nyu-persian-25-crlf-between-records.in",
        "marc21/marc4j-pride-and-prejudice-with-many-errors.mrc",
        "unimarc/sciencespo-cotesMEL.mrc",
        "unimarc/bncf-data.mrc",
    ],
)
def test_opening_a_real_record_changes_nothing(user, library, name):
    library.importer.run([REAL_DATA / name])
    for stored in library.catalogue.iterate(library.catalogue.ids()[:25]):
        user.window.catalogue.records.open(stored.id)
        user.settle()
        assert (user.record, user.editor.is_changed) == (stored.record, False)
