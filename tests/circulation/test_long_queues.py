"""A title with many reservations."""

from workstation.store.copy_status import CopyStatusTable


def test_the_list_of_copies_to_fetch_reads_a_title_s_copies_once(desk, monkeypatch):
    desk.configure(queue_length=9)
    for number in "1234":
        desk.reserve(number, "201")
    asked, of_record = [], CopyStatusTable.of_record

    def counting(table, record_id):
        asked.append(record_id)
        return of_record(table, record_id)

    monkeypatch.setattr(CopyStatusTable, "of_record", counting)
    pairs = desk.services.reservations.to_fetch()
    assert [(each.member_number, item.barcode) for each, item in pairs] == [
        ("1", "201"),
        ("2", "202"),
        ("3", "203"),
    ]
    assert len(asked) == 1
