"""Against servers that the tests start on loopback: yaz-ztest, and one that misbehaves."""

import socket
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.builders import add, needs_tool, record
from tests.window_driver import fill
from workstation import BargedanError
from workstation.exchange import sru_client
from workstation.marc.description import Description


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def ztest(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = subprocess.Popen(["yaz-ztest", "-l", tmp_path / "log", f"tcp:127.0.0.1:{port}"])
    for _ in range(200):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                break
        time.sleep(0.05)
    yield f"http://127.0.0.1:{port}"
    server.terminate()
    server.wait()


@pytest.fixture
def answering():
    servers = []

    def started(status, body):
        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                self.send_response(status)
                self.send_header("Location", "/moved")
                self.end_headers()
                self.wfile.write(body)

        servers.append(HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=servers[-1].serve_forever, args=[0.01], daemon=True).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield started
    for server in servers:
        server.shutdown()
        server.server_close()


def test_what_is_typed_stays_text_in_the_query():
    assert sru_client.cql_for("۹۷۸-۹۶۴-۴۴۶-۳۳۳-۴") == "bath.isbn=9789644463334"
    assert sru_client.cql_for('a" or b*') == r'dc.title="a\" or b\*"'


@needs_tool("yaz-ztest")
def test_a_record_is_found_on_the_second_page_taken_and_saved(user, library, ztest):
    taken = []

    def find(dialog):
        fill(dialog.address, f"{ztest}/Default")
        fill(dialog.words, "computer")
        dialog.search()
        first_page = dialog.found.rows
        assert len(first_page) == sru_client.PAGE
        dialog.later.click()
        assert dialog.found.rows[0] not in first_page
        taken.append(dialog.found.rows[0][0])

    user.will_answer("take", find)
    user.press("Ctrl+Shift+I")
    user.press("Ctrl+S")
    assert [Description(library.catalogue.get(1).record).title] == taken
    assert library.catalogue.settings.sru_address == f"{ztest}/Default"


@needs_tool("yaz-ztest")
def test_diagnostics_are_passed_on(ztest):
    [remark] = sru_client.search(f"{ztest}/Default", "computer", 5000).remarks
    assert "out of range" in remark.details["text"]


@pytest.mark.parametrize(
    ("status", "body", "code"),
    [
        (404, b"", "sru_refused"),
        (302, b"", "sru_refused"),
        (200, b"<html>Welcome</html>", "sru_not_sru"),
        (200, b"<searchRetrieveResponse><records>", "sru_not_sru"),
        (200, b'<!DOCTYPE a [<!ENTITY b "c">]><searchRetrieveResponse/>', "sru_not_sru"),
        (200, b" " * ((sru_client.MOST_MEGABYTES << 20) + 1), "sru_too_large"),
    ],
    ids=range(6),
)
def test_a_bad_answer_is_explained(answering, status, body, code):
    with pytest.raises(BargedanError, match=code):
        sru_client.search(answering(status, body), "water")


def test_a_server_that_is_silent_or_takes_no_calls():
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{own.getsockname()[1]}"
        with pytest.raises(BargedanError, match="sru_unreachable"):
            sru_client.search(address, "water")
        own.listen()
        with pytest.raises(BargedanError, match="sru_slow"):
            sru_client.search(address, "water", seconds=0.1)


def test_only_web_addresses_are_opened(tmp_path):
    for address in ("", "a library", (tmp_path / "a.xml").as_uri(), "http://["):
        with pytest.raises(BargedanError, match="sru_bad_address"):
            sru_client.search(address, "water")


def test_a_copied_record_is_known_by_its_national_number(user, library, answering):
    add(library, record("020##$bم۷۸-۱۲۳۴", "2001#$aWells"))
    body = """<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/">
    <numberOfRecords>1</numberOfRecords><records><record><recordData>
    <record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam0 2200000   450 </leader>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="b">م78-1234</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Deep wells</subfield></datafield>
    </record></recordData></record></records></searchRetrieveResponse>"""

    def find(dialog):
        fill(dialog.address, answering(200, body.encode()))
        fill(dialog.words, "wells")
        dialog.search()

    user.will_answer("take", find)
    user.press("Ctrl+Shift+I")
    banner = user.window.catalogue.same_book
    assert banner.isVisible()
    assert "Wells" in banner.message.text()
