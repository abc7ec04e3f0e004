"""The library's own fields, each with its subfields."""

from collections.abc import Callable, Sequence
from string import ascii_lowercase

from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.i18n import digits, options, tr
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

_SHARES = {"code": 2, "label": 6, "type": 4, "length": 2, "default": 5, "list": 5}
_BUTTON_WIDTH = 26


def box(name: str, text: str = "", *, code: bool = False) -> TextBox:
    made = TextBox(tr(f"defining.{name}"), code=code)
    made.set_value(text)
    return made


def said(typed: TextBox) -> str:
    return " ".join(typed.value().split())


class PartRow(QWidget):
    def __init__(
        self, part: LocalSubfield, lists: Sequence[str], remove: Callable[["PartRow"], None]
    ) -> None:
        super().__init__()
        self.code, self.label = box("code", part.code, code=True), box("label", part.label)
        self.type = Choice(tr("defining.type"), options("part_type"), part.type)
        self.length = box("length", digits(str(part.length or "")), code=True)
        self.length.edited.connect(self._keep_digits)
        self.default = box("default", part.default)
        picked = part.phrases if part.phrases in lists else ""
        self.list = Choice(tr("defining.list"), {"": "", **{name: name for name in lists}}, picked)
        cross = icon_button("close", tr("action.remove"), lambda: remove(self))
        cross.setFixedWidth(_BUTTON_WIDTH)
        inputs = [(getattr(self, name), share) for name, share in _SHARES.items()]
        for widget, _ in inputs:
            widget.setSizePolicy(elided().sizePolicy())
        self.setLayout(row(*inputs, cross))

    def _keep_digits(self, text: str) -> None:
        self.length.set_value("".join(filter(str.isdecimal, text))[:6])

    @property
    def part(self) -> LocalSubfield:
        return LocalSubfield(
            as_latin_keys(latin_digits(said(self.code))).strip("$^").lower(),
            said(self.label),
            self.type.value(),
            int(said(self.length) or 0),
            said(self.default),
            self.list.value(),
        )


class FieldsPage(ListEditor[LocalField]):
    def __init__(self, local: LocalDefinitions, lists: Callable[[], Sequence[str]]) -> None:
        self._lists = lists
        self.label, self.tag = box("label"), box("tag", code=True)
        self.repeatable = QCheckBox(tr("defining.repeatable"))
        self.required = QCheckBox(tr("defining.required"))
        self.parts: list[PartRow] = []
        self._rows = column(spacing=4)
        heads = row(*[(elided(tr(f"defining.{n}"), "caption"), w) for n, w in _SHARES.items()])
        heads.addSpacing(_BUTTON_WIDTH + 6)
        self.more = button(tr("defining.add_subfield"), self._add_part, "link")
        super().__init__(
            tr("defining_page.fields"),
            local.fields,
            dialogs.form_of(self.label, self.tag),
            row(self.repeatable, self.required, STRETCH, spacing=18),
            (scrolled(frame("", column(heads, self._rows, row(self.more, STRETCH), STRETCH))), 1),
            hint=tr("defining.no_fields"),
        )
        self.label.edited.connect(self.keep)
        self.tag.edited.connect(self.keep)

    def name_of(self, thing: LocalField) -> str:
        return f"{thing.tag}  {thing.label}"

    def made(self) -> LocalField:
        return LocalField(free_tag(LocalDefinitions(self.things)), "")

    def fill(self, thing: LocalField) -> None:
        self.label.set_value(thing.label)
        self.tag.set_value(thing.tag)
        self.repeatable.setChecked(thing.repeatable)
        self.required.setChecked(thing.required)
        for old in list(self.parts):
            self._remove_part(old)
        for part in thing.parts:
            self._show_part(part)

    def read(self, thing: LocalField) -> LocalField:
        parts = tuple(each.part for each in self.parts)
        flags = self.repeatable.isChecked(), self.required.isChecked()
        return LocalField(latin_digits(said(self.tag)), said(self.label), parts, *flags)

    def _show_part(self, part: LocalSubfield) -> None:
        self.parts.append(PartRow(part, self._lists(), self._remove_part))
        self._rows.addWidget(self.parts[-1])

    def _add_part(self) -> None:
        used = {each.part.code for each in self.parts}
        self._show_part(LocalSubfield(next((c for c in ascii_lowercase if c not in used), "")))
        self.parts[-1].label.setFocus()

    def _remove_part(self, old: PartRow) -> None:
        self.parts.remove(old)
        discard(old)
