"""The form of one member."""

from typing import Any

from PySide6.QtWidgets import QWidget

from workstation.circulation.policy import HIGHEST
from workstation.circulation.service import Circulation
from workstation.i18n import tr
from workstation.store.members import Member
from workstation.ui.common import dialogs
from workstation.widgets.builders import label, set_level
from workstation.widgets.choices import Choice
from workstation.widgets.inputs import DateBox, NumberBox
from workstation.widgets.textbox import TextBox

_TEXTS = ("name", "number", "department", "national_id", "phone", "note")
_CODES = ("number", "national_id", "phone")
_ORDER = "name number category department expires national_id phone own_limit own_days note"


class MemberDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, circulation: Circulation, member: Member) -> None:
        title = tr("members.editing" if member.id else "members.new")
        super().__init__(parent, title)
        self._circulation, self.member = circulation, member
        self.texts = {name: TextBox(tr(f"member.{name}"), code=name in _CODES) for name in _TEXTS}
        for name, box in self.texts.items():
            box.set_value(getattr(member, name))
            box.setPlaceholderText("" if name in ("name", "number") else tr("members.optional"))
            box.edited.connect(self._check)
        names = {"": tr("members.no_category"), **{n: n for n in circulation.members.categories()}}
        self.category = Choice(tr("member.category"), names, member.category)
        self.category.edited.connect(self._follow_category)
        self.expires = DateBox(tr("member.expires"), member.expires)
        self.limit = NumberBox("member.own_limit", member.own_limit, HIGHEST["limit"])
        self.days = NumberBox("member.own_days", member.own_days, HIGHEST["days"])
        for box in (self.limit, self.days):
            box.setPlaceholderText(tr("members.as_policy"))
        inputs: dict[str, QWidget] = {
            **self.texts,
            "category": self.category,
            "expires": self.expires,
            "own_limit": self.limit,
            "own_days": self.days,
        }
        self.setMinimumWidth(500)
        rows = {tr(f"member.{name}"): inputs[name] for name in _ORDER.split()}
        self.lay_out(label(title, "title"), dialogs.form(rows), answers=["save"])

    def _follow_category(self, category: str) -> None:
        if not self.member.id:
            self.expires.set_day(self._circulation.members.blank(category).expires)

    def _typed(self) -> Member:
        texts: dict[str, Any] = {name: box.value() for name, box in self.texts.items()}
        return self.member._replace(**texts, category=self.category.value())

    def _check(self) -> None:
        """What is merely unfinished is left until Save."""
        found = self._circulation.members.problems(self._typed())
        if len(self.texts["national_id"].value()) < 10:
            found.pop("national_id", None)
        found = {name: each for name, each in found.items() if each.code != "particular_missing"}
        for name, box in self.texts.items():
            set_level(box, "block" if name in found else "")
        overlap = self._circulation.members.number_on_a_copy(self._typed())
        if overlap and "number" not in found:
            set_level(self.texts["number"], "notice")
        self.complain(next(iter(found.values()), overlap))

    def apply(self) -> None:
        member = self._typed()._replace(
            expires=self.expires.day(), own_limit=self.limit.number(), own_days=self.days.number()
        )
        for name in list(self._circulation.members.problems(member))[:1]:
            set_level(self.texts[name], "block")
            self.texts[name].setFocus()
        self.member = self._circulation.members.save(member)
