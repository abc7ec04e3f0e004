from PySide6.QtCore import QPoint, Qt
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtTest import QTest

from tests.builders import LABELLED, add, book
from workstation.cards.deck import build_deck
from workstation.text.direction import strip_controls
from workstation.ui.printing import cards_dialog


def headings(user):
    return [field.first("a") for field in user.record.fields if field.tag.startswith("60")]


def test_a_twin_moves_and_goes_with_its_partner(user):
    user.paste(LABELLED)
    subjects = user.editor.subjects
    partner, twin, *_ = subjects.rows
    assert twin.grip.width() > partner.grip.width()
    partner.focus()
    user.press("Alt+Down")
    assert headings(user) == ["یزد", "قنات‌ها", "Qanats", "آبیاری"]
    twin.grip.dragged.emit(subjects.rows[-1].mapToGlobal(QPoint(0, 5)))
    assert headings(user) == ["یزد", "آبیاری", "قنات‌ها", "Qanats"]
    partner.focus()
    user.press("Alt+Del")
    assert headings(user) == ["یزد", "آبیاری"]
    user.run("undo")
    faces = len(user.window.catalogue.preview.faces)
    subjects.rows[3].focus()
    user.press("Ctrl+U")
    assert not user.editor.draft.partner_ids
    assert len(user.window.catalogue.preview.faces) > faces


def test_the_setting_gives_twins_their_cards(user, library):
    user.paste(LABELLED)
    user.press("Ctrl+S")
    before = len(build_deck(library, [1]))
    user.will_answer("save", lambda dialog: dialog.trace_twins.setChecked(True))
    user.run("settings")
    assert len(build_deck(library, [1])) == before + 1


def test_a_card_left_out_of_a_new_record_is_not_printed(start, library, tmp_path, monkeypatch):
    def known_printer(name, page):
        printer = QPrinter()
        printer.setOutputFileName(str(tmp_path / "printed.pdf"))
        return printer

    monkeypatch.setattr(cards_dialog, "known_printer", known_printer)
    user = start(library.path, "en")
    user.paste(LABELLED)
    preview = user.window.catalogue.preview
    user.press("Shift+F2", "End", "Space")
    assert strip_controls(preview.summary()).endswith(", 1 left out")
    user.press("Ctrl+Shift+S")
    assert user.told.endswith("1 card was left out.")
    assert "shelf" not in [card.kind for card in build_deck(library, [1])]
    user.press("Ctrl+N")
    assert "left out" not in preview.summary()
    user.open("کاریزی")
    assert "1 left out" in strip_controls(preview.summary())
    QTest.mouseClick(
        preview, Qt.MouseButton.LeftButton, pos=preview.tick_box(len(preview.faces) - 1).center()
    )
    assert "shelf" in [card.kind for card in build_deck(library, [1])]
    assert library.catalogue.unprinted_ids() == [1]


def test_pasted_names_are_traced_in_order_until_a_card_is_left_out(user, library):
    user.paste(
        "عنوان و نام پدیدآور : رساله در طب\n"
        "یادداشت : عنوان اصلی: On medicine, 2011.\n"
        "شناسه افزوده : درخشان، ژیلا، مصحح\n"
        "شناسه افزوده : باباپور، یوسف، ۱۳۵۷ -\n"
        "شناسه افزوده : همراه، رضا، مترجم\n"
    )
    user.press("Ctrl+S")
    preview = user.window.catalogue.preview

    def last_paragraphs():
        (printed,) = build_deck(library, [1], ["main"])
        assert preview.faces[0].card.body == printed.body
        return [" ".join(strip_controls(part.text).split()) for part in printed.body[-2:]]

    assert last_paragraphs() == [
        "عنوان اصلی: On medicine, 2011.",
        "الف. درخشان، ژیلا، مصحح. ب. باباپور، یوسف، ۱۳۵۷- . ج. همراه، رضا، مترجم.",
    ]
    user.press("Shift+F2", "Down", "Down", "Space")
    assert last_paragraphs()[1] == "الف. درخشان، ژیلا، مصحح. ب. همراه، رضا، مترجم."
    user.press("Space")
    assert "باباپور" in last_paragraphs()[1]


def test_the_choice_follows_a_heading_to_another_rank(library):
    (record_id,) = add(library, book("کتاب", "آب", "خاک"))
    water = next(card for card in build_deck(library, [record_id]) if card.kind == "subject")
    library.omitted_cards.leave_out(record_id, [water.name])
    library.catalogue.save(book("کتاب", "خاک", "آب", "باد"), library.catalogue.get(record_id))
    subjects = [card.heading.text for card in build_deck(library, [record_id], ["subject"])]
    assert len(subjects) == 2
    assert not any("آب" in text for text in subjects)
