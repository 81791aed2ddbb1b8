"""Wang and Xie's Tables 1 and 2, and every site's distances."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from engine.faults import Side
from engine.site_effects.attenuation import GroupMean
from engine.site_effects.survey_tables import DISTANCE_KEYS, distance_records
from gui.models.shared.wording import measure
from gui.models.site_effects.survey import Analysis
from gui.views.widgets.layouts import column
from gui.views.widgets.text import plain_label
from gui.views.widgets.text_table import TextTable, compact_rows

_SITE_HEADINGS = ("Station", "Side", "Rrup (km)", "Rjb (km)", "Rseis (km)", "Rx (km)", "Drms (km)")


def mean_text(group: GroupMean) -> str:
    error = "" if group.standard_error is None else f" ± {measure(group.standard_error, '', 2)}"
    return f"{measure(group.mean, '', 2)}{error} (n = {group.n})"


class FitTables(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.coefficients, self.means = TextTable(), TextTable()
        first = plain_label("The fit ln A = a + b ln(D + c)", bold=True)
        second = plain_label("Mean residuals, ln(observed / fit), with their standard errors", bold=True)
        column(first, self.coefficients, "", second, self.means, None, on=self, margin=10)

    def show_analysis(self, analysis: Analysis) -> None:
        fits = {
            f"{name.name} ({analysis.placed.sites.unit(name)}) against {metric.label}": fit
            for name, attenuation in analysis.fits.items()
            for metric, fit in attenuation.fits.items()
        }
        self.coefficients.show_rows(
            ("", "a", "b", "c (km)", "σ", "Sites"),
            [
                [name, *(measure(each, "", 3) for each in (c.a, c.b, c.c_km, c.sigma)), str(c.n)]
                for name, c in ((name, fit.curve) for name, fit in fits.items())
            ],
        )
        self.means.show_rows(
            ("", *(side.capitalize() for side in Side)),
            [[name, *(mean_text(fit.groups[side]) for side in Side)] for name, fit in fits.items()],
        )


class SiteTable(QTableWidget):
    def __init__(self, pick: Callable[[int], None]) -> None:
        super().__init__(0, len(_SITE_HEADINGS))
        compact_rows(self)
        self.setHorizontalHeaderLabels(_SITE_HEADINGS)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setAlternatingRowColors(True)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSortIndicator(2, Qt.SortOrder.AscendingOrder)
        self.itemDoubleClicked.connect(lambda cell: pick(cell.data(Qt.ItemDataRole.UserRole)))

    def show_analysis(self, analysis: Analysis) -> None:
        records = distance_records(analysis.placed)
        self.setSortingEnabled(False)
        self.setRowCount(len(records))
        for index, (record, side) in enumerate(zip(records, analysis.placed.sides, strict=True)):
            distances = (round(record[key], 2) if math.isfinite(record[key]) else "" for key in DISTANCE_KEYS)
            for place, value in enumerate((record["station"], str(side), *distances)):
                cell = QTableWidgetItem()
                cell.setData(Qt.ItemDataRole.DisplayRole, value)
                cell.setData(Qt.ItemDataRole.UserRole, index)
                self.setItem(index, place, cell)
        self.setSortingEnabled(True)
