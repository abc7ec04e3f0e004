"""The circulation tab: the desk and the pages behind it, each made when it is first shown."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget

from workstation.ui.circulation.desk import DeskPage
from workstation.ui.circulation.members import MembersPage
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.ui.circulation.policy import PolicyPage
from workstation.ui.circulation.reports import ReportsPage
from workstation.ui.circulation.stocktaking import StocktakingPage

_PAGES: dict[str, type[CirculationPage]] = {
    "desk": DeskPage,
    "members": MembersPage,
    "desk_reports": ReportsPage,
    "stocktaking": StocktakingPage,
    "policy": PolicyPage,
}


class CirculationTab(QStackedWidget):
    member_called = Signal()
    """A member was sent to the desk from another page."""

    def __init__(self, around: PageContext) -> None:
        super().__init__()
        self._around = around
        self._pages: dict[str, CirculationPage] = {}

    def page(self, name: str) -> CirculationPage:
        if name not in self._pages:
            page = self._pages[name] = _PAGES[name](self._around)
            self.addWidget(page)
            if isinstance(page, MembersPage):
                page.called.connect(self._serve)
        return self._pages[name]

    @property
    def desk(self) -> DeskPage:
        page = self.page("desk")
        assert isinstance(page, DeskPage)
        return page

    @property
    def members(self) -> MembersPage:
        page = self.page("members")
        assert isinstance(page, MembersPage)
        return page

    @property
    def shown(self) -> CirculationPage:
        page = self.currentWidget()
        assert isinstance(page, CirculationPage)
        return page

    def turn_to(self, name: str) -> None:
        page = self.page(name)
        self.setCurrentWidget(page)
        page.refresh()
        page.setFocus()

    def _serve(self, member_id: int) -> None:
        self.member_called.emit()
        self.desk.serve(member_id)
