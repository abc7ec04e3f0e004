"""Finds the system libraries that Qt lacks, and the command that installs them.

Qt aborts the process when a platform plug-in cannot load, so this is asked before Qt starts.
"""

import ctypes
import shutil
import sys
from typing import NamedTuple


class _Packages(NamedTuple):
    """The package that holds a library, under each package manager."""

    apt: str
    dnf: str
    pacman: str


_ALWAYS_NEEDED = {
    "libEGL.so.1": _Packages("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": _Packages("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11.so.6": _Packages("libx11-6", "libX11", "libx11"),
    "libdbus-1.so.3": _Packages("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": _Packages("libfontconfig1", "fontconfig", "fontconfig"),
    "libglib-2.0.so.0": _Packages("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": _Packages("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_NEEDED_ON_SCREEN = {
    "libX11-xcb.so.1": _Packages("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": _Packages("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": _Packages("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": _Packages("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": _Packages("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": _Packages("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": _Packages(
        "libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"
    ),
    "libxcb-shape.so.0": _Packages("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": _Packages("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": _Packages("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": _Packages("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": _Packages(
        "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"
    ),
}


def missing_libraries(*, on_screen: bool) -> list[str]:
    """Returns the libraries that cannot be loaded. Printing to a file needs fewer than a window."""
    if sys.platform != "linux":
        return []
    needed = list(_ALWAYS_NEEDED)
    if on_screen:
        needed += _NEEDED_ON_SCREEN
    return [name for name in needed if not _loads(name)]


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def install_command(names: list[str]) -> str:
    """Returns the shell command that installs these libraries, for apt unless another is found."""
    packages = [(_ALWAYS_NEEDED | _NEEDED_ON_SCREEN)[name] for name in names]
    if not shutil.which("apt-get"):
        if shutil.which("dnf"):
            return _command("sudo dnf install -y", {package.dnf for package in packages})
        if shutil.which("pacman"):
            return _command("sudo pacman -S --needed", {package.pacman for package in packages})
    return _command("sudo apt-get install -y", {package.apt for package in packages})


def _command(installer: str, packages: set[str]) -> str:
    return " ".join([installer, *sorted(packages)])
