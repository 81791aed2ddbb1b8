"""Handing results over: motions and the report."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from engine.support.safe_writing import safe_name
from gui.models.browser.browsing import Browsing
from gui.models.shared.activity import REPORTING
from gui.models.shared.jobs import Job
from gui.views.widgets.file_dialogs import ask_save_path


class ExportActions(QObject):
    def __init__(self, window: QWidget, browsing: Browsing) -> None:
        super().__init__(window)
        self._window, self._browsing, self._session = window, browsing, browsing.session
        self._reporting = Job(self)
        self._session.watch(self._reporting, REPORTING)

    def export_motions(self) -> None:
        from gui.views.dialogs.export import ExportDialog

        ExportDialog(self._window, self._browsing).open()

    def write_report(self, title: str) -> None:
        """Of the records listed, in their order."""
        from gui.models.browser.record_columns import summary_columns
        from gui.views.report.document import write_report

        if path := ask_save_path(
            self._window, "Save the QC report", f"{safe_name(title)}.pdf", "PDF (*.pdf)"
        ):
            entries, columns = self._browsing.listed.entries(), summary_columns(self._session)
            work = partial(write_report, path, title, entries, len(self._session.records), columns)
            self._reporting.submit(work, lambda _: self._session.notices.info(f"Saved the report as {path}."))
