"""The pages that set which fields each worksheet has, and which phrases each box offers."""

from collections.abc import Callable, Sequence

from workstation.i18n import display_name, options, tr
from workstation.marc.record import MarcFormat
from workstation.ui.common import dialogs
from workstation.ui.worksheet_setup.fields import filled_box, trimmed_text
from workstation.widgets.builders import column, label, row
from workstation.widgets.check_list import CheckList
from workstation.widgets.choices import Choice
from workstation.widgets.list_editor import ListEditor
from workstation.widgets.textbox import LongBox
from workstation.worksheets.definitions import KINDS, definitions, sheet
from workstation.worksheets.local import LocalDefinitions, LocalField, LocalSheet, PhraseList


def standard_sheet(kind: str) -> LocalSheet:
    """Returns the brief worksheet of a kind as it is before a library changes it."""
    return LocalSheet("", kind, sheet(kind, MarcFormat.UNIMARC, full=False).names)


class SheetsPage(ListEditor[LocalSheet]):
    """Lists the standard and local worksheets, with a check box for each field."""

    def __init__(
        self, local: LocalDefinitions, fields: Callable[[], tuple[LocalField, ...]]
    ) -> None:
        self._fields = fields
        self._names: list[str] = []
        self.label = filled_box("label")
        self.kind = Choice(tr("editor.kind"), options("kind"))
        self.ticks = CheckList(
            tr("defining.shown"), [(tr("defining.shown"), 5), (tr("defining.tag"), 1)]
        )
        sheets = {kind: standard_sheet(kind) for kind in KINDS} | {
            local_sheet.key: local_sheet for local_sheet in local.sheets
        }
        super().__init__(
            tr("defining_page.sheets"),
            list(sheets.values()),
            dialogs.form_of(self.label, self.kind),
            (self.ticks, 1),
        )
        self.label.edited.connect(self.store_form)

    def name_of(self, item: LocalSheet) -> str:
        return item.label or tr(f"kind.{item.kind}")

    def is_removable(self, item: LocalSheet) -> bool:
        return bool(item.label)

    def add_to_book_sheet(self, names: set[str]) -> None:
        """Adds fields to the first worksheet, which is the one for books."""
        first = self.items[0]
        self.replace_item(0, first._replace(names=(*first.names, *sorted(names))))

    def new_item(self) -> LocalSheet:
        return self.items[0]._replace(label=tr("defining.new_sheet"))

    def fill_form(self, item: LocalSheet) -> None:
        self.label.set_value(self.name_of(item))
        self.label.selectAll()
        self.kind.set_value(item.kind)
        for widget in (self.label, self.kind):
            widget.setEnabled(bool(item.label))
        definition_by_name = definitions(
            MarcFormat.UNIMARC,
            LocalDefinitions(tuple(field for field in self._fields() if field.parts)),
        )
        self._names = [name for name in definition_by_name if name != "title"]
        self.ticks.clear()
        for name in self._names:
            self.ticks.add(
                [display_name(definition_by_name[name].caption), definition_by_name[name].tag],
                {0: name in item.names},
            )

    def read_form(self, item: LocalSheet) -> LocalSheet:
        names = ("title", *(self._names[index] for index in self.ticks.ticked_rows()))
        if not item.label:  # A standard worksheet cannot be renamed.
            return LocalSheet("", self.kind.value(), names)
        return LocalSheet(trimmed_text(self.label) or item.label, self.kind.value(), names)


class ListsPage(ListEditor[PhraseList]):
    """Lists the phrase lists, with a check box for each box that can offer one."""

    def __init__(self, lists: Sequence[PhraseList]) -> None:
        self.label = filled_box("label")
        self.phrases = LongBox(tr("defining.phrases"))
        self.ticks = CheckList(tr("defining.offered"), [(tr("defining.offered"), 1)])
        self._boxes = []
        for name, definition in definitions(MarcFormat.UNIMARC).items():
            for part in definition.parts:
                if not part.choices:
                    self._boxes.append(f"{name}.{part.label}")
                    captions = dict.fromkeys(map(display_name, (definition.caption, part.caption)))
                    self.ticks.add([": ".join(captions)], {0: False})
        phrases = column(label(tr("defining.phrases"), "muted"), (self.phrases, 1))
        super().__init__(
            tr("defining_page.lists"),
            lists,
            dialogs.form_of(self.label),
            (row((phrases, 1), (self.ticks, 1), spacing=10), 1),
            hint=tr("defining.no_lists"),
        )
        self.label.edited.connect(self.store_form)

    def name_of(self, item: PhraseList) -> str:
        return item.label

    def new_item(self) -> PhraseList:
        return PhraseList(tr("defining.new_list"))

    def fill_form(self, item: PhraseList) -> None:
        self.label.set_value(item.label)
        self.label.selectAll()
        self.phrases.set_value("\n".join(item.phrases))
        for index, name in enumerate(self._boxes):
            self.ticks.tick(index, 0, name in item.boxes)

    def read_form(self, item: PhraseList) -> PhraseList:
        lines = (" ".join(line.split()) for line in self.phrases.value().splitlines())
        boxes = tuple(self._boxes[index] for index in self.ticks.ticked_rows())
        return PhraseList(
            trimmed_text(self.label) or item.label, tuple(dict.fromkeys(filter(None, lines))), boxes
        )
