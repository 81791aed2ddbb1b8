"""The records of a study as sites with peak motions."""

from collections.abc import Iterable

from engine.site_effects.sites import Measure, Site, Sites, listed
from engine.study.entry import Entry


def study_sites(entries: Iterable[Entry], *, with_fling: bool = True) -> Sites:
    """The records that are not rejected, with the geometric means of their horizontal peaks."""
    sites = []
    remarks: dict[str, list[str]] = {}
    for entry in entries:
        place = entry.position_deg
        remark = "Left out, rejected" if entry.review == "rejected" else None
        if remark is None and place is None:
            remark = "Left out, no coordinates"
        elif remark is None and place is not None:
            peaks, remark = _record_peaks(entry, with_fling)
            sites.append(Site(entry.title, place, peaks, entry_id=entry.id))
        if remark:
            remarks.setdefault(remark, []).append(entry.title)
    return Sites(tuple(sites), warnings=tuple(f"{what}: {listed(names)}." for what, names in remarks.items()))


def _record_peaks(entry: Entry, with_fling: bool) -> tuple[dict[Measure, float], str | None]:
    summary = entry.summary
    if summary is None:
        return {}, "Not in the fit, " + ("could not be processed" if entry.failure else "not processed yet")
    means = summary.corrected_peaks if with_fling else summary.dynamic_peaks
    if means is None or not min(means.pga_cm_s2, means.pgv_cm_s, means.pgd_cm) > 0:
        return {}, "Not in the fit, fewer than two working horizontals"
    doubtful = summary.quality.status == "unusable" and entry.review != "accepted"
    peaks = {measure: getattr(means, measure.key) for measure in Measure}
    return peaks, "In the fit though judged unusable (reject to leave out)" if doubtful else None
