import os

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["BARGEDAN_DEBUG"] = "1"

import pytest
from argon2 import PasswordHasher
from hypothesis import HealthCheck, settings

from tests.builders import FrozenClock
from workstation import Library, i18n
from workstation.base import user_paths
from workstation.exchange.sample import load_sample
from workstation.staff import passwords

pytest_plugins = [
    "tests.command_runner",
    "tests.window_driver",
    "tests.desk_fixtures",
    "tests.thesaurus_fixtures",
]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=80,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test reads or writes the user's own folders, or inherits a language."""
    monkeypatch.setattr(user_paths, "user_data_path", lambda *_, **__: tmp_path / "data")
    monkeypatch.setattr(user_paths, "user_config_path", lambda *_, **__: tmp_path / "config")
    i18n.set_language("en")
    i18n.set_calendar("jalali")


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    monkeypatch.setattr(passwords, "HASHER", PasswordHasher(1, 64, 1))


@pytest.fixture
def clock():
    return FrozenClock()


@pytest.fixture
def library(tmp_path, clock):
    with Library.open(tmp_path / "test.bargedan", clock=clock) as opened:
        yield opened


@pytest.fixture
def sample(library):
    load_sample(library.catalogue, library.importer, library.circulation, library.thesauri)
    return library
