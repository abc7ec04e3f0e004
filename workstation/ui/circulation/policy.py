"""The library's policy. Each change takes effect at once, and can be undone."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from workstation.circulation.policy import HIGHEST, MEMBERSHIP_MONTHS, LoanRule, Policy
from workstation.display.report_table import Cell, TranslatedCell, columns
from workstation.i18n import tr
from workstation.ui.circulation.closed_days import ClosedDays
from workstation.ui.circulation.devices import Devices
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.ui.circulation.policy_forms import AnonymiseDialog, CategoryDialog, RuleDialog
from workstation.ui.common import dialogs
from workstation.widgets.builders import STRETCH, column, elided, frame, label, row
from workstation.widgets.grid import Grid
from workstation.widgets.inputs import NumberBox

_MOST_PLACES, _MOST_PICKUP_DAYS = 99, 60


def _cells(rule: LoanRule) -> list[Cell]:
    every = TranslatedCell(tr("policy.all"))
    loan_type = TranslatedCell(tr(f"loan_type.{rule.loan_type}")) if rule.loan_type else every
    days = TranslatedCell(tr("policy.not_lent")) if rule.days == 0 else rule.days
    return [rule.category or every, loan_type, days, *rule[3:]]


class PolicyPage(CirculationPage):
    def __init__(self, around: PageContext) -> None:
        super().__init__(around)
        self._policy = Policy()
        self._names: list[str] = []
        self.closed_days = ClosedDays(around)
        self.closed_days.setFixedWidth(400)
        rules = self._rules_pane()
        lower = row((self._categories_pane(), 1), (self._desk_pane(), 1), spacing=8)
        self.setLayout(
            row((column((rules, 6), (lower, 5), spacing=8), 1), self.closed_days, spacing=8)
        )
        self.setFocusProxy(self.rules)

    def _rules_pane(self) -> QWidget:
        names = [(tr(f"rule.{name}"), 1) for name in ("category", "loan_type", *HIGHEST)]
        self.rules = Grid(tr("policy.rules"), names)
        self.rules.opened.connect(self._edit_rule)
        self.remove_rule = self.button("policy.remove", self._remove_rule)
        self.rules.chosen.connect(self._enable)
        top = row(
            label(tr("policy.rules"), "title"),
            (elided(tr("policy.rules_explained"), "caption"), 1),
            self.button("policy.add", partial(self._fill_in_rule, None)),
            self.button("policy.edit", self._edit_rule),
            self.remove_rule,
        )
        return frame("pane", column(top, self.rules, spacing=10, margin=12))

    def _categories_pane(self) -> QWidget:
        spec = columns("category:8 months:5 members:4")
        self.categories = Grid(tr("policy.categories"), spec, tr("policy.no_categories"))
        self.categories.opened.connect(self._edit_category)
        self.add_category = self.button("policy.add", partial(self._fill_in_category, ""))
        top = row(
            (elided(tr("policy.categories"), "title"), 1),
            self.add_category,
            self.button("policy.edit", self._edit_category),
            self.button("policy.remove", self._remove_category),
        )
        return frame("pane", column(top, self.categories, spacing=10, margin=12))

    def _desk_pane(self) -> QWidget:
        self.numbers = {
            "queue_length": NumberBox("policy.queue_length", 0, _MOST_PLACES, lowest=0),
            "pickup_days": NumberBox("policy.pickup_days", 1, _MOST_PICKUP_DAYS, lowest=1),
        }
        for box in self.numbers.values():
            box.editingFinished.connect(partial(self.toast.guard, self._put_numbers))
            box.entered.connect(partial(self.toast.guard, self._put_numbers))
        self.devices = self.button(
            "policy.devices", Devices(self, self.around.preferences).configure
        )
        parts = (
            label(tr("policy.desk"), "title"),
            dialogs.form_of(*self.numbers.values()),
            STRETCH,
            row(self.devices, self.button("policy.anonymise", self._anonymise)),
        )
        return frame("pane", column(*parts, spacing=10, margin=12))

    def refresh(self) -> None:
        policy = self._policy = self.circulation.transactions.policy
        counts = self.circulation.members.categories()
        self._names = list(counts)
        categories: list[list[Cell]] = [
            [name, policy.categories.get(name, MEMBERSHIP_MONTHS), count]
            for name, count in counts.items()
        ]
        for grid, rows in (
            (self.rules, [*map(_cells, policy.rules)]),
            (self.categories, categories),
        ):
            place = next(iter(grid.places), 0)
            grid.show_rows(rows)
            grid.choose(min(place, len(rows) - 1))
        for name, box in self.numbers.items():
            box.set_number(getattr(policy, name))
        self.closed_days.refresh()

    @property
    def _rule(self) -> LoanRule | None:
        return next((self._policy.rules[place] for place in self.rules.places), None)

    def _enable(self) -> None:
        self.remove_rule.setEnabled(bool(self._rule and not self._rule.is_basic))

    def _fill_in_rule(self, rule: LoanRule | None) -> None:
        self.do(RuleDialog(self, self.circulation, rule).ask)

    def _edit_rule(self) -> None:
        self._fill_in_rule(self._rule)

    def _remove_rule(self) -> None:
        self.do(partial(self.circulation.configure, self._policy.with_rule(self._rule, None)))

    def _fill_in_category(self, name: str) -> None:
        self.do(CategoryDialog(self, self.circulation, name).ask)

    def _edit_category(self) -> None:
        for place in self.categories.places:
            self._fill_in_category(self._names[place])

    def _remove_category(self) -> None:
        for place in self.categories.places:
            self.do(partial(self.circulation.remove_category, self._names[place]))

    def _put_numbers(self) -> None:
        values: dict[str, Any] = {name: box.number() for name, box in self.numbers.items()}
        self.do(
            partial(
                self.circulation.configure, replace(self.circulation.transactions.policy, **values)
            )
        )

    def _anonymise(self) -> None:
        dialog = AnonymiseDialog(self, self.circulation)
        if dialog.ask():
            self.toast.tell(tr("policy.anonymised", count=dialog.count))
