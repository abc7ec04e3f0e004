"""Text that is too long for its place wraps, or ends in an ellipsis."""

from itertools import combinations

import pytest

from workstation.printing.thesaurus.lines import DisplayLine, DisplayStyle
from workstation.printing.thesaurus.painter import DisplayTypesetter
from workstation.typesetting import fonts
from workstation.typesetting.lines import set_lines_within

WIDTH = 850


def text_of(typeset):
    start = typeset.line.textStart()
    return typeset.layout.text()[start : start + typeset.line.textLength()]


@pytest.mark.parametrize("rtl", [False, True])
@pytest.mark.parametrize("style", [DisplayStyle.LEVEL, DisplayStyle.STATEMENT])
@pytest.mark.parametrize("dashes", [1, 15, 24, 60, 200])
def test_a_long_lead_is_whole_and_nothing_overprints_it(qapp, rtl, style, dashes):
    term = "طوطی‌های سخنگوی جهان" if rtl else "Talking parrots of the world"
    line = DisplayLine(style, term, " ".join("—" * dashes), "+ Pets")
    pieces = DisplayTypesetter(27, rtl=rtl).block(line, WIDTH).pieces
    shown = "".join(text_of(piece.line) for piece in pieces)
    assert shown.count("—") == dashes
    assert term in shown
    boxes = [(piece.row, piece.line.line.naturalTextRect()) for piece in pieces]
    assert all(box.left() >= -1 and box.right() <= WIDTH + 1 for _, box in boxes)
    for (row, box), (other_row, other) in combinations(boxes, 2):
        assert row != other_row or not box.intersects(other)


@pytest.mark.parametrize("word", ["word", "واژه", "𝔸𝔹"])
def test_text_with_a_limit_of_lines_says_when_it_was_shortened(qapp, word):
    def shown(count):
        text = " ".join([word] * count)
        lines = set_lines_within(3, text, fonts.unhinted(20), (0, 200), rtl=word == "واژه")
        return len(lines), lines[0].layout.text()

    assert shown(2) == (1, f"{word} {word}")
    count, text = shown(500)
    assert count == 3
    assert text.startswith(f"{word} {word}")
    assert text.endswith("…")
