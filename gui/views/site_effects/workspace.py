"""The fault and the choice of sites on the left; maps, plots and tables on the right."""

from pathlib import Path

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFormLayout, QSplitter, QStackedWidget, QTabBar, QWidget

from engine.errors import WriteError
from engine.site_effects.sites import Measure
from engine.site_effects.survey_tables import TABLE_NAMES, write_tables
from gui.models.session import Session
from gui.models.site_effects.survey import Analysis, SiteEffects
from gui.views.figures.figure_files import write_figure
from gui.views.site_effects.attenuation_view import AttenuationView
from gui.views.site_effects.fault_editor import FaultEditor
from gui.views.site_effects.geometry_view import GeometryView
from gui.views.site_effects.tables_view import FitTables, SiteTable
from gui.views.widgets.buttons import button, switch
from gui.views.widgets.fields import AutoField, ChoiceBox, Parameter
from gui.views.widgets.file_dialogs import TABLES, ask_file, ask_folder
from gui.views.widgets.layouts import column, held, row
from gui.views.widgets.message import MessagePane
from gui.views.widgets.tabs import underlined
from gui.views.widgets.text import plain_label

_REACH = Parameter("Distance limit", "km", 1, 2000, "Sites beyond this Drup are left out of the fit", 0, 10)
_PICTURES = [f"site-effects-{name}.{kind}" for name in ("map", *Measure) for kind in ("png", "svg")]


class SiteEffectsWorkspace(QSplitter):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        model = self.model = SiteEffects(session)
        self.fault = FaultEditor(session)
        self.source = ChoiceBox(
            {False: "The study's records", True: "A site table"}, "Where the peaks come from"
        )
        self.open_table = button(
            "Open table…", "Station, latitude, longitude, and PGA, PGV or PGD", self._ask_for_table
        )
        self.with_fling = switch("With the fling", "Off: peaks of the dynamic motion", on=True)
        self.given_sides = switch(
            "Use the table's sides", "Its hw_fw column replaces the computed side", on=True
        )
        self.measure = ChoiceBox({each: each.name for each in Measure}, "The peak to plot")
        self.reach = AutoField(_REACH, off_text="None")
        self.export = button(
            "Export all…", "The tables as CSV, and the plots as PNG and SVG", self._ask_for_folder
        )
        self.remarks = plain_label(wrap=True)
        self.geometry_view, self.attenuation = GeometryView(self._pick), AttenuationView(self._pick)
        self.fit_tables, self.site_table, self.message = FitTables(), SiteTable(self._pick), MessagePane()
        self.tabs, self.picture = underlined(QTabBar()), QStackedWidget()
        self._lay_out()
        self.source.chosen.connect(self._choose_source)
        self.with_fling.toggled.connect(lambda on: model.set(with_fling=on))
        self.given_sides.toggled.connect(lambda on: model.set(given_sides=on))
        self.reach.edited.connect(lambda km: model.set(max_rrup_km=km))
        self.reach.show_value(100.0, automatic=True)
        for signal in (model.changed, self.measure.chosen, self.tabs.currentChanged):
            signal.connect(self._show)
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.model.set(active=True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.model.active = False

    def _lay_out(self) -> None:
        pages = {"Map and section": self.geometry_view, "Attenuation": self.attenuation}
        for name, page in (pages | {"Fits": self.fit_tables, "Distances": self.site_table}).items():
            self.tabs.addTab(name)
            self.picture.addWidget(page)
        self.picture.addWidget(self.message)
        self._form = QFormLayout()
        self._form.addRow("Peaks from", self.source)
        for box in (self.with_fling, self.given_sides):
            self._form.addRow("", box)
        self._form.addRow("Measure", self.measure)
        self._form.addRow("Fit within", self.reach)
        heading = row(plain_label("Sites", bold=True), None, self.open_table, margins=(0, 0, 0, 0))
        self.addWidget(
            held(column(self.fault, heading, self._form, self.remarks, None, self.export, margin=8))
        )
        self.addWidget(held(column(self.tabs, self.picture, grow=self.picture)))
        self.setStretchFactor(1, 1)
        self.setChildrenCollapsible(False)
        self.setSizes([390, 970])

    def _show(self) -> None:
        model, analysis, measure = self.model, self.model.analysis, self.measure.choice
        self.source.show_choice(model.use_table)
        self.source.setItemText(1, model.table[0] if model.table else "A site table")
        self._form.setRowVisible(self.with_fling, not model.use_table)
        self._form.setRowVisible(self.given_sides, model.use_table)
        self.reach.show_value(model.max_rrup_km, automatic=model.max_rrup_km is None)
        self.export.setEnabled(analysis is not None)
        fit = analysis.fits.get(measure) if analysis else None
        self.remarks.setText(
            "\n".join((*(analysis.placed.warnings if analysis else ()), *(fit.warnings if fit else ())))
        )
        page = self.picture.widget(self.tabs.currentIndex())
        self.picture.setCurrentWidget(
            page if page and analysis and self._fill(page, analysis) else self._explain()
        )

    def _fill(self, page: QWidget, analysis: Analysis) -> bool:
        """False if the page has nothing to show."""
        if page is self.geometry_view:
            self.geometry_view.show_survey(analysis.placed)
        elif page is self.attenuation and self.measure.choice in analysis.fits:
            self.attenuation.show_fit(analysis.placed, analysis.fits[self.measure.choice])
        elif page is self.fit_tables and analysis.fits:
            self.fit_tables.show_analysis(analysis)
        elif page is self.site_table and analysis.placed.sides:
            self.site_table.show_analysis(analysis)
        else:
            return False
        return True

    def _explain(self) -> QWidget:
        analysis, table = self.model.analysis, [("Open table…", self._ask_for_table)]
        if self._session.fault is None:
            text = (
                "Open a fault file, or type a segment on the left, to measure the distance of every station."
            )
            self.message.say("Start with a fault", text, [("Open fault…", self.fault.ask_for_file)])
        elif analysis is None:
            self.message.say("These sites cannot be placed" if self.model.problem else "", self.model.problem)
        elif not analysis.placed.sides:
            self.message.say(
                "There are no sites yet", "Open records that have coordinates, or a site table.", table
            )
        else:
            self.message.say(
                "There is no fit", f"The cause: {analysis.why_no_fit[self.measure.choice]}.", table
            )
        return self.message

    def _pick(self, index: int) -> None:
        if self.model.analysis is None:
            return
        site = self.model.analysis.placed.sites.sites[index]
        namesakes = (e.id for e in self._session.records if e.station.casefold() == site.station.casefold())
        if entry_id := site.entry_id or next(namesakes, None):
            self._session.show_record(entry_id)
        else:
            self._session.notices.info(f"The study holds no record of {site.station}.")

    def _choose_source(self, use_table: bool) -> None:
        if use_table and self.model.table is None:
            self._ask_for_table()
            self._show()
        else:
            self.model.set(use_table=use_table)

    def _ask_for_table(self) -> None:
        if path := ask_file(self, "Open a site table", TABLES):
            self.model.open_table(path)

    def _ask_for_folder(self) -> None:
        if not (folder := ask_folder(self, "Export the site effects to")):
            return
        if any((folder / name).exists() for name in (*TABLE_NAMES, *_PICTURES)):
            self._session.notices.warn(
                f"{folder} already holds such an export.", ("Overwrite", lambda: self._export(folder))
            )
        else:
            self._export(folder)

    def _export(self, folder: Path) -> None:
        analysis = self.model.analysis
        if analysis is None:
            return
        try:
            write_tables(folder, analysis.placed, list(analysis.fits.values()))
            self.geometry_view.show_survey(analysis.placed)
            self._save_pictures(self.geometry_view, folder, "map")
            for measure, fit in analysis.fits.items():
                self.attenuation.show_fit(analysis.placed, fit)
                self._save_pictures(self.attenuation, folder, measure)
        except WriteError as error:
            self._session.notices.error(str(error))
        else:
            self._session.notices.info(f"Exported the tables and plots to {folder}.")
        self._show()

    def _save_pictures(self, page: GeometryView | AttenuationView, folder: Path, name: str) -> None:
        self.picture.setCurrentWidget(page)
        for kind in ("png", "svg"):
            write_figure(page.pane.figure(), folder / f"site-effects-{name}.{kind}")
