"""The page on which a library defines its own fields, each with its subfields."""

from collections.abc import Callable, Sequence
from string import ascii_lowercase

from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.i18n import localise_digits, options, tr
from workstation.text.digits import latin_digits
from workstation.text.keyboard import as_latin_keys
from workstation.ui.common import dialogs
from workstation.widgets.builders import (
    STRETCH,
    button,
    column,
    discard,
    elided,
    frame,
    icon_button,
    row,
    scrolled,
)
from workstation.widgets.choices import Choice
from workstation.widgets.list_editor import ListEditor
from workstation.widgets.textbox import TextBox
from workstation.worksheets.local import LocalDefinitions, LocalField, LocalSubfield
from workstation.worksheets.service import free_tag

_COLUMN_SHARES = {"code": 2, "label": 6, "type": 4, "length": 2, "default": 5, "list": 5}
_BUTTON_WIDTH = 26


def filled_box(name: str, text: str = "", *, code: bool = False) -> TextBox:
    """Returns a filled text box, named by the message `defining.<name>`."""
    text_box = TextBox(tr(f"defining.{name}"), code=code)
    text_box.set_value(text)
    return text_box


def trimmed_text(text_box: TextBox) -> str:
    """Returns a box's text with its spaces trimmed and collapsed."""
    return " ".join(text_box.value().split())


class SubfieldRow(QWidget):
    """The inputs that define one subfield."""

    def __init__(
        self, part: LocalSubfield, lists: Sequence[str], remove: Callable[["SubfieldRow"], None]
    ) -> None:
        super().__init__()
        self.code = filled_box("code", part.code, code=True)
        self.label = filled_box("label", part.label)
        self.type = Choice(tr("defining.type"), options("part_type"), part.type)
        self.length = filled_box("length", localise_digits(str(part.length or "")), code=True)
        self.length.edited.connect(self._keep_digits)
        self.default = filled_box("default", part.default)
        list_name = part.phrases if part.phrases in lists else ""
        self.list = Choice(
            tr("defining.list"), {"": "", **{name: name for name in lists}}, list_name
        )
        remove_button = icon_button("close", tr("action.remove"), lambda: remove(self))
        remove_button.setFixedWidth(_BUTTON_WIDTH)
        widgets = (self.code, self.label, self.type, self.length, self.default, self.list)
        inputs = list(zip(widgets, _COLUMN_SHARES.values(), strict=True))
        for widget, _ in inputs:
            widget.setSizePolicy(elided().sizePolicy())
        self.setLayout(row(*inputs, remove_button))

    def _keep_digits(self, text: str) -> None:
        self.length.set_value("".join(filter(str.isdecimal, text))[:6])

    @property
    def part(self) -> LocalSubfield:
        return LocalSubfield(
            code=as_latin_keys(latin_digits(trimmed_text(self.code))).strip("$^").lower(),
            label=trimmed_text(self.label),
            type=self.type.value(),
            length=int(trimmed_text(self.length) or 0),
            default=trimmed_text(self.default),
            phrases=self.list.value(),
        )


class FieldsPage(ListEditor[LocalField]):
    """Lists the local fields. `lists` gives the names of the phrase lists as they now are."""

    def __init__(self, local: LocalDefinitions, lists: Callable[[], Sequence[str]]) -> None:
        self._list_names = lists
        self.label = filled_box("label")
        self.tag = filled_box("tag", code=True)
        self.repeatable = QCheckBox(tr("defining.repeatable"))
        self.required = QCheckBox(tr("defining.required"))
        self.parts: list[SubfieldRow] = []
        self._rows = column(spacing=4)
        headings = row(
            *[
                (elided(tr(f"defining.{name}"), "caption"), share)
                for name, share in _COLUMN_SHARES.items()
            ]
        )
        headings.addSpacing(_BUTTON_WIDTH + 6)
        self.more = button(tr("defining.add_subfield"), self._add_part, "link")
        super().__init__(
            tr("defining_page.fields"),
            local.fields,
            dialogs.form_of(self.label, self.tag),
            row(self.repeatable, self.required, STRETCH, spacing=18),
            (
                scrolled(frame("", column(headings, self._rows, row(self.more, STRETCH), STRETCH))),
                1,
            ),
            hint=tr("defining.no_fields"),
        )
        self.label.edited.connect(self.store_form)
        self.tag.edited.connect(self.store_form)

    def name_of(self, item: LocalField) -> str:
        return f"{item.tag}  {item.label}"

    def new_item(self) -> LocalField:
        return LocalField(free_tag(LocalDefinitions(self.items)), "")

    def fill_form(self, item: LocalField) -> None:
        self.label.set_value(item.label)
        self.tag.set_value(item.tag)
        self.repeatable.setChecked(item.repeatable)
        self.required.setChecked(item.required)
        for part_row in list(self.parts):
            self._remove_part(part_row)
        for part in item.parts:
            self._show_part(part)

    def read_form(self, item: LocalField) -> LocalField:
        return LocalField(
            tag=latin_digits(trimmed_text(self.tag)),
            label=trimmed_text(self.label),
            parts=tuple(part_row.part for part_row in self.parts),
            repeatable=self.repeatable.isChecked(),
            required=self.required.isChecked(),
        )

    def _show_part(self, part: LocalSubfield) -> None:
        self.parts.append(SubfieldRow(part, self._list_names(), self._remove_part))
        self._rows.addWidget(self.parts[-1])

    def _add_part(self) -> None:
        used = {part_row.part.code for part_row in self.parts}
        self._show_part(
            LocalSubfield(next((code for code in ascii_lowercase if code not in used), ""))
        )
        self.parts[-1].label.setFocus()

    def _remove_part(self, part_row: SubfieldRow) -> None:
        self.parts.remove(part_row)
        discard(part_row)
