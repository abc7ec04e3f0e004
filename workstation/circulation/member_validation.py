"""Checks and tidies what is written down about a member."""

import re

from workstation.circulation.policy import HIGHEST
from workstation.errors import Finding, MessageKey, block
from workstation.marc.holdings import entered_barcode
from workstation.store.members import Member
from workstation.text.digits import latin_digits
from workstation.text.direction import strip_controls
from workstation.text.identifiers import identifier_key

LONGEST = {"number": 40, "name": 200, "category": 100, "department": 200, "phone": 60, "note": 2000}


def is_national_id(text: str) -> bool:
    """Ten digits, of which the last checks the others. Ten equal digits pass but are not issued."""
    if not re.fullmatch("[0-9]{10}", text) or len(set(text)) == 1:
        return False
    remainder = sum(int(digit) * (10 - place) for place, digit in enumerate(text[:9])) % 11
    return int(text[9]) == (remainder if remainder < 2 else 11 - remainder)


def national_id_in(text: str) -> str:
    return re.sub(r"[\s-]", "", identifier_key(text))


def tidied(member: Member) -> Member:
    return member._replace(
        number=entered_barcode(member.number),
        name=_line(member.name),
        category=_line(member.category),
        department=_line(member.department),
        national_id=national_id_in(member.national_id),
        phone=latin_digits(_line(member.phone)),
        note=_line(member.note),
    )


def _line(text: str) -> str:
    return " ".join(re.sub("[\x00-\x1f\x7f]", " ", strip_controls(text)).split())


def problems(member: Member) -> dict[str, Finding]:
    """Of a tidied member, by attribute."""
    found = {}
    for name, longest in LONGEST.items():
        if len(getattr(member, name)) > longest:
            found[name] = block(
                "particular_too_long", what=MessageKey(f"member.{name}"), limit=longest
            )
    for name in ("number", "name"):
        if not getattr(member, name):
            found[name] = block("particular_missing", what=MessageKey(f"member.{name}"))
    if member.national_id and not is_national_id(member.national_id):
        found["national_id"] = block("national_id_wrong", text=member.national_id[:40])
    for name, most in (("own_limit", HIGHEST["limit"]), ("own_days", HIGHEST["days"])):
        if not 0 <= (getattr(member, name) or 0) <= most:
            found[name] = block(
                "number_out_of_range", what=MessageKey(f"member.{name}"), lowest=0, limit=most
            )
    return found
