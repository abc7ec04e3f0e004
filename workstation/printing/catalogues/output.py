"""Compiles a catalogue or the register, and sends it to a file or a printer."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from workstation.base.atomic_write import replacing
from workstation.base.progress import Progress, part_of, unwatched
from workstation.display.record_tables import PrintTable
from workstation.errors import InputError
from workstation.i18n import is_persian, speaking
from workstation.library import Library
from workstation.printing.catalogues.compiler import (
    Arrangement,
    PrintedCatalogue,
    compile_catalogue,
    language_of,
)
from workstation.printing.catalogues.html import catalogue_html, table_html
from workstation.printing.catalogues.register import register
from workstation.text.days import DAY
from workstation.worksheets.formats import DisplayFormat

if TYPE_CHECKING:
    from PySide6.QtGui import QPagedPaintDevice

NEW_FOR_DAYS = 30
_COMPILING = 0.3


class CatalogueCounts(NamedTuple):
    entries: int
    left_out: int = 0


class CatalogueRun(NamedTuple):
    library: Library
    ids: Sequence[int]
    by: Arrangement
    since: date | None = None
    format: DisplayFormat | None = None

    def _compile(self, progress: Progress) -> tuple[PrintedCatalogue | PrintTable, CatalogueCounts]:
        library, ids, by, since, format = self
        progress = part_of(progress, 0, _COMPILING)
        if by is Arrangement.ACCESSION:
            table = register(library, ids, since or date.min, progress).table()
            return table, CatalogueCounts(table.size)
        since = since or library.clock().date() - NEW_FOR_DAYS * DAY
        made = compile_catalogue(library, ids, by, since=since, format=format, progress=progress)
        return made, CatalogueCounts(made.entries, made.left_out)

    def print(self, device: "QPagedPaintDevice", progress: Progress = unwatched) -> CatalogueCounts:
        # A web page must not need Qt, which a server may be unable to load.
        from workstation.printing.catalogues.pages import print_catalogue
        from workstation.printing.tables import print_tables

        with speaking(language_of(self.library, self.ids)):
            content, made = self._compile(progress)
            if isinstance(content, PrintTable):
                print_tables(device, [content], part_of(progress, _COMPILING, 1))
            else:
                print_catalogue(device, content, part_of(progress, _COMPILING, 1))
        return made

    def write(self, path: Path, progress: Progress = unwatched) -> CatalogueCounts:
        if path.suffix.lower() == ".pdf":
            from workstation.printing.tables import a4
            from workstation.typesetting.page_device import pdf

            with pdf(path, a4()) as device:
                return self.print(device, progress)
        if path.suffix.lower() != ".html":
            raise InputError("unknown_ending", path=str(path), endings=".pdf .html")
        with (
            speaking(language_of(self.library, self.ids)),
            replacing(path) as scratch,
            scratch.open("w", encoding="utf-8") as stream,
        ):
            content, made = self._compile(progress)
            lines = (
                table_html(content, rtl=is_persian())
                if isinstance(content, PrintTable)
                else catalogue_html(content)
            )
            stream.writelines(f"{line}\n" for line in lines)
        return made
