"""A search engine too slow to use and too plain to be wrong, with the queries it understands.

A book is a list of fields, and a field is its tag and its words. A heading also knows how many
of its words stand in the first part. A query is a tuple that begins with its operator.
"""

from typing import NamedTuple


class Field(NamedTuple):
    tag: str
    words: tuple
    first_part: int = 0


class Book(NamedTuple):
    fields: list
    pages: int

    @property
    def headings(self):
        return [field for field in self.fields if field.tag in ("606", "607")]


def places(query, words):
    """Where a word or a truncated word stands."""
    operator, wanted = query
    test = str.startswith if operator == "root" else str.__eq__
    return [place for place, word in enumerate(words) if test(word, wanted)]


def holds(query, fields):
    match query:
        case ("word" | "root", _):
            return any(places(query, field.words) for field in fields)
        case ("phrase", first, second):
            return any(
                (first, second) == f.words[i : i + 2] for f in fields for i in range(len(f.words))
            )
        case ("near", left, right, distance, exact):
            allowed = [distance] if exact else range(1, distance + 1)
            return any(
                abs(one - other) in allowed
                for field in fields
                for one in places(left, field.words)
                for other in places(right, field.words)
            )
        case ("tags", inner, tags):
            return holds(inner, [field for field in fields if field.tag in tags])
        case ("G", left, right):
            groups = [[f for f in fields if f.tag == field.tag] for field in fields]
            return any(holds(left, group) and holds(right, group) for group in groups)
        case ("F", left, right):
            return any(holds(left, [field]) and holds(right, [field]) for field in fields)
        case ("and", left, right):
            return holds(left, fields) and holds(right, fields)
        case ("or", left, right):
            return holds(left, fields) or holds(right, fields)
        case ("not", left, right):
            return holds(left, fields) and not holds(right, fields)
    raise ValueError(query)


def in_heading(query, heading, book):
    """Whether the heading meets the query, and whether it does so with a word of its first part."""
    match query:
        case ("word" | "root", _):
            found = places(query, heading.words)
            return bool(found), any(place < heading.first_part for place in found)
        case ("not", left, right):
            removed = any(in_heading(right, other, book)[0] for other in book.headings)
            return (False, False) if removed else in_heading(left, heading, book)
        case ("tags", inner, tags):
            return in_heading(inner, heading, book) if heading.tag in tags else (False, False)
    operator, left, right = query
    (one, first), (other, second) = (
        in_heading(left, heading, book),
        in_heading(right, heading, book),
    )
    met = one or other if operator == "or" else one and other
    return met, met and (first or second)


def by_subject(query, books):
    """The number, rank and count of each hit: those of the first part, then the false drops."""
    hits = []
    for number, book in enumerate(books, 1):
        tiers = [
            (not anchored, rank)
            for rank, heading in enumerate(book.headings, 1)
            for met, anchored in [in_heading(query, heading, book)]
            if met
        ]
        if tiers:
            hits.append((*min(tiers), len(book.headings), -book.pages, number))
    return [(dropped, number, rank, count) for dropped, rank, count, _, number in sorted(hits)]
