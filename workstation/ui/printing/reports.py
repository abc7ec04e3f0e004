"""Prints tables from the window: search results, and the reports of the desk and the thesaurus."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QPagedPaintDevice
from PySide6.QtWidgets import QWidget

from workstation.base.progress import Progress
from workstation.display.record_tables import PrintTable
from workstation.i18n import tr
from workstation.library import Library
from workstation.printing.tables import a4, print_tables
from workstation.ui.common import dialogs
from workstation.ui.printing.destination import PrintDestination


def print_report(
    window: QWidget,
    library: Library,
    title: str,
    tables: Callable[[], Sequence[PrintTable]],
    answer: str = "",
) -> str:
    """Prints tables or writes them to a PDF, and returns a line that says where they went.

    `tables` is called off the UI thread. `answer` is "print" or "pdf", if that is known.
    """

    def paint(device: QPagedPaintDevice, progress: Progress) -> None:
        print_tables(device, tables(), progress)

    answer = answer or dialogs.choose(window, title, tr("print.where"), ["print", "pdf"])
    _, message = PrintDestination(window, library, title).send(answer, "list", a4(), paint)
    return message
