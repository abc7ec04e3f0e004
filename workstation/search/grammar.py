"""Parses the search language: Boolean words in Persian and English, and CDS/ISIS operators."""

import re
from collections.abc import Callable
from functools import cache

from lark import Lark, Token, Tree
from lark.exceptions import LarkError

from workstation.search.terms import all_words, exact_phrase
from workstation.search.tree import NOTHING, InTags, Near, Query, Together, both, either, without

_WORD_END = r"(?![^\s()\"«“])"
_GRAMMAR = rf"""
    ?union: product (_OR product)*
    ?product: field (_AND? field | NOT field)*
    ?field: occurrence (_SAME_FIELD occurrence)*
    ?occurrence: near (_SAME_OCCURRENCE near)*
    ?near: limited (DISTANCE limited)*
    ?limited: operand TAGS?
    ?operand: words | PHRASE -> phrase | EARLIER -> earlier | "(" union ")"
    words: WORD+

    NOT.4: /\^|((AND|و)\s+)?(NOT|بجز|به[ \u200c]جز){_WORD_END}/
    _OR.3: /\+|(OR|[یي]ا){_WORD_END}/
    _AND.3: /\*|(AND|و){_WORD_END}/
    _SAME_FIELD.3: /\([Gg]\)/
    _SAME_OCCURRENCE.3: /\([Ff]\)/
    DISTANCE.3: /(?<=\s)(\.(\s*\.)*|\$(\s*\$)*)(?=\s)/
    TAGS.3: /\/\s*\(\s*\d{{1,3}}(\s*[,،]\s*\d{{1,3}})*\s*\)/
    EARLIER.3: /#\d{{1,9}}(?![^\s()*+^\/])/
    PHRASE.3: /("[^"]*"|«[^»]*»|“[^”]*”)\$?/
    WORD: /([A-Za-z]\+\+|[^\s()*+^"«»“”$\/]|\/(?!\s*\(\s*\d))+\$?/
    %ignore /\s+/
"""

EarlierQueryLookup = Callable[[int], Query]
"""Returns the query of an earlier search, by its number in the history."""
TermExpander = Callable[[str, Query], Query]
"""Adds to the query for a term what the thesaurus has for it."""


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="union", parser="lalr", lexer="basic")


def parse_expression(text: str, earlier: EarlierQueryLookup, widen: TermExpander) -> Query | None:
    """Returns the query, or None if the text is not an expression of the language."""
    try:
        tree = _parser().parse(text)
    except LarkError:
        return None
    return _build_query(tree, earlier, widen)


def _build_query(
    tree: Tree[Token], earlier: EarlierQueryLookup, widen: TermExpander, *, adjacent: bool = False
) -> Query:
    """Turns Lark's parse tree into a query.

    With `adjacent`, as beside a proximity operator, a run of words is a phrase.
    """
    adjacent = adjacent or tree.data == "near"
    tokens = [child for child in tree.children if isinstance(child, Token)]
    parts = [
        _build_query(child, earlier, widen, adjacent=adjacent)
        for child in tree.children
        if isinstance(child, Tree)
    ]
    match tree.data:
        case "words":
            return widen(" ".join(tokens), _words_query(tokens, adjacent))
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
            return _product_query(tree, parts)
    return either(parts)


def _words_query(tokens: list[Token], adjacent: bool) -> Query:
    """Returns the query for a run of words. Each word that ends in `$` is truncated."""
    if adjacent:
        return exact_phrase(" ".join(tokens), truncated=tokens[-1].endswith("$"))
    runs = re.findall(r"[^$]+\$?", " ".join(tokens))
    parts = [all_words(run, truncated=run.endswith("$")) for run in runs]
    return both(part for part in parts if part != NOTHING)


def _product_query(tree: Tree[Token], parts: list[Query]) -> Query:
    """Returns the query for parts that are joined by AND and NOT.

    AND and NOT bind alike, so the wanted parts can be gathered ahead of the unwanted ones.
    """
    # Lark keeps only the NOT tokens, so a part is negated if a token stands before it.
    negated = [
        index > 0 and isinstance(tree.children[index - 1], Token)
        for index, child in enumerate(tree.children)
        if isinstance(child, Tree)
    ]
    wanted = []
    unwanted = []
    for part, is_negated in zip(parts, negated, strict=True):
        if is_negated:
            unwanted.append(part)
        # Punctuation between two brackets is no term, and must not empty the result.
        elif part != NOTHING:
            wanted.append(part)
    query = both(wanted)
    return without(query, either(unwanted)) if unwanted else query
