"""Reads the areas of a description back into UNIMARC subfields, by their punctuation."""

import re

from workstation.exchange.labelled.lines import vocabulary
from workstation.marc.punctuation import bare
from workstation.marc.record import Field, MarcFormat, Record, Subfield, default_leader
from workstation.subjects.field_edits import with_level
from workstation.subjects.headings import kind_of
from workstation.text.digits import latin_digits
from workstation.text.direction import has_arabic
from workstation.text.folding import compact

LONGEST_AREA = 2_000
"""A longer title, name or the like is not taken apart."""

_SEMICOLON = re.compile("[;؛]")
_COLON = re.compile(r"(?<!\d):|:(?!\d)")
_SPACED_SLASH, _SLASH = re.compile(r"(?<!\d)/ |/ (?!\d)| /"), re.compile(r"(?<!\d)/|/(?!\d)")
_BRACKETED = re.compile(r"\[([^\[\]]*)\]")
_DATE = re.compile(r"[,،٬] ?(?=[-\[ c©]*(?:\d|ب[یي].?تا|n\.d)[^:]*$)")
_SIZE = re.compile(r"س.?م|[cm]m|ا[یي]نچ")
_UNIT_FIRST = re.compile(r"(^|[,،] )ص\.? ?(\d+)$")
_GLUED_ILLUSTRATIONS = re.compile(r"(?<=[\d\] ][صج]\.)(?=[^\W\d])")
_NUMBERED = re.compile(r"(.*?[^\d\s،,]) ?(\d[\d،, ]*)")
_ISBN = re.compile(r"(?<!\d)(?:97[89]-?)?(?:\d-?){9}[\dXx]|(?<!\d)\d[\d-]{8,}(?![\d ]*[رت])")
_REVERSED_ISBN = re.compile(r"(?<![\d-])\d(?:-\d+){3}-97[89]")
_PRICE = re.compile(r"\d[\d,٬]* ?(?:ر[یي]ال|تومان|﷼)")
_LC = re.compile(r"[A-Za-z]{1,3} ?\d{1,4}(?: ?[./٫]\d+)?")
_DEWEY = re.compile(r"(?:\d ?فا ?\d*|\d{3})(?: ?[./٫]\d+)?")


def field(tag: str, indicators: str, *subfields: Subfield) -> Field:
    stripped = ((code, value.strip()) for code, value in subfields)
    return Field(tag, indicators, tuple(subfield for subfield in stripped if subfield[1]))


def in_order(fields: list[Field]) -> Record:
    """By tag, each field once. Subjects keep their own order, which gives the weights."""
    unique = sorted(
        dict.fromkeys(fields), key=lambda each: "600" if _is_subject(each) else each.tag
    )
    first = next(filter(_is_subject, unique), None)
    ranked = (with_level(each, MarcFormat.UNIMARC, first=each is first) for each in unique)
    return Record(MarcFormat.UNIMARC, default_leader(MarcFormat.UNIMARC), tuple(ranked))


def _is_subject(each: Field) -> bool:
    return kind_of(each, MarcFormat.UNIMARC) is not None


def plain(text: str) -> str:
    return bare(text.strip().removesuffix(" .").replace(").", ")").lstrip(",،"))


def title(text: str) -> list[Field]:
    slash = _SPACED_SLASH.search(text) or _SLASH.search(text)
    titles, names = (text[: slash.start()], text[slash.end() :]) if slash else (text, "")
    materials = tuple(map(compact, vocabulary()["materials"]))
    material = next(
        (each for each in _BRACKETED.finditer(titles, 1) if compact(each[1]).startswith(materials)),
        None,
    )
    if material:
        titles = titles[: material.start()] + titles[material.end() :]
    own, *parallel = titles.split("= ")
    proper, *others = _COLON.split(own)
    first, *later = _SEMICOLON.split(names)
    subfields = [("a", proper), ("b", material[1] if material else "")]
    subfields += [("e", each) for each in others] + [("d", each) for each in parallel]
    subfields += [("f", first), *(("g", each) for each in later)]
    return [field("200", "1 ", *((code, plain(value)) for code, value in subfields))]


def imprint(text: str) -> list[Field]:
    comma = _DATE.search(text)
    publishers, dates = (text[: comma.start()], text[comma.end() :]) if comma else (text, "")
    subfields: list[Subfield] = []
    for group in _SEMICOLON.split(publishers):
        place, *names = group.split(":")
        subfields += [("a", _closed(place)), *(("c", _closed(name)) for name in names)]
    for date in map(plain, dates.split("=")):
        subfields.append(("d", f"{date[1:].strip()}-" if date.startswith("-") else date))
    return [field("210", "  ", *subfields)]


def _closed(text: str) -> str:
    """One pair of square brackets can span place and publisher; each gets its own."""
    text = text.strip()
    opened = text.count("[") - text.count("]")
    return f"{'[' * -opened}{text}{']' * opened}"


def extent(text: str) -> list[Field]:
    text, _, accompanying = text.partition("+")
    *rest, size = _SEMICOLON.split(text)
    text, size = ("؛".join(rest), size) if rest and _SIZE.search(size) else (text, "")
    pages, _, illustrations = _GLUED_ILLUSTRATIONS.sub(":", text, count=1).partition(":")
    return [
        field(
            "215",
            "  ",
            ("a", _UNIT_FIRST.sub(r"\1\2 ص.", pages.strip())),
            ("c", plain(illustrations) if has_arabic(illustrations) else illustrations),
            ("d", size),
            ("e", plain(accompanying)),
        )
    ]


def series(text: str) -> list[Field]:
    """An old record has the series in round brackets, and nothing before the number."""
    is_old = text.startswith("(") and text.rstrip(" .").endswith(")")
    text = text.rstrip(" .")[1:-1] if is_old else text
    *name, number = _SEMICOLON.split(text)
    if not name:
        numbered = _NUMBERED.fullmatch(text) if is_old else None
        name, number = ([numbered[1]], numbered[2]) if numbered else ([text], "")
    return [field("225", "2 ", ("a", plain("؛".join(name))), ("v", plain(number)))]


def isbns(text: str) -> list[Field]:
    fields = [_isbn(each) for each in _SEMICOLON.split(text)]
    return list(dict.fromkeys(fields))


def _isbn(text: str) -> Field:
    """The number has a known length, which is all that parts it from a price glued to it."""
    turned = _REVERSED_ISBN.search(latin_digits(text))
    found = turned or _ISBN.search(latin_digits(text))
    number = ""
    if found:
        number = "-".join(found[0].split("-")[:: -1 if turned else 1]).upper()
        text = f"{text[: found.start()]} {text[found.end() :]}"
    price = _PRICE.search(text)
    rest = " ".join(_PRICE.sub("", text, count=1).replace(":", " ").split()).strip("() ")
    return field("010", "  ", ("a", number), ("b", rest), ("d", price[0] if price else ""))


def lc(text: str) -> list[Field]:
    found = _LC.match(text)
    return [_call_number("680", found)] if found else []


def dewey(text: str) -> list[Field]:
    found = _DEWEY.search(text)
    return [_call_number("676", found)] if found else []


def has_prefix(dewey_number: str) -> bool:
    """Such as دا for a children's story, which would put the class out of order."""
    return not _DEWEY.match(dewey_number)


def _call_number(tag: str, found: re.Match[str]) -> Field:
    book = re.sub(r"(?<=[^\W\d]) (?=\d{1,3}(?!\d))", "", found.string[found.end() :].strip())
    return field(tag, "  ", ("a", found[0].replace(" ", "")), ("b", book))


def note(text: str) -> list[Field]:
    opening, _, rest = text.partition(":")
    if compact(opening) == compact("عنوان اصلی") and rest.strip(". ") and not has_arabic(rest):
        return [field("454", " 1", ("t", rest.strip(". ")))]
    return [field("320" if compact(text).startswith("کتابنامه") else "300", "  ", ("a", text))]


def host(text: str) -> list[Field]:
    name, *issue = re.split("[,،]", text, maxsplit=1)
    return [field("463", " 1", ("t", name), ("v", "".join(issue)))]


def language(text: str) -> list[Field]:
    languages = vocabulary()["languages"].items()
    codes = [code for code, names in languages if compact(text) in map(compact, names)]
    return [field("101", "0 ", ("a", code)) for code in codes]


def national_number(text: str) -> list[Field]:
    return [field("020", "  ", ("a", "IR"), ("b", text))] if re.search(r"\d", text) else []
