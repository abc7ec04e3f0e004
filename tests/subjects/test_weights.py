import pytest

from tests.builders import STATISTICS, book, record
from workstation.subjects.field_edits import split_at_dashes
from workstation.subjects.weights import weigh_headings


def weights(*lines):
    return [tuple(each.weight) for each in weigh_headings(record(*lines))]


def test_the_four_books_on_statistics():
    marks = [
        each.weight.mark(persian=True)
        for own in STATISTICS
        for each in weigh_headings(own)
        if each.heading.text == "آمار"
    ]
    assert marks == ["(۱)۲", "(۱)۳", "(۲)۲", "(۴)۴"]


def test_a_sole_heading_carries_no_mark():
    assert weigh_headings(book("کتاب", "آمار"))[0].weight.mark(persian=True) == ""


def test_all_eight_fields_count_alike_in_the_order_of_the_record():
    tags = ["607", "606", "610", "605", "604", "602", "601", "600"]
    weighted = weigh_headings(record("2001#$aکتاب", *[f"{tag}##$aنام" for tag in tags]))
    assert [(each.heading.field.tag, *each.weight) for each in weighted] == [
        (tag, rank, 8) for rank, tag in enumerate(tags, 1)
    ]


def test_each_keyword_is_a_heading():
    assert weights("2001#$aکتاب", "610##$aیک$aدو", "606##$aسه") == [(1, 3), (2, 3), (3, 3)]


def test_a_translation_or_second_vocabulary_does_not_dilute():
    assert weights(
        "2001#$aکتاب",
        "606##$aآمار$2nli",
        "606##$aStatistics",
        "606##$aآمار پزشکی$2mesh",
        "606##$aاقتصاد",
    ) == [(1, 2), (1, 1), (1, 1), (2, 2)]


def test_an_880_has_its_partners_weight():
    assert weights(
        "24510$aBook",
        "650#0$aPoetry",
        "651#0$6880-01$aIran",
        "650#2$aMedicine",
        "880#4$6651-01$aایران",
    ) == [(1, 2), (2, 2), (1, 1), (2, 2)]


@pytest.mark.parametrize(
    ("line", "first_part"),
    [
        ("60101$aایران$bوزارت کشور", "ایران"),
        ("60101$aایران. وزارت کشور", "ایران"),
        ("600#1$aحافظ$bمحمد$xنقد", "حافظ، محمد"),
        ("606##$aشعر فارسی -- قرن ۱۴", "شعر فارسی"),
    ],
)
def test_the_first_part(line, first_part):
    assert weigh_headings(record("2001#$aکتاب", line))[0].heading.first_part == first_part


@pytest.mark.parametrize(
    ("lines", "codes"), [(("2001#$aک", "606##"), "axyzj"), (("24510$aB", "650#4"), "axzyv")]
)
def test_dashes_split_into_typed_subdivisions(lines, codes):
    own = record(lines[0], f"{lines[1]}$aشعر -- تاریخ و نقد--ایران — قرن ۱۴ ـ مجموعه‌ها")
    assert (
        "".join(code for code, _ in split_at_dashes(own.fields[1], own.format).subfields) == codes
    )
