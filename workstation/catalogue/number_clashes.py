"""Finds the copies that are about to get a number which is already in use.

Two copies clash if one scan would name both, or if they have one accession number. A copy is
scanned by its barcode, or without one by its accession number.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from workstation.errors import Finding, block, notice
from workstation.marc.holdings import Copy, normal_barcode
from workstation.store import Store
from workstation.store.copies import NumberKind, keys_of


class IncomingCopy(NamedTuple):
    """A copy that is about to be written. A record that has no id yet may use any other mark."""

    record_id: int
    title: str
    copy: Copy


class NumberClash(NamedTuple):
    """A number of an incoming copy that something else has too."""

    position: int
    """Which of the incoming copies has it."""
    attribute: str
    """Where the copy has it: "barcode" or "accession"."""
    finding: Finding
    """Blocks only if the clash is new and is with another copy."""
    is_new: bool


class _Claim(NamedTuple):
    """One number that an incoming copy wants, with the position of that copy."""

    position: int
    kind: NumberKind
    key: str


class _Owner(NamedTuple):
    """The record whose copy already has a number."""

    record_id: int
    title: str
    has_barcode: bool


def find_clashes(
    store: Store,
    incoming: Sequence[IncomingCopy],
    *,
    replacing: int = 0,
    earlier: Sequence[Copy] = (),
    only_new: bool = False,
) -> list[NumberClash]:
    """Returns the clashes of these copies with the catalogue, with each other and with members.

    `replacing` is the record whose stored copies they replace, and `earlier` has those copies.
    A number that the record already had is no new clash, so that it can still be edited.
    """
    if not earlier and _are_all_free(store, incoming, replacing):
        return []
    old_claims, new_claims = _split_claims(incoming, earlier)
    if only_new and not new_claims:
        return []
    asked = new_claims if only_new else old_claims + new_claims
    owners = _stored_owners(store, asked, replacing)
    cards = store.copies.on_member_cards(
        [claim.key for claim in asked if claim.kind is NumberKind.SCAN]
    )

    clashes: dict[tuple[int, str], NumberClash] = {}
    # The old numbers are entered first, so that the blame falls on the copy that was changed.
    for claims, is_new in ((old_claims, False), (new_claims, True)):
        for position, kind, key in claims:
            record_id, title, copy = incoming[position]
            attribute = "barcode" if kind is NumberKind.SCAN and copy.barcode else "accession"
            if owner := owners.get((kind, key)):
                finding = _clash_finding(copy, attribute, kind, owner, record_id == owner.record_id)
            else:
                owners[kind, key] = _Owner(record_id, title, bool(copy.barcode))
                if kind is not NumberKind.SCAN or key not in cards:
                    continue
                finding = notice("number_on_a_card", number=_number_as_shown(copy, attribute))
            if not is_new:
                finding = notice(finding.code, **finding.details)
            known = clashes.get((position, attribute))
            if known is None or known.finding.level != "block":
                clashes[position, attribute] = NumberClash(position, attribute, finding, is_new)
    return [clash for _, clash in sorted(clashes.items()) if clash.is_new or not only_new]


def _stored_owners(
    store: Store, claims: list[_Claim], replacing: int
) -> dict[tuple[NumberKind, str], _Owner]:
    """Returns the owner of each claimed number that the catalogue has already."""
    owners: dict[tuple[NumberKind, str], _Owner] = {}
    for kind in NumberKind:
        keys = [claim.key for claim in claims if claim.kind is kind]
        for key, record_id, title, has_barcode in store.copies.owners(
            kind, keys, except_record=replacing
        ):
            owners.setdefault((kind, key), _Owner(record_id, title, bool(has_barcode)))
    return owners


def _are_all_free(store: Store, incoming: Sequence[IncomingCopy], replacing: int) -> bool:
    """Answers for a whole batch at once, which spares most imports the work for each copy."""
    pairs = [keys_of(entry.copy) for entry in incoming]
    scanned = [key for key, _ in pairs if key]
    accessions = [key for _, key in pairs if key]
    for kind, keys in ((NumberKind.SCAN, scanned), (NumberKind.ACCESSION, accessions)):
        if len(set(keys)) < len(keys) or store.copies.owners(kind, keys, except_record=replacing):
            return False
    return not store.copies.on_member_cards(scanned)


def _split_claims(
    incoming: Sequence[IncomingCopy], earlier: Sequence[Copy]
) -> tuple[list[_Claim], list[_Claim]]:
    """Returns the numbers that the earlier copies had too, and those that are new."""
    earlier_counts = Counter(
        pair for copy in earlier for pair in zip(NumberKind, keys_of(copy), strict=True)
    )
    unchanged = set(earlier)
    positions = list(range(len(incoming)))
    if unchanged:
        positions.sort(key=lambda position: incoming[position].copy not in unchanged)
    old_claims = []
    new_claims = []
    kinds = tuple(NumberKind)
    for position in positions:
        for kind, key in zip(kinds, keys_of(incoming[position].copy), strict=True):
            if not key:
                continue
            if earlier_counts.get((kind, key)):
                earlier_counts[kind, key] -= 1
                old_claims.append(_Claim(position, kind, key))
            else:
                new_claims.append(_Claim(position, kind, key))
    return old_claims, new_claims


def _number_as_shown(copy: Copy, attribute: str) -> str:
    return normal_barcode(copy.barcode if attribute == "barcode" else copy.accession)


def _clash_finding(
    copy: Copy, attribute: str, kind: NumberKind, owner: _Owner, is_same_record: bool
) -> Finding:
    """Returns the refusal that tells which kind of number clashes, and with which book."""
    number = _number_as_shown(copy, attribute)
    if kind is NumberKind.SCAN and bool(copy.barcode) != owner.has_barcode:
        code = "accession_is_barcode" if owner.has_barcode else "barcode_is_accession"
        return block(code, number=number, title=owner.title)
    if attribute == "barcode":
        if is_same_record:
            return block("barcode_twice", barcode=number)
        return block("barcode_taken", barcode=number, title=owner.title)
    if is_same_record:
        return block("accession_twice", number=number)
    return block("accession_taken", number=number, title=owner.title)


def finding_for_report(clash: NumberClash, title: str) -> Finding:
    """Words a clash that was let in, as by an import, for the report on the book `title`."""
    if clash.finding.code == "number_on_a_card":
        return clash.finding
    code = "barcode_clash" if clash.attribute == "barcode" else "accession_clash"
    return notice(code, title=title, problem=clash.finding)
