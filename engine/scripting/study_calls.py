"""Studies, batches and exports for scripts."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from engine.errors import WriteError
from engine.export.delivery import Delivered, Destination, deliver, write_flatfile
from engine.export.export_options import ExportOptions
from engine.faults import Fault, read_fault
from engine.formats import ImportOptions
from engine.scripting.documents import Document
from engine.study import study_file
from engine.study.entry import Entry
from engine.study.relinking import find_entries
from engine.study.stations.station_table import place, read_coordinates
from engine.study.study import Study
from engine.support.progress import ignore_progress


def new_study(
    paths: Iterable[str | Path],
    options: ImportOptions | None = None,
    *,
    fault: str | Path | None = None,
    stations: str | Path | None = None,
) -> Study:
    """Of the records under the paths. A file that cannot be read is kept, and `process_study` reports it."""
    table = read_coordinates(stations) if stations else None
    found = find_entries([str(path) for path in paths], options or ImportOptions(), ignore_progress)
    entries = (replace(entry, notices=doubts) for entry, doubts in (place(table, each) for each in found))
    return Study(tuple(entries), read_fault(fault, warn=warnings.warn) if fault else None)


def load_study(path: str | Path) -> Study:
    return study_file.load_study(Path(path))


def save_study(study: Study, path: str | Path) -> None:
    """Replaces the file, whole or not at all."""
    study_file.save_study(study, Path(path))


def process_study(
    study: Study,
    out: str | Path | None = None,
    export: ExportOptions | None = None,
    *,
    force: bool = False,
    jobs: int = 1,
) -> Document:
    """What `flingstep process --json` prints. With `out`, the motions and the flatfile are written there.

    Rejected records are left out. With several jobs, call it under `if __name__ == "__main__":`.
    """
    options = export or ExportOptions()
    destination = None if out is None else Destination(folder=Path(out), options=options, force=force)
    delivered = deliver(
        [entry for entry in study.entries if entry.review != "rejected"], destination, jobs=jobs
    )
    failures = [each.entry.failure for each in delivered if each.numbers is None and each.entry.failure]
    errors = [(failure.path, failure.message) for failure in failures]
    errors += [
        (error.path, str(error))
        for error in finish_export(delivered, destination, study.fault, study.entries)
    ]
    return {
        "records": [each.described() for each in delivered if each.numbers is not None],
        "errors": [{"path": path, "message": message} for path, message in errors],
    }


def finish_export(
    delivered: Sequence[Delivered],
    destination: Destination | None,
    fault: Fault | None,
    among: Sequence[Entry],
) -> list[WriteError]:
    """Writes the flatfile, and lists whatever could not be written."""
    errors = [each.write_error for each in delivered if each.write_error]
    try:
        if destination is not None:
            write_flatfile(delivered, destination, fault, among=among)
    except WriteError as error:
        errors.append(error)
    return errors
