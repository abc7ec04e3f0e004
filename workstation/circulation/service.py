"""Hands out the services of the desk, and changes the policy that they follow."""

from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.catalogue.changes import Changes
from workstation.catalogue.service import Catalogue
from workstation.circulation.accounts import MemberAccounts
from workstation.circulation.copies import Copies
from workstation.circulation.loans import Desk
from workstation.circulation.member_validation import LONGEST
from workstation.circulation.members import Members
from workstation.circulation.policy import Policy
from workstation.circulation.report_queries import ReportQueries
from workstation.circulation.reservations import Reservations
from workstation.circulation.stocktaking import Stocktakings
from workstation.circulation.transactions import DeskTransactions
from workstation.errors import InputError, MessageKey, RuleError
from workstation.store import Store
from workstation.store.circulation import CirculationTables
from workstation.store.shared_numbers import SharedNumber, shared_numbers
from workstation.text.folding import compact


class Circulation:
    def __init__(self, store: Store, clock: Clock, changes: Changes, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.transactions = acts = DeskTransactions(
            CirculationTables(store), clock, changes, catalogue
        )
        self.members = Members(acts)
        self.accounts = MemberAccounts(acts)
        self.copies = Copies(acts)
        self.desk = Desk(acts, catalogue)
        self.reservations = Reservations(acts)
        self.report_queries = ReportQueries(acts)
        self.stock = Stocktakings(acts, self.copies)

    def configure(self, policy: Policy) -> None:
        """Open loans keep their due dates."""
        with self.transactions.act() as act:
            act.adopt(policy)

    def put_category(self, old: str, name: str, months: int) -> None:
        """Adds a category, or changes the one called `old`. Members follow it to its new name."""
        name, what = " ".join(name.split()), MessageKey("policy.category_name")
        if not name:
            raise InputError("particular_missing", what=what)
        if len(name) > LONGEST["category"]:
            raise InputError("particular_too_long", what=what, limit=LONGEST["category"])
        with self.transactions.act() as act:
            if compact(name) in {compact(own) for own in self.members.categories() if own != old}:
                raise RuleError("category_twice", name=name)
            for member in self.members.search("") if old not in ("", name) else ():
                if member.category == old:
                    self.members.save_in(act, member._replace(category=name))
            act.adopt(act.policy.with_category(old, name, months))

    def remove_category(self, name: str) -> None:
        with self.transactions.act() as act:
            if count := self.members.categories().get(name):
                raise RuleError("category_in_use", count=count)
            act.adopt(act.policy.without_category(name))

    def shared_numbers(self) -> list[SharedNumber]:
        """Returns the numbers that several copies or members have, for the library's check."""
        tables = self.transactions.tables
        tables.permissions.require(Right.ADMINISTER)
        with tables.connection.snapshot():
            return shared_numbers(tables.connection)
