"""What each role may do. Every service asks here before it writes, or reads about members."""

from collections.abc import Callable
from enum import StrEnum

from workstation.errors import MessageKey, RuleError


class Role(StrEnum):
    ADMINISTRATOR = "administrator"
    CATALOGUER = "cataloguer"
    DESK = "desk"
    READER = "reader"


class Right(StrEnum):
    CATALOGUE = "catalogue"
    LEND = "lend"
    ADMINISTER = "administer"


RIGHTS = {
    Role.ADMINISTRATOR: tuple(Right),
    Role.CATALOGUER: (Right.CATALOGUE,),
    Role.DESK: (Right.LEND,),
    Role.READER: (),
}


class Permissions:
    def __init__(self, role_of: Callable[[int], Role]) -> None:
        """The file is asked each time, so that a role that was taken away is gone at once."""
        self._role_of = role_of
        self.staff_id, self.name = 0, ""
        self.is_public = False
        """Then nothing is allowed, even in a library without staff."""

    @property
    def role(self) -> Role:
        return Role.READER if self.is_public else self._role_of(self.staff_id)

    def may(self, right: Right) -> bool:
        return right in RIGHTS[self.role]

    @property
    def is_staff(self) -> bool:
        """Whether the role has any right. Those without one see only what is public."""
        return bool(RIGHTS[self.role])

    def require(self, right: Right) -> None:
        if not self.may(right):
            if not self.staff_id:
                raise RuleError("sign_in_first")
            role, what = MessageKey(f"role.{self.role}"), MessageKey(f"right.{right}")
            raise RuleError("not_allowed", role=role, what=what)
