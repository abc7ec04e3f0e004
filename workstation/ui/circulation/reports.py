"""The reports of the desk, on screen, on paper and for Excel."""

from datetime import date
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QListWidget, QWidget

from workstation.display.circulation_reports import (
    REPORTS,
    ReportRequest,
    desk_report,
    overdue_notices,
)
from workstation.display.report_table import Report
from workstation.errors import BargedanError
from workstation.i18n import directed, format_finding, options, tr
from workstation.i18n.dates import month_of
from workstation.printing.charts import ChartColours, paint_chart
from workstation.text.days import DAY, Period, between
from workstation.typesetting import fonts
from workstation.ui.circulation.copy_dialog import open_copy
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.widgets import theme
from workstation.widgets.builders import STRETCH, column, elided, frame, label, row
from workstation.widgets.choices import Choice
from workstation.widgets.grid import Grid
from workstation.widgets.inputs import DateBox
from workstation.widgets.textbox import TextBox


def _periods(today: date) -> dict[str, Period]:
    month = month_of(today)
    return {
        "today": Period(today, today),
        "yesterday": Period(today - DAY, today - DAY),
        "this_month": month.period,
        "last_month": month.later(-1).period,
        "this_year": month.whole_year,
        "twelve_months": Period(month.later(-11).first, month.period.last),
    }


class _Chart(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.bars: list[tuple[str, int]] = []
        self.setAccessibleName(tr("reports.chart"))
        self.setFixedHeight(270)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, inks = QPainter(self), ChartColours(*map(theme.colour, ("accent", "text", "edge")))
        paint_chart(painter, QRectF(self.rect()), self.bars, fonts.font(12), inks)
        painter.end()


class ReportsPage(CirculationPage):
    def __init__(self, around: PageContext) -> None:
        super().__init__(around)
        self.report = Report("", "", (), ())
        self.kinds = QListWidget()
        self.kinds.setObjectName("results")
        self.kinds.setAccessibleName(tr("action.desk_reports"))
        self.kinds.addItems([tr(f"desk_report.{name}") for name in REPORTS])
        self.kinds.setCurrentRow(0)
        self.kinds.currentRowChanged.connect(self._follow_kind)
        side = frame("pane", column(self.kinds, margin=8))
        side.setFixedWidth(230)
        self._title, self._subtitle = elided(role="large"), elided(role="muted")
        self.chart, self.grid = _Chart(), Grid(tr("action.desk_reports"), empty=tr("reports.empty"))
        self.grid.opened.connect(self._open)
        self.notices = [
            self.button(f"reports.notices_by_{whom}", partial(self._notices, whom == "department"))
            for whom in ("member", "department")
        ]
        top = row((column(self._title, self._subtitle, spacing=0), 1), *self._filters(), spacing=10)
        bottom = row(*self.notices, STRETCH, *self.output_buttons(lambda: self.report))
        main = frame("pane", column(top, self.chart, (self.grid, 1), bottom, spacing=10, margin=12))
        self.setLayout(row(side, (main, 1), spacing=8))
        self.setFocusProxy(self.kinds)
        self._fit_filters()

    def _filters(self) -> tuple[QWidget, QWidget]:
        today = self.circulation.transactions.today
        self.borrower = TextBox(tr("members.search"))
        self.borrower.setPlaceholderText(tr("members.search"))
        self.borrower.setFixedWidth(236)
        self.borrower.edited.connect(self.refresh)
        self.period = Choice(tr("period.name"), options("period_choice"))
        self.period.edited.connect(self._follow_period)
        self.first, self.last = (
            DateBox(tr("period.first"), today),
            DateBox(tr("period.last"), today),
        )
        for box in (self.first, self.last):
            box.setFixedWidth(132)
            box.settled.connect(self._follow_days)
        days = row(self.period, self.first, label(tr("period.last"), "muted"), self.last)
        self._when = frame("", days)
        return self.borrower, self._when

    @property
    def _name(self) -> str:
        return list(REPORTS)[self.kinds.currentRow()]

    def _fit_filters(self) -> None:
        kind = REPORTS[self._name]
        self.borrower.setVisible(kind.by_borrower)
        self._when.setVisible(bool(kind.period))
        self.period.set_value(kind.period or "today")
        self._set_days()
        for widget in self.notices:
            widget.setVisible(self._name == "overdue")

    def _set_days(self) -> None:
        if period := _periods(self.circulation.transactions.today).get(self.period.value()):
            self.first.set_day(period.first)
            self.last.set_day(period.last)

    def _follow_kind(self) -> None:
        self._fit_filters()
        self.refresh()

    def _follow_period(self) -> None:
        self._set_days()
        self.refresh()

    def _follow_days(self) -> None:
        self.period.set_value("other")
        self.refresh()

    @property
    def _question(self) -> ReportRequest:
        period = between(self.first.day(), self.last.day())
        return ReportRequest(self.circulation, period, self.borrower.value().strip())

    def refresh(self) -> None:
        name, title = self._name, tr(f"desk_report.{self._name}")
        try:
            asked = self._question
            self.report = self.job(title, lambda _: desk_report(name, asked))
        except BargedanError as error:
            self.report = Report(title, format_finding(error.finding), (), ())
        self._title.setText(title)
        self._subtitle.setText(directed(self.report.subtitle))
        self.grid.show_rows(self.report.rows, columns=self.report.columns)
        self.chart.bars = self.report.bars
        self.chart.setVisible(bool(self.chart.bars))
        self.chart.update()

    def _open(self, place: int) -> None:
        if self.report.copies:
            open_copy(self, self.library, self.toast, self.report.copies[place])

    def _notices(self, by_department: bool) -> None:
        name = self.library.catalogue.settings.library_name
        self.print_reports(overdue_notices(self._question, name, by_department=by_department))
