"""Sizes past which input is refused. Input inside them can be read and processed with 8 GB of memory."""

from engine.support.input_problems import FormatError

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 600 * MEGABYTE
MAX_RESPONSE_BYTES = 200 * MEGABYTE
MAX_SAMPLES = 10_000_000
"""Per channel, after gaps are filled and uneven steps resampled. A day at 100 Hz is inside it."""
MAX_FILE_SAMPLES = 60_000_000
"""Of all the channels in one file."""
MAX_ARCHIVE_DEPTH = 6
MAX_UNPACKED_BYTES = 20_000 * MEGABYTE
"""Of one archive on disk, the archives inside it included."""
MAX_ARCHIVE_MEMBERS = 200_000
DT_RANGE_S = (1e-6, 10.0)


def check_size(size: int, limit: int | None = None) -> None:
    limit = limit or MAX_FILE_BYTES
    if size > limit:
        raise FormatError(f"it is larger than the limit of {limit / MEGABYTE:,.0f} MB")


def check_length(count: float) -> None:
    if not count <= MAX_SAMPLES:
        raise FormatError(
            f"a channel has about {count:,.0f} samples, more than the limit of {MAX_SAMPLES:,}; "
            "cut it to the earthquake"
        )


def check_total(count: float) -> None:
    if not count <= MAX_FILE_SAMPLES:
        raise FormatError(
            f"it holds more than the limit of {MAX_FILE_SAMPLES:,} samples in one file; split it by station"
        )


def archive_fits(unpacked_bytes: int, members: int) -> bool:
    return unpacked_bytes <= MAX_UNPACKED_BYTES and members <= MAX_ARCHIVE_MEMBERS


def check_archive(unpacked_bytes: int, members: int) -> None:
    if not archive_fits(unpacked_bytes, members):
        raise FormatError(
            f"the archive unpacks to more than the limit of {MAX_UNPACKED_BYTES / MEGABYTE:,.0f} MB "
            f"or {MAX_ARCHIVE_MEMBERS:,} files"
        )
