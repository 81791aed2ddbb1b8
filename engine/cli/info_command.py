"""`flingstep info`: the records in files, as read."""

import argparse
from dataclasses import replace
from typing import Any

from engine.cli.inputs import (
    add_earthquake_arguments,
    add_input_arguments,
    earthquake_entry,
    error_entry,
    given_earthquake,
    import_options,
    print_failures,
)
from engine.cli.printing import DONE, FAILED, add_json_flag, number, print_json, print_table
from engine.errors import ReadError
from engine.formats import Failure, Listing, Overrides, load, scan
from engine.motion.alignment import alignment_warnings
from engine.motion.earthquake import Earthquake
from engine.motion.record import Channel

_HEADINGS = ("station", "start (UTC)", "format", "channel", "direction", "dt (s)", "samples", "peak (cm/s2)")


def configure(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser)
    add_earthquake_arguments(parser)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    records, failures = [], []
    passed_over: list[str] = []
    for item in scan(options.paths, import_options(options), passed_over=passed_over.append):
        if isinstance(item, Failure):
            failures.append(item)
            continue
        try:
            records.append(_describe(item, given_earthquake(options)))
        except ReadError as error:
            failures.append(Failure(path=error.path, message=str(error)))
    if options.json:
        errors = [error_entry(failure) for failure in failures]
        print_json({"records": records, "errors": errors, "passed_over": passed_over})
    elif records:
        print_table(
            _HEADINGS, (_row(record, channel) for record in records for channel in record["channels"])
        )
        for record in records:
            for warning in record["warnings"]:
                print(f"{_name(record)}: {warning}")
        for sentence in passed_over:
            print(sentence)
    print_failures(failures)
    return FAILED if failures else DONE


def _describe(listing: Listing, earthquake: Earthquake | None) -> dict[str, Any]:
    record = load(replace(listing.source, overrides=Overrides(earthquake=earthquake)))
    return {
        "station": record.station,
        "sensor": record.sensor,
        "files": record.files,
        "warnings": [*record.warnings, *alignment_warnings(record)],
        "format": record.format,
        "latitude_deg": record.latitude_deg,
        "longitude_deg": record.longitude_deg,
        "start_utc": record.start_utc.isoformat() if record.start_utc else None,
        "earthquake": earthquake_entry(record.earthquake),
        "filtered": record.filtered,
        "synthetic": record.synthetic,
        "channels": [_channel(channel) for channel in record.channels],
    }


def _channel(channel: Channel) -> dict[str, Any]:
    return {
        "label": channel.label,
        "vertical": channel.vertical,
        "azimuth_deg": channel.azimuth_deg,
        "usable": channel.usable,
        "dt_s": channel.dt_s,
        "npts": channel.npts,
        "peak_cm_s2": channel.peak_cm_s2,
        "start_utc": channel.start_utc.isoformat() if channel.start_utc else None,
    }


def _name(record: dict[str, Any]) -> str:
    return f"{record['station']} {record['sensor']}".strip()


def _row(record: dict[str, Any], channel: dict[str, Any]) -> list[str]:
    azimuth = channel["azimuth_deg"]
    direction = "up" if channel["vertical"] else "unknown" if azimuth is None else f"{azimuth:g} deg"
    sizes = number(channel["dt_s"], "g"), str(channel["npts"]), number(channel["peak_cm_s2"], ".5g")
    start = (
        (record["start_utc"] or "")[:19].replace("T", " ")
        or (record["earthquake"] or {}).get("name")
        or "unknown"
    )
    return [_name(record), start, record["format"], channel["label"], direction, *sizes]
