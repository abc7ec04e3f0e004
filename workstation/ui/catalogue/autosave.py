"""Looks after the unsaved worksheet: keeps a copy on disk, and tells other windows of it."""

import hashlib
import os
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from workstation.base import user_paths
from workstation.base.atomic_write import explain_file_errors, replace_atomically
from workstation.base.permissions import Right
from workstation.errors import InputError, notice
from workstation.forms.editor import RecordEditor
from workstation.i18n import tr
from workstation.library import Library
from workstation.marc.description import Description
from workstation.store.records import StoredRecord
from workstation.ui.common.toast import Toast
from workstation.worksheets import recovery
from workstation.worksheets.draft import Draft

_AUTOSAVE_DELAY_MS = 500


def _try_lock(path: Path) -> QLockFile | None:
    """Returns a lock on `path`, or None if a window that is still running holds it."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    if not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError:
        return None
    return lock


_PROCESS_NAME = uuid.uuid4().hex
"""Stands in the name of each draft that this process writes."""


@cache
def _hold_process_lock(folder: Path) -> QLockFile | None:
    """Tells other processes, for as long as this one runs, that its drafts are not theirs."""
    return _try_lock(folder / f"{_PROCESS_NAME}.lock")


def _belongs_to_running_process(draft: Path) -> bool:
    """Whether another process, which is between two windows, will come back for a draft."""
    process_name = draft.stem.split("-")[1]
    if process_name == _PROCESS_NAME:
        return False
    return _try_lock(draft.with_name(f"{process_name}.lock")) is None


class DraftAutosave(QObject):
    """Keeps a copy of the unsaved worksheet on disk, so that a crash does not lose it."""

    def __init__(self, editor: RecordEditor, library: Library, toast: Toast) -> None:
        super().__init__(editor)
        self._editor = editor
        self._library = library
        self._toast = toast
        self._folder = user_paths.drafts_folder()
        self._prefix = hashlib.sha256(os.fsencode(library.path.resolve())).hexdigest()[:16]
        self._path = self._folder / f"{self._prefix}-{_PROCESS_NAME}-{uuid.uuid4().hex}.json"
        self._lock_file: QLockFile | None = None
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_DELAY_MS)
        self._timer.timeout.connect(self.save)
        editor.changed.connect(self._schedule_save)

    def recover(self) -> None:
        """Takes over a draft whose window is gone. Any others wait for later windows."""
        if not self._library.permissions.may(Right.CATALOGUE):
            return
        for path in self._folder.glob("*.lock"):
            # Taking and giving up a lock removes the file that an ended process left.
            if left_over := _try_lock(path):
                left_over.unlock()
        for path in sorted(self._folder.glob(f"{self._prefix}-*.json")):
            with suppress(OSError, UnicodeError):
                if self._take_over(path):
                    return

    def _take_over(self, path: Path) -> bool:
        """Makes a draft's file this window's own if it can, and returns whether it did."""
        if _belongs_to_running_process(path):
            return False
        lock = _try_lock(path.with_suffix(".lock"))
        if lock is None:
            return False
        text = path.read_text(encoding="utf-8")
        if text == self._draft_as_text():
            # The window before this one, in another language, handed the draft over.
            self._path = path
            self._lock_file = lock
            return True
        if self._editor.is_changed or not (recovered := recovery.deserialize_draft(text)):
            return False
        draft, unparsed_text = recovered
        # The draft takes this process's name, so that no other takes it between two windows.
        _hold_process_lock(self._folder)
        self._lock_file = _try_lock(self._path.with_suffix(".lock"))
        path.replace(self._path)
        self._editor.resume(self._savable(draft), unparsed_text)
        # Drafts belong to the computer's user, whom all the staff of a library may share.
        has_staff = bool(self._library.permissions.staff_id)
        message = tr("keeping.recovered_among_staff") if has_staff else tr("keeping.recovered")
        if self._is_another_draft_waiting():
            message += " " + tr("keeping.more_drafts")
        self._toast.tell(message, lasting=True)
        return True

    def _is_another_draft_waiting(self) -> bool:
        """Whether this library has a further draft that no window holds."""
        for path in self._folder.glob(f"{self._prefix}-*.json"):
            if path == self._path or _belongs_to_running_process(path):
                continue
            if lock := _try_lock(path.with_suffix(".lock")):
                lock.unlock()
                return True
        return False

    def _savable(self, draft: Draft) -> Draft:
        """Returns the draft, as a new record if a restored library lacks the one it changes."""
        if not draft.opened or self._has_book(draft.opened):
            return draft
        new = Draft(draft.record.with_fields([]), kind=draft.kind)
        # Its control number may have been given to another book since.
        fields = [field for field in draft.record.fields if field.tag != "001"]
        new.replace_record(draft.record.with_fields(fields))
        return new

    def _has_book(self, opened: StoredRecord) -> bool:
        """Whether the record's id still belongs to that book, and not to one added since."""
        title = Description(opened.record).title
        versions = self._library.catalogue.history(opened.id)
        return any(Description(version.record).title == title for version in versions)

    def _draft_as_text(self) -> str:
        tagged = self._editor.tagged
        return recovery.serialize_draft(
            self._editor.draft, tagged.box.value() if tagged.problem else ""
        )

    def _schedule_save(self) -> None:
        if not self._editor.is_changed:
            self.save()
        elif not self._timer.isActive():
            self._timer.start()

    def save(self) -> None:
        """Writes the unsaved worksheet to disk, or removes the copy of one that is saved."""
        self._timer.stop()
        if not self._editor.is_changed:
            if self._lock_file:
                with suppress(OSError):
                    self._path.unlink(missing_ok=True)
                    self._unlock()
            return
        try:
            with explain_file_errors(self._folder):
                self._folder.mkdir(parents=True, exist_ok=True)
            _hold_process_lock(self._folder)
            self._lock_file = self._lock_file or _try_lock(self._path.with_suffix(".lock"))
            with replace_atomically(self._path) as scratch:
                scratch.write_text(self._draft_as_text(), encoding="utf-8")
        except InputError as error:
            if not self._has_warned:
                self._has_warned = True
                self._toast.warn(notice("draft_not_kept", problem=error.finding))

    def _unlock(self) -> None:
        if self._lock_file:
            self._lock_file.unlock()
        self._lock_file = None

    def release(self) -> None:
        """Stops autosaving. What is unsaved stays on disk, for the next window."""
        self.save()
        self._editor.changed.disconnect(self._schedule_save)
        self._unlock()


class EditLock:
    """A lock beside the library, held while a record has unsaved changes. It only warns."""

    def __init__(self, editor: RecordEditor, library: Library) -> None:
        self._editor = editor
        self._library = library
        self._lock_file: QLockFile | None = None
        self._locked_id = 0

    def renew(self) -> None:
        """Takes or releases the lock as needed, and warns if another window holds it."""
        opened = self._editor.draft.opened
        is_changed = self._editor.is_changed
        record_id = opened.id if opened else 0
        if self._locked_id != record_id or not is_changed:
            self.release()
        path = self._library.path.with_name(f"{self._library.path.name}-editing-{record_id}")
        is_held_elsewhere = False
        if record_id and self._lock_file is None and (is_changed or path.exists()):
            self._lock_file = _try_lock(path)
            self._locked_id = record_id
            is_held_elsewhere = self._lock_file is None
            if not is_changed:
                # The lock was taken only to learn whether anybody else has it.
                self.release()
        self._editor.show_banner(tr("keeping.second_editor") if is_held_elsewhere else "")

    def release(self) -> None:
        if self._lock_file:
            self._lock_file.unlock()
        self._lock_file = None
