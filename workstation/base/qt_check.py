"""Finds the system libraries that Qt lacks, and the command that installs them.

Qt aborts the process when a platform plug-in cannot load, so this is asked before Qt starts.
"""

import ctypes
import shutil
import sys

_MANAGERS = (
    ("apt-get", "sudo apt-get install -y"),
    ("dnf", "sudo dnf install -y"),
    ("pacman", "sudo pacman -S --needed"),
)
# Each library with its package under the managers above.
_ALWAYS = {
    "libEGL.so.1": "libegl1 libglvnd-egl libglvnd",
    "libGL.so.1": "libgl1 libglvnd-glx libglvnd",
    "libX11.so.6": "libx11-6 libX11 libx11",
    "libdbus-1.so.3": "libdbus-1-3 dbus-libs dbus",
    "libfontconfig.so.1": "libfontconfig1 fontconfig fontconfig",
    "libglib-2.0.so.0": "libglib2.0-0 glib2 glib2",
    "libxkbcommon.so.0": "libxkbcommon0 libxkbcommon libxkbcommon",
}
_ON_SCREEN = {
    "libX11-xcb.so.1": "libx11-xcb1 libX11-xcb libx11",
    "libxcb-cursor.so.0": "libxcb-cursor0 xcb-util-cursor xcb-util-cursor",
    "libxcb-icccm.so.4": "libxcb-icccm4 xcb-util-wm xcb-util-wm",
    "libxcb-image.so.0": "libxcb-image0 xcb-util-image xcb-util-image",
    "libxcb-keysyms.so.1": "libxcb-keysyms1 xcb-util-keysyms xcb-util-keysyms",
    "libxcb-randr.so.0": "libxcb-randr0 libxcb libxcb",
    "libxcb-render-util.so.0": "libxcb-render-util0 xcb-util-renderutil xcb-util-renderutil",
    "libxcb-shape.so.0": "libxcb-shape0 libxcb libxcb",
    "libxcb-sync.so.1": "libxcb-sync1 libxcb libxcb",
    "libxcb-xfixes.so.0": "libxcb-xfixes0 libxcb libxcb",
    "libxcb-xkb.so.1": "libxcb-xkb1 libxcb libxcb",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11",
}


def missing_libraries(*, on_screen: bool) -> list[str]:
    if sys.platform != "linux":
        return []
    return [name for name in (*_ALWAYS, *(_ON_SCREEN if on_screen else ())) if not _loads(name)]


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def install_command(names: list[str]) -> str:
    column = next((i for i, (tool, _) in enumerate(_MANAGERS) if shutil.which(tool)), 0)
    packages = {(_ALWAYS | _ON_SCREEN)[name].split()[column] for name in names}
    return " ".join([_MANAGERS[column][1], *sorted(packages)])
