"""The calendar of closed days. Each change takes effect at once, and can be undone."""

from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout

from workstation.circulation.opening_days import OpeningDays, public_holidays
from workstation.i18n import day, directed, in_a_row, is_persian, tr
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.ui.circulation.policy_forms import SpanDialog
from workstation.widgets.builders import STRETCH, column, elided, label, row
from workstation.widgets.calendar import MonthView, weekdays


class ClosedDays(CirculationPage):
    def __init__(self, around: PageContext) -> None:
        super().__init__(around)
        self.setObjectName("pane")
        self._opening = OpeningDays()
        self.month = MonthView(self.circulation.transactions.today)
        self.month.days.is_closed = lambda value: not self._opening.is_open(value)
        self.month.days.picked.connect(self._toggle)
        self.month.days.moved.connect(self._name_day)
        self._occasion = elided(role="muted")
        self.weekdays = {each: QCheckBox(tr(f"weekday.{each}")) for each in weekdays()}
        self.holidays = QCheckBox(tr("policy.holidays"))
        week = QGridLayout()
        for place, box in enumerate(self.weekdays.values()):
            week.addWidget(box, *divmod(place, 4))
        for box in (*self.weekdays.values(), self.holidays):
            box.clicked.connect(self._follow_boxes)
        parts = (
            label(tr("policy.closed_days"), "title"),
            label(tr("policy.closed_explained"), "caption", wrap=True),
            (self.month, 1),
            self._occasion,
            label(tr("policy.weekly"), "strong"),
            week,
            self.holidays,
            row(self.button("policy.span", self._span), STRETCH),
        )
        self.setLayout(column(*parts, margin=12))

    def refresh(self) -> None:
        self._opening = self.circulation.transactions.policy.opening
        for weekday, box in self.weekdays.items():
            box.setChecked(weekday in self._opening.closed_weekdays)
        self.holidays.setChecked(self._opening.keeps_holidays)
        self.month.days.go_to(self.month.days.current)

    def _name_day(self) -> None:
        value = self.month.days.current
        occasion = public_holidays(value.year, persian=is_persian()).get(value, "")
        names = [tr(f"weekday.{value.weekday()}"), day(value), occasion]
        self._occasion.setText(directed(in_a_row(*names)))

    def _put(self, opening: OpeningDays) -> None:
        policy = replace(self.circulation.transactions.policy, opening=opening)
        self.toast.guard(partial(self.do, partial(self.circulation.configure, policy)))
        self.refresh()

    def _toggle(self, value: date) -> None:
        self._put(self._opening.with_days(value, value, is_open=not self._opening.is_open(value)))

    def _follow_boxes(self) -> None:
        closed = tuple(weekday for weekday, box in self.weekdays.items() if box.isChecked())
        keeps = self.holidays.isChecked()
        self._put(replace(self._opening, closed_weekdays=closed, keeps_holidays=keeps))

    def _span(self) -> None:
        self.do(SpanDialog(self, self.circulation, self.month.days.current).ask)
