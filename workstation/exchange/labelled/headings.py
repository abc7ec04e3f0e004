"""Reads the names and subject headings of a labelled display."""

import re
from collections.abc import Mapping
from functools import cache

from workstation.errors import Finding, notice
from workstation.exchange.labelled.areas import field, plain
from workstation.exchange.labelled.lines import vocabulary
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.subjects.field_edits import code_of, guess_subdivision, with_vocabulary
from workstation.subjects.headings import DASHES, SUBDIVISIONS, Subdivision
from workstation.text.direction import has_arabic
from workstation.text.folding import compact, fold

_COMMA = re.compile(r"[,،٬](?![^()]*\))")
_UNIT = re.compile(r"(?<=\w\w)\. ?(?![^()]*\))")
_YEAR = r"\d{1,4}[؟?]?"
_DATES = re.compile(
    rf"\.? ?(?P<era>[قم])?\.? ?(?P<first>{_YEAR})? ?- ?(?P<second>{_YEAR})? ?(?P<mark>[قمش])?\.?"
)
_CENTURY_TURNED = re.compile(r"قرن ([قم])\.? (\d+)$")
_LATIN_NAME = re.compile(
    r"(?<![A-Za-z(])[A-Z][A-Za-z'’-]+[,،] [A-Za-z][A-Za-z'’ .-]*(?:\([ -'*-~]*\))?"
)
_GLUED_LATIN = re.compile(r"(?<=[ء-ی])(?=[A-Z][a-z]+ [A-Za-z])")
_ROLE_BEFORE_NAME = re.compile(r"([^\s^]+) ?\^f([ -~]+)")
_PLURAL_OR_AND = ("ها", "های", "و")
_MOST_NAME_PARTS = 3


@cache
def _roles() -> Mapping[str, str]:
    return {compact(word): code for word, code in vocabulary()["roles"].items()}


def _role_at(words: list[str]) -> tuple[list[str], int]:
    """The codes of the roles that the words open with, and how many words those take."""
    for length in (2, 1):
        if len(words) >= length and (code := _roles().get(compact("".join(words[:length])))):
            more, taken = _role_at(words[length + 1 :]) if words[length:][:1] == ["و"] else ([], 0)
            return [code, *more], length + (taken + 1 if more else 0)
    return [], 0


def _after_roles(text: str) -> list[str]:
    """Names that were run together can be parted where one ends in its role."""
    names: list[list[str]] = [[]]
    for part in _COMMA.split(text):
        words = part.split()
        taken = _role_at(words)[1] if names[-1] else 0
        if 0 < taken < len(words):
            names[-1].append(" ".join(words[:taken]))
            names.append([" ".join(words[taken:])])
        else:
            names[-1].append(part.strip())
    return [("، " if has_arabic(parts[0]) else ", ").join(parts) for parts in names]


def _by_script(text: str) -> list[str]:
    """Parts a Persian heading from a Latin form that has run into it."""
    found = _LATIN_NAME.search(text)
    if found is None:
        return _GLUED_LATIN.split(text, maxsplit=1)
    before, after = text[: found.start()], text[found.end() :].strip()
    if not has_arabic(before + after) or (not before and _COMMA.match(after)):
        return [text]
    if _COMMA.match(after):
        before, after = before + after, ""
    return [each for each in (before, found[0], after) if each.strip(" ،,")]


def _life_dates(found: re.Match[str], remarks: list[Finding]) -> str:
    """Old records were typed in visual order, with the later year and the calendar first."""
    first, second, mark = found["first"] or "", found["second"] or "", found["mark"] or ""
    if first and second:
        is_turned = int(first.rstrip("؟?")) > int(second.rstrip("؟?")) and not mark
    elif is_turned := not first and not mark and not found["era"]:
        remarks.append(notice("year_taken_for_birth", year=second))
    mark = mark or found["era"] or ""
    return "-".join([first, second][:: -1 if is_turned else 1]) + (f"{mark}." if mark else "")


def _dates_in(part: str) -> re.Match[str] | None:
    return _DATES.fullmatch(part.strip()) if re.search(r"\d", part) else None


def _code_of_addition(part: str) -> str:
    if re.search(r"\d", part):
        return "f"
    return "d" if fold(part).startswith("امام ") else "h" if fold(part) == "مستعار" else ""


def _person(text: str, remarks: list[Finding]) -> list[Subfield]:
    names: list[str] = []
    others: list[Subfield] = []
    roles: list[str] = []
    for part in filter(str.strip, _COMMA.split(text)):
        codes, taken = _role_at(part.split())
        if names and taken == len(part.split()):
            roles += codes
        elif names and (found := _dates_in(part)):
            others.append(("f", _life_dates(found, remarks)))
        elif names and (code := _code_of_addition(part)):
            others.append((code, part.strip()))
        else:
            names.append(plain(part))
    if len(names) >= _MOST_NAME_PARTS + bool(others):
        remarks.append(notice("names_run_together", text=text))
    spelled = zip("ab".ljust(len(names), "c"), names, strict=False)
    return [*spelled, *others, *(("4", role) for role in roles)]


def _is_body(text: str) -> bool:
    first, *rest = fold(text).split() or [""]
    opens_like_one = first in map(fold, vocabulary()["bodies"]) and bool(rest)
    return opens_like_one and rest[0] not in _PLURAL_OR_AND


def _body(text: str) -> list[Subfield]:
    first, *units = _UNIT.split(plain(text))
    return [("a", first), *(("b", unit) for unit in units)]


def names(text: str, remarks: list[Finding], above: Field | None, *, main: bool) -> list[Field]:
    """The Latin form of the name `above` gets the same tag, and the script code `ba`."""
    text = _ROLE_BEFORE_NAME.sub(r"\2، \1 ", text)
    fields = []
    for name in (each for run in _after_roles(text) for each in _by_script(run)):
        is_latin = not has_arabic(_COMMA.split(name)[0])
        script = ("7", "ba" * is_latin)
        if _is_body(name) or (not _COMMA.search(name) and len(name.split()) > 2):
            above = field("710" if main else "712", "02", *_body(name), script)
        else:
            parts = _person(name, remarks)
            roles = {value for code, value in parts if code == "4"}
            tag = "700" if main else "702" if roles - {"070"} else "701"
            if is_latin and not roles and above and above.tag == "702" and not above.first("7"):
                tag = above.tag
            above = field(tag, " 1" if "b" in dict(parts) else " 0", *parts, script)
        fields.append(above)
    return fields


def subjects(text: str, remarks: list[Finding], above: Field | None) -> list[Field]:
    """A heading in Latin letters is of the same kind as the Persian one `above`, its parallel."""
    fields = []
    for heading in _by_script(text):
        main, *rest = (each.strip() for each in DASHES.split(heading))
        tag = above.tag if above and _is_parallel(main, rest, above) else _subject_tag(main)
        indicators, parts = "  ", [("a", plain(main))]
        if tag == "600":
            indicators, parts = " 1", _person(main, remarks)
        elif tag == "601":
            indicators, parts = "02", _body(main)
        for subdivision in (_CENTURY_TURNED.sub(r"قرن \2\1.", plain(each)) for each in rest):
            parts.append((guess_subdivision(subdivision, MarcFormat.UNIMARC), subdivision))
        above = with_vocabulary(field(tag, indicators, *parts), MarcFormat.UNIMARC)
        fields.append(above)
    return fields


def _is_parallel(main: str, subdivisions: list[str], above: Field) -> bool:
    is_translation = has_arabic(above.first("a")) and not has_arabic(main)
    same_shape = len(subdivisions) == len(above.values(SUBDIVISIONS[MarcFormat.UNIMARC]))
    return is_translation and same_shape and (above.tag != "600" or bool(_COMMA.search(main)))


def _subject_tag(main: str) -> str:
    name, *parts = _COMMA.split(main)
    is_event = not set(fold(name).split()).isdisjoint(map(fold, vocabulary()["events"]))
    if not is_event and any("-" in part and re.search(r"\d", part) for part in parts):
        return "600"
    place = code_of(Subdivision.PLACE, MarcFormat.UNIMARC)
    first, *units = _UNIT.split(plain(main))
    if guess_subdivision(first, MarcFormat.UNIMARC) == place:
        return "601" if units else "607"
    return "601" if _is_body(main) else "606"
