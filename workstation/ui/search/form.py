"""The search box, the further rows of the form, and the limits."""

from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from workstation.catalogue.vocabulary import Vocabulary
from workstation.forms.completion import Completion
from workstation.i18n import options, tr
from workstation.search.request import Operator, Scope, SearchRequest, SearchRow
from workstation.store.types import AccessPointKind, IndexTerm, SearchLimits
from workstation.text.years import year_of
from workstation.widgets import theme
from workstation.widgets.builders import STRETCH, button, column, row, set_level
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox

_USUAL_ROWS, _MOST_ROWS = 3, 8


class QueryRow(QWidget):
    edited = Signal()
    entered = Signal()

    def __init__(self, *, first: bool) -> None:
        super().__init__()
        self.operator = Choice(tr("search.operator"), options("operator"))
        self.box = TextBox(tr("search.box"))
        self.scope = Choice(tr("search.scope"), options("scope"))
        self.setLayout(row(self.operator, (self.box, 1), self.scope, spacing=4))
        if first:
            self.operator.hide()
            self.box.setPlaceholderText(tr("search.placeholder"))
            self.box.addAction(theme.icon("magnify"), QLineEdit.ActionPosition.LeadingPosition)
        for each in (self.operator, self.box, self.scope):
            each.edited.connect(self.edited)
        self.box.entered.connect(self.entered)

    def value(self) -> SearchRow:
        return SearchRow(
            self.box.value(), Scope(self.scope.value()), Operator(self.operator.value())
        )

    def set_value(self, value: SearchRow) -> None:
        self.box.set_value(value.text)
        self.scope.set_value(value.scope)
        self.operator.set_value(value.operator)


class LimitsForm(QWidget):
    edited = Signal()

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.first_year, self.last_year, self.subject = (
            TextBox(tr(f"search.{name}")) for name in ("first_year", "last_year", "subject")
        )
        self.language = Choice(
            tr("field.language"), {"": tr("search.any_language"), **options("language")}
        )
        self.kind = Choice(tr("editor.kind"), {"": tr("search.any_kind"), **options("kind")})
        self.available = QCheckBox(tr("search.available"))
        for box in (self.first_year, self.last_year, self.subject):
            box.setPlaceholderText(box.accessibleName())
        for box in (self.first_year, self.last_year):
            box.setToolTip(tr("search.years_explained"))
        for each in (self.first_year, self.last_year, self.subject, self.language, self.kind):
            each.edited.connect(self.edited)
        self.available.clicked.connect(self.edited)
        Completion(
            self.subject, partial(vocabulary.complete, AccessPointKind.HEADING)
        ).chosen.connect(self._narrow)
        years = row((self.first_year, 1), (self.last_year, 1), spacing=4)
        kinds = row((self.language, 1), (self.kind, 1), spacing=4)
        self.setLayout(column(years, kinds, row((self.subject, 1), self.available), spacing=4))

    def _narrow(self, term: IndexTerm) -> None:
        self.subject.set_value(term.text)
        self.edited.emit()

    def limits(self) -> SearchLimits:
        first, last = self._year(self.first_year), self._year(self.last_year)
        return SearchLimits(
            first, last, self.language.value(), self.kind.value(), self.available.isChecked()
        )

    @staticmethod
    def _year(box: TextBox) -> int:
        year = year_of(box.value())
        set_level(box, "notice" if box.value().strip() and not year else "")
        return year.gregorian if year else 0

    def set_value(self, limits: SearchLimits, subject: str) -> None:
        for box, year in ((self.first_year, limits.first_year), (self.last_year, limits.last_year)):
            if self._year(box) != year:
                box.set_value(str(year or ""))
        self.language.set_value(limits.language)
        self.kind.set_value(limits.kind)
        self.available.setChecked(limits.available)
        self.subject.set_value(subject)


class SearchForm(QWidget):
    """What is hidden does not count, so the form always says all that was asked."""

    edited = Signal()
    entered = Signal()

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.rows: list[QueryRow] = []
        self._rows = column(spacing=4)
        self._more = button(tr("search.add_row"), self._add_row, "link")
        self._vocabulary, self._is_narrowed = vocabulary, False
        self._column = column(self._rows, row(self._more, STRETCH), spacing=4)
        self.setLayout(self._column)
        self._show_rows(1)

    @cached_property
    def limits(self) -> LimitsForm:
        form = LimitsForm(self._vocabulary)
        form.edited.connect(self.edited)
        self._column.addWidget(form)
        inputs = (
            form.first_year,
            form.last_year,
            form.language,
            form.kind,
            form.subject,
            form.available,
        )
        for first, second in pairwise([self._more, *inputs]):
            QWidget.setTabOrder(first, second)
        return form

    def _show_limits(self, shown: bool) -> None:
        if shown != self._is_narrowed:
            self._is_narrowed = shown
            self.limits.setVisible(shown)

    @property
    def _shown(self) -> list[QueryRow]:
        return [each for each in self.rows if not each.isHidden()]

    def _show_rows(self, count: int) -> None:
        while len(self.rows) < count:
            new = QueryRow(first=not self.rows)
            new.edited.connect(self.edited)
            new.entered.connect(self.entered)
            self._rows.addWidget(new)
            last: QWidget | None = self.rows[-1].scope if self.rows else None
            for widget in (new.operator, new.box, new.scope):
                if last:
                    QWidget.setTabOrder(last, widget)
                last = widget
            self.rows.append(new)
        for place, each in enumerate(self.rows):
            each.setVisible(place < count)
        self._more.setVisible(1 < count < _MOST_ROWS)

    def _add_row(self) -> None:
        self._show_rows(len(self._shown) + 1)
        self._shown[-1].box.setFocus()

    def focus(self) -> None:
        self.rows[0].box.setFocus()
        self.rows[0].box.selectAll()

    def toggle_rows(self) -> None:
        self._show_rows(_USUAL_ROWS if len(self._shown) == 1 else 1)
        self._shown[:2][-1].box.setFocus()
        self.edited.emit()

    def toggle_limits(self) -> None:
        self._show_limits(not self._is_narrowed)
        (self.limits.first_year if self._is_narrowed else self.rows[0].box).setFocus()
        self.edited.emit()

    def request(self) -> SearchRequest:
        request = SearchRequest(tuple(each.value() for each in self._shown))
        if not self._is_narrowed:
            return request
        return replace(
            request, limits=self.limits.limits(), subject=self.limits.subject.value().strip()
        )

    def set_request(self, request: SearchRequest) -> None:
        rows = request.filled_rows or [SearchRow("")]
        self._show_rows(max(len(rows), _USUAL_ROWS) if len(rows) > 1 else 1)
        for place, each in enumerate(self.rows):
            each.set_value(rows[place] if place < len(rows) else SearchRow(""))
        self._show_limits(bool(request.subject) or request.limits != SearchLimits())
        if self._is_narrowed:
            self.limits.set_value(request.limits, request.subject)
