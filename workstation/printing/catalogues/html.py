"""Writes a printed catalogue or a table as one web page that needs nothing else."""

from pathlib import Path

from workstation.display.record_tables import PrintTable
from workstation.printing.catalogues.catalogue import PrintedCatalogue
from workstation.printing.html_pages import write_page
from workstation.subjects.headings import SEPARATOR
from workstation.text.direction import strip_controls


def write_catalogue_html(path: Path, catalogue: PrintedCatalogue) -> None:
    """Writes the sections and indexes, with links from references and from entry numbers."""
    first_sections: dict[str, int] = {}
    for position, section in enumerate(catalogue.sections):
        first_sections.setdefault(_main_term(section.heading), position)

    def section_of(heading: str, default: int) -> int:
        return first_sections.get(_main_term(heading), default)

    write_page(
        path,
        "catalogue.html",
        title=catalogue.title,
        subtitle=catalogue.subtitle,
        rtl=catalogue.rtl,
        sections=catalogue.sections,
        indexes=catalogue.indexes,
        numeral=catalogue.numeral,
        section_of=section_of,
    )


def write_table_html(path: Path, table: PrintTable, *, rtl: bool) -> None:
    write_page(
        path,
        "table.html",
        title=table.title,
        subtitle=table.subtitle,
        rtl=rtl,
        columns=table.columns,
        rows=table.rows,
    )


def _main_term(heading: str) -> str:
    """Returns a displayed heading without its subdivisions."""
    return strip_controls(heading).partition(" ـ ")[0].partition(SEPARATOR)[0]
