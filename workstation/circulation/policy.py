"""Who may borrow what, for how long, and at what cost if late."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any, NamedTuple

from workstation.circulation.opening_days import OpeningDays
from workstation.errors import InputError
from workstation.marc.holdings import LoanType
from workstation.store.members import Member
from workstation.text.days import DAY, months_after

ANY = ""
MEMBERSHIP_MONTHS = 12
MOST_RIALS = 10**12
HIGHEST = {
    "days": 3650,
    "limit": 9999,
    "renewals": 99,
    "grace": 365,
    "fine": MOST_RIALS,
    "cap": MOST_RIALS,
}


class LoanRule(NamedTuple):
    """A value that is None is left to the more general rules."""

    category: str = ANY
    loan_type: str = ANY
    days: int | None = None
    """0 means that such copies are not lent."""
    limit: int | None = None
    """Counts loans of this type, or all loans in a rule for any type."""
    renewals: int | None = None
    grace: int | None = None
    fine: int | None = None
    """Rials for each open day. Once the grace is past, its days are charged too."""
    cap: int | None = None
    """The most for one loan. 0 sets no cap."""

    @property
    def is_basic(self) -> bool:
        """Whether it is one of those that every policy has."""
        return any(rule[:2] == self[:2] for rule in DEFAULT_RULES)


class LoanTerms(NamedTuple):
    days: int
    renewals: int
    grace: int
    fine: int
    cap: int


DEFAULT_RULES = (
    LoanRule(days=15, limit=5, renewals=2, grace=0, fine=0, cap=0),
    LoanRule(ANY, LoanType.WEEK, days=7),
    LoanRule(ANY, LoanType.OVERNIGHT, days=1),
    LoanRule(ANY, LoanType.REFERENCE, days=0),
)


@dataclass(frozen=True)
class Policy:
    rules: tuple[LoanRule, ...] = DEFAULT_RULES
    categories: Mapping[str, int] = field(default_factory=dict)
    """The months that a membership of each lasts."""
    queue_length: int = 2
    pickup_days: int = 3
    opening: OpeningDays = field(default_factory=OpeningDays)

    def _value(self, name: str, category: str, *loan_types: str) -> int | None:
        """The type outranks the category: an overnight copy stays so for a privileged member."""
        values = (
            getattr(rule, name)
            for scope in [(own, each) for each in loan_types for own in (category, ANY)]
            for rule in (*self.rules, *DEFAULT_RULES)
            if rule[:2] == scope
        )
        return next((value for value in values if value is not None), None)

    def terms(self, member: Member, loan_type: str) -> LoanTerms:
        found = (
            self._value(name, member.category, loan_type, ANY) or 0 for name in LoanTerms._fields
        )
        terms = LoanTerms(*found)
        if member.own_days and loan_type == LoanType.NORMAL:
            return terms._replace(days=member.own_days)
        return terms

    def limit(self, member: Member) -> int:
        own = member.own_limit
        return (self._value("limit", member.category, ANY) or 0) if own is None else own

    def limit_of_type(self, member: Member, loan_type: str) -> int | None:
        return self._value("limit", member.category, loan_type)

    def due(self, member: Member, loan_type: str, day: date) -> date:
        """A copy that is lent against the rule goes out overnight."""
        days = self.terms(member, loan_type).days or 1
        return min(self.opening.next_open(day + DAY * days), member.expires)

    def fine(self, member: Member, loan_type: str, due: date, day: date, charged: int = 0) -> int:
        """`charged` is what this loan has cost already, at its renewals."""
        terms = self.terms(member, loan_type)
        late = self.opening.days_late(due, day) if terms.fine else 0
        fine = late * terms.fine if late > terms.grace else 0
        return max(min(fine, terms.cap - charged), 0) if terms.cap else fine

    def expiry(self, category: str, start: date) -> date:
        return months_after(start, self.categories.get(category, MEMBERSHIP_MONTHS))

    def with_rule(self, old: LoanRule | None, new: LoanRule | None) -> "Policy":
        rules = [new if rule == old else rule for rule in self.rules] + [new] * (old is None)
        return replace(self, rules=tuple(filter(None, rules)))

    def with_category(self, old: str, name: str, months: int) -> "Policy":
        categories = {own: length for own, length in self.categories.items() if own != old}
        rules = [r._replace(category=name) if old and r.category == old else r for r in self.rules]
        return replace(self, rules=tuple(rules), categories=categories | {name: months})

    def without_category(self, name: str) -> "Policy":
        categories = {own: length for own, length in self.categories.items() if own != name}
        rules = tuple(rule for rule in self.rules if rule.category != name)
        return replace(self, rules=rules, categories=categories)

    def check(self) -> None:
        if len(set(self.opening.closed_weekdays)) >= 7:
            raise InputError("never_open")
        if len({rule[:2] for rule in self.rules}) < len(self.rules):
            raise InputError("rule_twice")

    def values(self) -> dict[str, Any]:
        return asdict(self) | {"rules": [rule._asdict() for rule in self.rules]}

    @classmethod
    def from_values(cls, values: Mapping[str, Any] | None) -> "Policy":
        if not values:
            return cls()
        opening = values["opening"] | {
            "closed_weekdays": tuple(values["opening"]["closed_weekdays"])
        }
        parsed = {
            "rules": tuple(LoanRule(**r) for r in values["rules"]),
            "opening": OpeningDays(**opening),
        }
        return cls(**{**values, **parsed})
