"""The window says "saved" only of what is in the file, and file dialogs leave its locks alone."""

import os
import shutil
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog, QLabel, QPushButton

from tests.builders import add, book
from tests.store.sqlite.test_live_files import all_titles, use_from_another_process
from workstation.base import user_paths
from workstation.i18n import tr
from workstation.text.direction import strip_controls

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows keeps an open file in place")


@pytest.fixture
def path(library):
    add(library, book("کتاب اول"))
    library.close()
    return library.path


def save_new(user, title):
    user.press("Ctrl+N")
    user.type(title)
    user.press("Ctrl+S")


@pytest.mark.parametrize("command", ["import", "open_library"])
def test_a_file_dialog_in_the_librarys_folder_keeps_its_locks(start, path, monkeypatch, command):
    user = start(path)

    def look_at_every_file(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.setDirectory(str(path.parent))
        dialog.setNameFilter("*")
        dialog.selectFile(path.name)
        user.qtbot.wait(200)
        dialog.reject()

    user.will_answer(None, look_at_every_file)
    user.run(command)
    use_from_another_process(path)
    assert Path(f"{path}-wal").exists()
    save_new(user, "کتاب دوم")
    assert "کتاب دوم" in user.told


@pytest.mark.parametrize("ending", ["", "-wal"])
def test_a_window_whose_file_is_gone_saves_what_it_holds_elsewhere(start, path, tmp_path, ending):
    user = start(path)
    save_new(user, "کتاب دوم")
    user.press("Ctrl+N")
    user.type("کتاب سوم")
    old = user.window
    user.will_answer("save_detached_copy")
    user.will_pick(tmp_path / "held.bargedan")
    Path(f"{path}{ending}").unlink()
    old.run("save")
    user.qtbot.waitUntil(lambda: user.window not in (None, old))
    user.activate()
    assert (user.window.library.path.name, user.editor.is_changed) == ("held.bargedan", True)
    user.press("Ctrl+S")
    assert all_titles(tmp_path / "held.bargedan") == ["کتاب اول", "کتاب دوم", "کتاب سوم"]
    assert not list(user_paths.drafts_folder().glob("*.json"))


def test_an_idle_window_notices_and_can_go_on_with_the_file_that_is_there(start, path, tmp_path):
    user = start(path)
    user.window.library.safety.back_up(backup := tmp_path / "backup")
    save_new(user, "کتاب دوم")
    user.type(" با تغییر")
    old, said = user.window, []
    user.will_answer(
        "open_on_disk", lambda d: said.extend(map(QLabel.text, d.findChildren(QLabel)))
    )
    backup.replace(path)
    user.qtbot.waitUntil(lambda: user.window not in (None, old))
    user.activate()
    assert tr("detached.still_held") in strip_controls(" ".join(said))
    assert [each.reason for each in user.window.library.safety.backups()] == ["rescued"]
    # The record that was being changed is not in this file, so it comes back as a new one.
    user.qtbot.waitUntil(lambda: user.editor.is_changed)
    user.press("Ctrl+S")
    assert all_titles(path) == ["کتاب اول", "کتاب دوم با تغییر"]


def test_a_window_is_not_closed_unasked_on_work_that_is_nowhere_else(start, tmp_path):
    user = start(tmp_path / "stick" / "school.bargedan")
    save_new(user, "کتاب")
    user.window.background_tasks.stop()
    user.window.background_tasks = None
    shutil.rmtree(tmp_path / "stick")
    user.will_answer("cancel")
    assert not user.window.close()
    user.will_answer("discard")
    assert user.window.close()


def test_after_a_refusal_the_window_goes_on_saying_that_nothing_is_saved(start, path):
    user = start(path)
    user.will_answer("cancel")
    path.unlink()
    user.qtbot.waitUntil(lambda: bool(user.window.findChild(QPushButton, "detached_warning")))
    old = user.window
    user.will_answer("save_detached_copy")
    user.will_pick(path)
    old.findChild(QPushButton, "detached_warning").click()
    user.qtbot.waitUntil(lambda: user.window not in (None, old))
    assert all_titles(path) == ["کتاب اول"]


def test_a_draft_that_cannot_be_kept_is_said_to_be_at_risk(start, path):
    user_paths.drafts_folder().parent.mkdir(exist_ok=True)
    user_paths.drafts_folder().write_text("in the way")
    user = start(path)
    user.press("Ctrl+N")
    user.type("کتاب")
    user.qtbot.waitUntil(lambda: "drafts" in user.told)
