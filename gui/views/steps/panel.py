"""The five steps, one under the other."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from engine.processing.recipe import REPORT_2003, Recipe
from engine.processing.result import Result
from gui.models.records.edited_step import EditedStep
from gui.models.session import Session
from gui.views.steps.baseline import BaselineSection
from gui.views.steps.direction import DirectionSection
from gui.views.steps.fling import FlingSection
from gui.views.steps.output import OutputSection
from gui.views.steps.pre_event import PreEventSection
from gui.views.widgets.result_view import ResultView


class StepsPanel(ResultView):
    def __init__(self, session: Session, edited: EditedStep) -> None:
        super().__init__(session)
        self.pre_event = PreEventSection(session)
        self.direction = DirectionSection(session)
        self.baseline = BaselineSection(session)
        self.fling = FlingSection(session, edited)
        self.output = OutputSection(session)
        self._sections = (self.pre_event, self.direction, self.baseline, self.fling, self.output)
        self.all_automatic = QPushButton("All automatic")
        self.all_automatic.setToolTip("Drop every edit to this record's processing")
        self.report_preset = QPushButton("2003 report")
        self.report_preset.setToolTip(
            "Follow Rodriguez-Marek (2003) to the letter: rotate to peak acceleration,\n"
            "correct only after the fling, and leave the vertical's step in."
        )
        self._steps = QWidget()
        self._lay_out()
        self.all_automatic.clicked.connect(lambda: self.current.apply("Make all automatic", Recipe()))
        self.report_preset.clicked.connect(self._follow_report)
        edited.changed.connect(self.refresh)
        session.fault_changed.connect(self.refresh)

    def show_result(self, result: Result) -> None:
        for section in self._sections:
            section.show_result(result)
        self.all_automatic.setEnabled(result.recipe != Recipe())

    def set_ready(self, ready: bool) -> None:
        """With no result, the boxes would still hold the numbers of the record before."""
        self.setEnabled(ready)
        self._steps.setVisible(ready)

    def _follow_report(self) -> None:
        self.current.apply(
            "Follow the 2003 report", replace(REPORT_2003, strike_deg=self.current.recipe.strike_deg)
        )

    def _lay_out(self) -> None:
        column = QVBoxLayout(self._steps)
        column.setContentsMargins(4, 4, 6, 0)
        column.setSpacing(7)
        for section in self._sections:
            column.addWidget(section)
        column.addStretch()
        scroller = QScrollArea()
        scroller.setWidget(self._steps)
        scroller.setWidgetResizable(True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setMinimumWidth(
            self._steps.minimumSizeHint().width() + scroller.verticalScrollBar().sizeHint().width()
        )
        presets = QHBoxLayout()
        presets.setContentsMargins(4, 0, 6, 0)
        presets.addWidget(self.all_automatic)
        presets.addWidget(self.report_preset)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(scroller, 1)
        layout.addLayout(presets)
