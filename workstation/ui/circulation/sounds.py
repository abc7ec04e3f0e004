"""A short tune for each kind of outcome, so that the desk can be worked without looking."""

import math
import shutil
import sys
import wave
from array import array
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from PySide6.QtCore import QProcess
from PySide6.QtWidgets import QApplication

from workstation.circulation.scan_outcome import OutcomeTone

_RATE, _LOUDNESS, _FADE = 22_050, 9_000, 200
_TUNES = {  # hertz and seconds
    OutcomeTone.PLAIN: ((880, 0.06),),
    OutcomeTone.LENT: ((880, 0.07), (1320, 0.11)),
    OutcomeTone.RETURNED: ((1320, 0.07), (880, 0.11)),
    OutcomeTone.HEED: ((1047, 0.08), (0, 0.05), (1047, 0.08), (0, 0.05), (1047, 0.08)),
    OutcomeTone.REFUSED: ((311, 0.18), (233, 0.3)),
}
_PLAYERS = ("afplay", "paplay", "pw-play", "aplay")


@cache
def _folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="bargedan-")


@cache
def tune_file(tone: OutcomeTone) -> Path:
    samples = array("h")
    for hertz, seconds in _TUNES[tone]:
        count = round(seconds * _RATE)
        for n in range(count):
            level = _LOUDNESS * min(1, n / _FADE, (count - n) / _FADE)
            samples.append(round(level * math.sin(2 * math.pi * hertz * n / _RATE)))
    path = Path(_folder().name) / f"{tone}.wav"
    with wave.open(str(path), "wb") as sound:
        sound.setparams((1, 2, _RATE, 0, "NONE", ""))
        sound.writeframes(samples.tobytes())
    return path


def play(tone: OutcomeTone) -> None:
    """Qt's own sound module is not in the Essentials wheel, so the system's player is used."""
    try:
        tune_file(tone)
    except OSError:
        QApplication.beep()
        return
    if sys.platform == "win32":
        import winsound

        winsound.PlaySound(str(tune_file(tone)), winsound.SND_FILENAME | winsound.SND_ASYNC)
    elif player := next(filter(None, map(shutil.which, _PLAYERS)), None):
        process = QProcess()
        process.setProgram(player)
        process.setArguments([str(tune_file(tone))])
        process.setStandardErrorFile(QProcess.nullDevice())
        process.startDetached()
    else:
        QApplication.beep()
