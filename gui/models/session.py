"""Everything the window shows: the study's records and fault, the record on show, and undo."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from tempfile import mkdtemp
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtGui import QUndoStack

from engine.errors import FlingstepError, WriteError
from engine.files import safe_name
from engine.recipe import Recipe
from engine.record import Record
from engine.study.entry import Entry
from engine.synthetic import write_synthetic
from gui.models.activity import Activity
from gui.models.commands import Changes, EditEntries, RemoveEntries, SetValue
from gui.models.current import CurrentRecord
from gui.models.jobs import Job
from gui.models.notices import Notices, counted
from gui.models.opener import Opener
from gui.models.records import Records

if TYPE_CHECKING:
    from engine.faults import Fault, Location


def data_folder() -> Path:
    """Where the program keeps its own files for this user."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    return Path(os.environ.get("FLINGSTEP_HOME", usual))


class Session(QObject):
    fault_changed = Signal()
    references_changed = Signal()
    record_requested = Signal(str)
    """The window should bring the record of this id to the front."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.fault: Fault | None = None
        self.references: tuple[Any, ...] = ()
        self.selection: tuple[str, ...] = ()
        """Ids of the rows selected in the browser."""
        self.records = Records(self)
        self.undo = QUndoStack(self)
        self.notices = Notices(self)
        self.activity = Activity(self)
        self.current = CurrentRecord(self.records, self.notices, self._set_recipe, self)
        self.opener = Opener(self.records, self)
        self.watch(self.opener.job, "Opening")
        self.opener.first_found.connect(self.show_record)
        self.current.evaluated.connect(self.take_numbers)

    def watch(self, job: Job, label: str) -> None:
        """Gives a job progress and Cancel in the status bar, and sends its failures to the banner."""
        self.activity.watch(job, label)
        job.failed.connect(self.notices.error)

    def show_record(self, entry_id: str) -> None:
        if self.records.get(entry_id) is not None:
            self.record_requested.emit(entry_id)
            if self.current.entry is None or self.current.entry.id != entry_id:
                self.current.select(entry_id)

    def add_synthetic(self, *records: Record) -> None:
        """Opens made-up records. They are written to files first, so that a study can refer to them."""
        home = data_folder() / "synthetic"
        try:
            home.mkdir(parents=True, exist_ok=True)
            paths = [
                Path(mkdtemp(dir=home, prefix="")) / f"{safe_name(record.station)}.csv" for record in records
            ]
            for record, path in zip(records, paths, strict=True):
                write_synthetic(record, path)
        except OSError as error:
            self.notices.error(str(WriteError(str(home), error.strerror or str(error))))
        except FlingstepError as error:
            self.notices.error(str(error))
        else:
            self.opener.open([str(path) for path in paths])

    def edit(self, text: str, changes: Mapping[str, Changes]) -> None:
        """Sets fields of entries, given by id, as one undo step."""
        real = {}
        for entry_id, fields in changes.items():
            entry = self.records.get(entry_id)
            differing = {name: new for name, new in fields.items() if entry and getattr(entry, name) != new}
            if differing:
                real[entry_id] = differing
        if real:
            self.undo.push(EditEntries(text, self.records, real, self.show_record))

    def remove(self, entry_ids: Collection[str]) -> None:
        if entry_ids:
            self.undo.push(
                RemoveEntries(f"Remove {counted(len(entry_ids), 'record')}", self.records, entry_ids)
            )

    def take_numbers(self, sent: Entry, evaluated: Entry) -> None:
        """Stores what background work computed, unless the user has edited the entry meanwhile."""
        entry = self.records.get(sent.id)
        if entry is not None and (entry.source, entry.recipe) == (sent.source, sent.recipe):
            self.records.put(replace(entry, summary=evaluated.summary, failure=evaluated.failure))

    def set_fault(self, fault: "Fault | None", text: str = "Edit the fault") -> None:
        if fault != self.fault:
            self.undo.push(SetValue(text, self._assign_fault, self.fault, fault))

    def set_references(self, references: Sequence[Any], text: str = "Import reference offsets") -> None:
        if tuple(references) != self.references:
            self.undo.push(SetValue(text, self._assign_references, self.references, tuple(references)))

    def location(self, entry: Entry) -> "Location | None":
        """Where a station lies relative to the study's fault, if both are placed on the map."""
        if self.fault is None or self.fault.origin_deg is None:
            return None
        if entry.latitude_deg is None or entry.longitude_deg is None:
            return None
        return _locate(self.fault, entry.latitude_deg, entry.longitude_deg)

    def _set_recipe(self, text: str, entry_id: str, recipe: Recipe) -> None:
        self.edit(text, {entry_id: {"recipe": recipe}})

    def _assign_fault(self, fault: "Fault | None") -> None:
        self.fault = fault
        self.fault_changed.emit()

    def _assign_references(self, references: tuple[Any, ...]) -> None:
        self.references = references
        self.references_changed.emit()


@lru_cache(maxsize=8192)
def _locate(fault: "Fault", latitude_deg: float, longitude_deg: float) -> "Location":
    from engine.faults import locate

    return locate(fault, latitude_deg, longitude_deg)
