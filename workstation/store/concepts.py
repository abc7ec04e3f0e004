"""Stores thesauri and their concepts.

A concept is kept whole as a JSON document. Its labels and links are derived, for look-up.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from workstation.store.sql import IN_JSON_LIST
from workstation.store.sqlite.connection import Connection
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

_LAST_CHARACTER = "\U0010ffff"
"""Sorts after every other character, so it ends the range of keys with a prefix."""
_IS_HIERARCHICAL = f"kind IN {HIERARCHY}"
_MAX_INNER_WORDS = 8
_DEFAULTS = Concept._field_defaults


class TreeNode(NamedTuple):
    """A concept as a row of the tree."""

    id: int
    descriptor: str
    status: str
    has_children: bool


_SELECT_TREE_NODES = (
    "SELECT id, descriptor, status, "
    f"EXISTS (SELECT 1 FROM links WHERE target = id AND {_IS_HIERARCHICAL}) FROM concepts"
)


def _to_document(concept: Concept) -> str:
    """Returns a concept as JSON, without the fields that have their default."""
    values = {
        name: value for name, value in concept._asdict().items() if value != _DEFAULTS.get(name)
    }
    return json.dumps(values, ensure_ascii=False)


def _from_document(document: str) -> Concept:
    values = json.loads(document)
    for name, kind in (("labels", ConceptLabel), ("notes", Note), ("links", Link)):
        values[name] = tuple(map(kind._make, values.get(name, ())))
    for name in ("groups", "kept"):
        values[name] = tuple(values.get(name, ()))
    return Concept(**values)


def _label_rows(concept: Concept) -> Iterator[tuple[bool, str, int, int]]:
    """Yields a concept's rows of `labels`: is_inner, key, concept id and the label's position.

    A term is also entered from each of its later words, so that typing any of them finds it.
    """
    for position, label in enumerate(concept.labels):
        yield False, term_key(label.text), concept.id, position
        is_translation = position > 0 and label.language
        if is_translation:
            continue
        words = fold(label.text).split()
        for key in {"".join(words[start:]) for start in range(1, len(words))[:_MAX_INNER_WORDS]}:
            yield True, key, concept.id, position


def _link_rows(concept: Concept) -> set[tuple[int, str, int]]:
    """Returns a concept's rows of `links`: target, kind and source."""
    return {(target, kind, concept.id) for kind, target in concept.links}


def _concept_row(concept: Concept) -> tuple[object, ...]:
    is_top = concept.in_loop or not concept.parents
    return (
        concept.id,
        concept.thesaurus_id,
        concept.number,
        concept.shelf,
        concept.status,
        is_top,
        concept.descriptor,
        filing_key(concept.descriptor),
        _to_document(concept),
    )


class ConceptTable:
    """Reads and writes thesauri, concepts and the last printed edition of each thesaurus."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def thesauri(self) -> list[Thesaurus]:
        """Returns every thesaurus. A save asks for them, so this is plain SQL."""
        rows = self._connection.rows(
            "SELECT name, language, introduction, any_term, relations, uri, id, code FROM thesauri"
        )
        thesauri = []
        for name, language, introduction, any_term, relations_json, uri, id, code in rows:
            relations = tuple(map(tuple, json.loads(relations_json)))
            thesauri.append(
                Thesaurus(name, language, introduction, bool(any_term), relations, uri, id, code)
            )
        return thesauri

    def kept_triples(self, thesaurus_id: int) -> str:
        """Returns the N-Triples of an imported SKOS file that are about no concept."""
        sql = "SELECT kept FROM thesauri WHERE id = ?"
        return self._connection.value(sql, [thesaurus_id]) or ""

    def put_thesaurus(self, thesaurus: Thesaurus, kept: str) -> None:
        values = thesaurus._asdict() | {"relations": json.dumps(thesaurus.relations), "kept": kept}
        with self._connection.table("thesauri") as thesauri:
            thesauri.insert(values, replace=True)

    def delete_thesaurus(self, id: int) -> None:
        with self._connection.table("thesauri") as thesauri:
            thesauri.delete_where("id = ?", [id])

    def next_id(self, table: str) -> int:
        """Returns a table's next id. None is reused, so undo can bring back what was deleted."""
        sql = "SELECT seq FROM sqlite_sequence WHERE name = ?"
        return int(self._connection.value(sql, [table]) or 0) + 1

    def next_number(self, thesaurus_id: int) -> int:
        """Returns the number that a thesaurus's next concept gets."""
        sql = "SELECT max(number) FROM concepts WHERE thesaurus_id = ?"
        return int(self._connection.value(sql, [thesaurus_id]) or 0) + 1

    def count(self, thesaurus_id: int) -> int:
        sql = "SELECT count(*) FROM concepts WHERE thesaurus_id = ?"
        return int(self._connection.value(sql, [thesaurus_id]))

    def _where(self, condition: str, *parameters: object) -> list[Concept]:
        sql = f"SELECT document FROM concepts WHERE {condition}"
        return list(map(_from_document, self._connection.column(sql, parameters)))

    def get(self, id: int) -> Concept | None:
        return next(iter(self._where("id = ?", id)), None)

    def get_many(self, ids: Iterable[int]) -> dict[int, Concept]:
        """Returns those of these concepts that exist, by id."""
        return {
            concept.id: concept
            for concept in self._where(f"id {IN_JSON_LIST}", json.dumps(list(ids)))
        }

    def of_thesaurus(self, thesaurus_id: int) -> list[Concept]:
        return self._where("thesaurus_id = ? ORDER BY number", thesaurus_id)

    def candidates(self) -> list[Concept]:
        """Returns the proposed terms that await review, in filing order."""
        return self._where("status = 'candidate' ORDER BY filing")

    def incoming(self, id: int) -> list[Link]:
        """Returns the links that lead to a concept, each with its source in place of the target."""
        rows = self._connection.rows("SELECT kind, source FROM links WHERE target = ?", [id])
        return list(map(Link._make, rows))

    def are_linked_to(self, ids: Collection[int]) -> bool:
        """Whether any link leads to one of these concepts."""
        sql = f"SELECT 1 FROM links WHERE target {IN_JSON_LIST} LIMIT 1"
        return bool(self._connection.value(sql, [json.dumps(list(ids))]))

    def _matches(self, condition: str, *parameters: object) -> list[TermMatch]:
        rows = self._connection.rows(
            "SELECT place, document FROM labels CROSS JOIN concepts ON id = concept_id "
            f"WHERE {condition}",
            parameters,
        )
        matches = []
        for position, document in rows:
            concept = _from_document(document)
            matches.append(TermMatch(concept.labels[position], concept))
        return matches

    def matching(self, text: str) -> list[TermMatch]:
        """Returns the terms that equal a text once folded, in every thesaurus and language."""
        return self._matches("is_inner = 0 AND key = ?", term_key(text))

    def starting_with(
        self,
        text: str,
        limit: int,
        *,
        inner: bool = False,
        shelves: Sequence[str] = (),
        within: int = 0,
    ) -> list[TermMatch]:
        """Returns the terms that begin with a text, or with `inner` those whose later word does.

        `within` is the id of the one thesaurus to look in, or 0 for all.
        """
        key = term_key(text)
        condition = "is_inner = ?1 AND key >= ?2 AND key < ?3 AND (NOT ?4 OR thesaurus_id = ?4)"
        return self._matches(
            f"{condition} AND (?5 = '' OR instr(?5, shelf)) ORDER BY key LIMIT ?6",
            inner,
            key,
            key + _LAST_CHARACTER,
            within,
            " ".join(shelves),
            limit,
        )

    def top_nodes(self, thesaurus_id: int, shelf: str, start: int, limit: int) -> list[TreeNode]:
        """Returns a page of the concepts at the top of the tree, in filing order."""
        rows = self._connection.rows(
            f"{_SELECT_TREE_NODES} WHERE is_top AND thesaurus_id = ? AND shelf = ? "
            "ORDER BY filing, id LIMIT ? OFFSET ?",
            (thesaurus_id, shelf, limit, start),
        )
        return list(map(TreeNode._make, rows))

    def children(self, id: int, start: int, limit: int) -> list[TreeNode]:
        """Returns a page of a concept's narrower concepts, in filing order."""
        rows = self._connection.rows(
            f"{_SELECT_TREE_NODES} WHERE id IN "
            f"(SELECT source FROM links WHERE target = ? AND {_IS_HIERARCHICAL}) "
            "ORDER BY filing, id LIMIT ? OFFSET ?",
            (id, limit, start),
        )
        return list(map(TreeNode._make, rows))

    def delete(self, ids: Collection[int]) -> None:
        for table, column in (("concepts", "id"), ("labels", "concept_id"), ("links", "source")):
            sql = f"DELETE FROM {table} WHERE {column} {IN_JSON_LIST}"
            self._connection.run(sql, [json.dumps(list(ids))])

    def put(self, concepts: Sequence[Concept]) -> None:
        """Adds or replaces concepts, with their labels and links."""
        self.delete([concept.id for concept in concepts])
        insert = self._connection.insert
        insert("concepts", [_concept_row(concept) for concept in concepts])
        insert("labels", [row for concept in concepts for row in _label_rows(concept)])
        insert("links", [row for concept in concepts for row in _link_rows(concept)])

    def reindex(self) -> None:
        """Derives all labels and links afresh from the concepts' documents."""
        for table in ("labels", "links"):
            self._connection.run(f"DELETE FROM {table}")
        self.put(self._where("1"))

    def wrongly_indexed(self) -> set[int]:
        """Returns the concepts whose labels or links are not those that follow from them."""
        concepts = self._where("1")
        labels = {row for concept in concepts for row in _label_rows(concept)}
        links = {row for concept in concepts for row in _link_rows(concept)}
        wrong_labels = labels ^ set(self._connection.rows("SELECT * FROM labels"))
        wrong_links = links ^ set(self._connection.rows("SELECT * FROM links"))
        ids = {concept_id for _is_inner, _key, concept_id, _position in wrong_labels}
        return ids | {source for _target, _kind, source in wrong_links}

    def edition(self, thesaurus_id: int) -> tuple[date, Any] | None:
        """Returns the day and the entries of the edition that a supplement is compared with."""
        with self._connection.table("editions") as editions:
            rows = list(editions.rows_where("thesaurus_id = ?", [thesaurus_id]))
        if not rows:
            return None
        return rows[0]["day"], json.loads(rows[0]["entries"])

    def put_edition(self, thesaurus_id: int, day: date, entries: object) -> None:
        text = json.dumps(entries, ensure_ascii=False)
        with self._connection.table("editions") as editions:
            editions.insert(
                {"thesaurus_id": thesaurus_id, "day": day, "entries": text}, replace=True
            )
