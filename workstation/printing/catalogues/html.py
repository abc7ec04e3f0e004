"""A printed catalogue or a table as one web page that needs nothing else."""

from collections.abc import Iterator
from html import escape

from workstation.base.resources import RESOURCES
from workstation.display.record_tables import PrintTable
from workstation.printing.catalogues.compiler import CatalogueEntry, PrintedCatalogue
from workstation.subjects.headings import SEPARATOR
from workstation.text.direction import strip_controls


def _opening(title: str, subtitle: str, *, rtl: bool) -> str:
    style = (RESOURCES / "catalogue.css").read_text(encoding="utf-8")
    head = "".join(f"\\{ord(letter):06x}" for letter in title)
    digits = "persian" if rtl else "decimal"
    return (
        f'<!doctype html>\n<html lang="{"fa" if rtl else "en"}" dir="{"rtl" if rtl else "ltr"}">\n'
        '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">\n'
        f"<title>{escape(title)}</title>\n<style>\n{style}"
        f'@page {{ @top-center {{ content: "{head}"; }} '
        f"@bottom-center {{ content: counter(page, {digits}); }} }}\n</style>\n"
        f"<h1>{escape(title)}</h1>\n<p class=quiet>{escape(subtitle)}</p>"
    )


def catalogue_html(catalogue: PrintedCatalogue) -> Iterator[str]:
    yield _opening(catalogue.title, catalogue.subtitle, rtl=catalogue.rtl)
    links = (
        f'<a href="#index{n}">{escape(each.title)}</a>' for n, each in enumerate(catalogue.indexes)
    )
    yield f"<nav>{' '.join(links)}</nav>\n<main>"
    places: dict[str, int] = {}
    for place, section in enumerate(catalogue.sections):
        places.setdefault(_main(section.heading), place)
    comma = "، " if catalogue.rtl else ", "
    for place, (heading, entries, references) in enumerate(catalogue.sections):
        yield f'<section id="s{place}"><h2>{escape(heading)}</h2>'
        for word, targets in references:
            led = (
                f'<a href="#s{places.get(_main(each), place)}">{escape(each)}</a>'
                for each in targets
            )
            said = f"<span class=quiet>{escape(word)}:</span> {comma.join(led)}"
            yield f"<p class=reference>{said}</p>"
        yield from (_entry(catalogue, each) for each in entries)
        yield "</section>"
    yield "</main>"
    for place, (title, terms) in enumerate(catalogue.indexes):
        yield f'<h1 id="index{place}">{escape(title)}</h1>\n<div class=index>'
        for term, numbers in terms:
            led = (f'<a href="#e{n}">{catalogue.numeral(n)}</a>' for n in numbers)
            yield f"<p>{escape(term)} &ensp;{comma.join(led)}</p>"
        yield "</div>"


def _main(heading: str) -> str:
    return strip_controls(heading).partition(" ـ ")[0].partition(SEPARATOR)[0]


def _entry(catalogue: PrintedCatalogue, entry: CatalogueEntry) -> str:
    paragraphs = "".join(
        f'<p dir="{"rtl" if rtl else "ltr"}"{" class=bold" * is_bold}>{escape(text)}</p>'
        for text, rtl, is_bold in entry.paragraphs
    )
    foot = f"<span>{escape(entry.call_number)}</span><b>{entry.weight}</b>"
    return (
        f'<article id="e{entry.number}"><b>{catalogue.numeral(entry.number)}</b>'
        f"<div>{paragraphs}<p class=foot>{foot}</p></div></article>"
    )


def table_html(table: PrintTable, *, rtl: bool) -> Iterator[str]:
    yield _opening(table.title, table.subtitle, rtl=rtl)
    yield f"<table><thead><tr>{''.join(f'<th>{escape(name)}' for name, _ in table.columns)}<tbody>"
    yield from (f"<tr>{''.join(f'<td>{escape(cell)}' for cell in row)}" for row in table.rows)
    yield "</table>"
