import pytest
from hypothesis import given

from tests.strategies import records
from workstation.errors import InputError
from workstation.marc.notation import for_display, read_record, write_record
from workstation.marc.record import Field, unpack
from workstation.text.direction import strip_isolates


@pytest.mark.parametrize(
    "text",
    [
        "2001#$aآمار@\n6061#$aآمار$2nli@",
        "2001#$aآمار\r\n6061#$aآمار$2nli",
        "200 1#$aآمار@\n606 1#$aآمار$2nli@",
        "۲۰۰۱#$aآمار@6061#$شآمار$2nli@",
    ],
)
def test_every_way_of_writing_a_line_reads_alike(text):
    assert read_record(text).fields == (
        Field("200", "1 ", (("a", "آمار"),)),
        Field("606", "1 ", (("a", "آمار"), ("2", "nli"))),
    )


def test_a_line_that_is_no_field_is_named():
    with pytest.raises(InputError) as raised:
        read_record("2001#$aآمار@\nچیزی دیگر", first_line=10)
    assert raised.value.finding.details["line"] == 11


@given(records())
def test_any_record_survives_the_notation_and_the_library_file(record):
    text = write_record(record)
    assert read_record(text) == record
    assert unpack(record.format, record.pack()) == record
    assert [strip_isolates(for_display(line)) for line in text.split("\n")] == text.split("\n")
