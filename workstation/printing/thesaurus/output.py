"""Writes a display as plain text, as one HTML page, or as a PDF."""

import textwrap
from collections.abc import Iterator
from html import escape
from pathlib import Path

from workstation.base.atomic_write import replacing
from workstation.base.progress import Progress, unwatched
from workstation.errors import InputError
from workstation.printing.thesaurus.document import ThesaurusDocument
from workstation.printing.thesaurus.lines import DisplayLine, DisplayStyle, symbol_text
from workstation.printing.thesaurus.maps import HEIGHT, WIDTH, ConceptMap, MapBox
from workstation.thesaurus.statements import Statement

ENDINGS = (".pdf", ".html", ".txt")
_KWIC_COLUMN = 36
_STYLE = """
body { font: 15px/1.7 "Noto Sans Arabic", "Noto Sans", Tahoma, sans-serif; color: #1e2427;
  max-width: 62em; margin: 2em auto; padding: 0 1em; }
h1 { margin-bottom: 0; } h1 + p, small, .lead { color: #5f666b; } h2 { color: #0d7268; }
a { color: inherit; text-decoration: none; } a:hover { text-decoration: underline; }
.descriptor, .reference { margin-top: .6em; } .descriptor bdi { font-weight: bold; }
.unpreferred { color: #5f666b; text-decoration: underline dotted; }
.statement { display: grid; grid-template-columns: 10em 1fr; margin-inline-start: 1.2em; }
.rotated { display: grid; grid-template-columns: 1fr 2fr; gap: .8em; }
.rotated .lead { text-align: end; color: inherit; }
small { margin-inline-start: 1em; } svg { max-width: 100%; height: auto; }
line { stroke: #0d7268; stroke-width: 1.4; } line.both { stroke: #9a5b00; stroke-dasharray: 5 4; }
.box { box-sizing: border-box; height: 100%; padding: 0 5px; border: 1px solid #0d7268;
  border-radius: 10px; background: #f4faf8; display: flex; flex-direction: column;
  justify-content: center; text-align: center; font-size: 12px; line-height: 1.35;
  overflow: hidden; }
.box small { margin: 0; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }
.focus { background: #dcefeb; border-width: 2px; font-weight: bold; }
"""
_HEADS = "".join(
    f'<marker id="{name}" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="7" markerHeight="7" '
    f'orient="auto-start-reverse"><path d="M0 0 10 5 0 10z" fill="{ink}"/></marker>'
    for name, ink in (("down", "#0d7268"), ("both", "#9a5b00"))
)


def write_display(document: ThesaurusDocument, path: Path, progress: Progress = unwatched) -> None:
    ending = path.suffix.lower()
    if ending not in ENDINGS:
        raise InputError("unknown_ending", path=str(path), endings=" ".join(ENDINGS))
    if ending == ".pdf":
        from workstation.printing.thesaurus.pages import write_pdf

        write_pdf(document, path, progress)
        return
    lines = _html(document) if ending == ".html" else _text(document)
    with replacing(path) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _text(document: ThesaurusDocument) -> Iterator[str]:
    yield from (document.thesaurus.name, document.subtitle)
    for style, text, lead, tail, *_ in document.lines:
        rest = f"{text}   {tail}".rstrip()
        if style is DisplayStyle.PARAGRAPH:
            yield from ("", *textwrap.wrap(text, 90))
        elif style is DisplayStyle.ROTATED:
            yield f"{lead.rjust(_KWIC_COLUMN)}  {rest}"
        elif lead:
            yield f"{'    ' * (style is DisplayStyle.STATEMENT)}{lead}  {rest}"
        else:
            yield from ("", f"* {rest}" if style is DisplayStyle.REFERENCE else rest)
    rtl = document.thesaurus.is_rtl
    for each in document.maps:
        yield from ("", each.title, "=" * len(each.title))
        for box in each.boxes:
            yield f"{box.descriptor} {box.references}".rstrip()
            for arrow in (arrow for arrow in each.arrows if arrow.start is box):
                symbol = symbol_text(Statement("RT" if arrow.both_ways else "NT", ""), persian=rtl)
                yield f"    {'<->' if arrow.both_ways else '-->'} {symbol}  {arrow.end.descriptor}"


def _html(document: ThesaurusDocument) -> Iterator[str]:
    head, name = document.thesaurus, escape(document.thesaurus.name)
    direction = "rtl" if head.is_rtl else "ltr"
    yield f'<!doctype html><html lang="{escape(head.language)}" dir="{direction}">'
    yield f'<meta charset="utf-8"><title>{name}</title><style>{_STYLE}</style>'
    yield f"<h1>{name}</h1><p>{escape(document.subtitle)}</p>"
    anchored = {line.concept for line in document.lines if line.style is DisplayStyle.DESCRIPTOR}
    yield from (_html_line(line, anchored) for line in document.lines)
    if document.maps:
        yield f'<svg width="0" height="0"><defs>{_HEADS}</defs></svg>'
    for each in document.maps:
        yield from _svg(each)


def _html_line(line: DisplayLine, anchored: set[int]) -> str:
    text = escape(line.text)
    if line.style in (DisplayStyle.TITLE, DisplayStyle.PARAGRAPH):
        return (
            f"<h2>{text}</h2>" if line.style is DisplayStyle.TITLE else f'<p dir="auto">{text}</p>'
        )
    text = f"<bdi>{text}</bdi>" if line.is_descriptor else f'<bdi class="unpreferred">{text}</bdi>'
    anchor = f' id="c{line.concept}"' if line.style is DisplayStyle.DESCRIPTOR else ""
    if not anchor and line.concept in anchored:
        text = f'<a href="#c{line.concept}">{text}</a>'
    tail = f"<small>{escape(line.tail)}</small>" if line.tail else ""
    lead = f'<span class="lead">{escape(line.lead)} </span>'
    return f'<div class="{line.style}"{anchor}>{lead}<span>{text}{tail}</span></div>'


def _svg(drawn: ConceptMap) -> Iterator[str]:
    size = f'width="{drawn.width:.0f}" viewBox="0 0 {drawn.width:.0f} {drawn.height:.0f}"'
    yield f"<h2>{escape(drawn.title)}</h2><svg {size}>"
    for arrow in drawn.arrows:
        ends = 'x1="{:.0f}" y1="{:.0f}" x2="{:.0f}" y2="{:.0f}"'.format(*sum(arrow.points, ()))
        both = 'class="both" marker-start="url(#both)" marker-end="url(#both)"'
        yield f"""<line {ends} {both if arrow.both_ways else 'marker-end="url(#down)"'}/>"""
    yield from map(_svg_box, drawn.boxes)
    yield "</svg>"


def _svg_box(box: MapBox) -> str:
    corner = f'x="{box.x - WIDTH / 2:.0f}" y="{box.y - HEIGHT / 2:.0f}"'
    words = f"{escape(box.descriptor)}<small>{escape(box.references)}</small>"
    inside = f'<div class="box{" focus" * box.is_focus}">{words}</div>'
    return f'<foreignObject {corner} width="{WIDTH}" height="{HEIGHT}">{inside}</foreignObject>'
