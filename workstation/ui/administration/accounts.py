"""The forms that take a password."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.base.permissions import Role
from workstation.errors import InputError
from workstation.i18n import options, tr
from workstation.staff.service import Staff
from workstation.store.staff import StaffAccount
from workstation.typesetting import fonts
from workstation.ui.common import dialogs
from workstation.widgets.builders import label
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox


def password_box(key: str) -> QLineEdit:
    box = QLineEdit()
    box.setAccessibleName(tr(key))
    box.setEchoMode(QLineEdit.EchoMode.Password)
    return box


def show_code(parent: QWidget, code: str) -> None:
    dialog, shown = dialogs.Dialog(parent, tr("staff.code")), label(code, "large")
    shown.setFont(fonts.font(22, fonts.BOLD))
    shown.setAlignment(Qt.AlignmentFlag.AlignCenter)
    shown.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    dialog.setMinimumWidth(480)
    explained = label(tr("staff.code_explained"), wrap=True)
    dialog.lay_out(label(tr("staff.code"), "title"), explained, shown, close="noted")
    dialog.ask()


class PasswordForm(dialogs.Dialog):
    """Its own inputs, then a new password twice. It may leave a recovery `code` to be shown."""

    def __init__(self, parent: QWidget, title: str, *inputs: QWidget, hint: str = "") -> None:
        super().__init__(parent, title)
        self.code = ""
        self.new, self.again = password_box("staff.new_password"), password_box("staff.again")
        self.setMinimumWidth(480)
        form = dialogs.form_of(*inputs, self.new, self.again)
        self.lay_out(label(title, "title"), form, label(hint, "muted", wrap=True), answers=["save"])

    @property
    def password(self) -> str:
        if self.new.text() != self.again.text():
            raise InputError("passwords_differ")
        return self.new.text()

    def run(self) -> bool:
        parent, is_done = self.parentWidget(), bool(self.ask())
        if self.code and parent:
            show_code(parent, self.code)
        return is_done


class AccountForm(PasswordForm):
    def __init__(self, parent: QWidget, staff: Staff, old: StaffAccount | None) -> None:
        self._staff, self._id, is_first = staff, old.id if old else 0, not staff.all()
        self.name = TextBox(tr("staff.name"))
        self.name.set_value(old.name if old else "")
        usual = Role.ADMINISTRATOR if is_first else Role.CATALOGUER
        self.role = Choice(tr("staff.role"), options("role"), old.role if old else usual)
        self.role.setEnabled(not is_first)
        hint = tr("staff.keep_password" if old else "staff.first" if is_first else "staff.roles")
        super().__init__(parent, tr("staff.account"), self.name, self.role, hint=hint)

    def apply(self) -> None:
        role = Role(self.role.value())
        self.code = self._staff.put(self.name.value(), role, self.password, self._id)


class OwnPasswordForm(PasswordForm):
    def __init__(self, parent: QWidget, staff: Staff) -> None:
        self._staff, self.old = staff, password_box("staff.old_password")
        super().__init__(parent, tr("staff.own_password"), self.old)

    def apply(self) -> None:
        self._staff.change_password(self.old.text(), self.password)


class RecoveryForm(PasswordForm):
    def __init__(self, parent: QWidget, staff: Staff, name: str) -> None:
        self._staff = staff
        self.name, self.typed = TextBox(tr("staff.name")), TextBox(tr("staff.code"), code=True)
        self.name.set_value(name)
        super().__init__(
            parent, tr("staff.forgot"), self.name, self.typed, hint=tr("staff.recovery")
        )

    def apply(self) -> None:
        self.code = self._staff.recover(self.typed.value(), self.name.value(), self.password)
