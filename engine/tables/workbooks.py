"""Excel and OpenDocument workbooks, each sheet as tab-separated text."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator

from engine.support.input_problems import FormatError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ZIP_PARTS = (b"xl/workbook.", b"application/vnd.oasis.opendocument.spreadsheet")
_MOST_UNPACKED_BYTES = 500_000_000
_MOST_CELLS = 20_000_000
_FAR_COLUMN = re.compile(rb"""r=["']([A-Za-z]{2,})\d""")
_ROW_NUMBER = re.compile(rb"""r=["'][A-Za-z]*(\d{5,})""")


def is_workbook(data: bytes) -> bool:
    """A workbook may be a zip, and must not be opened as a folder of files."""
    if data.startswith(_ZIP):
        return any(part in data[:200] or part in data[-200_000:] for part in _ZIP_PARTS)
    return data.startswith(_COMPOUND)


def sheet_texts(data: bytes) -> list[tuple[str, str]]:
    """The name and text of each visible sheet that is not empty. Raises FormatError."""
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        raise FormatError("it is a workbook, and python-calamine is not installed; save it as CSV") from None
    try:
        if data.startswith(_ZIP):
            _check_extent(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = [
            (each.name, book.get_sheet_by_name(each.name).to_python(skip_empty_area=False))
            for each in book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible
        ]
    except (FormatError, KeyboardInterrupt, MemoryError):
        raise
    # A panic in the library's compiled code is no Exception.
    except BaseException as error:
        cause = "it is no workbook, or is damaged or protected by a password"
        raise FormatError(f"{cause} ({str(error)[:100]}); save the sheet as CSV") from None
    texts = [(name, "".join("\t".join(map(_text, row)) + "\n" for row in grid)) for name, grid in grids]
    if filled := [(name, text) for name, text in texts if text.strip()]:
        return filled
    raise FormatError("the workbook is empty")


def _text(value: object) -> str:
    """An error cell arrives empty."""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from being taken for a number with its thousands set off.
        text = repr(value).removesuffix(".0")
        return f"{text}0" if text[-4:-3] == "." else text
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    text = " ".join(str(value).split())
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text


def _check_extent(data: bytes) -> None:
    """The library holds every cell up to the farthest, so one stray cell could exhaust the memory."""
    for name, part in _sheet_parts(data):
        letters = max(set(_FAR_COLUMN.findall(part)), key=lambda word: (len(word), word), default=b"Z")
        columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[:-9:-1]))
        rows = max((int(number[:12]) for number in _ROW_NUMBER.findall(part)), default=part.count(b"row "))
        if rows * columns > _MOST_CELLS and (columns > 26 or rows > 2**20):
            raise FormatError(f"{name} reaches too far to be read; delete stray cells, or save it as CSV")


def _sheet_parts(data: bytes) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise FormatError("the workbook is too large; save the sheet as CSV")
            for member in archive.infolist():
                if found := re.search(r"worksheets/([^/]+)\.xml$", member.filename):
                    yield found[1], archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise FormatError(f"the workbook is damaged or cut short ({error})") from None
