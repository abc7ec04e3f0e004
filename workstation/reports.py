"""The reports of an import and an export in words, for the window and the command line."""

from pathlib import Path

from workstation.exchange.exporter import ExportReport
from workstation.exchange.importer import ImportReport
from workstation.i18n import say, tr


def import_summary(report: ImportReport) -> str:
    counts = {**vars(report), "rejected": len(report.rejected), "warnings": 0}
    return " ".join(tr(f"imported.{name}", count=count) for name, count in counts.items() if count)


def import_lines(report: ImportReport) -> list[str]:
    """The summary, then each rejected record, then each warning."""
    remarks = [
        tr(key, file=remark.file, position=remark.position) + say(remark.finding)
        for key, listed in (
            ("report.rejected", report.rejected),
            ("report.position", report.warnings),
        )
        for remark in listed
    ]
    return [import_summary(report), *remarks]


def export_lines(report: ExportReport, path: Path) -> list[str]:
    remarks = [
        (tr("report.record", id=id) if id else "") + say(finding) for id, finding in report.warnings
    ]
    return [tr("report.exported", count=report.exported, path=path.name), *remarks]
