"""The sites set against the study's fault, and their attenuation fits."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from engine.errors import FileError
from engine.faults import Fault
from engine.site_effects.attenuation import FitError
from engine.site_effects.hanging_wall import Attenuation, Survey, fit_attenuation, survey
from engine.site_effects.sites import Measure, Sites, read_sites
from engine.study.record_sites import study_sites
from engine.support.progress import Progress
from gui.models.session import Session
from gui.models.shared.jobs import Job
from gui.models.shared.wording import counted

_GATHER_MS = 150


@dataclass(frozen=True, eq=False)
class Analysis:
    placed: Survey
    fits: dict[Measure, Attenuation] = field(default_factory=dict)
    why_no_fit: dict[Measure, str] = field(default_factory=dict)


class SiteEffects(QObject):
    """It computes only while `active`."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session = session
        self.analysis: Analysis | None = None
        self.problem = ""
        self.table: tuple[str, Sites] | None = None
        """A site table and its name."""
        self.use_table, self.with_fling, self.given_sides, self.active = False, True, True, False
        self.max_rrup_km: float | None = None
        self._job = Job(self)
        self._soon = QTimer(self, singleShot=True, interval=_GATHER_MS)
        self._soon.timeout.connect(self.refresh)
        session.watch(self._job, "Measuring distances")
        session.fault_changed.connect(self.refresh)
        session.records.changed.connect(lambda: self._soon.isActive() or self.use_table or self._soon.start())

    def set(self, **choices: object) -> None:
        for name, value in choices.items():
            setattr(self, name, value)
        self.refresh()

    def open_table(self, path: Path) -> None:
        fault = self.session.fault
        try:
            sites = read_sites(path, local=fault is not None and fault.origin_deg is None)
        except FileError as error:
            self.session.notices.error(str(error))
            return
        if sites.errors:
            self.session.notices.warn(
                f"Could not use {counted(len(sites.errors), 'value')}. The first: {sites.errors[0]}."
            )
        self.set(table=(path.name, sites), use_table=True)

    def refresh(self) -> None:
        fault = self.session.fault
        if not self.active:
            return
        if fault is None:
            self._job.cancel()
            self._publish(None, "")
            return
        if self.use_table and self.table:
            sites = self.table[1]
        else:
            records = (entry for entry in self.session.records if entry.format)
            sites = study_sites(records, with_fling=self.with_fling)
        work = partial(_analyse, fault, sites, self.given_sides, self.max_rrup_km)
        self._job.restart(work, lambda found: self._publish(found, ""), partial(self._publish, None))

    def _publish(self, analysis: Analysis | None, problem: str) -> None:
        self.analysis, self.problem = analysis, problem
        self.changed.emit()


def _analyse(
    fault: Fault, sites: Sites, given_sides: bool, max_rrup_km: float | None, progress: Progress
) -> Analysis:
    found = Analysis(survey(fault, sites, given_sides=given_sides, progress=progress))
    for measure in Measure:
        try:
            found.fits[measure] = fit_attenuation(found.placed, measure, max_rrup_km)
        except FitError as error:
            found.why_no_fit[measure] = str(error)
    return found
