"""The engine and the reference must agree on random catalogues and random queries."""

import random

import pytest

from tests.builders import add, record
from tests.search import reference
from tests.search.reference import Book, Field

WORDS = ["آب", "آباد", "باد", "خاک", "گل", "sun", "sung", "moon"]
TAGS = ["200", "300", "606", "607", "701"]
SCOPES = {"any": TAGS, "title": ["200"], "author": ["701"]}
SPELLINGS = {
    "or": ["+", "OR", "یا"],
    "and": ["*", "AND", "و"],
    "not": ["^", "NOT", "بجز"],
    "G": ["(G)"],
    "F": ["(F)"],
}
BINDING = {"or": 1, "and": 2, "not": 2, "G": 3, "F": 4, "near": 5, "tags": 6}
QUERIES = 150


def random_book(chance):
    fields = []
    for tag in ["200", *chance.choices(TAGS[1:], k=chance.randint(0, 6))]:
        words = tuple(chance.choices(WORDS, k=chance.randint(1, 4)))
        fields.append(Field(tag, words, chance.randint(1, len(words))))
    return Book(fields, chance.choice([50, 100, 300]))


def as_record(book):
    lines = [f"215##$a{book.pages} p."]
    for tag, words, first_part in book.fields:
        main, rest = (words[:first_part], words[first_part:]) if tag[0] == "6" else (words, ())
        # The Persian subdivision keeps all headings in one script, and so in one list.
        subdivisions = "".join(f"$x{word}" for word in rest) + "$jکلی" * (tag[0] == "6")
        lines.append(f"{tag}##$a{' '.join(main)}{subdivisions}")
    return record(*lines)


def random_query(chance, depth, operators):
    def term():
        word = chance.choice(WORDS)
        return ("root", word[:2]) if chance.random() < 0.2 else ("word", word)

    operator = chance.choice(operators) if depth else "word"
    match operator:
        case "word":
            return term()
        case "phrase":
            return ("phrase", *chance.choices(WORDS, k=2))
        case "near":
            return ("near", term(), term(), chance.randint(1, 3), chance.random() < 0.5)
        case "tags":
            return ("tags", random_query(chance, depth - 1, operators), chance.sample(TAGS, 2))
    return (operator, *(random_query(chance, depth - 1, operators) for _ in range(2)))


def typed(query, chance, within=0):
    """The query as text, with only the brackets that the stated precedence needs."""
    binding = BINDING.get(query[0], 9)
    match query:
        case ("word", word):
            text = word
        case ("root", root):
            text = f"{root}$"
        case ("phrase", first, second):
            text = f'"{first} {second}"'
        case ("near", left, right, distance, exact):
            text = " ".join(
                [typed(left, chance), *("$" if exact else ".") * distance, typed(right, chance)]
            )
        case ("tags", inner, tags):
            text = f"{typed(inner, chance, binding + 1)}/({','.join(tags)})"
        case (operator, left, right):
            sign = chance.choice(SPELLINGS[operator])
            text = f"{typed(left, chance, binding)} {sign} {typed(right, chance, binding + 1)}"
    return f"({text})" if binding < within else text


@pytest.fixture(params=range(4))
def catalogue(request, library):
    chance = random.Random(request.param)
    books = [random_book(chance) for _ in range(60)]
    with library.catalogue.action("import"):
        add(library, *map(as_record, books))
    return chance, books


def test_searches_of_records(library, catalogue):
    chance, books = catalogue
    for _ in range(QUERIES):
        query = random_query(chance, chance.randint(0, 3), ["word", "phrase", *BINDING])
        text, scope = typed(query, chance), chance.choice(["any", *SCOPES])
        expected = [
            number
            for number, book in enumerate(books, 1)
            if reference.holds(
                query, [field for field in book.fields if field.tag in SCOPES[scope]]
            )
        ]
        result = library.search(text, scope=scope)
        assert (sorted(result.ids()), result.total) == (expected, len(expected)), (text, scope)


def test_searches_of_subjects_and_their_order(library, catalogue):
    chance, books = catalogue
    for _ in range(QUERIES):
        query = random_query(
            chance, chance.randint(0, 3), ["word", "and", "or", "not", "F", "tags"]
        )
        text, wider = typed(query, chance), chance.random() < 0.5
        hits = reference.by_subject(query, books)
        expected = [hit[1:] for hit in hits if wider or not hit[0]]
        result = library.search(text, scope="subject", subdivisions=wider, limit=len(books))
        assert [(hit.id, hit.rank, hit.count) for hit in result.hits] == expected, text
        assert (result.total, result.in_subdivisions) == (len(expected), sum(h[0] for h in hits)), (
            text
        )
