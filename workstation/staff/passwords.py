"""Passwords and the recovery code, which are kept only as argon2 hashes."""

import secrets
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from workstation.errors import InputError
from workstation.text.keyboard import as_scanned

SHORTEST, LONGEST = 8, 500
HASHER = PasswordHasher()
_UNMISTAKABLE = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
_GROUPS, _IN_A_GROUP = 5, 4


def _keys(password: str) -> bytes:
    """The keys that were pressed count, whichever of the two layouts was on."""
    return as_scanned(unicodedata.normalize("NFC", password)).encode(errors="replace")


def hashed(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError("password_length", lowest=SHORTEST, limit=LONGEST)
    return HASHER.hash(_keys(password))


def matches(known: str, password: str) -> bool:
    """With nothing to match it takes as long, so that the time does not tell who exists."""
    if not known:
        HASHER.hash("")
        return False
    try:
        return HASHER.verify(known, _keys(password[: LONGEST + 1]))
    except (VerificationError, InvalidHashError):
        return False


def new_code() -> str:
    return "-".join(
        "".join(secrets.choice(_UNMISTAKABLE) for _ in range(_IN_A_GROUP)) for _ in range(_GROUPS)
    )


def code_as_typed(text: str) -> str:
    return "".join(filter(str.isalnum, as_scanned(text))).upper()
