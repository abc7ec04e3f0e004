"""Finds the format of a thesaurus file from its bytes, and writes one by its ending."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from pyoxigraph import RdfFormat

from workstation.base.atomic_write import open_for_reading, replace_atomically
from workstation.errors import Finding, InputError
from workstation.exchange.reader_base import Source
from workstation.exchange.spreadsheets import is_workbook
from workstation.exchange.thesauri import authorities, skos_in, skos_out, tables, tagged
from workstation.exchange.thesauri.reader_base import ParsedThesaurus
from workstation.thesaurus.graph import ConceptGraph

MOST_MEGABYTES = 300
_TURTLE = re.compile(
    r"^\s*(?:@prefix|@base|(?i:prefix\s+\S*:\s*<|base\s+<)|<[a-z]+:[^>\s]*>\s|_:)", re.M
)
_WRITERS: dict[str, Callable[[ConceptGraph, list[Finding]], bytes]] = {
    ".ttl": partial(skos_out.write, RdfFormat.TURTLE),
    ".rdf": partial(skos_out.write, RdfFormat.RDF_XML),
    ".nt": partial(skos_out.write, RdfFormat.N_TRIPLES),
    ".mrc": authorities.write,
    ".csv": tables.write,
    ".txt": tagged.write,
}
ENDINGS = tuple(_WRITERS)


def read_thesaurus(path: Path, language: str = "") -> ParsedThesaurus:
    """`language` is the main one. A file that has no concept is refused."""
    with open_for_reading(path) as stream:
        if path.stat().st_size > MOST_MEGABYTES << 20:
            raise InputError("thesaurus_too_large", path=str(path), limit=MOST_MEGABYTES)
        head = Source(stream).head
    text = head.decode(errors="replace")
    if is_workbook(head):
        read = tables.read(path, language)
    elif text.lstrip().startswith("<") and "22-rdf-syntax-ns" in text and "MARC21/slim" not in text:
        read = skos_in.read(path, language, xml=not _TURTLE.search(text))
    elif _TURTLE.search(text):
        read = skos_in.read(path, language, xml=False)
    elif authorities.recognises(head):
        read = authorities.read(path, language)
    elif path.suffix.lower() in (".ttl", ".nt", ".rdf") and text.strip():
        read = skos_in.read(path, language, xml=text.lstrip().startswith("<?xml"))
    else:
        read = (tables.read if tables.recognises(path) else tagged.read)(path, language)
    if not read.graph.concepts:
        raise InputError("no_concepts", path=str(path))
    return read


def write_thesaurus(graph: ConceptGraph, path: Path) -> list[Finding]:
    if (write := _WRITERS.get(path.suffix.lower())) is None:
        raise InputError("unknown_ending", path=str(path), endings=" ".join(ENDINGS))
    warnings: list[Finding] = []
    with replace_atomically(path) as scratch:
        scratch.write_bytes(write(graph, warnings))
    return warnings
