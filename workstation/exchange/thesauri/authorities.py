"""Authority records: UNIMARC and MARC 21 in, UNIMARC out."""

from collections.abc import Iterator
from pathlib import Path

from workstation.errors import Finding, InputError, block, notice
from workstation.exchange import iso2709
from workstation.exchange.charsets.detect import UTF8, Encoder
from workstation.exchange.formats import READERS
from workstation.exchange.importer import records_in
from workstation.exchange.thesauri.reader_base import ParsedThesaurus, entries, tag_of
from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.concepts import Concept, ConceptType
from workstation.subjects.headings import headings_in
from workstation.subjects.term_fields import heading_for
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import USE, Statement

_Shape = tuple[str, ConceptType]
_SHAPES: dict[MarcFormat, dict[str, _Shape]] = {  # by the last two digits of the tag
    MarcFormat.UNIMARC: {
        "00": ("600", ConceptType.PERSON),
        "10": ("601", ConceptType.CORPORATE),
        "15": ("607", ConceptType.LOCALITY),
        "20": ("602", ConceptType.PERSON),
        "30": ("605", ConceptType.TOPIC),
        "40": ("604", ConceptType.TOPIC),
        "50": ("606", ConceptType.TOPIC),
        "80": ("606", ConceptType.TOPIC),
    },
    MarcFormat.MARC21: {
        "00": ("600", ConceptType.PERSON),
        "10": ("610", ConceptType.CORPORATE),
        "11": ("611", ConceptType.CORPORATE),
        "30": ("630", ConceptType.TOPIC),
        "51": ("651", ConceptType.LOCALITY),
        **dict.fromkeys(("47", "48", "50", "55"), ("650", ConceptType.TOPIC)),
        **dict.fromkeys(("80", "81", "82", "85"), ("650", ConceptType.SUBDIVISION)),
    },
}
_NOTES = {
    MarcFormat.UNIMARC: {"300": "NOTE", "330": "SN", "340": "HN", "810": "SRC", "830": "NOTE"},
    MarcFormat.MARC21: {
        "667": "NOTE",
        "670": "SRC",
        "677": "DEF",
        "678": "HN",
        "680": "SN",
        "688": "HN",
    },
}
_SUBDIVISIONS = {"180": "topic", "181": "topic", "182": "period", "185": "form"}
_RELATIONS = {"g": "BT", "h": "NT"}
_LANGUAGES = {
    "eng": "en",
    "per": "fa",
    "fas": "fa",
    "ara": "ar",
    "fre": "fr",
    "spa": "es",
    "rus": "ru",
    "ger": "de",
}
_LOCAL = "990"
"""Has a symbol in $a and its value in $b, for whatever UNIMARC has no field for."""
_DEFINITION = "991"
_LEADER = "00000nx   2200000   450 "


def recognises(head: bytes) -> bool:
    return any(reader.recognises(head) for reader in READERS)


def _text(field: Field, format: MarcFormat) -> str:
    """The heading as a bibliographic record would have it."""
    shape = _SHAPES[format].get(field.tag[1:])
    words = [each for each in field.subfields if each[0].isalpha() and each[0] not in "wi"]
    found = headings_in(Field(shape[0], "  ", tuple(words)), format) if shape else []
    return found[0].text if found else ""


def _heading(record: Record) -> tuple[Field, MarcFormat] | None:
    """The tag of the heading tells the formats apart."""
    for format, block_ in ((MarcFormat.UNIMARC, "2"), (MarcFormat.MARC21, "1")):
        for field in record.fields if record.leader[6] in "xyz" else ():
            if field.tag[0] == block_ and _text(field, format):
                return field, format
    return None


def _statements(
    builder: ThesaurusBuilder, record: Record, own: Field, format: MarcFormat
) -> Iterator[Statement]:
    """The local field comes last, since it says more exactly what the others say."""
    if targets := [text for field in record.tagged("310") for text in field.values("b")]:
        yield Statement(USE, " + ".join(targets))
        return
    yield Statement("TYPE", _SHAPES[format][own.tag[1:]][1])
    if (flag := record.value("008")[6:7]) and flag in " din":
        is_subdivision = own.tag in _SUBDIVISIONS
        yield Statement("SUBGEO" if is_subdivision else "GEO", "yes" if flag in "di" else "no")
    if format is MarcFormat.MARC21 and own.tag in _SUBDIVISIONS:
        yield Statement("SUBDIV", _SUBDIVISIONS[own.tag])
    for field in record.fields:
        text, language = _text(field, format), field.first("8")[3:6]
        if field.tag in _NOTES[format]:
            if note := " ".join(text for code, text in field.subfields if code.isalpha()):
                yield Statement(_NOTES[format][field.tag], note)
        elif field.tag[0] == "4" and text:
            yield Statement("UF", text)
        elif field.tag[0] == "5" and text:
            yield Statement(_RELATIONS.get((field.first("5") or field.first("w"))[:1], "RT"), text)
        elif field.tag[0] == "7" and text and language.strip():
            yield Statement("EQ", text, _LANGUAGES.get(language, language))
    for field in record.tagged(_LOCAL):
        if found := builder.symbol(field.first("a")):
            yield Statement(found[0], field.first("b"), found[1])


def read(path: Path, language: str) -> ParsedThesaurus:
    builder, warnings, last = ThesaurusBuilder(path.stem, str(path)), [], 0
    try:
        for last, record in enumerate(records_in(path), 1):
            for field in record.tagged(_DEFINITION):
                builder.define(field.first("a"), field.first("b"))
            if (heading := _heading(record)) is None:
                warnings.append(notice("not_an_authority", position=last))
                continue
            term = _text(*heading)
            for statement in _statements(builder, record, *heading):
                builder.take(term, statement, last)
            _type_neighbours(builder, record, heading[1])
    except InputError as error:
        details = error.finding.details
        if error.finding.code != "broken_at" and "path" in details:
            raise
        problem = details.get("problem", block(error.finding.code, **details))
        position = details.get("line", last + 1) if error.finding.code == "broken_at" else last + 1
        raise InputError(
            "broken_record", path=str(path), position=position, problem=problem
        ) from None
    return ParsedThesaurus(builder.graph(language), warnings)


def _type_neighbours(builder: ThesaurusBuilder, record: Record, format: MarcFormat) -> None:
    """A related name or place may have no record of its own in the file."""
    for field in record.fields:
        if field.tag[0] == "5" and (text := _text(field, format)):
            sort = _SHAPES[format][field.tag[1:]][1]
            if sort is not ConceptType.TOPIC and builder.concept(text).sort == ConceptType.TOPIC:
                builder.take(text, Statement("TYPE", sort), 0)


def _field(block_: str, concept: Concept, text: str, *first: tuple[str, str]) -> Field:
    spelled = heading_for(concept, MarcFormat.UNIMARC, text)
    ending = next(
        end for end, (tag, _) in _SHAPES[MarcFormat.UNIMARC].items() if tag == spelled.tag
    )
    return Field(block_ + ending, spelled.indicators, (*first, *spelled.subfields))


def _fields(graph: ConceptGraph, concept: Concept, said: Statement) -> Iterator[Field]:
    symbol, text = said.symbol, " ".join(said.text.split())
    codes = {code: name for name, code in reversed(_LANGUAGES.items())}
    notes = {name: tag for tag, name in reversed(_NOTES[MarcFormat.UNIMARC].items())}
    standard = None
    if (
        said.target
        and symbol[:2] in ("BT", "NT", "RT")
        and symbol not in dict(graph.thesaurus.relations)
    ):
        relation = [("5", code) for code, name in _RELATIONS.items() if name == symbol[:2]]
        yield (standard := _field("5", graph.concepts[said.target], text, *relation))
        standard = standard if len(symbol) == 2 else None
    elif symbol == "UF" and not said.language:
        yield (standard := _field("4", concept, text))
    elif symbol == "EQ" and said.language in codes:
        own = codes.get(graph.thesaurus.language, "und")
        yield (standard := _field("7", concept, text, ("8", own + codes[said.language])))
    elif symbol in notes and not said.language:
        yield (standard := Field(notes[symbol], "1 " if symbol != "SRC" else "  ", (("a", text),)))
    if standard is None:
        yield Field(_LOCAL, "  ", (("a", tag_of(said)), ("b", text)))


def write(graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    data, encode = bytearray(), Encoder(UTF8)
    language = next(
        (n for n, code in _LANGUAGES.items() if code == graph.thesaurus.language), "und"
    )
    definitions = [
        Field(_DEFINITION, "  ", (("a", a), ("b", b))) for a, b in graph.thesaurus.relations
    ]
    for concept, said in entries(graph, warnings):
        status = "c" if concept.status == "candidate" else "a"
        coded = f"{concept.added.replace('-', '') or '0' * 8}{status}{language}y50      "
        fields = [
            Field("001", data=str(concept.number)),
            Field("100", "  ", (("a", coded + ("fa1" if graph.thesaurus.is_rtl else "ba0")),)),
            _field("2", concept, " ".join(concept.descriptor.split())),
            *(field for each in said for field in _fields(graph, concept, each)),
            *definitions * (not data),
        ]
        entity = {"200": "a", "210": "b", "215": "c"}.get(fields[2].tag, "j")
        record = Record(MarcFormat.UNIMARC, _LEADER, tuple(sorted(fields, key=lambda f: f.tag)))
        try:
            data += iso2709.write(record.with_leader(9, entity), encode, warnings)
        except InputError as error:
            warnings.append(
                notice("concept_left_out", term=concept.descriptor, problem=error.finding)
            )
    return bytes(data)
