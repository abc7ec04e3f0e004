"""Reads the names and subject headings of a labelled display."""

import re
from collections.abc import Mapping
from functools import cache

from workstation.errors import Finding, notice
from workstation.exchange.labelled.areas import make_field, strip_punctuation
from workstation.exchange.labelled.lines import vocabulary
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.subjects.field_edits import code_of, guess_subdivision, with_vocabulary
from workstation.subjects.headings import DASHES, SUBDIVISIONS, Subdivision
from workstation.text.direction import has_arabic
from workstation.text.folding import compact, fold

# A comma that is not inside round brackets.
_COMMA = re.compile(r"[,،٬] (?! [^()]* \) )", re.VERBOSE)
# The full stop in "Iran. Ministry of Health".
_STOP_BETWEEN_UNITS = re.compile(
    r"""
    (?<=\w\w) \. [ ]?       # not after an initial
    (?! [^()]* \) )         # and not inside round brackets
    """,
    re.VERBOSE,
)
# "۱۲۸۱ - ۱۳۳۰", "- ۷۹۲ق." or, in visual order, "ق۶۹۱ - ۶۰۶"
_LIFE_DATES = re.compile(
    r"""
    \.? [ ]?
    (?P<calendar_before> [قم] )? \.? [ ]?
    (?P<first> \d{1,4} [؟?]? )?
    [ ]? - [ ]?
    (?P<second> \d{1,4} [؟?]? )? [ ]?
    (?P<calendar_after> [قمش] )? \.?
    """,
    re.VERBOSE,
)
# "قرن ق. ۸", as old records have it for "قرن ۸ق.".
_REVERSED_CENTURY = re.compile(
    r"""
    قرن [ ]
    ([قم]) \.? [ ]      # the calendar
    (\d+) $             # the century
    """,
    re.VERBOSE,
)
# "Tolkien, J. R. R. (John Ronald Reuel)"
_LATIN_NAME = re.compile(
    r"""
    (?<![A-Za-z(]) [A-Z] [A-Za-z'’-]+       # the surname
    [,،] [ ]
    [A-Za-z] [A-Za-z'’ .-]*                 # forenames or initials
    (?: \( [ -'*-~]* \) )?                  # their fuller form
    """,
    re.VERBOSE,
)
# Where the script changes in "بانک جهانیWorld Bank".
_BEFORE_GLUED_LATIN = re.compile(r"(?<=[ء-ی]) (?= [A-Z][a-z]+ [ ] [A-Za-z] )", re.VERBOSE)
# "مترجم ^fSmith, John", where a subfield code has leaked into the display.
_ROLE_BEFORE_NAME = re.compile(
    r"""
    ([^\s^]+) [ ]?      # the role
    \^f ([ -~]+)        # the name, in Latin letters
    """,
    re.VERBOSE,
)
_PLURAL_OR_AND = ("ها", "های", "و")
_MOST_NAME_PARTS = 3
_AUTHOR_ROLE = "070"


@cache
def _role_codes() -> Mapping[str, str]:
    """Returns the relator code of each word for a role."""
    return {compact(word): code for word, code in vocabulary()["roles"].items()}


def _leading_roles(words: list[str]) -> tuple[list[str], int]:
    """Returns the codes of the roles that the words open with, and how many words those take."""
    for length in (2, 1):
        if len(words) >= length and (code := _role_codes().get(compact("".join(words[:length])))):
            if len(words) > length and words[length] == "و":
                more_codes, more_words = _leading_roles(words[length + 1 :])
                if more_codes:
                    return [code, *more_codes], length + 1 + more_words
            return [code], length
    return [], 0


def _split_after_roles(text: str) -> list[str]:
    """Separates names that were run together, wherever one ends in its role."""
    names: list[list[str]] = [[]]
    for part in _COMMA.split(text):
        words = part.split()
        role_words = 0
        if names[-1]:
            _, role_words = _leading_roles(words)
        if 0 < role_words < len(words):
            names[-1].append(" ".join(words[:role_words]))
            names.append([" ".join(words[role_words:])])
        else:
            names[-1].append(part.strip())
    return [_join_name(parts) for parts in names]


def _join_name(parts: list[str]) -> str:
    comma = "، " if has_arabic(parts[0]) else ", "
    return comma.join(parts)


def _split_by_script(text: str) -> list[str]:
    """Separates a Persian heading from a Latin form that has run into it."""
    latin = _LATIN_NAME.search(text)
    if latin is None:
        return _BEFORE_GLUED_LATIN.split(text, maxsplit=1)
    before = text[: latin.start()]
    after = text[latin.end() :].strip()
    if not has_arabic(before + after) or (not before and _COMMA.match(after)):
        return [text]
    if _COMMA.match(after):
        before += after
        after = ""
    return [part for part in (before, latin[0], after) if part.strip(" ،,")]


def _life_dates(match: re.Match[str], remarks: list[Finding]) -> str:
    """Returns a person's dates as `birth-death`, followed by the letter of the calendar.

    Old records were typed in visual order, with the later year and the calendar first.
    """
    first = match["first"] or ""
    second = match["second"] or ""
    calendar = match["calendar_after"] or match["calendar_before"]
    if first and second:
        is_descending = int(first.rstrip("؟?")) > int(second.rstrip("؟?"))
        is_reversed = is_descending and not match["calendar_after"]
    else:
        is_reversed = not first and not calendar
        if is_reversed:
            remarks.append(notice("year_taken_for_birth", year=second))
    years = f"{second}-{first}" if is_reversed else f"{first}-{second}"
    return f"{years}{calendar}." if calendar else years


def _match_life_dates(part: str) -> re.Match[str] | None:
    return _LIFE_DATES.fullmatch(part.strip()) if re.search(r"\d", part) else None


def _code_of_addition(part: str) -> str:
    """Returns the subfield code for a date, an imam's ordinal or "pseudonym", or else nothing."""
    if re.search(r"\d", part):
        return "f"
    if fold(part).startswith("امام "):
        return "d"
    if fold(part) == "مستعار":
        return "h"
    return ""


def _person_subfields(text: str, remarks: list[Finding]) -> list[Subfield]:
    """Reads `Surname, forename, dates, role` into subfields."""
    names: list[str] = []
    additions: list[Subfield] = []
    roles: list[Subfield] = []
    for part in filter(str.strip, _COMMA.split(text)):
        role_codes, role_words = _leading_roles(part.split())
        if names and role_words == len(part.split()):
            roles += [("4", role) for role in role_codes]
        elif names and (dates := _match_life_dates(part)):
            additions.append(("f", _life_dates(dates, remarks)))
        elif names and (code := _code_of_addition(part)):
            additions.append((code, part.strip()))
        else:
            names.append(strip_punctuation(part))
    too_many = _MOST_NAME_PARTS + 1 if additions else _MOST_NAME_PARTS
    if len(names) >= too_many:
        remarks.append(notice("names_run_together", text=text))
    # The surname is $a, the forename $b, and each further part a $c.
    name_codes = "ab".ljust(len(names), "c")
    return [*zip(name_codes, names, strict=False), *additions, *roles]


def _is_corporate_name(text: str) -> bool:
    """Checks whether a name opens with a word such as "university" that is followed by more."""
    first, *rest = fold(text).split() or [""]
    opens_like_one = first in map(fold, vocabulary()["bodies"]) and bool(rest)
    return opens_like_one and rest[0] not in _PLURAL_OR_AND


def _corporate_subfields(text: str) -> list[Subfield]:
    first, *units = _STOP_BETWEEN_UNITS.split(strip_punctuation(text))
    return [("a", first), *(("b", unit) for unit in units)]


def parse_names(
    text: str, remarks: list[Finding], previous: Field | None, *, main: bool
) -> list[Field]:
    """Reads a main or added entry into a 7XX field for each name in it.

    The Latin form of the `previous` name gets the same tag, and the script code `ba`.
    """
    text = _ROLE_BEFORE_NAME.sub(r"\2، \1 ", text)
    fields = []
    for run in _split_after_roles(text):
        for name in _split_by_script(run):
            previous = _name_field(name, remarks, previous, main=main)
            fields.append(previous)
    return fields


def _name_field(name: str, remarks: list[Finding], previous: Field | None, *, main: bool) -> Field:
    """Returns the field of one name. Three words or more without a comma are a corporate body."""
    is_latin = not has_arabic(_COMMA.split(name)[0])
    script = ("7", "ba" if is_latin else "")
    if _is_corporate_name(name) or (not _COMMA.search(name) and len(name.split()) > 2):
        return make_field("710" if main else "712", "02", *_corporate_subfields(name), script)
    subfields = _person_subfields(name, remarks)
    roles = {value for code, value in subfields if code == "4"}
    follows_contributor = previous and previous.tag == "702" and not previous.first("7")
    if is_latin and not roles and follows_contributor:
        tag = "702"
    elif main:
        tag = "700"
    elif roles - {_AUTHOR_ROLE}:
        tag = "702"
    else:
        tag = "701"
    has_forename = "b" in dict(subfields)
    return make_field(tag, " 1" if has_forename else " 0", *subfields, script)


def parse_subjects(text: str, remarks: list[Finding], previous: Field | None) -> list[Field]:
    """Reads `Heading -- subdivision` into a 60X field for each heading in the text.

    A heading in Latin letters is of the same kind as the `previous` Persian one, its parallel.
    """
    fields = []
    for heading in _split_by_script(text):
        previous = _subject_field(heading, remarks, previous)
        fields.append(previous)
    return fields


def _subject_field(heading: str, remarks: list[Finding], previous: Field | None) -> Field:
    main, *subdivisions = (part.strip() for part in DASHES.split(heading))
    if previous and _is_parallel(main, subdivisions, previous):
        tag = previous.tag
    else:
        tag = _subject_tag(main)
    if tag == "600":
        indicators = " 1"
        subfields = _person_subfields(main, remarks)
    elif tag == "601":
        indicators = "02"
        subfields = _corporate_subfields(main)
    else:
        indicators = "  "
        subfields = [("a", strip_punctuation(main))]
    for subdivision in subdivisions:
        text = _REVERSED_CENTURY.sub(r"قرن \2\1.", strip_punctuation(subdivision))
        subfields.append((guess_subdivision(text, MarcFormat.UNIMARC), text))
    return with_vocabulary(make_field(tag, indicators, *subfields), MarcFormat.UNIMARC)


def _is_parallel(main: str, subdivisions: list[str], previous: Field) -> bool:
    """Checks whether a heading is the translation of the Persian one before it."""
    is_translation = has_arabic(previous.first("a")) and not has_arabic(main)
    same_shape = len(subdivisions) == len(previous.values(SUBDIVISIONS[MarcFormat.UNIMARC]))
    return is_translation and same_shape and (previous.tag != "600" or bool(_COMMA.search(main)))


def _subject_tag(main: str) -> str:
    """Guesses whether a heading is a person (600), body (601), topic (606) or place (607)."""
    name, *parts = _COMMA.split(main)
    is_event = not set(fold(name).split()).isdisjoint(map(fold, vocabulary()["events"]))
    if not is_event and any("-" in part and re.search(r"\d", part) for part in parts):
        return "600"
    place_code = code_of(Subdivision.PLACE, MarcFormat.UNIMARC)
    first, *units = _STOP_BETWEEN_UNITS.split(strip_punctuation(main))
    if guess_subdivision(first, MarcFormat.UNIMARC) == place_code:
        return "601" if units else "607"
    return "601" if _is_corporate_name(main) else "606"
