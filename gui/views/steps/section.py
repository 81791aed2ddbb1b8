"""One numbered step in the panel."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.processing.result import Result
from gui.models.session import Session
from gui.models.shared.commands import Changes
from gui.views.widgets.fields import AutoField, Parameter
from gui.views.widgets.text import plain_label

_Path = str | Callable[[object], Changes]


def seconds(label: str, tip: str) -> Parameter:
    return Parameter(label, "s", 0.0, 1e6, tip)


def degrees(label: str, tip: str) -> Parameter:
    return Parameter(label, "°", 0.0, 360.0, tip, decimals=1, step=1.0, wraps=True)


def centimetres(label: str, tip: str) -> Parameter:
    return Parameter(label, "cm", -99999.0, 99999.0, tip, decimals=1, step=1.0)


class Section(QWidget):
    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        self.session = session
        self.current = session.current
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setHorizontalSpacing(4)
        self.form.setVerticalSpacing(2)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.form.addRow(plain_label(title, bold=True))

    def show_result(self, result: Result) -> None:
        raise NotImplementedError

    def add_row(self, name: str, control: QWidget) -> None:
        label = plain_label(name)
        label.setMinimumWidth(label.fontMetrics().horizontalAdvance("Fit window "))
        label.setToolTip(control.toolTip())
        self.form.addRow(label, control)

    def field(
        self,
        parameter: Parameter,
        path: _Path,
        *,
        pair: bool = False,
        off_text: str = "Auto",
    ) -> AutoField:
        """A control for the recipe field at `path`, or for the changes that `path(value)` gives."""
        field = AutoField(parameter, pair=pair, off_text=off_text)
        field.setToolTip(parameter.tip)
        field.edited.connect(
            lambda value: self.current.edit(
                f"{'Free' if value is None else 'Set'} {parameter.label.lower()}",
                {path: value} if isinstance(path, str) else path(value),
            )
        )
        return field

    def add_field(self, parameter: Parameter, path: _Path, *, pair: bool = False) -> AutoField:
        field = self.field(parameter, path, pair=pair)
        self.add_row(parameter.label, field)
        return field
