"""Answers SRU 1.1 and 1.2, by GET, POST or SOAP, so that other libraries can copy records."""

import re
from collections.abc import Mapping
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from flask import Request as HttpRequest

from workstation.errors import BargedanError
from workstation.exchange import marcxml
from workstation.exchange.charsets.detect import UTF8, Encoder
from workstation.exchange.conversion import Converter
from workstation.library import Library
from workstation.marc.privacy import public_part
from workstation.marc.record import MarcFormat
from workstation.search.request import SearchRequest
from workstation.web import cql
from workstation.web.cql import SruError

USUAL_RECORDS, MAX_RECORD_ID, LAST_START = 10, 50, 10_000
_SRW = "http://www.loc.gov/zing/srw/"
_EXPLAIN = "http://explain.z3950.org/dtd/2.0/"
_SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
_MARCXML = "info:srw/schema/1/marcxml-v1.1"
_SCHEMAS = {"marcxml": None, "marc21": MarcFormat.MARC21, "unimarc": MarcFormat.UNIMARC}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MESSAGES = {
    1: "General system error",
    4: "Unsupported operation",
    5: "Unsupported version",
    6: "Unsupported parameter value",
    7: "Mandatory parameter not supplied",
    10: "Query syntax error",
    12: "Too many characters in query",
    16: "Unsupported index",
    19: "Unsupported relation",
    20: "Unsupported relation modifier",
    27: "Empty term unsupported",
    28: "Masking character not supported",
    38: "Too many boolean operators in query",
    39: "Proximity not supported",
    46: "Unsupported boolean modifier",
    47: "Cannot process query; reason unknown",
    49: "Masking character in unsupported position",
    61: "First record position out of range",
    66: "Unknown schema for retrieval",
    71: "Unsupported record packing",
    80: "Sort not supported",
}


def _add(parent: Element, tag: str, text: object = "", /, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    child.text = _NOT_XML.sub("\ufffd", str(text))
    return child


def answer(library: Library, request: HttpRequest) -> bytes:
    is_soap = request.method == "POST" and request.mimetype.endswith("xml")
    asked = _in_envelope(request.get_data()) if is_soap else request.values
    operation = asked.get("operation") or ("searchRetrieve" if "query" in asked else "explain")
    is_search, version = operation == "searchRetrieve", asked.get("version", "1.2")
    root = Element("searchRetrieveResponse" if is_search else "explainResponse", xmlns=_SRW)
    _add(root, "version", version if version == "1.1" else "1.2")
    try:
        if is_search:
            _add(root, "numberOfRecords", 0)
        else:
            _explain(root, library, request)
        if version not in ("1.1", "1.2"):
            raise SruError(5, "1.2")
        if is_search:
            _search(root, library, asked)
        elif operation != "explain":
            raise SruError(4, operation)
    except SruError as failure:
        _diagnose(root, failure)
    except BargedanError as error:
        _diagnose(root, SruError(1 if "path" in error.finding.details else 47, error.finding.code))
    if is_soap:
        envelope = Element("soap:Envelope", {"xmlns:soap": _SOAP})
        _add(envelope, "soap:Body").append(root)
        root = envelope
    document: bytes = tostring(root, "utf-8", xml_declaration=True)
    return document


def _in_envelope(data: bytes) -> Mapping[str, str]:
    try:
        call = fromstring(data, forbid_dtd=True).find("{*}Body/*")
    except (ParseError, DefusedXmlException, LookupError, ValueError):
        call = None
    if call is None:
        return {"operation": "?"}
    values = {each.tag.rpartition("}")[2]: each.text or "" for each in call}
    return values | {"operation": call.tag.rpartition("}")[2].removesuffix("Request")}


def _diagnose(root: Element, failure: SruError) -> None:
    diagnostic = _add(_add(root, "diagnostics"), "diagnostic", xmlns=f"{_SRW}diagnostic/")
    _add(diagnostic, "uri", f"info:srw/diagnostic/1/{failure.number}")
    _add(diagnostic, "details", failure.details)
    _add(diagnostic, "message", _MESSAGES[failure.number])


def _whole(asked: Mapping[str, str], name: str, usual: int, lowest: int) -> int:
    text = asked.get(name, str(usual))
    if not re.fullmatch("[0-9]{1,9}", text) or int(text) < lowest:
        raise SruError(6, name)
    return int(text)


def _search(root: Element, library: Library, asked: Mapping[str, str]) -> None:
    if not asked.get("query", "").strip():
        raise SruError(7, "query")
    start = _whole(asked, "startRecord", 1, 1)
    size = min(_whole(asked, "maximumRecords", USUAL_RECORDS, 0), MAX_RECORD_ID)
    schema, packing = asked.get("recordSchema") or _MARCXML, asked.get("recordPacking", "xml")
    if schema != _MARCXML and schema.lower() not in _SCHEMAS:
        raise SruError(66, schema)
    if packing not in ("xml", "string"):
        raise SruError(71, packing)
    result = library.searcher.run_query(cql.read(asked["query"]), SearchRequest(), 0)
    root[1].text = str(result.total)
    if start > min(max(result.total, 1), LAST_START):
        raise SruError(61)
    ids = result.ids(start - 1 + size)[start - 1 :]
    target = _SCHEMAS.get(schema.lower())
    records = _add(root, "records") if ids else root
    for position, stored in enumerate(library.catalogue.each(ids), start):
        record = public_part(stored.record)
        record = Converter(target, library.clock())(record) if target else record
        xml = marcxml.write(
            record.with_leader(9, "a") if record.format is MarcFormat.MARC21 else record,
            Encoder(UTF8),
            [],
        )
        content = fromstring(xml)
        content.set("xmlns", "http://www.loc.gov/MARC21/slim")
        _add(_record(records, _MARCXML, packing, content), "recordPosition", position)
    if ids and start + len(ids) <= result.total:
        _add(root, "nextRecordPosition", start + len(ids))


def _record(parent: Element, schema: str, packing: str, content: Element) -> Element:
    record = _add(parent, "record")
    _add(record, "recordSchema", schema)
    _add(record, "recordPacking", packing)
    data = _add(record, "recordData", tostring(content, "unicode") if packing == "string" else "")
    if packing == "xml":
        data.append(content)
    return record


def _explain(root: Element, library: Library, request: HttpRequest) -> None:
    explain, place = Element("explain", xmlns=_EXPLAIN), urlsplit(request.host_url)
    server = _add(explain, "serverInfo", protocol="SRU", version="1.2")
    for name, value in (
        ("host", place.hostname),
        ("port", request.environ["SERVER_PORT"]),
        ("database", "sru"),
    ):
        _add(server, name, value)
    _add(
        _add(explain, "databaseInfo"),
        "title",
        library.catalogue.settings.library_name or "Bargedan",
    )
    indexes = _add(explain, "indexInfo")
    for name, identifier in (
        ("cql", "info:srw/cql-context-set/1/cql-v1.2"),
        ("dc", "info:srw/cql-context-set/1/dc-v1.1"),
        ("bath", "http://zing.z3950.org/cql/bath/2.0/"),
    ):
        _add(indexes, "set", name=name, identifier=identifier)
    for full in cql.INDEXES:
        index, (context, _, name) = _add(indexes, "index"), full.partition(".")
        _add(index, "title", name)
        _add(_add(index, "map"), "name", name, set=context)
    schemas = _add(explain, "schemaInfo")
    for name in _SCHEMAS:
        _add(schemas, "schema", name=name, identifier=_MARCXML if name == "marcxml" else name)
    limits = _add(explain, "configInfo")
    _add(limits, "default", USUAL_RECORDS, type="numberOfRecords")
    _add(limits, "setting", MAX_RECORD_ID, type="maximumRecords")
    _record(root, _EXPLAIN, "xml", explain)
