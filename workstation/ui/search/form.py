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

_USUAL_ROWS = 3
_MAX_ROWS = 8


class QueryRow(QWidget):
    """One line of a search: its operator, its text, and where to look for it."""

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
        for widget in (self.operator, self.box, self.scope):
            widget.edited.connect(self.edited)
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
    """The inputs that narrow a search by year, language, kind, subject and availability."""

    edited = Signal()

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.first_year = TextBox(tr("search.first_year"))
        self.last_year = TextBox(tr("search.last_year"))
        self.subject = TextBox(tr("search.subject"))
        self.language = Choice(
            tr("field.language"), {"": tr("search.any_language"), **options("language")}
        )
        self.kind = Choice(tr("editor.kind"), {"": tr("search.any_kind"), **options("kind")})
        self.available = QCheckBox(tr("search.available"))
        for box in (self.first_year, self.last_year, self.subject):
            box.setPlaceholderText(box.accessibleName())
        for box in (self.first_year, self.last_year):
            box.setToolTip(tr("search.years_explained"))
        for widget in (self.first_year, self.last_year, self.subject, self.language, self.kind):
            widget.edited.connect(self.edited)
        self.available.clicked.connect(self.edited)
        Completion(
            self.subject, partial(vocabulary.complete, AccessPointKind.HEADING)
        ).chosen.connect(self._take_subject)
        years = row((self.first_year, 1), (self.last_year, 1), spacing=4)
        kinds = row((self.language, 1), (self.kind, 1), spacing=4)
        self.setLayout(column(years, kinds, row((self.subject, 1), self.available), spacing=4))

    def _take_subject(self, term: IndexTerm) -> None:
        self.subject.set_value(term.text)
        self.edited.emit()

    def limits(self) -> SearchLimits:
        return SearchLimits(
            first_year=self._read_year(self.first_year),
            last_year=self._read_year(self.last_year),
            language=self.language.value(),
            kind=self.kind.value(),
            available=self.available.isChecked(),
        )

    @staticmethod
    def _read_year(box: TextBox) -> int:
        """Returns a box's year as a Gregorian one, or 0. Marks the box if it is no year."""
        year = year_of(box.value())
        set_level(box, "notice" if box.value().strip() and not year else "")
        return year.gregorian if year else 0

    def set_value(self, limits: SearchLimits, subject: str) -> None:
        for box, year in ((self.first_year, limits.first_year), (self.last_year, limits.last_year)):
            if self._read_year(box) != year:
                box.set_value(str(year or ""))
        self.language.set_value(limits.language)
        self.kind.set_value(limits.kind)
        self.available.setChecked(limits.available)
        self.subject.set_value(subject)


class SearchForm(QWidget):
    """The rows and limits of a search.

    What is hidden does not count, so the form always says all that was asked.
    """

    edited = Signal()
    entered = Signal()

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.rows: list[QueryRow] = []
        self._rows_layout = column(spacing=4)
        self._add_row_link = button(tr("search.add_row"), self._add_row, "link")
        self._vocabulary = vocabulary
        self._has_limits = False
        self._layout = column(self._rows_layout, row(self._add_row_link, STRETCH), spacing=4)
        self.setLayout(self._layout)
        self._show_rows(1)

    @cached_property
    def limits(self) -> LimitsForm:
        """The form of limits, which is built when it is first shown."""
        form = LimitsForm(self._vocabulary)
        form.edited.connect(self.edited)
        self._layout.addWidget(form)
        inputs = (
            form.first_year,
            form.last_year,
            form.language,
            form.kind,
            form.subject,
            form.available,
        )
        for first, second in pairwise([self._add_row_link, *inputs]):
            QWidget.setTabOrder(first, second)
        return form

    def _show_limits(self, shown: bool) -> None:
        if shown != self._has_limits:
            self._has_limits = shown
            self.limits.setVisible(shown)

    @property
    def _visible_rows(self) -> list[QueryRow]:
        return [query_row for query_row in self.rows if not query_row.isHidden()]

    def _show_rows(self, count: int) -> None:
        """Shows the first `count` rows, making any that do not exist yet."""
        while len(self.rows) < count:
            new_row = QueryRow(first=not self.rows)
            new_row.edited.connect(self.edited)
            new_row.entered.connect(self.entered)
            self._rows_layout.addWidget(new_row)
            last: QWidget | None = self.rows[-1].scope if self.rows else None
            for widget in (new_row.operator, new_row.box, new_row.scope):
                if last:
                    QWidget.setTabOrder(last, widget)
                last = widget
            self.rows.append(new_row)
        for index, query_row in enumerate(self.rows):
            query_row.setVisible(index < count)
        self._add_row_link.setVisible(1 < count < _MAX_ROWS)

    def _add_row(self) -> None:
        self._show_rows(len(self._visible_rows) + 1)
        self._visible_rows[-1].box.setFocus()

    def focus(self) -> None:
        self.rows[0].box.setFocus()
        self.rows[0].box.selectAll()

    def toggle_rows(self) -> None:
        """Switches between the single box and several rows."""
        self._show_rows(_USUAL_ROWS if len(self._visible_rows) == 1 else 1)
        row_to_type_in = self.rows[1] if len(self._visible_rows) > 1 else self.rows[0]
        row_to_type_in.box.setFocus()
        self.edited.emit()

    def toggle_limits(self) -> None:
        self._show_limits(not self._has_limits)
        box = self.limits.first_year if self._has_limits else self.rows[0].box
        box.setFocus()
        self.edited.emit()

    def request(self) -> SearchRequest:
        request = SearchRequest(tuple(query_row.value() for query_row in self._visible_rows))
        if not self._has_limits:
            return request
        return replace(
            request, limits=self.limits.limits(), subject=self.limits.subject.value().strip()
        )

    def set_request(self, request: SearchRequest) -> None:
        """Fills the form, showing as many rows and limits as the request needs."""
        rows = request.filled_rows or [SearchRow("")]
        self._show_rows(max(len(rows), _USUAL_ROWS) if len(rows) > 1 else 1)
        for index, query_row in enumerate(self.rows):
            query_row.set_value(rows[index] if index < len(rows) else SearchRow(""))
        self._show_limits(bool(request.subject) or request.limits != SearchLimits())
        if self._has_limits:
            self.limits.set_value(request.limits, request.subject)
