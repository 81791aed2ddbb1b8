"""The browser, the views of the record on show, and its steps."""

from collections.abc import Callable

from PySide6.QtCore import QByteArray, QSettings, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabBar, QWidget

from engine.processing.recipe import Recipe
from engine.study.relinking import missing_files
from gui.models.browser.browsing import Browsing
from gui.models.records.edited_step import EditedStep
from gui.models.shared.notices import Remedy
from gui.views.analysis.measures_view import MeasuresView
from gui.views.analysis.particle_view import ParticleView
from gui.views.analysis.pulse_view import PulseView
from gui.views.analysis.spectra_view import SpectraView
from gui.views.analysis.wavelet_view import WaveletView
from gui.views.browser.map_view import MapView
from gui.views.browser.panel import BrowserPanel
from gui.views.browser.summary_view import SummaryView
from gui.views.records.fling_view import FlingView
from gui.views.records.methods_view import MethodsView
from gui.views.records.results_panel import ResultsPanel
from gui.views.records.traces_view import TracesView
from gui.views.steps.panel import StepsPanel
from gui.views.widgets.layouts import column, held
from gui.views.widgets.lazy import LazyPage
from gui.views.widgets.message import MessagePane
from gui.views.widgets.tabs import underlined

_STUDY_TABS = ("Summary", "Map")
_BLANK_AFTER_MS = 120
"""Until then the last record's plots stay, which is calmer than a flash between two quick ones."""


class RecordsWorkspace(QSplitter):
    answers_wanted = Signal()
    relink_wanted = Signal()

    def __init__(self, browsing: Browsing) -> None:
        super().__init__()
        self._browsing = browsing
        session = self._session = browsing.session
        edited = EditedStep(self)
        views: dict[str, tuple[str, Callable[[], QWidget]]] = {
            "Traces": ("Acceleration, velocity and displacement", lambda: TracesView(session)),
            "Fling fit": ("Drag the tanh step", lambda: FlingView(session, edited)),
            "Methods": ("Every baseline method, side by side", lambda: MethodsView(session)),
            "Wavelet": ("The fling with no assumed shape", lambda: WaveletView(session)),
            "Spectra": ("With and without the fling", lambda: SpectraView(session)),
            "Measures": ("Peaks, intensities and durations", lambda: MeasuresView(session)),
            "Pulse": ("Shahi & Baker's test for a velocity pulse", lambda: PulseView(session)),
            "Particle motion": ("The path of the ground", lambda: ParticleView(session)),
            "Summary": ("All records in a table", self._summary),
            "Map": ("All stations with their offsets", lambda: MapView(browsing)),
        }
        self.pages = {name: LazyPage(build) for name, (_, build) in views.items()}
        self.browser = BrowserPanel(browsing)
        self.steps = StepsPanel(session, edited)
        self.results = ResultsPanel(session)
        self.message = MessagePane()
        self.tabs = underlined(QTabBar())
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        for name, page in self.pages.items():
            self.tabs.setTabToolTip(self.tabs.addTab(name), views[name][0])
            self._stack.addWidget(page)
        self._lay_out()
        self._blank_soon = QTimer(self, singleShot=True, interval=_BLANK_AFTER_MS)
        self._blank_soon.timeout.connect(self._show_page)
        self.tabs.currentChanged.connect(self._show_page)
        session.current.changed.connect(self._follow_record)
        self._show_page()

    @property
    def view(self) -> QWidget:
        return self.pages[self.tabs.tabText(self.tabs.currentIndex())].content

    @property
    def picture(self) -> QWidget:
        """What "Save picture" saves: the view with the record's name and numbers under it."""
        return self._sheet

    def show_tab(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self.pages).index(name))

    def remember_layout(self) -> None:
        QSettings().setValue("records/splitter", self.saveState())
        QSettings().setValue("records/tab", self.tabs.tabText(self.tabs.currentIndex()))

    def _lay_out(self) -> None:
        self._sheet = held(column(self._stack, self.results, grow=self._stack))
        middle = held(column(self.tabs, self._sheet, grow=self._sheet))
        for place, part in enumerate((self.browser, middle, self.steps)):
            self.addWidget(part)
            self.setStretchFactor(place, int(part is middle))
        self.setChildrenCollapsible(False)
        self.setSizes([225, 850, 280])
        if isinstance(state := QSettings().value("records/splitter"), QByteArray):
            self.restoreState(state)
        if (tab := str(QSettings().value("records/tab"))) in self.pages:
            self.show_tab(tab)

    def _summary(self) -> QWidget:
        view = SummaryView(self._browsing)
        view.record_opened.connect(lambda: self.show_tab("Traces"))
        return view

    def _follow_record(self) -> None:
        current = self._session.current
        if current.result is None and not current.error:
            self._blank_soon.start()
        else:
            self._show_page()

    def _show_page(self) -> None:
        self._blank_soon.stop()
        name, ready = self.tabs.tabText(self.tabs.currentIndex()), self._session.current.result is not None
        self.steps.setVisible(name not in _STUDY_TABS)
        self.steps.set_ready(ready)
        if ready or name in _STUDY_TABS:
            self._stack.setCurrentWidget(self.pages[name])
        else:
            self.message.say(*self._why_empty())
            self._stack.setCurrentWidget(self.message)

    def _why_empty(self) -> tuple[str, str, list[Remedy]]:
        current = self._session.current
        entry = current.entry
        if entry is None:
            return "No record is selected", "Choose one in the list, or clear the filter above it.", []
        if not current.error:
            return "", f"Processing {entry.title}…", []
        if entry.failure is not None and entry.failure.needs:
            return "This file needs your answers", current.error, [("Answer…", self.answers_wanted.emit)]
        remedies: list[Remedy] = [("Remove from the list", lambda: self._session.remove([entry.id]))]
        if not entry.format:
            retry = ("Try again", lambda: self._session.opener.open(entry.source.files, entry.source.options))
            return "This file cannot be opened", current.error, [retry, *remedies]
        if missing_files(entry):
            remedies.insert(0, ("Find the files…", self.relink_wanted.emit))
        elif entry.recipe != Recipe():
            remedies[:0] = [("Undo", self._session.undo.undo)] * self._session.undo.canUndo()
            remedies.insert(0, ("Make all automatic", lambda: current.apply("Make all automatic", Recipe())))
        return (
            "This record cannot be processed",
            current.error,
            [("Try again", current.forget_files), *remedies],
        )
