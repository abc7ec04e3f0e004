"""Whether a file lies on another computer, where SQLite's locks cannot be trusted."""

import re
import sys
from contextlib import suppress
from pathlib import Path

MOUNTS = Path("/proc/mounts")
_REMOTE = re.compile(
    r"nfs.*|cifs|smb.*|afs|9p|vboxsf|ceph|davfs|fuse\.(sshfs|gvfsd-fuse|rclone|glusterfs)"
)
_DRIVE_REMOTE = 4


def is_on_network(path: Path) -> bool:
    path = path.resolve()
    if sys.platform == "win32":
        import ctypes

        kind = ctypes.windll.kernel32.GetDriveTypeW(path.anchor)
        return path.anchor.startswith("\\\\") or bool(kind == _DRIVE_REMOTE)
    kinds: dict[Path, str] = {}
    with suppress(OSError, ValueError):
        for line in MOUNTS.read_text(encoding="utf-8", errors="replace").splitlines():
            _, place, kind, *_ = line.split(" ")
            kinds[Path(place.replace("\\040", " "))] = kind
    nearest = next((kinds[folder] for folder in path.parents if folder in kinds), "")
    return bool(_REMOTE.fullmatch(nearest))
