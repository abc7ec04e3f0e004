"""A library that is open keeps its locks, and notices when its files go from under it."""

import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

from tests.builders import add, book, titles
from tests.safety.damage import contents
from workstation import BargedanError, Library
from workstation.store.sqlite import connection

posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows keeps an open file in place")


def log_of(library, ending="-wal"):
    return Path(f"{library.path}{ending}")


def use_from_another_process(path):
    """As a command does. If it finds no locks, it deletes the log on leaving."""
    code = "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('PRAGMA user_version')"
    subprocess.run([sys.executable, "-c", f"{code}; c.close()", path], check=True)


def all_titles(path):
    with Library.open(path, create=False) as library:
        assert all(each.is_ok for each in library.safety.check())
        return sorted(titles(library.search("کتاب")))


def links_to(library):
    folder = library.path.parent
    (folder / "soft.mrc").symlink_to(library.path)
    (folder / "hard.mrc").hardlink_to(library.path)
    return [folder / "soft.mrc", folder / "hard.mrc"]


@posix_only
def test_no_reader_or_writer_of_files_opens_a_live_library(library):
    add(library, book("کتاب"))
    for path in [library.path, log_of(library), log_of(library, "-shm"), *links_to(library)]:
        with pytest.raises(BargedanError, match="library_as_input"):
            library.importer.run([path])
        with pytest.raises(BargedanError, match="library_as_input"):
            library.importer.preview(path)
        with pytest.raises(BargedanError, match="file_is_library"):
            library.safety.back_up(path)
    for path in library.path.parent.glob("*.mrc"):
        with pytest.raises(BargedanError, match="file_is_library"):
            library.exporter.run(path, [1])
    library.safety.back_up()
    use_from_another_process(library.path)
    assert log_of(library).exists()
    add(library, book("کتاب دوم"))


@pytest.mark.parametrize("command", ["import", "member import", "thesaurus import"])
def test_the_library_is_not_imported_into_itself(library, bargedan, command):
    assert bargedan(*command.split(), library.path, status=2)["code"] == "library_as_input"


def drop_locks_and_run_a_command(library, _):
    for path in library.path.parent.glob(f"{library.path.name}*"):
        path.read_bytes()
    use_from_another_process(library.path)


HARMS = {
    "deleted": ("library_deleted", lambda library, _: library.path.unlink()),
    "moved": ("library_deleted", lambda library, _: library.path.rename(f"{library.path}2")),
    "replaced": ("library_replaced", lambda library, backup: backup.replace(library.path)),
    "log deleted": ("library_log_lost", lambda library, _: log_of(library).unlink()),
    "index deleted": ("library_log_lost", lambda library, _: log_of(library, "-shm").unlink()),
    "locks dropped": ("library_log_lost", drop_locks_and_run_a_command),
}


@posix_only
@pytest.mark.parametrize("harm", HARMS)
def test_a_save_is_refused_once_the_files_are_gone_and_all_before_it_is_kept(
    library, tmp_path, harm
):
    add(library, book("کتاب اول"))
    library.safety.back_up(backup := tmp_path / "backup")
    add(library, book("کتاب دوم"))
    code, do_harm = HARMS[harm]
    do_harm(library, backup)
    for attempt in (lambda: add(library, book("کتاب سوم")), library.change_poller.poll):
        with pytest.raises(BargedanError, match=code):
            attempt()
    library.safety.save_detached_copy(tmp_path / "held")
    library.close()
    for path in (tmp_path / "held", library.safety.rescued):
        assert all_titles(path) == ["کتاب اول", "کتاب دوم"]
    if harm == "replaced":
        assert all_titles(library.path) == ["کتاب اول"]


@posix_only
def test_closing_does_not_write_a_stale_log_over_what_others_have_saved_since(library):
    add(library, book("کتاب اول"))
    library._store.connection.checkpoint()
    add(library, book("کتاب گمشده", "آمار"))
    for ending in ("-wal", "-shm"):
        log_of(library, ending).unlink()
    shutil.copy(library.path, other := library.path.with_name("other"))
    with Library.open(other) as elsewhere:
        add(elsewhere, book("کتاب دیگران", "تاریخ", "ایران"))
    library.path.write_bytes(other.read_bytes())
    library.close()
    assert library.path.read_bytes() == other.read_bytes()


@pytest.mark.parametrize("saves_since_checkpoint", [0, 1])
def test_a_backup_copied_over_the_open_file_is_noticed(library, tmp_path, saves_since_checkpoint):
    add(library, book("کتاب اول"))
    library.safety.back_up(backup := tmp_path / "backup")
    add(library, book("کتاب دوم"))
    library.change_poller.poll()
    library.change_poller.poll()
    assert library._store.connection.files._standby.connection()
    for _ in range(saves_since_checkpoint):
        add(library, book("کتاب سوم"))
    copy = "import shutil, sys; shutil.copyfile(*sys.argv[1:])"
    subprocess.run([sys.executable, "-c", copy, backup, library.path], check=True)
    with pytest.raises(BargedanError, match="library_overwritten"):
        add(library, book("کتاب چهارم"))
    library.close()
    assert all_titles(library.path) == ["کتاب اول"]
    assert all_titles(library.safety.rescued) == ["کتاب اول", "کتاب دوم"]


def test_an_overwritten_library_without_a_standby_copy_claims_no_rescue(library, tmp_path):
    library.safety.back_up(backup := tmp_path / "backup")
    add(library, book("کتاب"))
    library._store.connection.checkpoint()
    copy = "import shutil, sys; shutil.copyfile(*sys.argv[1:])"
    subprocess.run([sys.executable, "-c", copy, backup, library.path], check=True)
    with pytest.raises(BargedanError, match="library_overwritten"):
        library.change_poller.poll()
    assert (library.safety.holds_library, library.safety.rescued) == (False, None)


def test_a_restore_in_another_window_is_not_taken_for_overwriting(library, tmp_path):
    add(library, book("کتاب اول"))
    library.safety.back_up(backup := tmp_path / "backup")
    add(library, book("کتاب دوم"), book("کتاب سوم"))
    library._store.connection.checkpoint()
    with Library.open(library.path) as other:
        other.safety.restore(backup)
        other._store.connection.checkpoint()
        for number in range(5):
            add(other, book(f"کتاب {number}"))
    add(library, book("کتاب پنجم"))
    assert library.catalogue.count() == 7


def test_the_log_of_a_crash_is_not_played_into_a_backup_copied_in_by_hand(library, tmp_path):
    add(library, book("کتاب اول"))
    library.safety.back_up(crashed := tmp_path / "crashed")
    add(library, book("کتاب دوم"))
    library._store.connection.checkpoint()
    add(library, book("کتاب سوم", "آمار"))
    shutil.copy(log_of(library), f"{crashed}-wal")
    assert all_titles(crashed) == ["کتاب اول"]
    assert Path(f"{crashed}-wal-of-replaced-file").exists()


def test_after_a_quiet_moment_the_file_alone_holds_everything(library):
    add(library, book("کتاب"))
    library.change_poller.poll()
    library.change_poller.poll()
    with closing(sqlite3.connect(f"{library.path.as_uri()}?immutable=1", uri=True)) as alone:
        assert alone.execute("SELECT title FROM records").fetchall() == [("کتاب",)]


def test_every_checkpoint_runs_under_the_write_lock(library, monkeypatch):
    """Older SQLite loses pages if a writer starts the log afresh as a checkpoint begins."""
    could_write = []

    def try_to_write(sql):
        if "wal_checkpoint" in sql:
            with closing(sqlite3.connect(library.path, timeout=0)) as rival:
                try:
                    could_write.append(bool(rival.execute("BEGIN IMMEDIATE")))
                except sqlite3.OperationalError:
                    could_write.append(False)

    def traced(*arguments, connect=connection.connect):
        raw = connect(*arguments)
        assert raw.execute("PRAGMA wal_autocheckpoint").fetchone() == (0,)
        raw.set_trace_callback(try_to_write)
        return raw

    monkeypatch.setattr(connection, "connect", traced)
    for number in range(40):
        add(library, book(f"کتاب {number}", "آمار"))
    assert could_write
    assert not any(could_write)
    assert log_of(library).stat().st_size < 3 << 20


def test_a_checkpoint_waits_for_no_writer(library):
    add(library, book("کتاب"))
    with closing(sqlite3.connect(library.path)) as rival:
        rival.execute("BEGIN IMMEDIATE")
        assert not library._store.connection.checkpoint()
    assert library._store.connection.checkpoint()


def test_the_last_to_leave_takes_the_log_away_even_if_a_thread_never_closed(library):
    thread = threading.Thread(target=add, args=(library, book("کتاب")))
    thread.start()
    thread.join()
    library.close()
    assert not log_of(library).exists()
    assert len(contents(library.path)["records"]) == 1
