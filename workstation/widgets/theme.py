"""The colours, fonts and icons of the interface, in a light and a dark theme."""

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
_PALETTE_ROLES = {
    "window": ("Window",),
    "panel": ("Base", "Button", "HighlightedText"),
    "input": ("AlternateBase",),
    "text": ("WindowText", "Text", "ButtonText"),
    "faint": ("PlaceholderText",),
    "accent": ("Highlight", "Link", "LinkVisited", "Accent"),
}

_dark = False


def apply(application: QApplication, *, dark: bool) -> None:
    """Sets the application's palette and font.

    Widgets pick their icons when they are made, so a window is made anew after this.
    """
    global _dark
    _dark = dark
    palette = QPalette(colour("panel"), colour("window"))
    for name, roles in _PALETTE_ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], colour(name))
    for role in _PALETTE_ROLES["text"]:
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], colour("faint"))
    application.setPalette(palette)
    application.setFont(fonts.font(TYPE_SIZE))


def style_sheet() -> str:
    """Returns the style sheet with the colours of the current theme filled in.

    Set it on a window once that is built, as Qt restyles a widget whenever it gets a parent.
    """
    colours = {name: _hex_colour(name) for name in _COLOURS}
    sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
    return sheet.substitute(colours, resources=RESOURCES.as_posix())


def _hex_colour(name: str) -> str:
    light, dark = _COLOURS[name]
    return dark if _dark else light


def colour(name: str) -> QColor:
    """Returns a named colour of the current theme."""
    return QColor(_hex_colour(name))


def icon(name: str, tone: str = "muted") -> QIcon:
    """Returns a Material Design icon, drawn in the theme's colour named `tone`."""
    return _draw_icon(name, _hex_colour(tone), _hex_colour("edge"))


@cache
def _draw_icon(name: str, normal_colour: str, disabled_colour: str) -> QIcon:
    result = QIcon()
    for mode, pen_colour in (
        (QIcon.Mode.Normal, normal_colour),
        (QIcon.Mode.Disabled, disabled_colour),
    ):
        pixmap = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
        pixmap.fill(Qt.GlobalColor.transparent)
        painter = QPainter(pixmap)
        painter.setFont(_icon_font())
        painter.setPen(QColor(pen_colour))
        painter.drawText(pixmap.rect(), Qt.AlignmentFlag.AlignCenter, _glyph(name))
        painter.end()
        result.addPixmap(pixmap, mode)
    return result


@cache
def _icon_file(ending: str) -> Path:
    """Finds a file of QtAwesome's Material Design icons.

    Importing QtAwesome would load all its fonts at start-up.
    """
    package = find_spec("qtawesome")
    assert package is not None
    folder = Path(str(package.origin)).parent / "fonts"
    return max(folder.glob(f"materialdesignicons6-webfont*{ending}"))


@cache
def _icon_font() -> QFont:
    font_id = QFontDatabase.addApplicationFont(str(_icon_file(".ttf")))
    font = QFont(QFontDatabase.applicationFontFamilies(font_id)[0])
    font.setPixelSize(_ICON_PIXELS)
    return font


@cache
def _glyph_table() -> str:
    """Returns the JSON text that maps each icon's name to its code point."""
    return _icon_file(".json").read_text(encoding="utf-8")


def _glyph(name: str) -> str:
    """Returns the character of the icon font that draws the named icon.

    It picks the one entry out, since parsing all seven thousand takes longer than drawing ours.
    """
    key = f'"{name}":'
    start = _glyph_table().index(key) + len(key)
    code_point = _glyph_table()[start : start + 20].split('"')[1]
    return chr(int(code_point, 16))
