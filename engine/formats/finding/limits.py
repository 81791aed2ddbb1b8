"""Sizes past which input is refused. An hour of three components at 1 kHz is well inside them."""

from engine.support.input_problems import FormatError

MEGABYTE = 1_000_000

MAX_FILE_BYTES = 1000 * MEGABYTE
MAX_SAMPLES = 20_000_000
"""Per channel, after gaps are filled and uneven steps resampled."""
MAX_ARCHIVE_DEPTH = 6
MAX_UNPACKED_BYTES = 20_000 * MEGABYTE
"""Of one archive on disk, the archives inside it included."""
MAX_ARCHIVE_MEMBERS = 200_000
DT_RANGE_S = (1e-6, 10.0)


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise FormatError(f"it is larger than the limit of {MAX_FILE_BYTES / MEGABYTE:,.0f} MB")


def check_length(count: float) -> None:
    if not count <= MAX_SAMPLES:
        raise FormatError(f"a channel has {count:,.0f} samples, more than the limit of {MAX_SAMPLES:,}")
