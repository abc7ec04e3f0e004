from tests.builders import add, book


def test_the_cards_command_counts_what_was_left_out(bargedan, library, tmp_path):
    (record_id,) = add(library, book("کتاب", "آب"))
    library.omitted_cards.leave_out(record_id, ["shelf"])
    path = tmp_path / "cards.txt"
    assert bargedan("cards", path) == {"cards": 2, "left_out": 1}
    assert bargedan("cards", path, "--kind", "subject") == {"cards": 1, "left_out": 0}
    assert bargedan("cards", path, "--kind", "shelf", status=1)["left_out"] == 1
