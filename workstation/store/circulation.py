"""The tables of circulation, which are loaded only when the desk is used."""

from workstation.store import Store
from workstation.store.desk_log import DeskLog
from workstation.store.items import ItemTable
from workstation.store.ledger import Ledger
from workstation.store.loans import LoanTable
from workstation.store.members import MemberTable
from workstation.store.reservations import ReservationTable
from workstation.store.stock import StockTable


class Tables:
    """Each of these reads. Writes go through `Edits`, so that they can be undone."""

    def __init__(self, store: Store) -> None:
        self.connection = connection = store.connection
        self.settings = store.settings
        self.members = MemberTable(connection)
        self.items = ItemTable(connection)
        self.loans = LoanTable(connection)
        self.reservations = ReservationTable(connection)
        self.ledger = Ledger(connection)
        self.log = DeskLog(connection)
        self.stock = StockTable(connection)
