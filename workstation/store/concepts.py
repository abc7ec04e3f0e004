"""Thesauri and their concepts."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from workstation.store.sqlite.connection import Connection, placeholders
from workstation.subjects.concepts import (
    HIERARCHY,
    Concept,
    ConceptLabel,
    Link,
    Note,
    TermMatch,
    Thesaurus,
    term_key,
)
from workstation.text.filing import filing_key
from workstation.text.folding import fold

_BEYOND = "\U0010ffff"
_LISTED = "IN (SELECT value FROM json_each(?))"
_HIERARCHY = f"kind IN {HIERARCHY}"
_MOST_INNER_WORDS = 8
_DEFAULTS = Concept._field_defaults


class TreeNode(NamedTuple):
    """A concept as a row of the tree."""

    id: int
    descriptor: str
    status: str
    has_children: bool


_BRANCHES = (
    "SELECT id, descriptor, status, "
    f"EXISTS (SELECT 1 FROM links WHERE target = id AND {_HIERARCHY}) FROM concepts"
)


def _document(concept: Concept) -> str:
    values = {name: v for name, v in concept._asdict().items() if v != _DEFAULTS.get(name)}
    return json.dumps(values, ensure_ascii=False)


def _concept(document: str) -> Concept:
    values = json.loads(document)
    for name, kind in (("labels", ConceptLabel), ("notes", Note), ("links", Link)):
        values[name] = tuple(map(kind._make, values.get(name, ())))
    for name in ("groups", "kept"):
        values[name] = tuple(values.get(name, ()))
    return Concept(**values)


def _label_rows(concept: Concept) -> Iterator[tuple[object, ...]]:
    """A term is also entered from each of its later words, so that typing any of them finds it."""
    for place, label in enumerate(concept.labels):
        yield False, term_key(label.text), concept.id, place
        words = fold(label.text).split() if not (place and label.language) else []
        for key in {"".join(words[start:]) for start in range(1, len(words))[:_MOST_INNER_WORDS]}:
            yield True, key, concept.id, place


class ConceptTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def thesauri(self) -> list[Thesaurus]:
        rows = self._connection.rows(f"SELECT {', '.join(Thesaurus._fields)} FROM thesauri")
        return [
            each._replace(any_term=bool(row[3]), relations=tuple(map(tuple, json.loads(row[4]))))
            for row in rows
            for each in [Thesaurus(*row)]
        ]

    def kept(self, thesaurus_id: int) -> str:
        """The N-Triples of an imported SKOS file that are about no concept."""
        return (
            self._connection.value("SELECT kept FROM thesauri WHERE id = ?", [thesaurus_id]) or ""
        )

    def put_thesaurus(self, thesaurus: Thesaurus, kept: str) -> None:
        values = thesaurus._asdict() | {"relations": json.dumps(thesaurus.relations), "kept": kept}
        sql = f"REPLACE INTO thesauri ({', '.join(values)}) VALUES ({placeholders(len(values))})"
        self._connection.run(sql, list(values.values()))

    def delete_thesaurus(self, id: int) -> None:
        self._connection.run("DELETE FROM thesauri WHERE id = ?", [id])

    def next_id(self, table: str) -> int:
        """An id is never given twice, so that undo can bring back what was deleted."""
        sql = "SELECT seq FROM sqlite_sequence WHERE name = ?"
        return int(self._connection.value(sql, [table]) or 0) + 1

    def next_number(self, thesaurus_id: int) -> int:
        sql = "SELECT max(number) FROM concepts WHERE thesaurus_id = ?"
        return int(self._connection.value(sql, [thesaurus_id]) or 0) + 1

    def count(self, thesaurus_id: int) -> int:
        sql = "SELECT count(*) FROM concepts WHERE thesaurus_id = ?"
        return int(self._connection.value(sql, [thesaurus_id]))

    def _where(self, condition: str, *parameters: object) -> list[Concept]:
        sql = f"SELECT document FROM concepts WHERE {condition}"
        return list(map(_concept, self._connection.column(sql, parameters)))

    def get(self, id: int) -> Concept | None:
        return next(iter(self._where("id = ?", id)), None)

    def some(self, ids: Iterable[int]) -> dict[int, Concept]:
        return {each.id: each for each in self._where(f"id {_LISTED}", json.dumps(list(ids)))}

    def of_thesaurus(self, thesaurus_id: int) -> list[Concept]:
        return self._where("thesaurus_id = ? ORDER BY number", thesaurus_id)

    def candidates(self) -> list[Concept]:
        return self._where("status = 'candidate' ORDER BY filing")

    def incoming(self, id: int) -> list[Link]:
        """The links that others hold to a concept, each with its source in place of the target."""
        rows = self._connection.rows("SELECT kind, source FROM links WHERE target = ?", [id])
        return list(map(Link._make, rows))

    def are_linked_to(self, ids: Collection[int]) -> bool:
        sql = f"SELECT 1 FROM links WHERE target {_LISTED} LIMIT 1"
        return bool(self._connection.value(sql, [json.dumps(list(ids))]))

    def _matches(self, condition: str, *parameters: object) -> list[TermMatch]:
        rows = self._connection.rows(
            "SELECT place, document FROM labels CROSS JOIN concepts ON id = concept_id "
            f"WHERE {condition}",
            parameters,
        )
        return [
            TermMatch(c.labels[place], c) for place, document in rows for c in [_concept(document)]
        ]

    def matching(self, text: str) -> list[TermMatch]:
        """In every thesaurus and language."""
        return self._matches("is_inner = 0 AND key = ?", term_key(text))

    def starting(
        self,
        text: str,
        limit: int,
        *,
        inner: bool = False,
        shelves: Sequence[str] = (),
        within: int = 0,
    ) -> list[TermMatch]:
        """The terms that begin so, or with `inner` those that have a later word that does."""
        key = term_key(text)
        condition = "is_inner = ?1 AND key >= ?2 AND key < ?3 AND (NOT ?4 OR thesaurus_id = ?4)"
        return self._matches(
            f"{condition} AND (?5 = '' OR instr(?5, shelf)) ORDER BY key LIMIT ?6",
            *(inner, key, key + _BEYOND, within, " ".join(shelves), limit),
        )

    def tops(self, thesaurus_id: int, shelf: str, start: int, limit: int) -> list[TreeNode]:
        rows = self._connection.rows(
            f"{_BRANCHES} WHERE is_top AND thesaurus_id = ? AND shelf = ? "
            "ORDER BY filing, id LIMIT ? OFFSET ?",
            (thesaurus_id, shelf, limit, start),
        )
        return list(map(TreeNode._make, rows))

    def children(self, id: int, start: int, limit: int) -> list[TreeNode]:
        rows = self._connection.rows(
            f"{_BRANCHES} WHERE id IN (SELECT source FROM links WHERE target = ? AND {_HIERARCHY}) "
            "ORDER BY filing, id LIMIT ? OFFSET ?",
            (id, limit, start),
        )
        return list(map(TreeNode._make, rows))

    def delete(self, ids: Collection[int]) -> None:
        for table, column in (("concepts", "id"), ("labels", "concept_id"), ("links", "source")):
            sql = f"DELETE FROM {table} WHERE {column} {_LISTED}"
            self._connection.run(sql, [json.dumps(list(ids))])

    def put(self, concepts: Sequence[Concept]) -> None:
        self.delete([concept.id for concept in concepts])
        insert = self._connection.insert
        insert(
            "concepts",
            [
                (
                    *(
                        c.id,
                        c.thesaurus_id,
                        c.number,
                        c.shelf,
                        c.status,
                        c.in_loop or not c.parents,
                    ),
                    *(c.descriptor, filing_key(c.descriptor), _document(c)),
                )
                for c in concepts
            ],
        )
        insert("labels", [row for concept in concepts for row in _label_rows(concept)])
        insert("links", [(target, kind, c.id) for c in concepts for kind, target in set(c.links)])

    def reindex(self) -> None:
        for table in ("labels", "links"):
            self._connection.run(f"DELETE FROM {table}")
        self.put(self._where("1"))

    def wrongly_indexed(self) -> set[int]:
        """The concepts whose labels or links are not those that follow from them."""
        concepts, rows = self._where("1"), self._connection.rows
        labels = {row for concept in concepts for row in _label_rows(concept)}
        links = {(target, kind, c.id) for c in concepts for kind, target in c.links}
        differing = labels ^ {*rows("SELECT * FROM labels")} | links ^ {
            *rows("SELECT * FROM links")
        }
        return {int(str(row[2])) for row in differing}

    def edition(self, thesaurus_id: int) -> tuple[date, Any] | None:
        sql = "SELECT day, entries FROM editions WHERE thesaurus_id = ?"
        rows = self._connection.rows(sql, [thesaurus_id])
        return (rows[0][0], json.loads(rows[0][1])) if rows else None

    def put_edition(self, thesaurus_id: int, day: date, entries: object) -> None:
        text = json.dumps(entries, ensure_ascii=False)
        self._connection.run("REPLACE INTO editions VALUES (?, ?, ?)", (thesaurus_id, day, text))
