"""The sentences of a description, in ISBD's order and the punctuation of the card's script."""

import textwrap
from collections.abc import Iterator

from workstation.i18n import tr_in_language
from workstation.marc.description import Description
from workstation.marc.holdings import Copy
from workstation.marc.period import AS_TYPED
from workstation.marc.period import PERIOD_TAGS as PERIOD_TAGS
from workstation.marc.punctuation import strip_end_punctuation, with_full_stop
from workstation.marc.record import Field
from workstation.subjects.headings import SEPARATOR
from workstation.subjects.weights import Weight, WeightedHeading
from workstation.text.digits import latin_digits, numeral
from workstation.text.direction import (
    END_ISOLATE,
    LEFT_TO_RIGHT,
    RIGHT_TO_LEFT,
    as_code,
    embedded,
    has_arabic,
    strip_isolates,
)
from workstation.text.filing import plain_text

_SHORT_AUTHOR, _SHORT_TITLE = 22, 24


def weighted_heading(text: str, weight: Weight, *, rtl: bool, first_part: str = "") -> str:
    """A heading with its weight at the end, and with (1) after `first_part` if more follows."""
    if first_part and text.startswith(first_part) and text != first_part:
        text = f"{first_part}({numeral(1, persian=has_arabic(text))}){text[len(first_part) :]}"
    if has_arabic(text):
        text = text.replace(SEPARATOR, " ـ ")
    text, mark = " ".join(text.split()), weight.mark(persian=rtl)
    side = RIGHT_TO_LEFT if rtl else LEFT_TO_RIGHT
    return embedded(text, default_rtl=rtl) + (f"{side}{mark}{END_ISOLATE}" if mark else "")


class IsbdWording:
    def __init__(self, described: Description, *, rtl: bool) -> None:
        self._described = described
        self._dialect = described.dialect
        self.rtl = rtl
        self._comma = "، " if rtl else ", "

    def word(self, name: str) -> str:
        return tr_in_language(f"card.{name}", persian=self.rtl)

    def phrase(self, text: str) -> str:
        return embedded(" ".join(plain_text(text).split()), default_rtl=self.rtl)

    def code(self, text: str) -> str:
        text = " ".join(plain_text(text).split())
        return as_code(text if self.rtl else latin_digits(text))

    @staticmethod
    def ended(text: str) -> str:
        """The stop stands outside the isolates, so that it falls on the card's closing side."""
        return text if strip_isolates(text).endswith((".", "?", "!", "؟", "-")) else f"{text}."

    def subject(self, subject: WeightedHeading, mark_first_part: bool) -> str:
        heading = subject.heading
        first_part = plain_text(heading.first_part) if mark_first_part else ""
        text = weighted_heading(heading.text, subject.weight, rtl=self.rtl, first_part=first_part)
        return text.replace(" ـ ", "\u00a0ـ ")

    def with_role(self, name: str, field: Field) -> str:
        roles = [
            tr_in_language(f"relator.{role}", persian=self.rtl) or (role if len(role) > 3 else "")
            for role in map(strip_end_punctuation, field.values(self._dialect.relator_codes))
            if role not in ("070", "aut")
        ]
        return self._comma.join(map(self.phrase, [name, *filter(None, dict.fromkeys(roles))]))

    def uniform_title(self) -> str:
        title = self._described.heading(self._described.first(*self._dialect.uniform_titles))
        return f"[{self.phrase(title)}]" if title and title != self._described.main_entry else ""

    def description(self) -> str:
        described = self._described
        editions = map(described.text, described.fields(self._dialect.edition))
        return self._areas([described.title_statement, *editions, described.imprint])

    def collation(self) -> str:
        described = self._described
        extent = self._areas([described.text(described.first(self._dialect.collation))])
        texts = filter(None, map(described.heading, described.fields(self._dialect.series)))
        series = " ".join(f"({self.phrase(text.strip('()'))})" for text in texts)
        return self._dash.join(filter(None, [extent, series]))

    @property
    def _dash(self) -> str:
        return "\u00a0ـ " if self.rtl else "\u00a0— "

    def _areas(self, areas: list[str]) -> str:
        texts = [with_full_stop(plain_text(area)) for area in areas]
        return self._dash.join(
            self.phrase(text[:-1]) + "." if text.endswith(".") else self.phrase(text)
            for text in texts
            if text
        )

    def notes(self) -> Iterator[str]:
        described, dialect = self._described, self._dialect
        for label, tags in (("host_item", dialect.host_item), ("original", dialect.original)):
            for text in filter(None, map(described.heading, described.fields(tags))):
                yield f"{self.word(label)}: {self.phrase(text)}"
        if period := described.record.value(PERIOD_TAGS[described.record.format], AS_TYPED):
            yield self.ended(f"{self.word('period')}: {self.phrase(period)}")
        for note in described.notes:
            loose = " ".join(value for code, value in note.subfields if code.isalpha())
            if text := with_full_stop(
                plain_text(described.text(note) if note.tag in dialect.marks else loose)
            ):
                yield self.phrase(text)

    def standard_numbers(self) -> Iterator[str]:
        for label, tag in (("isbn", self._dialect.isbn), ("issn", self._dialect.issn)):
            for field in self._described.fields([tag]):
                number, _, remark = strip_end_punctuation(plain_text(field.first("a"))).partition(
                    " ("
                )
                remarks = filter(
                    None,
                    [strip_end_punctuation(r).strip("()") for r in (remark, *field.values("bq"))],
                )
                parts = [f"{self.word(label)} {self.code(number)}"] if number else []
                parts += [f"({self.phrase(text)})" for text in remarks]
                price = self.phrase(strip_end_punctuation(field.first(self._dialect.price_code)))
                if text := (": " if self.rtl else " : ").join(
                    filter(None, [" ".join(parts), price])
                ):
                    yield text

    def copies(self, copies: list[Copy]) -> Iterator[str]:
        for place, copy in enumerate(copies, 1):
            parts = [self.code(copy.barcode)]
            if copy.accession:
                parts.append(f"{self.word('accession')} {self.code(copy.accession)}")
            parts += map(self.phrase, (copy.volume, copy.branch, copy.location, copy.price))
            label = f"{self.word('copy')} {numeral(place, persian=self.rtl)}"
            yield ": ".join(filter(None, [label, self._comma.join(filter(None, parts))]))

    def short_entry(self) -> str:
        texts = (
            (self._described.main_entry.replace("،", ",").partition(",")[0], _SHORT_AUTHOR),
            (self._described.title, _SHORT_TITLE),
        )
        short = [
            textwrap.shorten(plain_text(text), width, placeholder="…") for text, width in texts
        ]
        return ". ".join(self.phrase(text) for text in short if text.strip("…"))
