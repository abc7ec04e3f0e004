"""What belongs to this computer and not to a library."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings


class Preferences:
    def __init__(self, path: Path) -> None:
        self._settings = QSettings(str(path), QSettings.Format.IniFormat)

    def text(self, name: str, default: str = "") -> str:
        value = self._settings.value(name, default)
        return value if isinstance(value, str) else default

    def state(self, name: str) -> QByteArray:
        value = self._settings.value(name)
        return value if isinstance(value, QByteArray) else QByteArray()

    def put(self, name: str, value: str | QByteArray) -> None:
        if self._settings.value(name) != value:
            self._settings.setValue(name, value)
            self._settings.sync()
