"""The tables of circulation, which are loaded only when the desk is used."""

from functools import partial

from workstation.base.permissions import Right
from workstation.store import Store
from workstation.store.copy_status import CopyStatusTable
from workstation.store.desk_log import DeskLog
from workstation.store.ledger import Ledger
from workstation.store.loans import LoanTable
from workstation.store.members import MemberTable
from workstation.store.reservations import ReservationTable
from workstation.store.stocktaking import StocktakingTable


class CirculationTables:
    """Each of these reads. Writes go through `Edits`, so that they can be undone."""

    def __init__(self, store: Store) -> None:
        self.connection = connection = store.connection
        self.settings, self.permissions, self.journal = (
            store.settings,
            store.permissions,
            store.journal,
        )
        self.items = CopyStatusTable(connection)
        personal = connection.guarded(partial(store.permissions.require, Right.LEND))
        self.members = MemberTable(personal)
        self.loans = LoanTable(personal)
        self.reservations = ReservationTable(personal)
        self.ledger = Ledger(personal)
        self.log = DeskLog(personal)
        self.stock = StocktakingTable(personal)
