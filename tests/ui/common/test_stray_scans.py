"""A scan that was not taken is never passed over in silence."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest

from workstation.circulation.scan_session import ScanSession
from workstation.ui.common.dialogs import Dialog


def test_a_scan_does_not_press_the_default_button_of_a_dialog(user):
    user.look_away()
    dialog = Dialog(user.window, "?")
    dialog.lay_out(answers=["discard"])
    seen = []

    def scan_and_then_press_enter():
        user.activate(dialog)
        for key in (Qt.Key.Key_4, Qt.Key.Key_1, Qt.Key.Key_7, Qt.Key.Key_Return):
            QTest.keyClick(dialog.windowHandle(), key)
        user.qtbot.wait(50)
        seen.append((dialog.isVisible(), dialog.problem.isVisible()))
        QTest.keyClick(dialog.windowHandle(), Qt.Key.Key_Return)

    QTimer.singleShot(0, scan_and_then_press_enter)
    assert dialog.ask() == "discard"
    assert seen == [(True, True)]


def test_enter_presses_the_button_that_has_the_focus(user):
    dialog = Dialog(user.window, "?")
    dialog.lay_out(answers=["save", "discard"])
    dialog.buttons["discard"].setFocus()
    QTest.keyClick(dialog.buttons["discard"], Qt.Key.Key_Return)
    assert dialog.answered == "discard"


def test_a_scan_that_passes_over_a_question_says_so(desk, clock):
    member = desk.library.circulation.members
    member.save(member.get(2)._replace(number="101"))
    session = ScanSession(desk.library.circulation, clock, lambda text: [])
    session.scan("1")
    assert session.scan("101").candidates
    outcome = session.scan("202")
    assert (outcome.headline, outcome.tone) == ("lent", "heed")
    assert outcome.lines[0].details == {"code_read": "101"}
