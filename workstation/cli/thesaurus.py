"""Commands on the thesauri."""

from pathlib import Path

import click

from workstation.cli.options import TextParameter, json_option
from workstation.cli.output import finding_json, print_result, progress_bar
from workstation.cli.qt import require_qt
from workstation.cli.session import Session
from workstation.display.import_report import problem_text, thesaurus_import_lines
from workstation.errors import RuleError
from workstation.i18n import format_finding, is_persian, tr
from workstation.marc.record import Field, MarcFormat
from workstation.printing.thesaurus.document import DISPLAYS, build_document, neighbourhood_document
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

thesaurus_option = click.option(
    "--thesaurus",
    "name",
    type=TextParameter(),
    metavar="NAME",
    help="Which; by default the last added.",
)


@click.group()
def thesaurus() -> None:
    """Import, export, check and print thesauri, and subdivide headings by place."""


def _problem_json(problem: checks.ThesaurusProblem) -> dict[str, object]:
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

    parsed = read_thesaurus(file, language)
    with session.writing() as library:
        thesauri = library.thesauri
        loaded = thesauri.load(parsed.graph, thesauri.named(into) if into else None)
    data = {
        "concepts": loaded.concepts,
        "added": loaded.added,
        "thesaurus": loaded.thesaurus.name,
        "language": loaded.thesaurus.language,
        "warnings": [*map(finding_json, parsed.warnings), *map(_problem_json, loaded.faults)],
    }
    print_result(as_json, data, thesaurus_import_lines(loaded, parsed.warnings))


@thesaurus.command()
@click.argument("file", type=Path)
@thesaurus_option
@json_option
@click.pass_obj
def export(session: Session, file: Path, name: str | None, as_json: bool) -> None:
    """Export to FILE.ttl, .rdf, .nt, .mrc, .csv or .txt."""
    from workstation.exchange.thesauri.files import write_thesaurus

    with session.reading() as library:
        graph = library.thesauri.graph(library.thesauri.named(name))
    warnings = write_thesaurus(graph, file)
    count = len(graph.concepts)
    lines = [tr("thesaurus.exported", count=count, path=file.name), *map(format_finding, warnings)]
    print_result(as_json, {"concepts": count, "warnings": [*map(finding_json, warnings)]}, lines)


def _find_term(thesauri: Thesauri, term: str) -> list[TermMatch]:
    """Returns the labels that match a term, the best first, or refuses if there is none.

    The best is a preferred term, spelt as it was typed, in the main language.
    """
    if not (matches := thesauri.concepts.matching(term)):
        raise RuleError("unknown_term", term=term)
    return sorted(
        matches,
        key=lambda match: (
            match.label.role != PREFERRED,
            match.label.text != term,
            not match.is_in_main_language,
            -match.concept.id,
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
        matches = _find_term(thesauri, term)
        (text, role, language), concept = matches[0]
        statements = thesauri.statements(concept)
        targets = thesauri.concepts.get_many(statement.target for statement in statements)

    def preferred_term(target: Concept) -> str:
        """Returns a concept's term in the language asked for, or else its descriptor."""
        return next(iter(target.texts(PREFERRED, language)), target.descriptor)

    terms: dict[str, list[str]] = {key: [] for key in ("use", "used_for", *_RELATIONS)}
    if role == PREFERRED:
        terms["used_for"] = concept.texts(ALTERNATIVE, language) + concept.texts(COMPOUND, language)
        for key, symbol in _RELATIONS.items():
            terms[key] = [
                preferred_term(targets[statement.target])
                for statement in statements
                if statement.target and statement.symbol[:2] == symbol
            ]
    else:
        alike = [match.concept for match in matches if match.label.language == language]
        terms["use"] = list(dict.fromkeys(map(preferred_term, alike)))
        statements = [Statement(USE, preferred) for preferred in terms["use"]]
    lines = [statement_line(statement, persian=is_persian()) for statement in statements]
    print_result(
        as_json,
        {"term": text, **terms},
        [text, *(f"    {line.lead}  {line.text}" for line in lines)],
    )


@thesaurus.command()
@json_option
@click.pass_obj
def check(session: Session, as_json: bool) -> None:
    """List the faults of every thesaurus, and then advice."""
    with session.reading() as library:
        thesauri = library.thesauri
        problems = [
            problem for stored in thesauri.all() for problem in checks.check(thesauri.graph(stored))
        ]
    data = {"ok": not any(problem.code in checks.FAULTS for problem in problems)}
    lines = [*map(problem_text, problems)] or [tr("thesaurus.sound")]
    print_result(as_json, {**data, "findings": [*map(_problem_json, problems)]}, lines)


@thesaurus.command("print")
@click.argument("file", type=Path)
@click.option("--display", type=click.Choice(DISPLAYS), default="alphabetical", help="Which one.")
@click.option(
    "--order", type=click.Choice([order.value for order in FilingOrder]), help="Of filing."
)
@click.option(
    "--term", type=TextParameter(), metavar="T", help="Map only the neighbourhood of this term."
)
@click.option("--names-apart", is_flag=True, help="List places and names after the subjects.")
@thesaurus_option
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
        thesauri = library.thesauri
        filing = FilingOrder(order or library.catalogue.settings.filing_order)
        if term:
            contents = neighbourhood_document(thesauri, _find_term(thesauri, term)[0].concept)
        else:
            contents = build_document(
                thesauri, thesauri.named(name), display, filing, progress, names_apart=names_apart
            )
        write_display(contents, file, progress)
    data = {"ok": True, "lines": len(contents.lines), "maps": len(contents.maps)}
    print_result(as_json, data, [tr("done.written", path=file.name)])


@thesaurus.command()
@click.argument("heading", type=TextParameter())
@click.argument("place", type=TextParameter())
@click.option("--rules", type=click.Choice(RULES), help="By default those of the library.")
@json_option
@click.pass_obj
def place(session: Session, heading: str, place: str, rules: str | None, as_json: bool) -> None:
    """Subdivide a heading by a place, in the form and position that the rules demand."""
    with session.dry_run() as library:
        geography = library.thesauri.geography
        field = Field("606", "  ", (("a", heading),))
        rules = rules or library.catalogue.settings.place_rules
        placed = geography.add_place(field, MarcFormat.UNIMARC, geography.find_one(place), rules)
    text = heading_text(placed.field, MarcFormat.UNIMARC)
    reason = " ".join(map(format_finding, placed.reasons))
    print_result(as_json, {"heading": text, "reason": reason}, [text, reason])


COMMANDS = (thesaurus,)
