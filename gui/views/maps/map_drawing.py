"""Draws a map on any painter: the window's, a figure's or the report's."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from engine.support.arrays import FloatArray
from gui.models.maps.map_look import Look
from gui.models.maps.map_plane import MapPlane, Viewport
from gui.models.shared.display_units import Unit
from gui.views.figures.figure_key import KeyEntry, draw_key, key_height
from gui.views.figures.ink import Ink, path_through, stroke
from gui.views.maps import map_furniture
from gui.views.maps.label_placement import Room
from gui.views.maps.map_arrows import MapArrows
from gui.views.maps.map_names import Name, draw_names, placed_names

TOP_EDGE, PLANE = "Top edge of the fault", "Fault plane"
_SHADES, _BAND_PX = 48, 11


class MapDrawing:
    def __init__(self, plane: MapPlane, look: Look) -> None:
        self.plane, self.look, self.arrows = plane, look, MapArrows(plane, look)
        self.names: list[Name] = []
        self.key_boxes: list[tuple[str, QRectF]] = []
        """These two say where things were last drawn."""
        self._named_in: Viewport | None = None

    def frame_in(self, ink: Ink, area: QRectF) -> QRectF:
        """What is left for the map itself, without its numbers and key."""
        axis = 18 if self.plane.geographic else 32
        key = key_height(ink, self._key(ink), area.width() - axis)
        frame = area.adjusted(axis, 2, -4, -axis - key - 2)
        return QRectF(frame.left(), frame.top(), max(frame.width(), 40), max(frame.height(), 40))

    def framing(self, width: float, height: float, *, fault_only: bool = False) -> Viewport:
        """Holds the fault and the places, or only the places beside the fault, with their arrows."""
        plane, none = self.plane, np.zeros((0, 2))
        beside = None
        if fault_only and len(plane.fault):
            side = max(width, height)
            beside = plane.framing(side, side, none)
        places = [] if beside else plane.places
        view = plane.framing(width, height, np.concatenate([none, *places]))
        # Arrows keep their length in pixels, so a wider view moves their tips outwards.
        for _ in range(4):
            view = plane.framing(width, height, np.concatenate([self.arrows.reach(view, beside), *places]))
        return view

    def draw(
        self,
        ink: Ink,
        area: QRectF,
        view: Viewport,
        land: Sequence[FloatArray] | None,
        unit: Unit,
        *,
        panning: bool = False,
    ) -> None:
        """`view` must have the size of `frame_in(area)`. While `panning`, names stay with their places."""
        frame, content = self.frame_in(ink, area), self.plane.content
        room, corner = Room(view.width, view.height), frame.topLeft()
        ink.painter.save()
        ink.painter.setClipRect(frame)
        map_furniture.draw_ground(ink, frame, view, land)
        ink.painter.translate(corner)
        most_m = self._draw_slip(ink, view)
        inside = frame.translated(-corner)
        map_furniture.draw_grid(ink, inside, view)
        self._draw_fault(ink, view, room)
        self.arrows.draw(ink, view, room)
        named = self._draw_places(ink, view, room)
        room.take(map_furniture.draw_scales(ink, inside, view, self.arrows.scales(view), unit))
        if content.slip and most_m:
            room.take(map_furniture.draw_color_bar(ink, inside, content.slip.label, most_m))
        if panning and self._named_in is not None:
            shift = complex(self._named_in.x - view.x, view.y - self._named_in.y) / view.per_pixel
            self.names = [each.shifted(shift) for each in self.names]
        else:
            self.names = list(placed_names(ink, named, room))
        self._named_in = view
        draw_names(ink, self.names, backed=content.slip is not None)
        ink.painter.restore()
        map_furniture.draw_axes(ink, frame, view)
        key, top = self._key(ink), frame.bottom() + frame.left() - area.left() + 2
        boxes = draw_key(
            ink, key, QRectF(frame.left(), top, area.right() - frame.left(), 0), self.look.hidden
        )
        self.key_boxes = [(entry.label, box) for entry, box in zip(key, boxes, strict=True)]

    def _key(self, ink: Ink) -> list[KeyEntry]:
        content = self.plane.content
        key = self.arrows.key(ink)
        key += [
            KeyEntry(each.label, ink.color(each.role), each.symbol, each.hollow)
            for each in content.places
            if len(each.position)
        ]
        key += [KeyEntry(each.label, ink.color(each.role)) for each in content.outlines if len(each.lines)]
        if len(self.plane.fault):
            key += [
                KeyEntry(TOP_EDGE, ink.color("text"), "bold"),
                KeyEntry(PLANE, ink.color("muted", 0.2), "band"),
            ]
        return [each for each in key if each.label]

    def _draw_slip(self, ink: Ink, view: Viewport) -> float:
        slip = self.plane.content.slip
        if slip is None or not len(self.plane.patches):
            return 0.0
        most, corners = float(np.nanmax(slip.slip_m)), view.pixels(self.plane.patches)
        steps = np.nan_to_num((_SHADES - 1) * slip.slip_m / (most or 1)).round().clip(0, _SHADES - 1)
        rings = np.concatenate([corners[:, [0, 1, 2, 3, 0]], np.full((len(corners), 1, 2), np.nan)], axis=1)
        # A steep fault is a line from above, so its patches get a width. The most slip goes on top.
        steep = (slip.patches.dip_deg > 80) & (
            np.linalg.norm(corners[:, 3] - corners[:, 0], axis=1) < _BAND_PX
        )
        ink.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for step in np.unique(steps).tolist():
            shade, path = (
                map_furniture.slip_color(ink, step / (_SHADES - 1)),
                path_through([rings[steps == step]]),
            )
            path.setFillRule(Qt.FillRule.WindingFill)
            ink.painter.setPen(QPen(shade, 0))
            ink.painter.setBrush(shade)
            ink.painter.drawPath(path)
            ink.lines([rings[(steps == step) & steep][:, [0, 1, 5]]], shade, _BAND_PX)
        ink.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        return most

    def _draw_fault(self, ink: Ink, view: Viewport, room: Room) -> None:
        corners, hidden = view.pixels(self.plane.fault), self.look.hidden
        if PLANE not in hidden:
            for each in corners if self.plane.content.slip is None else ():
                ink.polygon(each.tolist(), ink.color("muted", 0.1))
            ink.lines(corners[:, [1, 2, 3, 0]], ink.color("muted", 0.45), 0.7)
        if TOP_EDGE not in hidden:
            ink.lines(corners[:, :2], ink.color("text"), 2.2)
            room.avoid((complex(*start), complex(*end)) for start, end in corners[:, :2])
        for outlines, lines in zip(self.plane.content.outlines, self.plane.outlines, strict=True):
            if outlines.label not in hidden:
                ink.lines(map(view.pixels, lines), ink.color(outlines.role), 1.3)

    def _draw_places(self, ink: Ink, view: Viewport, room: Room) -> list[Name]:
        """Returns the names of those in view."""
        content = self.plane.content
        named: list[Name] = []
        for places, position in reversed(list(zip(content.places, self.plane.places, strict=True))):
            if places.label in self.look.hidden:
                continue
            own = []
            points, color, paper = (
                view.pixels(position) @ np.array([1, 1j]),
                ink.color(places.role),
                ink.color("background"),
            )
            for index in np.flatnonzero(view.holds(position)).tolist():
                x, y, radius = points[index].real, points[index].imag, places.size / 2
                chosen = (
                    content.selected is not None
                    and bool(places.keys)
                    and places.keys[index] == content.selected
                )
                if chosen:
                    radius += 5
                    ring = QRectF(x - radius, y - radius, 2 * radius, 2 * radius)
                    ink.ellipse(ring, ink.color("accent", 0.18), stroke(ink.color("accent"), 1.6))
                ink.symbol(
                    places.symbol, x, y, places.size, *((paper, color) if places.hollow else (color, paper))
                )
                room.take_place(points[index], radius)
                if places.names and places.names[index] and (self.look.names or chosen):
                    own.append(Name(places.names[index], points[index], radius, chosen))
            named = own + named
        return named
