"""Commands on the thesauri."""

from pathlib import Path

import click

from workstation.cli.common import (
    Session,
    TextParameter,
    answer,
    described,
    json_option,
    progress_bar,
)
from workstation.cli.qt import require_qt
from workstation.display.import_report import loaded_lines, problem_text
from workstation.errors import RuleError
from workstation.i18n import format_finding, is_persian, tr
from workstation.marc.record import Field, MarcFormat
from workstation.printing.thesaurus.document import DISPLAYS, around, document
from workstation.printing.thesaurus.lines import statement_line
from workstation.printing.thesaurus.output import write_display
from workstation.subjects.concepts import ALTERNATIVE, COMPOUND, PREFERRED, Concept, TermMatch
from workstation.subjects.term_fields import heading_text
from workstation.text.filing import FilingOrder
from workstation.thesaurus import checks
from workstation.thesaurus.geographic_subdivision import RULES
from workstation.thesaurus.service import Thesauri
from workstation.thesaurus.statements import USE, Statement

_RELATIONS = {"broader": "BT", "narrower": "NT", "related": "RT"}

which_option = click.option(
    "--thesaurus",
    "name",
    type=TextParameter(),
    metavar="NAME",
    help="Which; by default the last added.",
)


@click.group()
def thesaurus() -> None:
    """Import, export, check and print thesauri, and subdivide headings by place."""


def _problem(problem: checks.ThesaurusProblem) -> dict[str, object]:
    return {"code": problem.code, "terms": problem.terms, "reason": problem_text(problem)}


@thesaurus.command("import")
@click.argument("file", type=Path)
@click.option(
    "--language", type=TextParameter(), default="", metavar="L", help="The main one, such as fa."
)
@click.option("--into", type=TextParameter(), metavar="NAME", help="Add to this thesaurus.")
@json_option
@click.pass_obj
def import_(session: Session, file: Path, language: str, into: str | None, as_json: bool) -> None:
    """Import SKOS, authority records, a spreadsheet or tagged text."""
    from workstation.exchange.thesauri.files import read_thesaurus

    read = read_thesaurus(file, language)
    with session.writing() as library:
        thesauri = library.thesauri
        loaded = thesauri.load(read.graph, thesauri.named(into) if into else None)
    data = {
        "concepts": loaded.concepts,
        "added": loaded.added,
        "thesaurus": loaded.thesaurus.name,
        "language": loaded.thesaurus.language,
        "warnings": [*map(described, read.warnings), *map(_problem, loaded.faults)],
    }
    answer(as_json, data, loaded_lines(loaded, read.warnings))


@thesaurus.command()
@click.argument("file", type=Path)
@which_option
@json_option
@click.pass_obj
def export(session: Session, file: Path, name: str | None, as_json: bool) -> None:
    """Export to FILE.ttl, .rdf, .nt, .mrc, .csv or .txt."""
    from workstation.exchange.thesauri.files import write_thesaurus

    with session.reading() as library:
        graph = library.thesauri.graph(library.thesauri.named(name))
    warnings, count = write_thesaurus(graph, file), len(graph.concepts)
    lines = [tr("thesaurus.exported", count=count, path=file.name), *map(format_finding, warnings)]
    answer(as_json, {"concepts": count, "warnings": [*map(described, warnings)]}, lines)


def _found(thesauri: Thesauri, term: str) -> list[TermMatch]:
    """The best match first: a preferred term, spelt as it was typed, in the main language."""
    if not (matches := thesauri.concepts.matching(term)):
        raise RuleError("unknown_term", term=term)
    return sorted(
        matches,
        key=lambda m: (
            m.label.role != PREFERRED,
            m.label.text != term,
            not m.is_own,
            -m.concept.id,
        ),
    )


@thesaurus.command()
@click.argument("term", type=TextParameter())
@json_option
@click.pass_obj
def show(session: Session, term: str, as_json: bool) -> None:
    """Show a term and its relations, in the language in which it is given."""
    with session.reading() as library:
        thesauri = library.thesauri
        matches = _found(thesauri, term)
        (text, role, language), concept = matches[0]
        said = thesauri.statements(concept)
        others = thesauri.concepts.some(each.target for each in said)

    def name(each: Concept) -> str:
        return next(iter(each.texts(PREFERRED, language)), each.descriptor)

    lists: dict[str, list[str]] = {key: [] for key in ("use", "used_for", *_RELATIONS)}
    if role == PREFERRED:
        lists["used_for"] = concept.texts(ALTERNATIVE, language) + concept.texts(COMPOUND, language)
        for key, symbol in _RELATIONS.items():
            lists[key] = [
                name(others[s.target]) for s in said if s.target and s.symbol[:2] == symbol
            ]
    else:
        alike = [m.concept for m in matches if m.label.language == language]
        lists["use"] = list(dict.fromkeys(map(name, alike)))
        said = [Statement(USE, each) for each in lists["use"]]
    lines = [statement_line(each, persian=is_persian()) for each in said]
    answer(as_json, {"term": text, **lists}, [text, *(f"    {n.lead}  {n.text}" for n in lines)])


@thesaurus.command()
@json_option
@click.pass_obj
def check(session: Session, as_json: bool) -> None:
    """List the faults of every thesaurus, and then advice."""
    with session.reading() as library:
        thesauri = library.thesauri
        problems = [p for each in thesauri.all() for p in checks.check(thesauri.graph(each))]
    data = {"ok": not any(each.code in checks.FAULTS for each in problems)}
    lines = [*map(problem_text, problems)] or [tr("thesaurus.sound")]
    answer(as_json, {**data, "findings": [*map(_problem, problems)]}, lines)


@thesaurus.command("print")
@click.argument("file", type=Path)
@click.option("--display", type=click.Choice(DISPLAYS), default="alphabetical", help="Which one.")
@click.option("--order", type=click.Choice([o.value for o in FilingOrder]), help="Of filing.")
@click.option(
    "--term", type=TextParameter(), metavar="T", help="Map only the neighbourhood of this term."
)
@click.option("--names-apart", is_flag=True, help="List places and names after the subjects.")
@which_option
@json_option
@click.pass_obj
def print_(
    session: Session,
    file: Path,
    display: str,
    order: str | None,
    term: str | None,
    names_apart: bool,
    name: str | None,
    as_json: bool,
) -> None:
    """Write a display to FILE.pdf, FILE.html or FILE.txt."""
    if file.suffix.lower() == ".pdf":
        require_qt(on_screen=False)
    with session.reading() as library, progress_bar() as progress:
        thesauri, filing = (
            library.thesauri,
            FilingOrder(order or library.catalogue.settings.filing_order),
        )
        if term:
            made = around(thesauri, _found(thesauri, term)[0].concept)
        else:
            made = document(
                thesauri, thesauri.named(name), display, filing, progress, names_apart=names_apart
            )
        write_display(made, file, progress)
    data = {"ok": True, "lines": len(made.lines), "maps": len(made.maps)}
    answer(as_json, data, [tr("done.written", path=file.name)])


@thesaurus.command()
@click.argument("heading", type=TextParameter())
@click.argument("place", type=TextParameter())
@click.option("--rules", type=click.Choice(RULES), help="By default those of the library.")
@json_option
@click.pass_obj
def place(session: Session, heading: str, place: str, rules: str | None, as_json: bool) -> None:
    """Subdivide a heading by a place, in the form and position that the rules demand."""
    with session.trying() as library:
        geography, field = library.thesauri.geography, Field("606", "  ", (("a", heading),))
        rules = rules or library.catalogue.settings.place_rules
        placed = geography.place(field, MarcFormat.UNIMARC, geography.only(place), rules)
    text, why = (
        heading_text(placed.field, MarcFormat.UNIMARC),
        " ".join(map(format_finding, placed.reasons)),
    )
    answer(as_json, {"heading": text, "reason": why}, [text, why])


COMMANDS = (thesaurus,)
