"""python -m benchmarks.window_kills [ROUNDS [FIRST_SEED]]: kills the real window at work.

In each round the window is started on a virtual X screen and worked with real key events. It
saves books, lends and returns, and opens file dialogs in the library's own folder, while commands
and a second window write beside it. It is killed in the middle of its last action. Then all that
any of them had confirmed must be in the file, and `check` must be clean.
"""

import random
import signal
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import timedelta
from multiprocessing import Pipe, Process, active_children
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import observed_window
from benchmarks.generate import Generator
from benchmarks.xwindow import PATIENCE_SECONDS, VirtualScreen
from workstation import Library
from workstation.store.members import Member

BOOKS = 60
ROUNDS_A_LIBRARY = 20
"""So many rounds go on in one file, each with what the last kill left."""
TURNING_SECONDS = 0.4
"""A hand takes so long to reach another window. Until then, keys follow a dialog that closed."""
LATEST_KILL = 1.5
"""The kill comes at up to so many times the usual wait for an action to be confirmed."""


class Window:
    """One running window, and what it says."""

    def __init__(self, screen: VirtualScreen, library: Path, language: str) -> None:
        self._messages, theirs = Pipe(duplex=False)
        arguments = ["--library", library, "--lang", language]
        self.process = observed_window.start(arguments, library.parent, screen.environment, theirs)
        theirs.close()
        self.heard: list[tuple[str, str]] = []
        self.has_recovered_draft = self.wait_for("ready") == "draft"
        screen.activate(self.process)

    def wait_for(self, kind: str, part: str = "") -> str:
        while self._messages.poll(PATIENCE_SECONDS):
            self.heard.append(self._messages.recv())
            said, text = self.heard[-1]
            if said == kind and part in text:
                return text
        raise TimeoutError(f"No {kind} {part} after {self.heard}")

    def has_said(self, kind: str, part: str, since: int) -> bool:
        return any(said == kind and part in text for said, text in self.heard[since:])

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        assert self.process.exitcode == -signal.SIGKILL, "The window had died by itself."
        with self._messages, suppress(EOFError):
            while True:
                self.heard.append(self._messages.recv())
        assert not self.has_said("warned", "", 0), self.heard


class Round:
    """One life of the window. Each action notes what must be true once it is confirmed."""

    def __init__(
        self, screen: VirtualScreen, path: Path, seed: int, counts: Counter[str], waits: list[float]
    ) -> None:
        """`waits` has the seconds that each confirmation has taken, in earlier rounds too."""
        self._waits = waits
        self._screen, self._path, self._seed, self._counts = screen, path, seed, counts
        self._chance = random.Random(seed)
        self._barcodes = [f"B{n}" for n in self._chance.sample(range(1, BOOKS + 1), BOOKS)]
        self._on_loan = _copies_on_loan(path)
        self._commands: list[tuple[Process, str, Callable[[Library], bool]]] = []
        self._claims: list[tuple[str, Callable[[], bool], Callable[[Library], bool]]] = []

    def run(self, second: Window | None) -> None:
        chance = self._chance
        window = Window(self._screen, self._path, chance.choice(["fa", "en"]))
        self._discard_draft(window)
        actions = [self._save, self._scan, self._open_file_dialog, self._start_command]
        for action in chance.choices(actions, k=chance.randint(2, 5)):
            if second and chance.random() < 0.3:
                time.sleep(TURNING_SECONDS)
                self._screen.activate(second.process)
                chance.choice([self._save, self._scan])(second)
                self._screen.activate(window.process)
            action(window)
        chance.choice([self._save, self._scan])(window, wait=False)
        time.sleep(chance.uniform(0, LATEST_KILL) * statistics.median(self._waits[-20:] or [0]))
        window.kill()
        self._counts["kills"] += 1
        self._verify()

    def _discard_draft(self, window: Window) -> None:
        if window.has_recovered_draft:
            self._counts["drafts recovered"] += 1
            self._screen.press("ctrl+n")
            window.wait_for("front", "Dialog")
            self._screen.press("Tab", "space")
            window.wait_for("front", "MainWindow")

    def _expect(
        self, window: Window, name: str, said: tuple[str, str], holds: Callable[[Library], bool]
    ) -> None:
        since = len(window.heard)
        self._claims.append((name, lambda: window.has_said(*said, since), holds))

    def _wait_for_confirmation(self, window: Window, kind: str, part: str) -> None:
        start = time.monotonic()
        window.wait_for(kind, part)
        self._waits.append(time.monotonic() - start)

    def _save(self, window: Window, *, wait: bool = True) -> None:
        title = f"k{self._seed}x{len(self._claims)}z"
        self._expect(window, "saves", ("told", title), lambda own: own.search(title).total == 1)
        self._screen.press("ctrl+1", "ctrl+n")
        self._screen.type(title)
        self._screen.press("ctrl+s")
        if wait:
            self._wait_for_confirmation(window, "told", title)

    def _scan(self, window: Window, *, wait: bool = True) -> None:
        barcode = self._barcodes.pop()
        is_lending = barcode not in self._on_loan
        tone = "lent" if is_lending else "returned"
        self._expect(
            window,
            "loans" if is_lending else "returns",
            ("outcome", f"{tone} {_title_of(self._path, barcode)}"),
            lambda own: _is_on_loan(own, barcode) == is_lending,
        )
        self._screen.press("ctrl+2", "Escape", "F5" if is_lending else "F6")
        self._screen.type(f"M{barcode[1:]}\n{barcode}\n" if is_lending else f"{barcode}\n")
        if wait:
            self._wait_for_confirmation(window, "outcome", f"{tone} ")

    def _open_file_dialog(self, window: Window) -> None:
        """Lists every file in the library's folder, and runs a command to its end afterwards."""
        self._screen.press(self._chance.choice(["ctrl+i", "ctrl+o"]))
        window.wait_for("front", "QFileDialog")
        time.sleep(0.1)
        self._screen.press("Escape")
        window.wait_for("front", "MainWindow")
        self._counts["file dialogs"] += 1
        self._start_command(window).join()

    def _start_command(self, window: Window) -> Process:
        barcode = f"C{self._seed}x{len(self._commands)}"
        record = self._chance.randint(1, BOOKS)
        arguments = ["--library", self._path, "copy", "add", barcode, "--record", record]
        command = observed_window.start(arguments, self._path.parent, self._screen.environment)
        self._commands.append((command, barcode, lambda own: own.search(barcode).total == 1))
        return command

    def _verify(self) -> None:
        for command, barcode, holds in self._commands:
            command.join()
            assert command.exitcode == 0, barcode
            self._claims.append(("commands", lambda: True, holds))
        with Library.open(self._path, create=False) as library:
            for name, is_confirmed, holds in self._claims:
                if is_confirmed():
                    assert holds(library), f"Round {self._seed} lost one of its {name}."
                    self._counts[f"confirmed {name}"] += 1
                else:
                    self._counts["cut short by the kill"] += 1
            faults = [verdict for verdict in library.safety.check() if verdict.places]
            assert not faults, (self._seed, faults)


def _is_on_loan(library: Library, barcode: str) -> bool:
    return library.circulation.copies.by_barcode(barcode).due is not None


def _copies_on_loan(path: Path) -> set[str]:
    with Library.open(path) as library:
        return {f"B{n}" for n in range(1, BOOKS + 1) if _is_on_loan(library, f"B{n}")}


def _title_of(path: Path, barcode: str) -> str:
    with Library.open(path) as library:
        return library.circulation.copies.by_barcode(barcode).title


def make_library(folder: Path) -> Path:
    folder.mkdir()
    with Library.open(folder / "school.bargedan") as library:
        library.importer.run([Generator(0).write(folder / "books.mrc", BOOKS, copies=True)])
        expires = library.clock().date() + timedelta(days=99)
        for number in range(1, BOOKS + 1):
            library.circulation.members.save(Member(f"M{number}", f"عضو {number}", expires))
    return library.path


def run(folder: Path, rounds: int, first_seed: int = 1) -> Counter[str]:
    """The second window is there in every other stretch of rounds, and is killed at its end."""
    counts: Counter[str] = Counter()
    stretch = min(ROUNDS_A_LIBRARY // 2, max(rounds // 2, 1))
    waits: list[float] = []
    second = None
    with VirtualScreen(folder) as screen, ExitStack() as on_leaving:
        on_leaving.callback(_kill_children, but=set(active_children()))
        for done in range(rounds):
            if done % ROUNDS_A_LIBRARY == 0:
                path = make_library(folder / f"library-{done}")
            if done % (2 * stretch) == stretch:
                second = Window(screen, path, "fa")
            current = Round(screen, path, first_seed + done, counts, waits)
            current.run(second)
            counts["rounds with a second window"] += second is not None
            if second and ((done + 1) % stretch == 0 or done + 1 == rounds):
                second.kill()
                second = None
    return counts


def _kill_children(but: set[Process]) -> None:
    for process in set(active_children()) - but:
        process.kill()


def main(rounds: str = "1000", first_seed: str = "1") -> None:
    with TemporaryDirectory() as folder:
        print(dict(run(Path(folder), int(rounds), int(first_seed))))


if __name__ == "__main__":
    main(*sys.argv[1:])
