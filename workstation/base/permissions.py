"""What each role may do. Every service asks here before it writes, or reads about members."""

from collections.abc import Callable
from enum import StrEnum

from workstation.errors import MessageKey, RuleError


class Role(StrEnum):
    """The job of a member of staff, which decides their rights."""

    ADMINISTRATOR = "administrator"
    CATALOGUER = "cataloguer"
    DESK = "desk"
    READER = "reader"


class Right(StrEnum):
    """A kind of work that only some roles may do."""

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
    """Knows who is signed in to a library, and what they may do."""

    def __init__(self, role_of: Callable[[int], Role]) -> None:
        """`role_of` is asked each time, so that a role that was taken away is gone at once."""
        self._role_of = role_of
        self.staff_id = 0
        self.name = ""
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
        """Raises unless whoever is signed in has this right."""
        if self.may(right):
            return
        if not self.staff_id:
            raise RuleError("sign_in_first")
        raise RuleError(
            "not_allowed", role=MessageKey(f"role.{self.role}"), what=MessageKey(f"right.{right}")
        )
