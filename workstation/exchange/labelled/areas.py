"""Reads the areas of a description back into UNIMARC subfields, by their punctuation."""

import re

from workstation.exchange.labelled.lines import vocabulary
from workstation.marc.dewey import with_expansion_flag
from workstation.marc.dialects import UNIMARC
from workstation.marc.punctuation import strip_end_punctuation
from workstation.marc.record import Field, MarcFormat, Record, Subfield, default_leader
from workstation.subjects.field_edits import with_level
from workstation.subjects.headings import kind_of
from workstation.text.digits import latin_digits
from workstation.text.direction import has_arabic
from workstation.text.folding import compact

LONGEST_AREA = 2_000
"""A longer title, name or the like is not taken apart."""

_SEMICOLON = re.compile("[;؛]")
# The colon of "Title: subtitle", but not that of "12:30".
_COLON = re.compile(r"(?<!\d): | :(?!\d)", re.VERBOSE)
# The slash of "Title / author", with a space on at least one side.
_SPACED_SLASH = re.compile(r"(?<!\d)/[ ] | /[ ](?!\d) | [ ]/", re.VERBOSE)
# The slash of "Title/author", but not that of "1380/2".
_SLASH = re.compile(r"(?<!\d)/ | /(?!\d)", re.VERBOSE)
# "[کتاب]"
_BRACKETED = re.compile(r"\[ ([^\[\]]*) \]", re.VERBOSE)
# The comma in "Tehran: Sokhan, c1999".
_COMMA_BEFORE_DATE = re.compile(
    r"""
    [,،٬] [ ]?
    (?=
        [-\[ c©]*                       # an open range, a bracket or a copyright sign
        (?: \d | ب[یي].?تا | n\.d )     # a year, or "no date"
        [^:]* $                         # and no publisher after it
    )
    """,
    re.VERBOSE,
)
# The unit in "24 cm", "۲۴ س.م" or "۵ اینچ".
_SIZE_UNIT = re.compile(
    r"""
      س.?م
    | [cm]m
    | ا[یي]نچ
    """,
    re.VERBOSE,
)
# "ص. ۲۴۰", as old records have it for "۲۴۰ ص.".
_UNIT_BEFORE_PAGES = re.compile(
    r"""
    ( ^ | [,،][ ] )     # the start, or the end of the preliminary pages
    ص \.? [ ]?
    (\d+) $
    """,
    re.VERBOSE,
)
# Where the colon is missing in "۲۴۰ ص.مصور".
_BEFORE_GLUED_ILLUSTRATIONS = re.compile(
    r"""
    (?<= [\d\] ] [صج] \. )      # after the unit of pages or volumes
    (?= [^\W\d] )               # and before a letter
    """,
    re.VERBOSE,
)
# "Penguin classics 12"
_SERIES_AND_NUMBER = re.compile(
    r"""
    ( .*? [^\d\s،,] )   # the name
    [ ]?
    ( \d [\d،, ]* )     # one number or several
    """,
    re.VERBOSE,
)
# "978-964-446-333-4" or "964446333X"
_ISBN = re.compile(
    r"""
      (?<!\d) (?:97[89]-?)? (?:\d-?){9} [\dXx]      # of the right length
    | (?<!\d) \d [\d-]{8,} (?![\d ]*[رت])           # or a long number that is not a price
    """,
    re.VERBOSE,
)
# "4-333-446-964-978", with its groups in visual order.
_REVERSED_ISBN = re.compile(r"(?<![\d-]) \d (?:-\d+){3} -97[89]", re.VERBOSE)
# "12,000 ریال"
_PRICE = re.compile(
    r"""
    \d [\d,٬]* [ ]?
    (?: ر[یي]ال | تومان | ﷼ )
    """,
    re.VERBOSE,
)
# "PIR 8040" or "QA76.73"
_LC_CLASS = re.compile(r"[A-Za-z]{1,3} [ ]? \d{1,4} (?: [ ]? [./٫] \d+ )?", re.VERBOSE)
# "891.55" or "۸فا۳/۶۲"
_DEWEY_CLASS = re.compile(
    r"""
    (?: \d [ ]? فا [ ]? \d* | \d{3} )   # the Iranian expansion, or three digits
    (?: [ ]? [./٫] \d+ )?               # decimals
    """,
    re.VERBOSE,
)
# The space in the book number "S 45", but not the one before a year.
_SPACE_IN_CUTTER = re.compile(r"(?<=[^\W\d]) [ ] (?= \d{1,3} (?!\d) )", re.VERBOSE)


def make_field(tag: str, indicators: str, *subfields: Subfield) -> Field:
    """Returns a field with its values stripped and its empty subfields left out."""
    stripped = ((code, value.strip()) for code, value in subfields)
    return Field(tag, indicators, tuple((code, value) for code, value in stripped if value))


def make_record(fields: list[Field]) -> Record:
    """Returns a UNIMARC record with each field once, in the order of the tags.

    Subjects keep their own order, which gives the weights. So do added entries, which are traced
    in it, and notes, which are printed in it.
    """
    unique = sorted(dict.fromkeys(fields), key=_sorting_tag)
    first_subject = next(filter(_is_subject, unique), None)
    ranked = (
        with_level(field, MarcFormat.UNIMARC, first=field is first_subject) for field in unique
    )
    return Record(MarcFormat.UNIMARC, default_leader(MarcFormat.UNIMARC), tuple(ranked))


def _sorting_tag(field: Field) -> str:
    if field.tag in UNIMARC.added_entries:
        return "711"  # After the main entry, whether it is a 700 or a 710.
    first_note, last_note = UNIMARC.notes
    if first_note <= field.tag <= last_note:
        return first_note
    return "600" if _is_subject(field) else field.tag


def _is_subject(field: Field) -> bool:
    return kind_of(field, MarcFormat.UNIMARC) is not None


def strip_punctuation(text: str) -> str:
    """Removes the marks that a display puts around a value."""
    return strip_end_punctuation(text.strip().removesuffix(" .").replace(").", ")").lstrip(",،"))


def _split_at(text: str, separator: re.Match[str] | None) -> tuple[str, str]:
    """Returns what stands before and after a separator. Without one, all stands before."""
    if separator is None:
        return text, ""
    return text[: separator.start()], text[separator.end() :]


def parse_title(text: str) -> list[Field]:
    """Reads `Title [material]: subtitle = parallel title / author; translator` into 200."""
    titles, responsibility = _split_at(text, _SPACED_SLASH.search(text) or _SLASH.search(text))
    titles, material = _extract_material(titles)
    main_title, *parallel_titles = titles.split("= ")
    title_proper, *subtitles = _COLON.split(main_title)
    first_statement, *later_statements = _SEMICOLON.split(responsibility)
    subfields = [("a", title_proper), ("b", material)]
    subfields += [("e", subtitle) for subtitle in subtitles]
    subfields += [("d", title) for title in parallel_titles]
    subfields.append(("f", first_statement))
    subfields += [("g", statement) for statement in later_statements]
    stripped = [(code, strip_punctuation(value)) for code, value in subfields]
    return [make_field("200", "1 ", *stripped)]


def _extract_material(titles: str) -> tuple[str, str]:
    """Returns the titles without their general material designation, and the designation."""
    materials = tuple(map(compact, vocabulary()["materials"]))
    for bracketed in _BRACKETED.finditer(titles, 1):
        if compact(bracketed[1]).startswith(materials):
            before, after = _split_at(titles, bracketed)
            return before + after, bracketed[1]
    return titles, ""


def parse_imprint(text: str) -> list[Field]:
    """Reads `Place: publisher; place: publisher, year = year` into 210."""
    publishers, dates = _split_at(text, _COMMA_BEFORE_DATE.search(text))
    subfields: list[Subfield] = []
    for group in _SEMICOLON.split(publishers):
        place, *names = group.split(":")
        subfields.append(("a", _balance_brackets(place)))
        subfields += [("c", _balance_brackets(name)) for name in names]
    for date in map(strip_punctuation, dates.split("=")):
        if date.startswith("-"):
            date = f"{date[1:].strip()}-"
        subfields.append(("d", date))
    return [make_field("210", "  ", *subfields)]


def has_place_with_two_publishers(imprint: str) -> bool:
    """Checks for a second publisher in one place, as when the next place is glued to the first."""
    return any(group.count(":") > 1 for group in _SEMICOLON.split(imprint))


def _balance_brackets(text: str) -> str:
    """Adds the square brackets that are missing, since one pair can span place and publisher."""
    text = text.strip()
    unclosed = text.count("[") - text.count("]")
    if unclosed < 0:
        return "[" * -unclosed + text
    return text + "]" * unclosed


def parse_extent(text: str) -> list[Field]:
    """Reads `Pages: illustrations; size + accompanying material` into 215."""
    text, _, accompanying = text.partition("+")
    *before_size, size = _SEMICOLON.split(text)
    if before_size and _SIZE_UNIT.search(size):
        text = "؛".join(before_size)
    else:
        size = ""
    pages, _, illustrations = _BEFORE_GLUED_ILLUSTRATIONS.sub(":", text, count=1).partition(":")
    pages = _UNIT_BEFORE_PAGES.sub(r"\1\2 ص.", pages.strip())
    if has_arabic(illustrations):
        illustrations = strip_punctuation(illustrations)
    accompanying = strip_punctuation(accompanying)
    subfields = [("a", pages), ("c", illustrations), ("d", size), ("e", accompanying)]
    return [make_field("215", "  ", *subfields)]


def parse_series(text: str) -> list[Field]:
    """Reads `Series; number` into 225.

    An old record has the series in round brackets, and no mark before the number.
    """
    is_old_style = text.startswith("(") and text.rstrip(" .").endswith(")")
    if is_old_style:
        text = text.rstrip(" .")[1:-1]
    *name_parts, number = _SEMICOLON.split(text)
    if name_parts:
        name = "؛".join(name_parts)
    elif is_old_style and (numbered := _SERIES_AND_NUMBER.fullmatch(text)):
        name, number = numbered.groups()
    else:
        name = text
        number = ""
    subfields = [("a", strip_punctuation(name)), ("v", strip_punctuation(number))]
    return [make_field("225", "2 ", *subfields)]


def parse_isbns(text: str) -> list[Field]:
    """Reads a list of ISBNs, each with its qualifier and price, into a 010 for each."""
    fields = [_parse_isbn(part) for part in _SEMICOLON.split(text)]
    return list(dict.fromkeys(fields))


def _parse_isbn(text: str) -> Field:
    """Reads one ISBN. Its known length is all that separates it from a price glued to it."""
    reversed_match = _REVERSED_ISBN.search(latin_digits(text))
    match = reversed_match or _ISBN.search(latin_digits(text))
    number = ""
    if match:
        groups = match[0].upper().split("-")
        if reversed_match:
            groups.reverse()
        number = "-".join(groups)
        text = " ".join(_split_at(text, match))
    price_match = _PRICE.search(text)
    price = price_match[0] if price_match else ""
    qualifier = " ".join(_PRICE.sub("", text, count=1).replace(":", " ").split()).strip("() ")
    return make_field("010", "  ", ("a", number), ("b", qualifier), ("d", price))


def parse_lc(text: str) -> list[Field]:
    """Reads a Library of Congress call number into 680."""
    class_match = _LC_CLASS.match(text)
    return [_call_number_field("680", class_match)] if class_match else []


def parse_dewey(text: str) -> list[Field]:
    """Reads a Dewey call number into 676."""
    class_match = _DEWEY_CLASS.search(text)
    return [with_expansion_flag(_call_number_field("676", class_match))] if class_match else []


def has_dewey_prefix(call_number: str) -> bool:
    """Checks whether something stands before the class, such as دا for a children's story.

    A prefix would put the class out of order.
    """
    return not _DEWEY_CLASS.match(call_number)


def _call_number_field(tag: str, class_match: re.Match[str]) -> Field:
    """Returns a field with the class in $a, and what follows it as the book number in $b."""
    book_number = _SPACE_IN_CUTTER.sub("", class_match.string[class_match.end() :].strip())
    return make_field(tag, "  ", ("a", class_match[0].replace(" ", "")), ("b", book_number))


def parse_note(text: str) -> list[Field]:
    """Reads a note as an original title (454), a bibliography note (320) or a general one."""
    opening, _, rest = text.partition(":")
    if compact(opening) == compact("عنوان اصلی") and rest.strip(". ") and not has_arabic(rest):
        return [make_field("454", " 1", ("t", rest.strip(". ")))]
    tag = "320" if compact(text).startswith("کتابنامه") else "300"
    return [make_field(tag, "  ", ("a", text))]


def parse_host(text: str) -> list[Field]:
    """Reads the `Journal, issue` in which an article appeared into 463."""
    journal, *issue = re.split("[,،]", text, maxsplit=1)
    return [make_field("463", " 1", ("t", journal), ("v", "".join(issue)))]


def parse_language(text: str) -> list[Field]:
    """Reads the name of a language into its code in 101."""
    languages = vocabulary()["languages"].items()
    codes = [code for code, names in languages if compact(text) in map(compact, names)]
    return [make_field("101", "0 ", ("a", code)) for code in codes]


def parse_national_number(text: str) -> list[Field]:
    """Reads a number of the Iranian national bibliography into 020."""
    if not re.search(r"\d", text):
        return []
    return [make_field("020", "  ", ("a", "IR"), ("b", text))]
