"""The switch that serves the readers' catalogue, and remembers that it does."""

import threading
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtNetwork import QAbstractSocket, QNetworkInterface
from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.base.permissions import Right
from workstation.errors import InputError
from workstation.i18n import options, tr
from workstation.library import Library
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.common.preferences import Preferences
from workstation.web.server import EVERYWHERE, LOOPBACK, ServerProcess
from workstation.widgets.builders import button, label
from workstation.widgets.choices import Choice
from workstation.widgets.inputs import NumberBox

_HOSTS = {"here": LOOPBACK, "network": EVERYWHERE}
_DEFAULT_PORT = 8080


def _network_hosts() -> list[str]:
    """Returns the IPv4 addresses by which other computers can reach this one."""
    return [
        address.toString()
        for address in QNetworkInterface.allAddresses()
        if address.protocol() == QAbstractSocket.NetworkLayerProtocol.IPv4Protocol
        and not address.isLoopback()
    ]


class WebCatalogue:
    """Starts and stops the server of one library's web catalogue."""

    def __init__(self, library_path: Path, preferences: Preferences) -> None:
        self.library_path = library_path.resolve()
        self._preferences = preferences
        self._server: ServerProcess | None = None
        self._start_thread: threading.Thread | None = None
        self.reach = "network" if preferences.text("serving_reach") == "network" else "here"
        port = preferences.text("serving_port")
        self.port = int(port) if port.isdecimal() else _DEFAULT_PORT

    @property
    def addresses(self) -> list[str]:
        """The URLs at which readers reach the catalogue, or none while it is off."""
        self._wait_for_start()
        if not self._server or not self._server.is_running:
            return []
        if self.reach == "network" and (hosts := _network_hosts()):
            return [f"http://{host}:{self.port}/" for host in hosts]
        return [self._server.address]

    def start(self) -> None:
        self._server = ServerProcess(self.library_path, _HOSTS[self.reach], self.port)

    def resume(self) -> None:
        """Starts the server without holding the window up.

        If another window has the port, that one is serving.
        """

        def start() -> None:
            with suppress(InputError):
                self.start()

        self._start_thread = threading.Thread(target=start, name="serving")
        self._start_thread.start()

    def _wait_for_start(self) -> None:
        if self._start_thread:
            self._start_thread.join()

    def stop(self) -> None:
        self._wait_for_start()
        if self._server:
            self._server.stop()
        self._server = None

    def save_preferences(self) -> None:
        """Stores whether and how the library is served, for the next time that it is opened."""
        self._preferences.put("serving", str(self.library_path) if self._server else "")
        self._preferences.put("serving_reach", self.reach)
        self._preferences.put("serving_port", str(self.port))


class WebCatalogueDialog(dialogs.Dialog):
    """Switches the web catalogue on and off, and shows its addresses."""

    def __init__(self, parent: QWidget, library: Library, web_catalogue: WebCatalogue) -> None:
        super().__init__(parent, tr("serving.title"))
        self._library = library
        self._web_catalogue = web_catalogue
        self.switch = QCheckBox(tr("serving.switch"))
        self.switch.clicked.connect(lambda: self.attempt(self._apply_switch))
        self.switch.clicked.connect(self._refresh)
        self.reach = Choice(tr("serving.reach"), options("reach"), web_catalogue.reach)
        self.port = NumberBox("serving.port", None, 65535, lowest=1)
        self.port.set_value(str(web_catalogue.port))
        self.address = label(role="lead", wrap=True)
        self.address.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.address.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._open_button = button(
            tr("serving.open"), lambda: QDesktopServices.openUrl(QUrl(web_catalogue.addresses[0]))
        )
        self.setMinimumWidth(540)
        self.lay_out(
            label(tr("serving.explained"), "muted", wrap=True),
            dialogs.form_of(self.reach, self.port),
            self.switch,
            self.address,
            close="close",
            beside=[self._open_button],
        )
        self._refresh()

    def _apply_switch(self) -> None:
        self._library.permissions.require(Right.ADMINISTER)
        web_catalogue = self._web_catalogue
        if self.switch.isChecked():
            web_catalogue.reach = self.reach.value()
            web_catalogue.port = self.port.number() or _DEFAULT_PORT
            run_job(self, self._library, tr("serving.title"), lambda _: web_catalogue.start())
        else:
            web_catalogue.stop()
        web_catalogue.save_preferences()

    def _refresh(self) -> None:
        addresses = self._web_catalogue.addresses
        self.switch.setChecked(bool(addresses))
        self.address.setText("\n".join(addresses))
        self._open_button.setEnabled(bool(addresses))
        for widget in (self.reach, self.port):
            widget.setEnabled(not addresses)
