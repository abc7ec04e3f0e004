"""Paragraphs and tables for Qt's rich text, in the window's direction."""

from PySide6.QtWidgets import QTextBrowser

from workstation.i18n import is_persian


def paragraph(html: str, style: str = "") -> str:
    """Wraps HTML, already escaped, in a paragraph that runs in the window's direction."""
    direction = "rtl" if is_persian() else "ltr"
    height = "line-height: 24px; -qt-line-height-type: fixed"
    return f'<p dir="{direction}" style="margin: 0; {height}; {style}">{html}</p>'


def table(rows: list[tuple[str, str]]) -> str:
    """Returns a table of two columns, whose cells are given as HTML."""
    body = ""
    for first, second in rows:
        cells = [f'<td width="44%">{paragraph(first)}</td>', f"<td>{paragraph(second)}</td>"]
        if is_persian():
            # Qt does not mirror the columns of a table.
            cells.reverse()
        body += f"<tr>{''.join(cells)}</tr>"
    return f'<table width="100%" cellpadding="3">{body}</table>'


def page(name: str, html: str) -> QTextBrowser:
    """Returns a widget that shows HTML, and reports a click on a link without following it."""
    browser = QTextBrowser()
    browser.setAccessibleName(name)
    browser.setOpenLinks(False)
    browser.document().setDocumentMargin(12)
    browser.setHtml(html)
    return browser
