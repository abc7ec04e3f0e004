"""Colours, type and icons, in light and dark."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtWidgets import QApplication

from workstation.base.resources import RESOURCES
from workstation.typesetting import fonts

TYPE_SIZE = 13
_ICON_PIXELS = 48

_COLOURS = {  # light, dark
    "window": ("#f3f1ec", "#15181b"),
    "panel": ("#ffffff", "#1f2428"),
    "desk": ("#e7e3d9", "#101214"),
    "tint": ("#f4faf8", "#1b2827"),
    "input": ("#fcfbf9", "#181c1f"),
    "border": ("#e0dcd2", "#30373d"),
    "edge": ("#cdc8bc", "#454e56"),
    "text": ("#1e2427", "#e9e7e2"),
    "muted": ("#5f666b", "#a3abb2"),
    "faint": ("#92979a", "#717a82"),
    "accent": ("#0d7268", "#5ccabd"),
    "soft": ("#dcefeb", "#24413e"),
    "warning": ("#9a5b00", "#f0b45a"),
    "danger": ("#b42318", "#ff8f85"),
    "calm": ("#1d5fa8", "#8fbdf5"),
    "returned": ("#e1edfb", "#1b2d42"),
    "heed": ("#fdf0d5", "#3a2e15"),
    "refused": ("#fde5e2", "#41211f"),
}
_ROLES = {
    "window": ("Window",),
    "panel": ("Base", "Button", "HighlightedText"),
    "input": ("AlternateBase",),
    "text": ("WindowText", "Text", "ButtonText"),
    "faint": ("PlaceholderText",),
    "accent": ("Highlight", "Link", "LinkVisited", "Accent"),
}

_dark = False


def apply(application: QApplication, *, dark: bool) -> None:
    """Widgets pick their icons when they are made, so a window is made anew after this."""
    global _dark
    _dark = dark
    palette = QPalette(colour("panel"), colour("window"))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], colour(name))
    for role in _ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], colour("faint"))
    application.setPalette(palette)
    application.setFont(fonts.font(TYPE_SIZE))


def style_sheet() -> str:
    """Set on a window once it is built, as Qt restyles a widget whenever it gets a parent."""
    values = {name: pair[_dark] for name, pair in _COLOURS.items()}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    return sheet.substitute(values, resources=RESOURCES.as_posix())


def colour(name: str) -> QColor:
    return QColor(_COLOURS[name][_dark])


def icon(name: str, tone: str = "muted") -> QIcon:
    return _icon(name, _COLOURS[tone][_dark], _COLOURS["edge"][_dark])


@cache
def _icon(name: str, usual: str, disabled: str) -> QIcon:
    result = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, usual), (QIcon.Mode.Disabled, disabled)):
        picture = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
        picture.fill(Qt.GlobalColor.transparent)
        painter = QPainter(picture)
        painter.setFont(_icon_font())
        painter.setPen(QColor(ink))
        painter.drawText(picture.rect(), Qt.AlignmentFlag.AlignCenter, _glyph(name))
        painter.end()
        result.addPixmap(picture, mode)
    return result


@cache
def _icon_file(ending: str) -> Path:
    """QtAwesome's Material Design icons. Importing it would load all its fonts at start-up."""
    package = find_spec("qtawesome")
    assert package is not None
    folder = Path(str(package.origin)).parent / "fonts"
    return max(folder.glob(f"materialdesignicons6-webfont*{ending}"))


@cache
def _icon_font() -> QFont:
    added = QFontDatabase.addApplicationFont(str(_icon_file(".ttf")))
    font = QFont(QFontDatabase.applicationFontFamilies(added)[0])
    font.setPixelSize(_ICON_PIXELS)
    return font


@cache
def _charmap() -> str:
    return _icon_file(".json").read_text(encoding="utf-8")


def _glyph(name: str) -> str:
    """Picks one entry out, since parsing all seven thousand takes longer than drawing ours."""
    entry = _charmap().index(f'"{name}":') + len(name) + 3
    return chr(int(_charmap()[entry : entry + 20].split('"')[1], 16))
