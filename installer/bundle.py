"""Builds dist/bargedan, which runs without Python or a network, and packs it for this system.

Linux gets an archive with install.sh in it, and Windows an installer, for which NSIS must be on
the PATH. `python installer/launch.py bundle` runs this with all that it needs.
"""

import platform
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

from PySide6.QtGui import QIcon

from workstation.base.resources import RESOURCES
from workstation.typesetting.fonts import headless_application

HERE = Path(__file__).resolve().parent
BUILD, DIST = HERE.parent / "build", HERE.parent / "dist"
BUNDLE = DIST / "bargedan"


def write_icon(path: Path) -> None:
    headless_application()
    if not QIcon(str(RESOURCES / "icon.svg")).pixmap(256, 256).save(str(path)):
        sys.exit(f"Qt could not write {path}.")


def pack_for_windows(bundle: Path, icon: Path, installer: Path) -> None:
    values = {"BUNDLE": bundle, "ICON": icon, "OUTPUT": installer, "VERSION": version("bargedan")}
    defined = [f"-D{name}={value}" for name, value in values.items()]
    script = str(HERE / "bargedan.nsi")
    subprocess.run(
        ["makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *defined, script], check=True
    )


def pack_for_linux(name: str) -> Path:
    for path in (HERE / "install.sh", HERE / "bargedan.desktop", RESOURCES / "icon.svg"):
        shutil.copy(path, BUNDLE)
    return Path(shutil.make_archive(str(DIST / name), "gztar", DIST, BUNDLE.name))


def main() -> None:
    BUILD.mkdir(exist_ok=True)
    write_icon(icon := BUILD / "bargedan.ico")
    places = ["--workpath", str(BUILD), "--distpath", str(DIST)]
    recipe = [str(HERE / "bargedan.spec"), "--noconfirm", "--log-level=WARN", *places]
    subprocess.run([sys.executable, "-m", "PyInstaller", *recipe], check=True)
    name = f"bargedan-{version('bargedan')}"
    if platform.system() == "Windows":
        pack_for_windows(BUNDLE, icon, packed := DIST / f"{name}-setup.exe")
    else:
        packed = pack_for_linux(f"{name}-{sys.platform}-{platform.machine()}")
    print(packed)


if __name__ == "__main__":
    main()
