"""Which fields each worksheet has, and which phrases each box offers."""

from collections.abc import Callable, Sequence

from workstation.i18n import options, tr, worded
from workstation.marc.record import MarcFormat
from workstation.ui.common import dialogs
from workstation.ui.worksheet_setup.fields import box, said
from workstation.widgets.builders import column, label, row
from workstation.widgets.check_list import CheckList
from workstation.widgets.choices import Choice
from workstation.widgets.list_editor import ListEditor
from workstation.widgets.textbox import LongBox
from workstation.worksheets.definitions import KINDS, definitions, sheet
from workstation.worksheets.local import LocalDefinitions, LocalField, LocalSheet, PhraseList


def standard_sheet(kind: str) -> LocalSheet:
    return LocalSheet("", kind, sheet(kind, MarcFormat.UNIMARC, full=False).names)


class SheetsPage(ListEditor[LocalSheet]):
    def __init__(
        self, local: LocalDefinitions, fields: Callable[[], tuple[LocalField, ...]]
    ) -> None:
        self._fields = fields
        self._names: list[str] = []
        self.label = box("label")
        self.kind = Choice(tr("editor.kind"), options("kind"))
        self.ticks = CheckList(
            tr("defining.shown"), [(tr("defining.shown"), 5), (tr("defining.tag"), 1)]
        )
        sheets = {kind: standard_sheet(kind) for kind in KINDS} | {s.key: s for s in local.sheets}
        super().__init__(
            tr("defining_page.sheets"),
            list(sheets.values()),
            dialogs.form_of(self.label, self.kind),
            (self.ticks, 1),
        )
        self.label.edited.connect(self.keep)

    def name_of(self, thing: LocalSheet) -> str:
        return thing.label or tr(f"kind.{thing.kind}")

    def is_removable(self, thing: LocalSheet) -> bool:
        return bool(thing.label)

    def put_on_first(self, names: set[str]) -> None:
        first = self.things[0]
        self.put(0, first._replace(names=(*first.names, *sorted(names))))

    def made(self) -> LocalSheet:
        return self.things[0]._replace(label=tr("defining.new_sheet"))

    def fill(self, thing: LocalSheet) -> None:
        self.label.set_value(self.name_of(thing))
        self.label.selectAll()
        self.kind.set_value(thing.kind)
        for each in (self.label, self.kind):
            each.setEnabled(bool(thing.label))
        known = definitions(
            MarcFormat.UNIMARC, LocalDefinitions(tuple(f for f in self._fields() if f.parts))
        )
        self._names = [name for name in known if name != "title"]
        self.ticks.clear()
        for name in self._names:
            self.ticks.add([worded(known[name].caption), known[name].tag], {0: name in thing.names})

    def read(self, thing: LocalSheet) -> LocalSheet:
        names = ("title", *(self._names[place] for place in self.ticks.ticked_rows()))
        return LocalSheet(
            thing.label and (said(self.label) or thing.label), self.kind.value(), names
        )


class ListsPage(ListEditor[PhraseList]):
    def __init__(self, lists: Sequence[PhraseList]) -> None:
        self.label, self.phrases = box("label"), LongBox(tr("defining.phrases"))
        self.ticks = CheckList(tr("defining.offered"), [(tr("defining.offered"), 1)])
        self._boxes = []
        for name, each in definitions(MarcFormat.UNIMARC).items():
            for part in each.parts:
                if not part.choices:
                    self._boxes.append(f"{name}.{part.label}")
                    captions = dict.fromkeys(map(worded, (each.caption, part.caption)))
                    self.ticks.add([": ".join(captions)], {0: False})
        phrases = column(label(tr("defining.phrases"), "muted"), (self.phrases, 1))
        super().__init__(
            tr("defining_page.lists"),
            lists,
            dialogs.form_of(self.label),
            (row((phrases, 1), (self.ticks, 1), spacing=10), 1),
            hint=tr("defining.no_lists"),
        )
        self.label.edited.connect(self.keep)

    def name_of(self, thing: PhraseList) -> str:
        return thing.label

    def made(self) -> PhraseList:
        return PhraseList(tr("defining.new_list"))

    def fill(self, thing: PhraseList) -> None:
        self.label.set_value(thing.label)
        self.label.selectAll()
        self.phrases.set_value("\n".join(thing.phrases))
        for place, name in enumerate(self._boxes):
            self.ticks.tick(place, 0, name in thing.boxes)

    def read(self, thing: PhraseList) -> PhraseList:
        lines = (" ".join(line.split()) for line in self.phrases.value().splitlines())
        boxes = tuple(self._boxes[place] for place in self.ticks.ticked_rows())
        return PhraseList(
            said(self.label) or thing.label, tuple(dict.fromkeys(filter(None, lines))), boxes
        )
