"""Reads CQL, the query language of SRU, into the query tree."""

import re
from functools import cache

from lark import Lark, LarkError, Token, Tree

from workstation.search.parser import MOST_CHARACTERS, MOST_DEPTH, check_complexity, parse
from workstation.search.request import Scope
from workstation.search.tree import NOTHING, Query, both, either, without

INDEXES = {
    "cql.serverChoice": Scope.ANY,
    "cql.anywhere": Scope.ANY,
    "dc.title": Scope.TITLE,
    "dc.creator": Scope.AUTHOR,
    "dc.author": Scope.AUTHOR,
    "dc.subject": Scope.SUBJECT,
    "dc.identifier": Scope.ANY,
    "bath.isbn": Scope.ANY,
    "bath.issn": Scope.ANY,
    "bath.name": Scope.AUTHOR,
}
_KNOWN = {n.lower(): s for full, s in INDEXES.items() for n in (full, full.partition(".")[2])}
_PHRASES = ("adj", "==", "exact")
_GRAMMAR = r"""
    ?query: clause | query BOOLEAN modifiers clause -> joined
    ?clause: "(" query ")" | term -> bare | term relation modifiers term -> related
    relation: SIGN | WORD
    modifiers: ("/" WORD (SIGN term)?)*
    ?term: WORD | QUOTED
    BOOLEAN.2: /(and|or|not|prox)(?![^\s("\/])/i
    SIGN: /==|<>|<=|>=|[=<>]/
    WORD: /[^\s()=<>"\/]+/
    QUOTED: /"(?:[^"\\]|\\.)*"/s
    %ignore /\s+/
"""


class SruError(Exception):
    """One of the numbered failures that SRU defines."""

    def __init__(self, number: int, details: str = "") -> None:
        super().__init__(number, details)
        self.number, self.details = number, details[:200]


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="query", parser="lalr")


def read(text: str) -> Query | None:
    """None asks for every record."""
    if len(text) > MOST_CHARACTERS:
        raise SruError(12, str(MOST_CHARACTERS))
    if re.fullmatch(r"\s*cql\.allRecords\s*=\s*1\s*", text, re.IGNORECASE):
        return None
    try:
        return check_complexity(_query(_parser().parse(text), 0))
    except LarkError as error:
        raise SruError(80 if "sortby" in text.lower() else 10) from error


def _query(tree: Tree[Token], depth: int) -> Query:
    if depth > 2 * MOST_DEPTH:
        raise SruError(38, str(2 * MOST_DEPTH))
    branches = [each for each in tree.children if isinstance(each, Tree)]
    tokens = [each for each in tree.children if isinstance(each, Token)]
    for modifiers in (each for each in branches if each.data == "modifiers" and each.children):
        raise SruError(46 if tree.data == "joined" else 20, str(modifiers.children[0]))
    if tree.data == "bare":
        return _clause(Scope.ANY, "=", tokens[0])
    if tree.data == "related":
        if (scope := _KNOWN.get(tokens[0].lower())) is None:
            raise SruError(16, tokens[0])
        return _clause(scope, str(branches[0].children[0]).lower().removeprefix("cql."), tokens[1])
    operator, parts = tokens[0].lower(), [_query(each, depth + 1) for each in branches[::2]]
    if operator == "prox":
        raise SruError(39)
    return without(*parts) if operator == "not" else (both if operator == "and" else either)(parts)


def _clause(scope: Scope, relation: str, term: Token) -> Query:
    if relation not in ("=", "scr", "all", "any", *_PHRASES):
        raise SruError(19, relation)
    text = term[1:-1] if term.type == "QUOTED" else str(term)
    if re.search(r"(?<!\\)(\?\S|\*\S|(?:^|\s)\*)", text):
        raise SruError(28 if "?" in text else 49, text)
    words = re.sub(r'\\.|[$"«»“”]', " ", text).lower().split()
    if not words:
        raise SruError(27)
    if relation in _PHRASES:
        words = [" ".join(words)]
    if len(words) == 1 and re.fullmatch(r"[\w\-./]+", words[0]) and re.search(r"\d", words[0]):
        return parse(words[0], scope, lambda _: NOTHING)
    # In quotes, Bargedan's own operators are plain text.
    own = [f'"{word.rstrip("*")}"{"$" * word.endswith("*")}' for word in words]
    return parse((" + " if relation == "any" else " * ").join(own), scope, lambda _: NOTHING)
