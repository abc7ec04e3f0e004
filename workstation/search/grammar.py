"""The search language: Boolean words in Persian and English, and the operators of CDS/ISIS."""

import re
from collections.abc import Callable
from functools import cache

from lark import Lark, Token, Tree
from lark.exceptions import LarkError

from workstation.search.terms import all_words, exact_phrase
from workstation.search.tree import NOTHING, InTags, Near, Query, Together, both, either, without

_EDGE = r"(?![^\s()\"«“])"
_GRAMMAR = rf"""
    ?union: product (_OR product)*
    ?product: field (_AND? field | NOT field)*
    ?field: occurrence (_SAME_FIELD occurrence)*
    ?occurrence: near (_SAME_OCCURRENCE near)*
    ?near: limited (DISTANCE limited)*
    ?limited: operand TAGS?
    ?operand: words | PHRASE -> phrase | EARLIER -> earlier | "(" union ")"
    words: WORD+

    NOT.4: /\^|((AND|و)\s+)?(NOT|بجز|به[ \u200c]جز){_EDGE}/
    _OR.3: /\+|(OR|[یي]ا){_EDGE}/
    _AND.3: /\*|(AND|و){_EDGE}/
    _SAME_FIELD.3: /\([Gg]\)/
    _SAME_OCCURRENCE.3: /\([Ff]\)/
    DISTANCE.3: /(?<=\s)(\.(\s*\.)*|\$(\s*\$)*)(?=\s)/
    TAGS.3: /\/\s*\(\s*\d{{1,3}}(\s*[,،]\s*\d{{1,3}})*\s*\)/
    EARLIER.3: /#\d{{1,9}}(?![^\s()*+^\/])/
    PHRASE.3: /("[^"]*"|«[^»]*»|“[^”]*”)\$?/
    WORD: /([A-Za-z]\+\+|[^\s()*+^"«»“”$\/]|\/(?!\s*\(\s*\d))+\$?/
    %ignore /\s+/
"""

Earlier = Callable[[int], Query]
Widen = Callable[[str, Query], Query]
"""Adds to the query for a term what the thesaurus has for it."""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="union", parser="lalr", lexer="basic")


def parse_expression(text: str, earlier: Earlier, widen: Widen) -> Query | None:
    """The query, or None if the text is not an expression of the language."""
    try:
        tree = _parser().parse(text)
    except LarkError:
        return None
    return _query(tree, earlier, widen)


def _query(tree: Tree[Token], earlier: Earlier, widen: Widen, *, adjacent: bool = False) -> Query:
    """With `adjacent`, as beside a proximity operator, a run of words is a phrase."""
    adjacent = adjacent or tree.data == "near"
    tokens = [child for child in tree.children if isinstance(child, Token)]
    parts = [
        _query(c, earlier, widen, adjacent=adjacent) for c in tree.children if isinstance(c, Tree)
    ]
    match tree.data:
        case "words":
            return widen(" ".join(tokens), _words(tokens, adjacent))
        case "phrase":
            return exact_phrase(tokens[0], truncated=tokens[0].endswith("$"))
        case "earlier":
            return earlier(int(tokens[0][1:]))
        case "limited":
            tags = frozenset(f"{int(tag):03}" for tag in re.findall(r"\d+", tokens[0]))
            return InTags(parts[0], tags)
        case "near":
            query = parts[0]
            for marks, part in zip(tokens, parts[1:], strict=True):
                query = Near(query, part, len("".join(marks.split())), exact="$" in marks)
            return query
        case "occurrence" | "field":
            return Together(tuple(parts), occurrence=tree.data == "occurrence")
        case "product":
            return _product(tree, parts)
    return either(parts)


def _words(tokens: list[Token], adjacent: bool) -> Query:
    if adjacent:
        return exact_phrase(" ".join(tokens), truncated=tokens[-1].endswith("$"))
    runs = re.findall(r"[^$]+\$?", " ".join(tokens))
    parts = [all_words(run, truncated=run.endswith("$")) for run in runs]
    return both(part for part in parts if part != NOTHING)


def _product(tree: Tree[Token], parts: list[Query]) -> Query:
    """AND and NOT bind alike, so the wanted parts can be gathered ahead of the unwanted ones."""
    negated = [
        place > 0 and isinstance(tree.children[place - 1], Token)
        for place, child in enumerate(tree.children)
        if isinstance(child, Tree)
    ]
    # Punctuation between two brackets is no term, and must not empty the result.
    query = both(p for p, no in zip(parts, negated, strict=True) if not no and p != NOTHING)
    unwanted = [part for part, no in zip(parts, negated, strict=True) if no]
    return without(query, either(unwanted)) if unwanted else query
