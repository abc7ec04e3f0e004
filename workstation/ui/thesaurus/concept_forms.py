"""The dialogs that add, describe, rename and merge a concept."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.base.progress import Progress
from workstation.catalogue.bulk import BulkPreview
from workstation.errors import RuleError
from workstation.forms.completion import Completion
from workstation.i18n import options, tr
from workstation.library import Library
from workstation.subjects.concepts import Concept, TermMatch, Thesaurus, new_concept
from workstation.ui.common import dialogs
from workstation.ui.common.preview_dialog import PreviewDialog
from workstation.widgets.builders import elided, label
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox


class NewConceptDialog(dialogs.Dialog):
    def __init__(
        self,
        parent: QWidget,
        library: Library,
        thesaurus: Thesaurus,
        draft: Concept,
        under: Concept | None,
    ) -> None:
        super().__init__(parent, tr("concept_form.new"))
        self._add = partial(
            library.thesauri.editor.add, thesaurus.id, parent=under.id if under else 0
        )
        self.made = 0
        self.term = TextBox(tr("concept_form.term"))
        self.term.set_value(draft.descriptor)
        self.sort = Choice(tr("concept_form.sort"), options("sort"), draft.sort)
        title = tr("concept_form.under", term=under.descriptor) if under else self.windowTitle()
        self.setMinimumWidth(440)
        self.lay_out(
            elided(title, "title"), dialogs.form_of(self.term, self.sort), answers=["save"]
        )

    def apply(self) -> None:
        concept = new_concept(self.term.value(), self.sort.value())
        self.made = self._add(
            concept._replace(subdivides="topic" * (concept.sort == "subdivision"))
        ).id


class PropertiesDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, library: Library, concept: Concept) -> None:
        super().__init__(parent, concept.descriptor)
        self._editor, self._concept = library.thesauri.editor, concept
        self.sort = Choice(tr("concept_form.sort"), options("sort"), concept.sort)
        self.status = Choice(tr("concept_form.status"), options("status"), concept.status)
        self.notation = TextBox(tr("concept_form.notation"), code=True)
        self.notation.set_value(concept.notation)
        kinds = {"": tr("concept_form.never")} | {
            k: v for k, v in options("subdivision").items() if k != "place"
        }
        self.subdivides = Choice(tr("concept_form.subdivides"), kinds, concept.subdivides)
        self.takes_place, self.place_follows = (
            QCheckBox(tr(f"concept_form.{n}")) for n in ("takes_place", "place_follows")
        )
        self.takes_place.setChecked(concept.takes_place)
        self.place_follows.setChecked(concept.place_follows)
        added, since = map(date.fromisoformat, (concept.added, concept.status_since))
        self.setMinimumWidth(460)
        self.lay_out(
            elided(concept.descriptor, "title"),
            dialogs.form_of(self.sort, self.status, self.notation, self.subdivides),
            self.takes_place,
            self.place_follows,
            label(
                tr("concept_form.dates", number=concept.number, added=added, since=since),
                "muted",
                wrap=True,
            ),
            answers=["save"],
        )

    def apply(self) -> None:
        self._editor.describe(
            self._concept._replace(
                sort=self.sort.value(),
                status=self.status.value(),
                notation=self.notation.value(),
                subdivides=self.subdivides.value(),
                takes_place=self.takes_place.isChecked(),
                place_follows=self.place_follows.isChecked(),
            )
        )


class RenameDialog(PreviewDialog):
    def __init__(self, parent: QWidget, library: Library, concept: Concept) -> None:
        self._concept, self._rewriter = concept, library.thesauri.rewriter
        self.term, self.refer = (
            TextBox(tr("concept_form.new_term")),
            QCheckBox(tr("concept_form.refer")),
        )
        self.term.set_value(concept.descriptor)
        self.refer.setChecked(True)
        self.refer.setEnabled(not library.thesauri.usage.records(concept))
        title = tr("concept_form.rename", term=concept.descriptor)
        super().__init__(parent, library, title, dialogs.form_of(self.term), self.refer)
        self.term.edited.connect(self.start_over)

    def previewing(self) -> Callable[[Progress], BulkPreview]:
        return partial(self._rewriter.preview, self._concept, self.term.value())

    def rewriting(self) -> Callable[[Progress], object]:
        return partial(
            self._rewriter.rename, self._concept.id, self.term.value(), refer=self.refer.isChecked()
        )


class MergeDialog(PreviewDialog):
    def __init__(self, parent: QWidget, library: Library, concept: Concept) -> None:
        self._concept, self._thesauri, self.into = concept, library.thesauri, 0
        self.term = TextBox(tr("concept_form.into"))
        title = tr("concept_form.merge", term=concept.descriptor)
        super().__init__(parent, library, title, dialogs.form_of(self.term))
        self.term.edited.connect(self.start_over)
        Completion(self.term, self._others).chosen.connect(self._completed)

    def _others(self, typed: str) -> list[TermMatch]:
        found = self._thesauri.authority.complete(typed, within=self._concept.thesaurus_id)
        return [match for match in found if match.concept.id != self._concept.id][:10]

    def _completed(self, match: TermMatch) -> None:
        self.term.set_value(match.concept.descriptor)
        self.start_over()

    @property
    def target(self) -> Concept:
        found = self._thesauri.concepts.matching(self.term.value())
        for match in sorted(found, key=lambda each: not each.is_descriptor):
            if (
                match.concept.thesaurus_id == self._concept.thesaurus_id
                and match.concept.id != self._concept.id
            ):
                return match.concept
        raise RuleError("merge_needs_another", term=self._concept.descriptor)

    def previewing(self) -> Callable[[Progress], BulkPreview]:
        return partial(self._thesauri.rewriter.preview, self._concept, self.target.descriptor)

    def rewriting(self) -> Callable[[Progress], object]:
        self.into = self.target.id
        return partial(self._thesauri.rewriter.merge, self._concept.id, self.into)
