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
_USUAL_PORT = 8080


class WebCatalogue:
    def __init__(self, library: Path, preferences: Preferences) -> None:
        self.library, self._preferences = library.resolve(), preferences
        self._server: ServerProcess | None = None
        self._starting: threading.Thread | None = None
        self.reach = "network" if preferences.text("serving_reach") == "network" else "here"
        port = preferences.text("serving_port")
        self.port = int(port) if port.isdecimal() else _USUAL_PORT

    @property
    def addresses(self) -> list[str]:
        self._settle()
        if not self._server or not self._server.is_running:
            return []
        own = [
            f"http://{each.toString()}:{self.port}/"
            for each in (QNetworkInterface.allAddresses() if self.reach == "network" else ())
            if each.protocol() == QAbstractSocket.NetworkLayerProtocol.IPv4Protocol
            and not each.isLoopback()
        ]
        return own or [self._server.address]

    def start(self) -> None:
        self._server = ServerProcess(self.library, _HOSTS[self.reach], self.port)

    def resume(self) -> None:
        """Without holding the window up. If another window has the port, that one is serving."""

        def start() -> None:
            with suppress(InputError):
                self.start()

        self._starting = threading.Thread(target=start, name="serving")
        self._starting.start()

    def _settle(self) -> None:
        if self._starting:
            self._starting.join()

    def stop(self) -> None:
        self._settle()
        if self._server:
            self._server.stop()
        self._server = None

    def remember(self) -> None:
        self._preferences.put("serving", str(self.library) if self._server else "")
        self._preferences.put("serving_reach", self.reach)
        self._preferences.put("serving_port", str(self.port))


class WebCatalogueDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, library: Library, terminals: WebCatalogue) -> None:
        super().__init__(parent, tr("serving.title"))
        self._library, self._terminals = library, terminals
        self.switch = QCheckBox(tr("serving.switch"))
        self.switch.clicked.connect(lambda: self.attempt(self._turn))
        self.switch.clicked.connect(self._refresh)
        self.reach = Choice(tr("serving.reach"), options("reach"), terminals.reach)
        self.port = NumberBox("serving.port", None, 65535, lowest=1)
        self.port.set_value(str(terminals.port))
        self.address = label(role="lead", wrap=True)
        self.address.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.address.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._browse = button(
            tr("serving.open"), lambda: QDesktopServices.openUrl(QUrl(terminals.addresses[0]))
        )
        self.setMinimumWidth(540)
        self.lay_out(
            label(tr("serving.explained"), "muted", wrap=True),
            dialogs.form_of(self.reach, self.port),
            self.switch,
            self.address,
            close="close",
            beside=[self._browse],
        )
        self._refresh()

    def _turn(self) -> None:
        self._library.permissions.require(Right.ADMINISTER)
        terminals = self._terminals
        if self.switch.isChecked():
            terminals.reach, terminals.port = self.reach.value(), self.port.number() or _USUAL_PORT
            run_job(self, self._library, tr("serving.title"), lambda _: terminals.start())
        else:
            terminals.stop()
        terminals.remember()

    def _refresh(self) -> None:
        addresses = self._terminals.addresses
        self.switch.setChecked(bool(addresses))
        self.address.setText("\n".join(addresses))
        self._browse.setEnabled(bool(addresses))
        for each in (self.reach, self.port):
            each.setEnabled(not addresses)
