import pytest

from tests.builders import STATISTICS, add, book
from workstation import Library
from workstation.web.app import create_app
from workstation.web.server import LOOPBACK, ServerProcess

MARKUP = "<script>document.title='x'</script><b>C++ & \"برای\" همه</b>"


@pytest.fixture
def shelves(desk):
    more = ["010##$a964-446-333-1", "700#1$aنتر$bجان", "910##$aSECRET", "995##$f7$pSECRET"]
    add(desk.library, *STATISTICS, book(MARKUP, "<i>رایانه</i>", more=more))
    desk.lend("1", "101")
    desk.reserve("2", "101")
    return desk


@pytest.fixture
def client(shelves, clock):
    with Library.open(shelves.library.path, clock=clock) as library:
        yield create_app(library, "fa").test_client()


@pytest.fixture
def address(shelves):
    """Of a real server on loopback."""
    server = ServerProcess(shelves.library.path, LOOPBACK, 0)
    yield server.address
    server.stop()
