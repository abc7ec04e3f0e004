"""Paragraphs and tables for Qt's rich text, in the window's direction."""

from PySide6.QtWidgets import QTextBrowser

from workstation.i18n import is_persian


def paragraph(html: str, style: str = "") -> str:
    direction = "rtl" if is_persian() else "ltr"
    height = "line-height: 24px; -qt-line-height-type: fixed"
    return f'<p dir="{direction}" style="margin: 0; {height}; {style}">{html}</p>'


def table(rows: list[tuple[str, str]]) -> str:
    # Qt does not mirror the columns of a table.
    order = slice(None, None, -1 if is_persian() else 1)
    cells = [
        [f'<td width="44%">{paragraph(first)}</td>', f"<td>{paragraph(second)}</td>"][order]
        for first, second in rows
    ]
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in cells)
    return f'<table width="100%" cellpadding="3">{body}</table>'


def page(name: str, html: str) -> QTextBrowser:
    browser = QTextBrowser()
    browser.setAccessibleName(name)
    browser.setOpenLinks(False)
    browser.document().setDocumentMargin(12)
    browser.setHtml(html)
    return browser
