"""The spectrum that a suite is scaled to, read from a table."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine.design.design_limits import DesignError
from engine.errors import ReadError
from engine.motion.aligned import Span
from engine.motion.units import CM_S2_PER_UNIT
from engine.support.arrays import FloatArray
from engine.tables.named_columns import Column, NoHeadingsError, read_table

_PERIOD = Column(("period", "periods", "T", "Tn"), dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0))
_NAMES = ("Sa", "PSA", "RotD100", "target", "Se", "spectral acceleration", "acceleration", "MCER", "Sa(T)")
_ORDINATE = Column(_NAMES, CM_S2_PER_UNIT | {"m/s/s": 100.0, "cm/s/s": 1.0})


class UnstatedUnitError(ReadError):
    """The table can be read once its unit is given."""


@dataclass(frozen=True, kw_only=True)
class TargetSpectrum:
    name: str
    period_s: tuple[float, ...]
    psa_cm_s2: tuple[float, ...]

    def __post_init__(self) -> None:
        values = np.array([*self.period_s, *self.psa_cm_s2])
        if len(self.period_s) != len(self.psa_cm_s2) or not np.isfinite(values).all():
            raise DesignError("a target needs one finite acceleration for each period")
        if sum(period > 0 for period in self.period_s) < 2:
            raise DesignError("a target needs at least two periods above zero")
        if self.period_s[0] < 0 or any(first >= second for first, second in pairwise(self.period_s)):
            raise DesignError("a target's periods must not be negative, and each may stand only once")
        if min(self.psa_cm_s2) <= 0:
            raise DesignError("a target's accelerations must be above zero")

    @property
    def span_s(self) -> Span:
        """From a period of zero a target runs straight to the next, so it then starts at 0.01 s."""
        return self.period_s[0] or min(0.01, self.period_s[1]), self.period_s[-1]

    def at(self, period_s: FloatArray) -> FloatArray:
        """In cm/s²: straight between rows on log-log axes, on which 1/T and 1/T² are exact."""
        periods, values = np.array(self.period_s), np.array(self.psa_cm_s2)
        above = periods > 0
        curved = np.exp(np.interp(np.log(period_s), np.log(periods[above]), np.log(values[above])))
        return np.asarray(
            np.where(period_s < periods[above][0], np.interp(period_s, periods, values), curved)
        )


def read_target(path: str | Path, units: str | None = None) -> TargetSpectrum:
    """`units` serves a table whose heading gives none. Raises ReadError."""
    try:
        table = read_table(path, [_PERIOD, _ORDINATE])
    except NoHeadingsError:
        raise ReadError(str(path), "head its two columns like this: period (s), Sa (g)") from None
    factor = 1.0
    if table.unit(_ORDINATE) is None:
        if units not in CM_S2_PER_UNIT:
            raise UnstatedUnitError(str(path), "its accelerations have no unit; head them like this: Sa (g)")
        factor = CM_S2_PER_UNIT[units]
    rows = sorted({(table.required(row, _PERIOD), table.required(row, _ORDINATE)) for row in table.rows})
    try:
        return TargetSpectrum(
            name=Path(path).name,
            period_s=tuple(period for period, _ in rows),
            psa_cm_s2=tuple(factor * value for _, value in rows),
        )
    except DesignError as error:
        raise ReadError(str(path), str(error)) from None
