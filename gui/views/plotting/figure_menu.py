"""Copy figure, Copy data, Save figure and Reset zoom, for every plot and map."""

from functools import partial
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from engine.errors import WriteError
from engine.support.safe_writing import safe_name
from gui.models.shared.notices import Notices
from gui.views.figures.figure_files import SUFFIXES, Figure, Rows, figure_image, write_figure
from gui.views.tabular.table_copying import copy_rows
from gui.views.widgets.file_dialogs import ask_save_path
from gui.views.widgets.icons import icon

_KINDS = {".png": "PNG image, 300 dpi", ".svg": "SVG drawing", ".pdf": "PDF"}
_LAST_KIND = "figures/suffix"


@runtime_checkable
class FigureSource(Protocol):
    def figure(self) -> Figure: ...

    def figure_rows(self) -> Rows:
        """Headings, then the numbers that are drawn."""

    def show_all(self) -> None: ...


def figure_source(view: QWidget) -> QWidget | None:
    """The largest plot pane or map on show in a view."""
    found = (each for each in (view, *view.findChildren(QWidget)) if hasattr(each, "figure_rows"))
    shown = [each for each in found if each.isVisibleTo(view)]
    return max(shown, key=lambda each: each.width() * each.height(), default=None)


def show_figure_menu(source: QWidget, at: QPoint) -> None:
    assert isinstance(source, FigureSource)
    menu = QMenu(source)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction(icon("picture"), "Copy figure", partial(copy_figure_of, source))
    menu.addAction(icon("table"), "Copy data", partial(_copy_data, source))
    menu.addAction(icon("save"), "Save figure…", partial(save_figure_of, source))
    menu.addSeparator()
    menu.addAction(icon("fit"), "Reset zoom", source.show_all)
    menu.popup(at)


def copy_figure_of(view: QWidget) -> None:
    if (figure := _figure(view)) is not None:
        QApplication.clipboard().setImage(figure_image(figure))
        _notices(view).info("Copied the figure.")


def save_figure_of(view: QWidget) -> None:
    """Asks where. The name's suffix decides the format."""
    figure = _figure(view)
    if figure is None:
        return
    last = QSettings().value(_LAST_KIND)
    suffixes = sorted(SUFFIXES, key=lambda each: each != last)
    kinds = ";;".join(f"{_KINDS[each]} (*{each})" for each in suffixes)
    stem = safe_name(figure.title[:80] or "figure")
    if path := ask_save_path(view, "Save the figure", f"{stem}{suffixes[0]}", kinds):
        try:
            write_figure(figure, path)
        except WriteError as error:
            _notices(view).error(str(error))
        else:
            QSettings().setValue(_LAST_KIND, path.suffix.lower())
            _notices(view).saved(f"Saved {path.name}.", path)


def _figure(view: QWidget) -> Figure | None:
    source = figure_source(view)
    if isinstance(source, FigureSource):
        return source.figure()
    _notices(view).info("This view has no plot or map. To copy a table, right-click it.")
    return None


def _copy_data(source: QWidget) -> None:
    assert isinstance(source, FigureSource)
    rows = source.figure_rows()
    copy_rows([_text(cell) for cell in row] for row in rows)
    _notices(source).info(f"Copied a table of {len(rows) - 1:,} by {len(rows[0])}.")


def _text(cell: object) -> str:
    return ("" if cell != cell else f"{cell:.9g}") if isinstance(cell, float) else str(cell)


def _notices(view: QWidget) -> Notices:
    top = view
    while (above := top.parentWidget()) is not None:
        top = above
    return top.findChild(Notices) or Notices()
