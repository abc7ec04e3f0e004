"""What a library adds to the worksheets: fields, worksheets and lists of phrases of its own."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from workstation.marc.record import MarcFormat


class LocalSubfield(NamedTuple):
    code: str
    label: str = ""
    type: str = "text"
    length: int = 0
    default: str = ""
    phrases: str = ""
    """The name of the list that its value is picked from."""


class LocalField(NamedTuple):
    tag: str
    label: str
    parts: tuple[LocalSubfield, ...] = (LocalSubfield("a"),)
    repeatable: bool = False
    required: bool = False
    """Its first subfield is, on every worksheet that shows it."""

    @property
    def name(self) -> str:
        return f"local_{self.tag}"

    def is_for(self, format: MarcFormat) -> bool:
        """Only the 9xx tags mean the same, which is nothing, in both formats."""
        return format is MarcFormat.UNIMARC or self.tag.startswith("9")


class LocalSheet(NamedTuple):
    """Without a label it takes the place of the brief worksheet of its kind."""

    label: str
    kind: str
    names: tuple[str, ...]

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.label}" if self.label else self.kind


class PhraseList(NamedTuple):
    label: str
    phrases: tuple[str, ...] = ()
    boxes: tuple[str, ...] = ()
    """The standard boxes that offer them, each as `field.part`."""


class LocalDefinitions(NamedTuple):
    fields: tuple[LocalField, ...] = ()
    sheets: tuple[LocalSheet, ...] = ()
    lists: tuple[PhraseList, ...] = ()

    def values(self) -> Mapping[str, Any]:
        return self._asdict()

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> "LocalDefinitions":
        return cls(
            tuple(
                LocalField(tag, label, tuple(map(LocalSubfield._make, parts)), *flags)
                for tag, label, parts, *flags in values["fields"]
            ),
            tuple(LocalSheet(label, kind, tuple(names)) for label, kind, names in values["sheets"]),
            tuple(
                PhraseList(label, tuple(texts), tuple(at)) for label, texts, at in values["lists"]
            ),
        )

    def phrases_in(self, label: str) -> tuple[str, ...]:
        return next((each.phrases for each in self.lists if each.label == label), ())

    def offered_in(self, box: str) -> tuple[str, ...]:
        return tuple(text for each in self.lists if box in each.boxes for text in each.phrases)


NOTHING_LOCAL = LocalDefinitions()
