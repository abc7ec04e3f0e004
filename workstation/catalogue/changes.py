"""Each user action gives one notice, which panes subscribe to, and one step to undo."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from workstation.base.progress import Progress, unwatched
from workstation.errors import Finding

ELSEWHERE = "elsewhere"
"""The name of a change that another window made, which may concern anything."""


@dataclass(frozen=True)
class Change:
    name: str
    record_ids: Sequence[int] = ()
    concept_ids: Sequence[int] | None = None
    """None unless a thesaurus has changed."""


@dataclass(frozen=True)
class UndoStep:
    name: str
    subject: str
    """What the action was done to, such as a title or a file's name."""
    size: int
    """How many records it touched."""
    revert: Callable[[str, Progress], "UndoStep"]
    """Takes the action back under the name given, and returns the step that would do it again."""
    clashes: Sequence[Finding] = ()
    """The numbers that it left on two copies, as a restore from the trash can."""


UndoHook = Callable[[], "UndoHook"]
"""Takes back what an action did outside the records, and returns what would do it again."""


class Changes:
    def __init__(self) -> None:
        self._listeners: list[Callable[[Change], None]] = []
        self._done: list[UndoStep] = []
        self._undone: list[UndoStep] = []

    def subscribe(self, listener: Callable[[Change], None]) -> None:
        """The listener is called after the commit, on the thread that made the change."""
        self._listeners.append(listener)

    def unsubscribe(self, listener: Callable[[Change], None]) -> None:
        self._listeners.remove(listener)

    def announce(self, change: Change) -> None:
        for listener in list(self._listeners):
            listener(change)

    def push(self, step: UndoStep) -> None:
        self._done.append(step)
        self._undone.clear()

    @property
    def undoable(self) -> UndoStep | None:
        return self._done[-1] if self._done else None

    @property
    def redoable(self) -> UndoStep | None:
        return self._undone[-1] if self._undone else None

    def undo(self, progress: Progress = unwatched) -> None:
        self._undone.append(self._done[-1].revert("undo", progress))
        self._done.pop()

    def redo(self, progress: Progress = unwatched) -> None:
        self._done.append(self._undone[-1].revert("redo", progress))
        self._undone.pop()
