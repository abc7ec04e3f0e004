"""The sizes of one record, of its history, and of a query."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, islice, product

from benchmarks.generate import LETTERS
from benchmarks.growth.harness import Job, Size, Workplace, repaint, type_letter
from workstation import Library
from workstation.cards.output import write_cards
from workstation.exchange.pymarc_adapter import as_iso2709
from workstation.forms.worksheet import FieldRow
from workstation.marc.record import Field, MarcFormat, Record, default_leader
from workstation.printing.labels.content import LabelKind, labels_for
from workstation.printing.labels.sheets import LabelRun
from workstation.printing.labels.stock import stock_named
from workstation.ui.catalogue.history_dialog import HistoryDialog
from workstation.web.app import create_app

TITLE = "تاریخ کتابداری"


def words(number: int) -> list[str]:
    """So many different words of four letters."""
    return ["".join(letters) for letters in islice(product(LETTERS, repeat=4), number)]


def prose(characters: int) -> str:
    return " ".join(words(characters // 5))


def field(tag: str, **subfields: str) -> Field:
    return Field(tag, "  ", tuple(subfields.items()))


def book(more: Iterable[Field] = (), title: str = TITLE) -> Record:
    """An ordinary book with some more fields."""
    fields = [
        field("101", a="per"),
        field("200", a=title, f="پوری سلطانی"),
        field("210", a="تهران", c="کتابخانه ملی", d="۱۳۸۰"),
        field("606", a="کتابداری"),
        field("700", a="سلطانی", b="پوری"),
        *more,
    ]
    fields.sort(key=lambda each: each.tag)
    return Record(MarcFormat.UNIMARC, default_leader(MarcFormat.UNIMARC), tuple(fields))


def copies(number: int, prefix: str = "B") -> list[Field]:
    return [field("995", f=f"{prefix}{each}") for each in range(1, number + 1)]


def save_again(library: Library, id: int, year: int) -> None:
    stored = library.catalogue.get(id)
    changed = stored.record.with_field(field("210", a="تهران", d=str(year)))
    library.thesauri.authority.save(changed, stored)


def record_jobs(place: Workplace, record: Record) -> Iterator[Job]:
    """All that is done with one record: by the commands, on the web and in the window."""
    library, years = place.library, count(1000)
    id = library.catalogue.save(record).id
    yield Job("save", lambda: save_again(library, id, next(years)))
    yield Job("cards as text", lambda: write_cards(library, place.folder / "cards.txt", [id]))
    yield Job("cards as PDF", lambda: write_cards(library, place.folder / "cards.pdf", [id]), True)
    yield Job("search", lambda: library.search("کتابداری").total)
    with Library.open(library.path) as public:
        client = create_app(public, "fa").test_client()

        def fetch(address: str) -> None:
            assert client.get(address).status_code == 200

        yield Job("web: results", lambda: fetch("/?q=کتابداری"))
        yield Job("web: record", lambda: fetch(f"/record/{id}"))
    yield from _window_jobs(place, id)


def _window_jobs(place: Workplace, id: int) -> Iterator[Job]:
    other = place.library.catalogue.save(book(title="دیگر")).id
    tab = place.window.catalogue

    def open_record() -> None:
        for each in (other, id):
            tab.records.open(each)
            repaint()

    def keystroke() -> None:
        type_letter(title_row().inputs[0][1])

    def title_row() -> FieldRow:
        return next(row for row in tab.editor.worksheet.rows if row.field.tag == "200")

    def save() -> None:
        keystroke()
        assert tab.records.save()
        repaint()

    yield Job("window: open", open_record)
    title_row().focus()
    yield Job("window: keystroke", keystroke, weighed=True)
    yield Job("window: keystroke and save", save)
    longest = max(tab.editor.worksheet.rows, key=lambda row: len(row.field.first("a")))
    longest.focus()
    yield Job("window: keystroke in the longest box", lambda: type_letter(longest.inputs[0][1]))


def of_record(make: Callable[[int], Record]) -> Callable[[Workplace, int], Iterator[Job]]:
    return lambda place, number: record_jobs(place, make(number))


def with_headings(number: int) -> Record:
    return book(field("606", a=word, x="تاریخ") for word in words(number - 1))


def with_added_entries(number: int) -> Record:
    return book(field("702", a=word, b="علی") for word in words(number))


def with_notes(number: int) -> Record:
    return book(field("300", a=f"یادداشت {word}") for word in words(number))


def with_subdivisions(number: int) -> Record:
    subfields = (("a", "ادبیات"), *(("x", word) for word in words(number)))
    return book([Field("606", "  ", subfields)])


def copy_jobs(place: Workplace, number: int) -> Iterator[Job]:
    library, imports = place.library, count(1)
    yield from record_jobs(place, book(copies(number)))
    id = library.circulation.copies.by_barcode("B1").record_id
    run = LabelRun(LabelKind.BOTH, stock_named(LabelKind.BOTH.usual_stock), "")

    def import_another() -> None:
        turn, path = next(imports), place.folder / "copies.mrc"
        record = book(copies(number, f"I{turn}-"), title=f"عنوان {turn}")
        path.write_bytes(as_iso2709(record, str.encode))
        library.importer.run([path])

    def print_labels() -> None:
        run.write(place.folder / "labels.pdf", labels_for(library, [id], LabelKind.BOTH))

    yield Job("labels", print_labels)
    yield Job("import", import_another)


def version_jobs(place: Workplace, number: int) -> Iterator[Job]:
    library, years = place.library, count(1000)
    id = library.catalogue.save(book()).id
    for _ in range(number):
        save_again(library, id, next(years))
    window = place.window

    def show_history() -> None:
        dialog = HistoryDialog(window, library.catalogue.history(id))
        dialog.show()
        repaint()
        dialog.deleteLater()

    yield Job("window: history", show_history, weighed=True)
    yield Job("save", lambda: save_again(library, id, next(years)))


def count_hits(library: Library, query: str) -> int:
    return library.search(query).total


def query_jobs(place: Workplace, characters: int) -> Iterator[Job]:
    library, text = place.library, prose(characters)
    library.catalogue.save(book(title=text))
    queries = {
        "words": text,
        "a phrase": f'"{text[:-5]}"',
        "alternatives": " + ".join(words(characters // 7)),
        "one word": "ب" * characters,
    }
    for name, query in queries.items():
        yield Job(name, partial(count_hits, library, query))


SIZES = (
    Size("headings", 30, of_record(with_headings)),
    Size("added-entries", 30, of_record(with_added_entries)),
    Size("fields", 30, of_record(with_notes)),
    Size("subdivisions", 5, of_record(with_subdivisions)),
    Size("copies", 30, copy_jobs),
    Size("note-length", 2_000, of_record(lambda n: book([field("330", a=prose(n))]))),
    Size("title-length", 300, of_record(lambda n: book(title=prose(n)))),
    Size("word-length", 2_000, of_record(lambda n: book([field("330", a="ب" * n)]))),
    Size("number-length", 2_000, of_record(lambda n: book([field("330", a="ب " + "1" * n)]))),
    Size("versions", 30, version_jobs),
    Size("query-length", 200, query_jobs),
)
