"""The dialogs of import and export."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.display.import_report import export_lines, import_lines
from workstation.exchange.charsets.detect import LABELS, WRITTEN
from workstation.exchange.report import ImportReport
from workstation.i18n import is_persian, tr
from workstation.library import Library
from workstation.marc.record import MarcFormat
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.common.second_window import open_second_window
from workstation.ui.exchange.import_dialog import ImportDialog
from workstation.widgets.builders import button
from workstation.widgets.choices import Choice

Selections = Mapping[str, tuple[int, Callable[[], list[int]]]]
"""Sets of records by name, each with its size and a way to get its ids off the UI thread."""

_FORMATS = {
    "iso2709": ".mrc",
    "marcxml": ".xml",
    "lines": ".txt",
    "mrk": ".mrk",
    "isis": ".iso",
    "excel": ".xlsx",
    "csv": ".csv",
}
_READ_ENDINGS = {"records": f".mrc .marc .iso .mst .xml .mrk .dat .in {dialogs.SHEETS}"}


def selection_choice(selections: Selections) -> Choice:
    texts = {
        name: tr(f"which.{name}", count=size) for name, (size, _) in selections.items() if size
    }
    return Choice(tr("which.label"), texts)


def files_to_import(window: QWidget) -> list[Path]:
    return dialogs.paths_to_open(window, tr("action.import"), _READ_ENDINGS)


def import_files(window: QWidget, library: Library, paths: Sequence[Path]) -> ImportReport | None:
    dialog = ImportDialog(window, library, paths)
    dialog.look()
    if not dialog.ask():
        return None
    run = partial(
        library.importer.run,
        paths,
        encoding=dialog.encoding.value() or None,
        mappings=dialog.mappings,
    )
    meanwhile = button(tr("transfer.meanwhile"), partial(open_second_window, library.path))
    report = run_job(
        window, library, tr("step.import"), lambda progress: run(progress=progress), meanwhile
    )
    if report.rejected or report.warnings:
        dialogs.show_report(window, tr("transfer.import_report"), import_lines(report))
    return report


def export_records(window: QWidget, library: Library, selections: Selections) -> str:
    """Returns a line that says what was done, or nothing."""
    dialog = dialogs.Dialog(window, tr("toolbar.export"))
    which = selection_choice(selections)
    format = Choice(tr("transfer.format"), {name: tr(f"file_type.{name}") for name in _FORMATS})
    encoding = Choice(tr("transfer.encoding"), {name: LABELS[name] for name in WRITTEN})
    formats = {each.value: tr(f"format.{each}") for each in MarcFormat}
    marc = Choice(tr("transfer.marc"), {"": tr("transfer.unconverted"), **formats})
    format.edited.connect(lambda kind: encoding.setEnabled(kind != "excel"))
    dialog.setMinimumWidth(440)
    dialog.lay_out(
        dialogs.form_of(which, format, marc, encoding),
        answers=["export"],
    )
    if not dialog.ask():
        return ""
    ids, kind, chosen = selections[which.value()][1], format.value(), encoding.value()
    target = MarcFormat(marc.value()) if marc.value() else None
    path = dialogs.path_to_save(
        window, tr("toolbar.export"), f"records{_FORMATS[kind]}", {kind: _FORMATS[kind]}
    )
    if path is None:
        return ""
    report = run_job(
        window,
        library,
        tr("toolbar.export"),
        lambda progress: library.exporter.run(
            path, ids(), encoding=chosen, format=target, persian=is_persian(), progress=progress
        ),
    )
    lines = export_lines(report, path)
    if report.warnings:
        dialogs.show_report(window, tr("transfer.export_report"), lines)
    return lines[0]
