from tests.window_driver import fill
from workstation.text.direction import strip_controls


def test_only_the_search_result_is_changed_and_one_undo_takes_it_back(reader, sample):
    found = reader.look_for("حافظ", "subject")

    def add_a_note(dialog):
        dialog.operation.buttons["add"].click()
        fill(dialog.boxes["tag"], "۳۰")
        fill(dialog.boxes["text"], "اهدایی")
        dialog.buttons["preview"].click()
        assert dialog.problem.isVisible()
        fill(dialog.boxes["tag"], "۳۰۰")
        dialog.buttons["preview"].click()
        [(before, after, count)] = dialog.changes.rows
        assert (before, strip_controls(after), count) == ("", "300##$aاهدایی", len(found))
        assert not sample.search("اهدایی").hits

    reader.will_answer("preview", add_a_note)
    reader.press("Ctrl+R")
    assert sorted(reader.look_for("اهدایی")) == sorted(found)
    reader.run("undo_action")
    assert reader.found == []
