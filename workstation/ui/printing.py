"""Printing from the window: cards, and tables."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtGui import QPagedPaintDevice, QPageLayout
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLayout, QWidget

from workstation.cards.content import CardKind
from workstation.cards.deck import deck
from workstation.cards.listings import Table
from workstation.cards.output import write_cards
from workstation.cards.pages import pdf
from workstation.cards.printing import Paper, page_layout, print_cards
from workstation.cards.tables import a4, print_tables
from workstation.catalogue.settings import Settings
from workstation.forms.widgets import Choice, label, row
from workstation.i18n import options, tr
from workstation.library import Library
from workstation.progress import Cancelled, Progress
from workstation.ui import dialogs
from workstation.ui.exchange import Selections, selection_choice
from workstation.ui.jobs import run_job

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

_MOST_OFFSET = 20


class PrintDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, settings: Settings, selections: Selections) -> None:
        super().__init__(parent, tr("toolbar.print"))
        self.which = selection_choice(selections)
        self.paper = Choice(tr("print.paper"), options("paper"), settings.paper)
        self.kinds = {kind: QCheckBox(tr(f"card_kind.{kind}")) for kind in CardKind}
        grid = QGridLayout()
        for place, box in enumerate(self.kinds.values()):
            box.setChecked(True)
            grid.addWidget(box, *divmod(place, 3))
        self.across = dialogs.millimetres(
            tr("print.across"), settings.offset_x, -_MOST_OFFSET, _MOST_OFFSET
        )
        self.down = dialogs.millimetres(
            tr("print.down"), settings.offset_y, -_MOST_OFFSET, _MOST_OFFSET
        )
        offset = row(
            label(tr("print.across")), (self.across, 1), label(tr("print.down")), (self.down, 1)
        )
        self.visual = QCheckBox(tr("print.visual"))
        rows: dict[str, QWidget | QLayout] = {
            tr("which.label"): self.which,
            tr("print.kinds"): grid,
            tr("print.paper"): self.paper,
            tr("print.offset"): offset,
            tr("file_type.text"): self.visual,
        }
        explained = label(tr("print.explained"), "muted", wrap=True)
        self.lay_out(dialogs.form(rows), explained, answers=["print", "pdf", "text"])


def ask_for_printer(window: QWidget, page: QPageLayout) -> "QPrinter":
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageLayout(page)
    printer.setFullPage(True)
    if not QPrintDialog(printer, window).exec():
        raise Cancelled
    return printer


def print_card_sets(window: QWidget, library: Library, selections: Selections) -> str:
    """Returns a line that says what was done."""
    catalogue = library.catalogue
    dialog = PrintDialog(window, catalogue.settings, selections)
    answer = dialog.ask()
    if not answer:
        raise Cancelled
    kinds = [kind for kind, box in dialog.kinds.items() if box.isChecked()]
    paper, visual = Paper(dialog.paper.value()), dialog.visual.isChecked()
    chosen_ids = selections[dialog.which.value()][1]
    settings = replace(
        catalogue.settings,
        paper=paper,
        offset_x=dialog.across.value(),
        offset_y=dialog.down.value(),
    )
    if settings != catalogue.settings:
        catalogue.configure(settings)
    printer = ask_for_printer(window, page_layout(paper)) if answer == "print" else None
    ending = ".pdf" if answer == "pdf" else ".txt"
    path = (
        None
        if printer
        else dialogs.path_to_save(window, tr("toolbar.print"), f"cards{ending}", {answer: ending})
    )

    def work(progress: Progress) -> int:
        ids = chosen_ids()
        if path:
            count = write_cards(
                library,
                path,
                ids,
                kinds,
                a4=paper is Paper.A4,
                visual=visual and answer == "text",
                progress=progress,
            )
        elif printer:
            count = print_cards(
                printer, deck(library, ids, kinds, progress), settings, paper, progress
            )
        else:
            raise Cancelled
        if CardKind.MAIN in kinds:
            catalogue.mark_printed(ids)
        return count

    try:
        count = run_job(window, library, tr("toolbar.print"), work)
    except Cancelled:
        if printer:
            printer.abort()
        raise
    return (
        tr("report.cards", count=count, path=path.name) if path else tr("done.printed", count=count)
    )


def print_report(
    window: QWidget,
    library: Library,
    title: str,
    tables: Callable[[], Sequence[Table]],
    answer: str = "",
) -> str:
    """`tables` is called off the UI thread. `answer` is "print" or "pdf", if that is known."""
    answer = answer or dialogs.choose(window, title, tr("print.where"), ["print", "pdf"])

    def on(device: QPagedPaintDevice, progress: Progress) -> None:
        print_tables(device, tables(), progress)

    if answer == "print":
        printer = ask_for_printer(window, a4())
        run_job(window, library, title, lambda progress: on(printer, progress))
        return tr("done.sent")
    path = dialogs.path_to_save(window, title, "list.pdf", {"pdf": ".pdf"}) if answer else None
    if path is None:
        raise Cancelled

    def write(progress: Progress) -> None:
        with pdf(path, a4()) as device:
            on(device, progress)

    run_job(window, library, title, write)
    return tr("done.written", path=path.name)
