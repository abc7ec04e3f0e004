"""The preferences that belong to this computer and not to a library."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings


class Preferences:
    """Reads and writes named values in an INI file."""

    def __init__(self, path: Path) -> None:
        self._settings = QSettings(str(path), QSettings.Format.IniFormat)

    def text(self, name: str, default: str = "") -> str:
        """Returns a stored text, or `default` if there is none."""
        value = self._settings.value(name, default)
        return value if isinstance(value, str) else default

    def state(self, name: str) -> QByteArray:
        """Returns a state that Qt saved, such as a window's geometry, or an empty one."""
        value = self._settings.value(name)
        return value if isinstance(value, QByteArray) else QByteArray()

    def put(self, name: str, value: str | QByteArray) -> None:
        """Stores a value, and writes the file at once if the value has changed."""
        if self._settings.value(name) != value:
            self._settings.setValue(name, value)
            self._settings.sync()
