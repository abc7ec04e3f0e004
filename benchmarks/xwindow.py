"""A virtual X screen with a window manager, and real key and mouse events for the window on it."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from multiprocessing import Process
from pathlib import Path
from typing import Self

ROOT = Path(__file__).resolve().parent.parent
PROGRAMS = ("Xvfb", "openbox", "xdotool", "setxkbmap")
PATIENCE_SECONDS = 60


def is_available() -> bool:
    return all(shutil.which(program) for program in PROGRAMS)


class VirtualScreen:
    """Use it in a `with` block, which also ends every program that was started on it."""

    def __init__(self, home: Path, size: str = "1366x768") -> None:
        """`home` stands in for the user's own folders."""
        self._size = size
        self._processes: list[subprocess.Popen] = []
        self.environment = {
            **os.environ,
            "PYTHONPATH": str(ROOT),
            "QT_QPA_PLATFORM": "xcb",
            "LC_ALL": "C.UTF-8",
            "XDG_DATA_HOME": str(home / "data"),
            "XDG_CONFIG_HOME": str(home / "config"),
        }
        self.environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def __enter__(self) -> Self:
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{self._size}x24", "-noreset"]
        server = self.start(
            [*command, "-nolisten", "tcp"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self.environment["DISPLAY"] = f":{server.stdout.readline().strip()}"
        manager = self.start(
            ["openbox", "--startup", "echo"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        manager.stdout.readline()
        return self

    def __exit__(self, *exception: object) -> None:
        for process in reversed(self._processes):
            process.terminate()
            process.wait()
            if process.stdout:
                process.stdout.close()

    def start(self, command: Sequence[object], **options: object) -> subprocess.Popen:
        self._processes = [each for each in self._processes if each.poll() is None]
        process = subprocess.Popen(
            [str(word) for word in command], env=self.environment, encoding="utf-8", **options
        )
        self._processes.append(process)
        return process

    def open_window(
        self, library: Path, language: str = "fa", **options: object
    ) -> subprocess.Popen:
        """Starts the product, and returns once its window has the keyboard."""
        arguments = ["--library", library, "--lang", language]
        process = self.start([sys.executable, "-m", "workstation", *arguments], **options)
        self.activate(process)
        return process

    def activate(self, process: subprocess.Popen | Process) -> None:
        """Gives the keyboard to the window of a process, as soon as it has one."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.xdotool("getwindowfocus", "getwindowpid") != str(process.pid):
            if time.monotonic() > deadline:
                raise TimeoutError("The window did not appear.")
            for window in self.xdotool("search", "--onlyvisible", "--pid", process.pid).split():
                self.xdotool("windowactivate", window)
            time.sleep(0.1)

    def xdotool(self, *arguments: object) -> str:
        """Runs xdotool and returns what it printed, which is nothing if it failed."""
        return self._run("xdotool", *arguments)

    def use_layout(self, layout: str) -> None:
        """Switches the keyboard to "us" or "ir"."""
        self._run("setxkbmap", layout)

    def press(self, *chords: str, delay_ms: int = 0) -> None:
        self.xdotool("key", "--delay", delay_ms, *chords)

    def type(self, text: str, delay_ms: int = 0) -> None:
        """A line feed in the text is the Enter key, which xdotool knows as a carriage return."""
        self.xdotool("type", "--delay", delay_ms, "--", text.replace("\n", "\r"))

    def _run(self, *command: object) -> str:
        return subprocess.run(
            [str(word) for word in command],
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_SECONDS,
        ).stdout.strip()
