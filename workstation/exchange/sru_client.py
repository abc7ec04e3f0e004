"""Searches another library's SRU server. Nothing else in Bargedan opens a connection."""

import io
import re
import time
from http.client import HTTPException
from typing import NamedTuple
from urllib import request
from urllib.error import HTTPError
from urllib.parse import parse_qsl, quote, urlencode, urlsplit
from xml.etree import ElementTree

from workstation.base.progress import Progress, ignore_progress
from workstation.catalogue.limits import check_size
from workstation.errors import Finding, InputError, notice
from workstation.exchange import marcxml
from workstation.exchange.reader_base import Source, check_raw_size
from workstation.marc.record import Record
from workstation.text.digits import latin_digits

PAGE = 10
"""How many records are asked for at once."""
TIMEOUT_SECONDS = 20
MOST_MEGABYTES = 20
_BLOCK_BYTES = 64 << 10
_ISBN = re.compile(r"(?:97[89])?\d{9}[\dX]")
_DEFAULT_PARAMETERS = {"version": "1.1", "recordSchema": "marcxml"}


class SruResults(NamedTuple):
    """One page of a server's answer, with the total number of its matches."""

    total: int
    records: list[Record]
    remarks: list[Finding]


def cql_for(text: str) -> str:
    """Returns a CQL query for an ISBN, if the text is one, or else for a title."""
    number = re.sub(r"[\s-]", "", latin_digits(text)).upper()
    if _ISBN.fullmatch(number):
        return f"bath.isbn={number}"
    literal = re.sub(r'(["\\*?^])', r"\\\1", " ".join(text.split()))
    return f'dc.title="{literal}"'


def search(
    address: str,
    text: str,
    start: int = 1,
    progress: Progress = ignore_progress,
    *,
    seconds: float = TIMEOUT_SECONDS,
) -> SruResults:
    """Returns a page of the records that a server finds by ISBN or title.

    The address can carry another `version` or `recordSchema`.
    """
    parameters = {
        "operation": "searchRetrieve",
        "query": cql_for(text),
        "startRecord": start,
        "maximumRecords": PAGE,
    }
    try:
        parts = urlsplit(address.strip())
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise InputError("sru_bad_address", text=address)
        query = urlencode(
            {**_DEFAULT_PARAMETERS, **dict(parse_qsl(parts.query)), **parameters}, quote_via=quote
        )
        url = parts._replace(path=quote(parts.path, "/%"), query=query, fragment="").geturl()
        return _parse_response(_fetch(url, seconds, progress), parts.netloc)
    except ValueError as error:
        raise InputError("sru_bad_address", text=address) from error
    except HTTPError as error:
        raise InputError("sru_refused", server=parts.netloc, status=str(error.code)) from error
    except (OSError, HTTPException) as error:
        is_slow = isinstance(getattr(error, "reason", error), TimeoutError)
        raise InputError(
            "sru_slow" if is_slow else "sru_unreachable", server=parts.netloc
        ) from error


class _NoRedirects(request.HTTPRedirectHandler):
    """Refuses redirects, so that only the server that the user named is contacted."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def _fetch(url: str, seconds: float, progress: Progress) -> bytes:
    """Downloads a response, within limits on its size and on the time that it takes in all."""
    deadline = time.monotonic() + seconds
    data = bytearray()
    with request.build_opener(_NoRedirects).open(url, timeout=seconds) as response:
        while block := response.read1(_BLOCK_BYTES):
            data += block
            progress(0, 0)
            if len(data) > MOST_MEGABYTES << 20:
                raise InputError("sru_too_large", megabytes=MOST_MEGABYTES)
            if time.monotonic() > deadline:
                raise TimeoutError
    return bytes(data)


def _parse_response(data: bytes, server: str) -> SruResults:
    """Reads a response. Its diagnostics and unreadable records become remarks."""
    try:
        has_entities = b"<!ENTITY" in data.replace(b"\x00", b"")
        root = None if has_entities else ElementTree.fromstring(data)
    except (ElementTree.ParseError, LookupError, ValueError):
        root = None
    if root is None or not root.tag.endswith(("searchRetrieveResponse", "diagnostics")):
        raise InputError("sru_not_sru", server=server)
    remarks = [
        notice("sru_diagnostic", text=" ".join(" ".join(diagnostic.itertext()).split())[:300])
        for diagnostic in root.iterfind(".//{*}diagnostic")
    ]
    records = []
    for record_data in root.findall("{*}records/{*}record/{*}recordData")[:PAGE]:
        try:
            records += _records_in(record_data)
        except InputError as error:
            remarks.append(error.finding)
    total = root.findtext("{*}numberOfRecords", "").strip()
    return SruResults(
        int(total) if re.fullmatch("[0-9]{1,12}", total) else len(records), records, remarks
    )


def _records_in(record_data: ElementTree.Element) -> list[Record]:
    """Returns the records in a recordData element, which holds XML or text that spells XML."""
    if record_data.find("{*}diagnostic") is not None:
        return []
    try:
        data = (
            ElementTree.tostring(record_data[0], "utf-8")
            if len(record_data)
            else (record_data.text or "").encode()
        )
    except RecursionError:
        data = b""
    source = Source(io.BytesIO(data))
    records = []
    for raw in marcxml.READER.split(source):
        check_raw_size(raw)
        records.append(marcxml.READER.parse(raw, source.charset).record)
        check_size(records[-1])
    if not records:
        raise InputError("sru_not_marc")
    return records
