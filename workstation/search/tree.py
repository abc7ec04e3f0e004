"""The query tree."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from workstation.search.request import Scope


@dataclass(frozen=True)
class Phrase:
    """Folded words that stand together in this order. Without words it matches nothing."""

    words: tuple[str, ...]
    truncated: bool = False


@dataclass(frozen=True)
class HeadingQuery(Phrase):
    """A whole main heading, with or without subdivisions; in the wider tier, any whole element."""


@dataclass(frozen=True)
class Number:
    """An ISBN, barcode, call number or control number, as a whole."""

    key: str


@dataclass(frozen=True)
class And:
    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Query", ...]


@dataclass(frozen=True)
class Without:
    wanted: "Query"
    unwanted: "Query"


@dataclass(frozen=True)
class Together:
    """All parts in fields of one tag, or in one and the same occurrence of a field."""

    parts: tuple["Query", ...]
    occurrence: bool


@dataclass(frozen=True)
class Near:
    """Both in one occurrence, in either order, at most or exactly `distance` words apart."""

    left: "Query"
    right: "Query"
    distance: int
    exact: bool


@dataclass(frozen=True)
class InTags:
    query: "Query"
    tags: frozenset[str]


@dataclass(frozen=True)
class InScope:
    query: "Query"
    scope: Scope


Query = Phrase | Number | And | Or | Without | Together | Near | InTags | InScope
NOTHING = Phrase(())


def both(parts: Iterable[Query]) -> Query:
    flat = tuple(dict.fromkeys(q for p in parts for q in (p.parts if isinstance(p, And) else [p])))
    return And(flat) if len(flat) > 1 else next(iter(flat), NOTHING)


def either(parts: Iterable[Query]) -> Query:
    flat = tuple(dict.fromkeys(q for p in parts for q in (p.parts if isinstance(p, Or) else [p])))
    return Or(flat) if len(flat) > 1 else next(iter(flat), NOTHING)


def without(wanted: Query, unwanted: Query) -> Query:
    if isinstance(wanted, Without):
        return Without(wanted.wanted, either([wanted.unwanted, unwanted]))
    return Without(wanted, unwanted)


def children(query: Query) -> tuple[Query, ...]:
    match query:
        case And(parts) | Or(parts) | Together(parts):
            return parts
        case Without(left, right) | Near(left, right):
            return left, right
        case InTags(inner) | InScope(inner):
            return (inner,)
    return ()


def walk(query: Query) -> Iterator[tuple[Query, int]]:
    """Every node with its depth."""
    waiting = [(query, 1)]
    while waiting:
        node, depth = waiting.pop()
        yield node, depth
        waiting += [(child, depth + 1) for child in children(node)]
