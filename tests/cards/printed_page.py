"""Reads cards back from a PDF with pdftotext, and judges them as a reader would.

Nothing here knows of isolates, or of how the painter breaks and places lines. A card's wording is
compared with the letters and digits that stand on its pages, by their positions alone.
"""

import html
import re
import subprocess
import unicodedata
from functools import cache
from typing import NamedTuple

POINTS_PER_MM = 72 / 25.4
CARD_WIDTH, CARD_HEIGHT, MARGIN = 125, 75, 4.5
FOOTER_TOP = 66
"""In millimetres. The rod hole begins here, and only "continued" stands beside it."""
ROD_HOLE_LEFT, ROD_HOLE_RIGHT = 59.5, 65.5

_WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')
# The Arabic font draws a letter as a skeleton and its dots, and the PDF names only the skeleton.
_SKELETONS = ("حجچخځڅ", "دذڈډ", "رزژڑړږ", "سشښ", "صض", "طظ", "عغ", "كکگڭګ", "هةەھہۀ", "وۆۇۋ")
_SKELETON_OF = {letter: letters[0] for letters in _SKELETONS for letter in letters}
_UNNAMED = "بپتثنیيىےېۍٮںفقڤڨڡٯټټڼءـ"
"""Inside a word these have glyphs to which the PDF gives no character, so they are not judged."""
_UNNAMED_FORMS = re.compile(
    r"ل[\u064b-\u0655]*[اأإآٱٳ]|[أإآٱٳ]|[كچ](?![\u064b-\u0655]*[ـ-يآ-غپ-ۓ])"
)
"""Nor are lam-alef, alef with a sign, and two letters at the end of a word, for the same reason."""
_BETWEEN_WORDS = re.compile(r"([^\w\u0300-\u036f\u064b-\u0655]+|[ـ_])")
_PERSIAN = re.compile("[\u0590-\u08ff]")
_TOKEN = re.compile(r"(?P<number>\d+)|(?P<rtl>[\u0590-\u08ff]+)|(?P<ltr>[^\d \u0590-\u08ff]+)")
_MAY_END_RUN = re.compile(r'[][()«»"،؛؟ـ—]')


class Word(NamedTuple):
    """A box on the page in millimetres, and its characters from left to right."""

    left: float
    right: float
    middle: float
    text: str


class Token(NamedTuple):
    """A number, or the letters of a word, in the card's wording."""

    kind: str
    text: str
    gap: str
    """What stands between it and the token before."""


@cache
def _fold_character(character):
    folded = ""
    for part in unicodedata.normalize("NFKD", character):
        if part.isdecimal():
            folded += str(int(part))
        elif part.isalpha() and part not in _UNNAMED and unicodedata.category(part) != "Lm":
            folded += _SKELETON_OF.get(part, part)
    return folded


def fold(text):
    """Keeps the letters and digits that can be read back, each in one form."""
    text = _UNNAMED_FORMS.sub("", unicodedata.normalize("NFKC", text))
    return "".join(map(_fold_character, text))


@cache
def _fold_printed(text):
    """Like `fold`, for characters in visual order, where a Persian ligature unfolds leftwards."""
    parts = map(_fold_character, text)
    return "".join(part[::-1] if "\u0590" <= part < "\u0900" else part for part in parts)


def read_pages(path):
    """Returns the words of each page."""
    output = subprocess.check_output(["pdftotext", "-bbox", path, "-"], encoding="utf-8")
    return [
        [
            Word(
                float(left) / POINTS_PER_MM,
                float(right) / POINTS_PER_MM,
                (float(top) + float(bottom)) / 2 / POINTS_PER_MM,
                html.unescape(text),
            )
            for left, top, right, bottom, text in _WORD.findall(page)
        ]
        for page in output.split("<page ")[1:]
    ]


def lines_of(words):
    """Returns the folded characters of each line from left to right, the top line first."""
    lines = []
    for word in sorted(words, key=lambda word: word.middle):
        if not _fold_printed(word.text):
            continue
        if not lines or word.middle - lines[-1][0].middle > 2.5:
            lines.append([])
        lines[-1].append(word)
    return ["".join(_fold_printed(word.text) for word in sorted(line)) for line in lines]


def tokens_of(text):
    tokens = []
    gap = ""
    for index, piece in enumerate(_BETWEEN_WORDS.split(text)):
        if index % 2:
            gap += piece
            continue
        for found in _TOKEN.finditer(" ".join(map(fold, re.split(r"(\d+)", piece)))):
            ends_isbn = found[0] in "Xx" and gap in "-" and tokens and tokens[-1].kind == "number"
            tokens.append(Token("number" if ends_isbn else found.lastgroup, found[0], gap))
            gap = ""
        if not fold(piece) and piece:
            # A word of unnamed letters still parts its neighbours.
            gap += "،"
    return tokens


def _take_line(tokens, length):
    """Removes from the list, and returns, the tokens that fill a line of so many characters."""
    taken = []
    while tokens and length > 0:
        token = tokens.pop(0)
        if len(token.text) > length:
            tokens.insert(0, token._replace(text=token.text[length:], gap=""))
            token = token._replace(text=token.text[:length])
        taken.append(token)
        length -= len(token.text)
    return taken


def _shown(token):
    return token.text[::-1] if token.kind == "rtl" else token.text


def _may_part(tokens, index, guest):
    """Whether a run of the guest script may end before this token.

    It may not between two of its words, whatever numbers and punctuation lie between them, unless
    a bracket, a dash or Persian punctuation stands at that very place. Nor may it inside `13th`.
    """
    if index == len(tokens) or _MAY_END_RUN.search(tokens[index].gap):
        return True
    if not tokens[index].gap and guest in (tokens[index - 1].kind, tokens[index].kind):
        return "number" not in (tokens[index - 1].kind, tokens[index].kind) or _is_hemmed(
            tokens, index, guest
        )
    before = _nearest_word(tokens, range(index - 1, -1, -1), gap_offset=1)
    after = _nearest_word(tokens, range(index, len(tokens)), gap_offset=0)
    return not (before == after == guest)


def _is_hemmed(tokens, index, guest):
    """Whether the number at this joint touches a word of the other script as well."""
    if tokens[index].kind == "number":
        return any(not token.gap and token.kind != guest for token in tokens[index + 1 : index + 2])
    return index > 1 and not tokens[index - 1].gap and tokens[index - 2].kind != guest


def _nearest_word(tokens, indexes, gap_offset):
    """Returns the script of the first word along these indexes, if no run may end before it."""
    for index in indexes:
        if _MAY_END_RUN.search(tokens[index + gap_offset].gap):
            return None
        if tokens[index].kind != "number":
            return tokens[index].kind
    return None


def reads_as(tokens, line, *, rtl):
    """Whether a line shows these tokens in order, when it is read in this direction.

    Words of the line's own script follow each other. A run of the other script stands whole and in
    its own order. A number at the end of a run may go with either side.
    """
    host, guest = ("rtl", "ltr") if rtl else ("ltr", "rtl")
    reached = {0}
    used = 0
    for start, token in enumerate(tokens):
        if start in reached:
            rest = line[: len(line) - used] if rtl else line[used:]
            comes_next = rest.endswith if rtl else rest.startswith
            if token.kind == host and comes_next(_shown(token)):
                reached.add(start + 1)
            for end, run in _possible_runs(tokens, start, host):
                if comes_next(run) and _may_part(tokens, end, guest):
                    reached.add(end)
        used += len(token.text)
    return len(tokens) in reached and used == len(line)


def _possible_runs(tokens, start, host):
    """Yields the end of each run that could start here, and how it would look on the page."""
    run = ""
    number = ""
    has_word = False
    for end, token in enumerate(tokens[start:], start + 1):
        if token.kind == host and not _is_part_of_guest(tokens, end - 1):
            return
        is_joined = token.kind == "number" and re.fullmatch("[-/.,:٫،+]", token.gap)
        if host == "rtl":
            run += _shown(token)
        elif is_joined and number and token.gap != "-":
            run = number + token.text + run[len(number) :]
        else:
            run = _shown(token) + run
        number = number + token.text if is_joined else token.text if token.kind == "number" else ""
        has_word = has_word or token.kind != "number"
        # Numbers by themselves make a run only as the groups of one number.
        if has_word or all(" " not in each.gap for each in tokens[start + 1 : end]):
            yield end, run


def _is_part_of_guest(tokens, index):
    """Whether a word of the line's script belongs to a run of the other: `xv، ۵۹۹ ص.`."""
    if tokens[index].kind == "ltr":
        return any("،" in token.gap for token in tokens[index + 1 : index + 2])
    return _is_in_dewey_number(tokens, index)


def _is_in_dewey_number(tokens, index):
    """Whether a word is the فا of 8فا1/62, which is read from left to right."""
    token = tokens[index]
    is_between_digits = index > 0 and tokens[index - 1].kind == "number" and not token.gap
    return token.text == fold("فا") and is_between_digits


def _is_latin(paragraph):
    return not _PERSIAN.search(paragraph) and any(map(str.isalpha, paragraph))


def _take_latin_lines(wording, lines):
    """Removes the first lines if they spell a Latin paragraph from left to right, as most do."""
    shown = ""
    count = 0
    while len(shown) < len(wording) and count < len(lines):
        shown += lines[count]
        count += 1
    if shown == wording:
        del lines[:count]
    return shown == wording


def faults_of_paragraphs(paragraphs, lines):
    """Yields what is wrong with lines that should show these paragraphs."""
    lines = list(lines)
    for paragraph in paragraphs:
        if _is_latin(paragraph) and _take_latin_lines(fold(paragraph), lines):
            continue
        tokens = tokens_of(paragraph)
        directions = {False} if _is_latin(paragraph) else {True, False}
        while tokens:
            if not lines:
                yield f"lost: {tokens[0].text} and the rest of {paragraph}"
                return
            line = lines.pop(0)
            expected = _take_line(tokens, len(line))
            if sorted(line) != sorted("".join(token.text for token in expected)):
                yield f"lost or added: {line} should show {[token.text for token in expected]}"
                return
            fitting = {rtl for rtl in directions if reads_as(expected, line, rtl=rtl)}
            # A line that opens with a bracket may lie wholly inside a passage of the other script.
            is_passage = "(" in expected[0].gap and any(
                reads_as(expected, line, rtl=not rtl) for rtl in directions
            )
            directions = fitting or directions
            if not fitting and not is_passage:
                yield f"out of order: {line} in {paragraph}"
                return
    if lines:
        yield f"added: {lines}"


def faults_of_place(words):
    """Yields the words that stand in a margin or over the rod hole."""
    for word in words:
        is_inside = (
            word.left >= MARGIN
            and word.right <= CARD_WIDTH - MARGIN
            and MARGIN <= word.middle <= CARD_HEIGHT - MARGIN
        )
        is_over_hole = (
            word.middle > FOOTER_TOP - 1.5
            and word.right > ROD_HOLE_LEFT
            and word.left < ROD_HOLE_RIGHT
        )
        if (is_over_hole or not is_inside) and fold(word.text):
            yield f"outside: {word}"
