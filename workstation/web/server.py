"""Runs the catalogue on waitress, in this process or in one of its own."""

import logging
import os
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import get_context, parent_process
from multiprocessing.connection import Connection
from pathlib import Path

from workstation import i18n
from workstation.errors import BargedanError, Finding, InputError, block
from workstation.library import Library

LOOPBACK, EVERYWHERE = "127.0.0.1", "0.0.0.0"
MOST_REQUEST_BYTES = 32 * 1024
_THREADS, _CONNECTIONS, _IDLE_SECONDS, _START_SECONDS = 3, 200, 30, 30
_NICENESS = 10


def run(path: Path, host: str, port: int, language: str, ready: Callable[[str], object]) -> None:
    """Until interrupted. `ready` is given the address for a browser."""
    from waitress.server import create_server

    from workstation.web.app import create_app

    with Library.open(path, create=False) as library:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            listener = socket.create_server((host, port), family=family)
        except (OSError, UnicodeError) as error:
            raise InputError("cannot_serve", address=f"{host}:{port}") from error
        if hasattr(os, "nice"):
            # The desk comes before the readers.
            os.nice(_NICENESS)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(
            create_app(library, language),
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            channel_timeout=_IDLE_SECONDS,
            max_request_header_size=MOST_REQUEST_BYTES,
            max_request_body_size=MOST_REQUEST_BYTES,
            ident="Bargedan",
        )
        ready(_address(host, listener.getsockname()[1]))
        server.run()


def _address(host: str, port: int) -> str:
    host = socket.gethostname() if host in (EVERYWHERE, "::") else host
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


class ServerProcess:
    """In a process of its own the readers cannot take the interpreter from the window."""

    def __init__(self, path: Path, host: str, port: int) -> None:
        context = get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        arguments = (theirs, path, host, port, i18n.language())
        self._process = context.Process(target=_in_child, args=arguments, daemon=True)
        self._process.start()
        theirs.close()
        said: str | Finding = block("cannot_serve", address=f"{host}:{port}")
        with ours, suppress(EOFError):
            said = ours.recv() if ours.poll(_START_SECONDS) else said
        if isinstance(said, Finding):
            self.stop()
            raise InputError(said.code, **said.details)
        self.address = said

    @property
    def is_running(self) -> bool:
        return self._process.is_alive()

    def stop(self) -> None:
        self._process.terminate()
        self._process.join()


def _in_child(parent: Connection, path: Path, host: str, port: int, language: str) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        run(path, host, port, language, parent.send)
    except BargedanError as error:
        parent.send(error.finding)


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(0)
