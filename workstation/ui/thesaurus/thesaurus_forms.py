"""The dialogs about a thesaurus as a whole."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.exchange.thesauri.reader_base import ParsedThesaurus
from workstation.i18n import options, tr
from workstation.subjects.concepts import Thesaurus
from workstation.thesaurus.service import Thesauri
from workstation.ui.common import dialogs
from workstation.widgets.builders import elided, label
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import LongBox, TextBox


class ThesaurusDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, thesauri: Thesauri, thesaurus: Thesaurus) -> None:
        title = tr("action.edit_thesaurus" if thesaurus.id else "action.new_thesaurus").rstrip("…")
        super().__init__(parent, title)
        self._editor, self._thesaurus = thesauri.editor, thesaurus
        self.name, self.language = (
            TextBox(tr("thesaurus_form.name")),
            TextBox(tr("thesaurus_form.language"), code=True),
        )
        self.name.set_value(thesaurus.name)
        self.language.set_value(thesaurus.language)
        kinds = {key: tr(f"thesaurus_form.{key}") for key in ("descriptors_only", "any_term")}
        self.indexing = Choice(
            tr("thesaurus_form.indexing"), kinds, list(kinds)[thesaurus.any_term]
        )
        self.introduction, self.relations = (
            LongBox(tr(f"thesaurus_form.{n}")) for n in ("introduction", "relations")
        )
        self.introduction.set_value(thesaurus.introduction)
        self.relations.set_value("\n".join(" / ".join(pair) for pair in thesaurus.relations))
        self.relations.setFixedHeight(70)
        self.resize(620, 520)
        self.lay_out(
            label(title, "title"),
            dialogs.form_of(
                self.name, self.language, self.indexing, self.introduction, self.relations
            ),
            label(tr("thesaurus_form.relations_explained"), "muted", wrap=True),
            answers=["save"],
        )

    def apply(self) -> None:
        lines = [
            line.partition("/") for line in self.relations.value().splitlines() if line.strip()
        ]
        self._editor.put_thesaurus(
            self._thesaurus._replace(
                name=self.name.value(),
                language=self.language.value(),
                any_term=self.indexing.value() == "any_term",
                introduction=self.introduction.value().strip(),
                relations=tuple(
                    (one.strip(), back.strip() or one.strip()) for one, _, back in lines
                ),
            )
        )


class AdoptDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("action.adopt_headings").rstrip("…"))
        self.names = QCheckBox(tr("thesaurus_form.adopt_names"))
        self.names.setChecked(True)
        self.setMinimumWidth(440)
        explained = label(tr("thesaurus_form.adopt_explained"), wrap=True)
        self.lay_out(label(self.windowTitle(), "title"), explained, self.names, answers=["start"])


class ThesaurusImportDialog(dialogs.Dialog):
    def __init__(
        self, parent: QWidget, path: Path, read: ParsedThesaurus, existing: list[Thesaurus]
    ) -> None:
        super().__init__(parent, tr("action.import_thesaurus").rstrip("…"))
        names, own = options("language_name"), read.graph.thesaurus.language
        languages = {tag: names.get(tag, tag) for tag in read.languages or [own]}
        self.language = Choice(tr("thesaurus.main_language"), languages, own)
        self.language.setEnabled(len(languages) > 1)
        homes = {"": tr("thesaurus.as_new")} | {each.name: each.name for each in existing}
        self.into = Choice(tr("thesaurus.into"), homes)
        found = tr("thesaurus.found_in_file", name=path.name, count=len(read.graph.concepts))
        self.setMinimumWidth(480)
        self.lay_out(
            elided(found, "title"), dialogs.form_of(self.language, self.into), answers=["import"]
        )
