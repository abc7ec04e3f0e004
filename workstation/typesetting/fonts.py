"""The bundled fonts, so that a card looks the same on every computer."""

import os
from functools import cache
from pathlib import Path

import fontpkg_noto_sans
import fontpkg_noto_sans_arabic
from PySide6.QtGui import QFont, QFontDatabase, QGuiApplication

BOLD, MEDIUM = 700, 550


@cache
def headless_application() -> QGuiApplication:
    """Qt needs an application to set type, even when nothing is shown."""
    running = QGuiApplication.instance()
    if isinstance(running, QGuiApplication):
        return running
    os.environ.setdefault("QT_LOGGING_RULES", "*.warning=false")
    return QGuiApplication(["bargedan", "-platform", "offscreen"])


@cache
def families() -> tuple[str, str]:
    """The Latin family and the Arabic one. The Arabic lacks ḥ and ʻ, so both are needed."""
    latin, arabic = (
        QFontDatabase.applicationFontFamilies(
            QFontDatabase.addApplicationFont(str(Path(package.ROOT) / "files" / name))
        )[0]
        for package, name in (
            (fontpkg_noto_sans, "NotoSans[wdth,wght].ttf"),
            (fontpkg_noto_sans_arabic, "NotoSansArabic[wdth,wght].ttf"),
        )
    )
    return latin, arabic


def font(pixels: int, weight: int = 400) -> QFont:
    result = QFont()
    result.setFamilies(list(families()))
    result.setPixelSize(pixels)
    if weight != 400:
        # setWeight() would smear the regular outlines of a variable font instead.
        result.setVariableAxis(QFont.Tag("wght"), weight)
    return result


def unhinted(pixels: int, weight: int = 400) -> QFont:
    """For text that is scaled after it is set."""
    result = font(pixels, weight)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return result
