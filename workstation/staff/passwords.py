"""Passwords and the recovery code, which are kept only as argon2 hashes."""

import secrets
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from workstation.errors import InputError
from workstation.text.keyboard import as_scanned

MIN_LENGTH = 8
MAX_LENGTH = 500
HASHER = PasswordHasher()
_CODE_ALPHABET = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
"""Lacks I, O, 0 and 1, which are mistaken for each other on paper."""
_CODE_GROUPS = 5
_CODE_GROUP_LENGTH = 4


def _keystrokes(password: str) -> bytes:
    """Returns a password as the keys that were pressed, whichever of the two layouts was on."""
    return as_scanned(unicodedata.normalize("NFC", password)).encode(errors="replace")


def hash_password(password: str) -> str:
    """Returns the hash of a new password, and refuses one that is too short or too long."""
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise InputError("password_length", lowest=MIN_LENGTH, limit=MAX_LENGTH)
    return HASHER.hash(_keystrokes(password))


def matches(password_hash: str, password: str) -> bool:
    """Whether a password has this hash.

    With an empty hash it takes as long, so that the time does not tell who exists.
    """
    if not password_hash:
        HASHER.hash("")
        return False
    try:
        return HASHER.verify(password_hash, _keystrokes(password[: MAX_LENGTH + 1]))
    except (VerificationError, InvalidHashError):
        return False


def new_recovery_code() -> str:
    """Returns a random code of five groups, such as `K7QM-2XWD-9HTB-4NRC-E6PZ`."""
    groups = []
    for _ in range(_CODE_GROUPS):
        groups.append("".join(secrets.choice(_CODE_ALPHABET) for _ in range(_CODE_GROUP_LENGTH)))
    return "-".join(groups)


def normalise_recovery_code(text: str) -> str:
    """Returns a typed code in Latin capitals and digits, without its hyphens and spaces."""
    return "".join(filter(str.isalnum, as_scanned(text))).upper()
