"""What a library adds to the worksheets: fields, worksheets and lists of phrases of its own."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from workstation.marc.record import MarcFormat


class LocalSubfield(NamedTuple):
    """A subfield of a local field. Like the classes below, it is stored by position."""

    code: str
    label: str = ""
    type: str = "text"
    length: int = 0
    default: str = ""
    phrases: str = ""
    """The name of the list that its value is picked from."""


class LocalField(NamedTuple):
    """A field that the library has defined."""

    tag: str
    label: str
    parts: tuple[LocalSubfield, ...] = (LocalSubfield("a"),)
    repeatable: bool = False
    required: bool = False
    """Whether its first subfield is required, on every worksheet that shows it."""

    @property
    def name(self) -> str:
        return f"local_{self.tag}"

    def is_for(self, format: MarcFormat) -> bool:
        """Checks whether records of this format can have the field.

        Only the 9xx tags are free for local use in both formats.
        """
        return format is MarcFormat.UNIMARC or self.tag.startswith("9")


class LocalSheet(NamedTuple):
    """A worksheet that the library has defined, with the `names` of its fields.

    Without a label it takes the place of the brief worksheet of its kind.
    """

    label: str
    kind: str
    names: tuple[str, ...]

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.label}" if self.label else self.kind


class PhraseList(NamedTuple):
    """A named list of phrases to pick from."""

    label: str
    phrases: tuple[str, ...] = ()
    boxes: tuple[str, ...] = ()
    """The standard boxes that offer them, each as `field.part`."""


class LocalDefinitions(NamedTuple):
    """All the fields, worksheets and phrase lists that a library has defined."""

    fields: tuple[LocalField, ...] = ()
    sheets: tuple[LocalSheet, ...] = ()
    lists: tuple[PhraseList, ...] = ()

    def values(self) -> Mapping[str, Any]:
        """Returns the definitions in the form in which the settings store them."""
        return self._asdict()

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> "LocalDefinitions":
        """Reads the definitions back from the settings, where every tuple has become a list."""
        fields = tuple(
            LocalField(tag, label, tuple(map(LocalSubfield._make, parts)), *flags)
            for tag, label, parts, *flags in values["fields"]
        )
        sheets = tuple(
            LocalSheet(label, kind, tuple(names)) for label, kind, names in values["sheets"]
        )
        lists = tuple(
            PhraseList(label, tuple(phrases), tuple(boxes))
            for label, phrases, boxes in values["lists"]
        )
        return cls(fields, sheets, lists)

    def phrases_in(self, label: str) -> tuple[str, ...]:
        """Returns the phrases of the list with this label, or none if there is no such list."""
        for phrase_list in self.lists:
            if phrase_list.label == label:
                return phrase_list.phrases
        return ()

    def offered_in(self, box: str) -> tuple[str, ...]:
        """Returns the phrases that a standard box, named as `field.part`, offers."""
        return tuple(
            phrase
            for phrase_list in self.lists
            if box in phrase_list.boxes
            for phrase in phrase_list.phrases
        )


NOTHING_LOCAL = LocalDefinitions()
