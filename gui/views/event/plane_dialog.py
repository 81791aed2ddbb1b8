"""Asks for a hypocentre, a strike and a dip, from which a plane is made."""

from PySide6.QtWidgets import QWidget

from engine.event.plane_search import PlaneGuess
from engine.study.workspaces.event_records import stated_earthquake
from gui.models.event.joint_solver import JointSolver
from gui.views.dialogs.question import Question, form, section
from gui.views.widgets.buttons import switch
from gui.views.widgets.fields import NumberBox, Parameter
from gui.views.widgets.text import plain_label

_HYPOCENTRE = {
    "latitude_deg": Parameter("Latitude", "°", -90, 90, "North is positive", 4, 0.01),
    "longitude_deg": Parameter("Longitude", "°", -180, 360, "East is positive", 4, 0.01),
    "depth_km": Parameter("Depth", "km", 0, 700, "Below the surface", 1, 1),
}
_PLANE = {
    "strike_deg": Parameter(
        "Strike", "°", 0, 360, "From north; the plane dips to its right", 0, 5, wraps=True
    ),
    "dip_deg": Parameter("Dip", "°", 1, 90, "From the horizontal", 0, 5),
}


class PlaneDialog(Question):
    def __init__(self, parent: QWidget, solver: JointSolver) -> None:
        super().__init__(parent, "Plane through the hypocentre", "Make the plane")
        self._solver, self._stated = solver, stated_earthquake(solver.entries)
        last = solver.inputs.value.guess
        known = {name: value for name, value in vars(last or self._stated).items() if value is not None}
        start = {"depth_km": 10.0, "dip_deg": 45.0} | known
        self.boxes = {
            name: NumberBox(each, start.get(name, 0.0)) for name, each in (_HYPOCENTRE | _PLANE).items()
        }
        self.refine = switch("Then refine it", "Move, turn and resize the plane to suit the offsets", on=True)
        forms = form(), form()
        for layout, parameters in zip(forms, (_HYPOCENTRE, _PLANE), strict=True):
            for name, parameter in parameters.items():
                label = plain_label(parameter.label)
                label.setMinimumWidth(90)
                layout.addRow(label, self.boxes[name])
                self.boxes[name].lineEdit().textChanged.connect(self._check)
        from_headers = last is None and self._stated.latitude_deg is not None
        about = "Its size is chosen to suit the offsets. It becomes the study's fault."
        self.lay_out(
            section("Hypocentre" + ", from the records' headers" * from_headers, forms[0]),
            section("Plane, which dips to the right of its strike", forms[1], self.refine),
            plain_label(about, muted=True),
        )
        self._check()

    def accept(self) -> None:
        for box in self.boxes.values():
            box.interpretText()
        values = {name: box.value() for name, box in self.boxes.items()}
        self._solver.make_plane(
            PlaneGuess(**values, magnitude=self._stated.magnitude), refine=self.refine.isChecked()
        )
        super().accept()

    def _check(self) -> None:
        typed = "".join(self.boxes[name].cleanText() for name in ("latitude_deg", "longitude_deg"))
        self.show_problem("" if typed.strip("0.-") else "Type the hypocentre's position.")
