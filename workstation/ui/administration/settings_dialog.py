"""The library's settings, with a card that shows what they do."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from workstation.catalogue.settings import Settings
from workstation.i18n import options, tr
from workstation.marc.record import Record
from workstation.text.filing import FilingOrder
from workstation.ui.common import dialogs
from workstation.ui.common.card_preview import CardPreview
from workstation.widgets.builders import row, scrolled
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox


class SettingsDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, settings: Settings, example: Record) -> None:
        super().__init__(parent, tr("settings.title"))
        self._before = settings
        self.name = TextBox(tr("settings.name"))
        self.name.set_value(settings.library_name)
        self.order = Choice(tr("settings.order"), options("filing_order"), settings.filing_order)
        self.scheme = Choice(tr("settings.scheme"), options("scheme"), settings.scheme)
        self.calendar = Choice(tr("settings.calendar"), options("calendar"), settings.calendar)
        self.lettering = Choice(tr("settings.lettering"), options("lettering"), settings.lettering)
        self.first = dialogs.millimetres(tr("settings.first"), settings.first_indention, 15, 40)
        self.second = dialogs.millimetres(tr("settings.second"), settings.second_indention, 15, 50)
        self.red, self.first_part = (
            QCheckBox(tr("settings.red")),
            QCheckBox(tr("settings.first_part")),
        )
        self.honorifics = QCheckBox(tr("settings.honorifics"))
        self.honorifics.setChecked(settings.omit_honorifics)
        self.red.setChecked(settings.red_headings)
        self.first_part.setChecked(settings.mark_first_part)
        self._preview = CardPreview(settings)
        self._preview.show_record(example)
        for signal in (
            self.scheme.edited,
            self.lettering.edited,
            self.first.valueChanged,
            self.second.valueChanged,
            self.red.toggled,
            self.honorifics.toggled,
            self.first_part.toggled,
        ):
            signal.connect(self._show)
        choices = (self.calendar, self.order, self.scheme, self.lettering)
        inputs = (self.name, *choices, self.first, self.second)
        rows: dict[str, QWidget | QLayout] = {each.accessibleName(): each for each in inputs}
        rows |= {tr("settings.subjects"): self.red, "": self.first_part}
        rows[tr("settings.names")] = self.honorifics
        cards = scrolled(self._preview)
        cards.setFixedWidth(400)
        self.resize(880, 600)
        self.lay_out(row((dialogs.form(rows), 1), cards, spacing=18), answers=["save"])

    def _show(self) -> None:
        self._preview.configure(self.settings)

    @property
    def settings(self) -> Settings:
        return replace(
            self._before,
            library_name=self.name.value().strip(),
            filing_order=FilingOrder(self.order.value()),
            scheme=self.scheme.value(),
            calendar=self.calendar.value(),
            lettering=self.lettering.value(),
            first_indention=self.first.value(),
            second_indention=max(self.first.value(), self.second.value()),
            omit_honorifics=self.honorifics.isChecked(),
            red_headings=self.red.isChecked(),
            mark_first_part=self.first_part.isChecked(),
        )
