"""Looks after the unsaved worksheet: keeps a copy on disk, and tells other windows of it."""

import hashlib
import os
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from workstation.base import user_paths
from workstation.base.atomic_write import explain_file_errors, replacing
from workstation.base.permissions import Right
from workstation.errors import InputError, notice
from workstation.forms.editor import RecordEditor
from workstation.i18n import tr
from workstation.library import Library
from workstation.ui.common.toast import Toast
from workstation.worksheets import recovery
from workstation.worksheets.draft import Draft

_KEEP_MS = 500


def _lock(path: Path) -> QLockFile | None:
    """None if a window that is still running holds it."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError else None


class DraftAutosave(QObject):
    def __init__(self, editor: RecordEditor, library: Library, toast: Toast) -> None:
        super().__init__(editor)
        self._editor, self._library, self._toast = editor, library, toast
        self._folder = user_paths.drafts_folder()
        self._prefix = hashlib.sha256(os.fsencode(library.path.resolve())).hexdigest()[:16]
        self._path = self._folder / f"{self._prefix}-{uuid.uuid4().hex}.json"
        self._own: QLockFile | None = None
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True, interval=_KEEP_MS)
        self._timer.timeout.connect(self.keep)
        editor.changed.connect(self._follow)

    def recover(self) -> None:
        """Takes over a draft whose window is gone. Any others wait for later windows."""
        editor = self._editor
        if not self._library.permissions.may(Right.CATALOGUE):
            return
        for path in sorted(self._folder.glob(f"{self._prefix}-*.json")):
            with suppress(OSError, UnicodeError):
                lock, text = _lock(path.with_suffix(".lock")), path.read_text(encoding="utf-8")
                if lock and text == self._text():
                    # The window before this one, in another language, handed the draft over.
                    self._path, self._own = path, lock
                    return
                if lock and not editor.is_changed and (found := recovery.deserialize_draft(text)):
                    self._path, self._own = path, lock
                    draft, unread = found
                    editor.resume(self._as_it_can_be_saved(draft), unread)
                    self._toast.tell(tr("keeping.recovered"), lasting=True)
                    return

    def _as_it_can_be_saved(self, draft: Draft) -> Draft:
        """A change to a record that a restored library lacks becomes a new record."""
        if not draft.opened or list(self._library.catalogue.each([draft.opened.id])):
            return draft
        new = Draft(draft.record.with_fields([]), kind=draft.kind)
        new.replace_record(draft.record)
        return new

    def _text(self) -> str:
        tagged = self._editor.tagged
        return recovery.serialize_draft(
            self._editor.draft, tagged.box.value() if tagged.problem else ""
        )

    def _follow(self) -> None:
        if not self._editor.is_changed:
            self.keep()
        elif not self._timer.isActive():
            self._timer.start()

    def keep(self) -> None:
        """Writes the unsaved worksheet to disk, or removes the copy of one that is saved."""
        self._timer.stop()
        if not self._editor.is_changed:
            if self._own:
                with suppress(OSError):
                    self._path.unlink(missing_ok=True)
                    self._unlock()
            return
        try:
            with explain_file_errors(self._folder):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._own = self._own or _lock(self._path.with_suffix(".lock"))
            with replacing(self._path) as scratch:
                scratch.write_text(self._text(), encoding="utf-8")
        except InputError as error:
            if not self._has_warned:
                self._has_warned = True
                self._toast.warn(notice("draft_not_kept", problem=error.finding))

    def _unlock(self) -> None:
        if self._own:
            self._own.unlock()
        self._own = None

    def release(self) -> None:
        """What is unsaved stays on disk, for the next window."""
        self.keep()
        self._editor.changed.disconnect(self._follow)
        self._unlock()


class EditLock:
    """A lock beside the library, held while a record has unsaved changes. It only warns."""

    def __init__(self, editor: RecordEditor, library: Library) -> None:
        self._editor, self._library = editor, library
        self._held: tuple[int, QLockFile] | None = None

    def renew(self) -> None:
        opened, is_changed = self._editor.draft.opened, self._editor.is_changed
        id = opened.id if opened else 0
        if self._held and (self._held[0] != id or not is_changed):
            self.release()
        path = self._library.path.with_name(f"{self._library.path.name}-editing-{id}")
        is_taken = False
        if id and not self._held and (is_changed or path.exists()):
            lock = _lock(path)
            is_taken = lock is None
            self._held = (id, lock) if lock else None
            if not is_changed:
                self.release()
        self._editor.show_banner(tr("keeping.second_editor") if is_taken else "")

    def release(self) -> None:
        if self._held:
            self._held[1].unlock()
        self._held = None
