import struct

from engine.tables.workbooks import sheet_texts


def record(kind, form="", *values):
    return struct.pack(f"<HH{form}", kind, struct.calcsize(f"<{form}"), *values)


def xls(cells):
    """A one-sheet BIFF8 workbook in a compound file: a header, then sectors of FAT, directory and stream."""

    def book(sheet_at):
        sheet = record(0x85, "IHBBc", sheet_at, 0, 1, 0, b"A")
        return record(0x809, "HH12x", 0x600, 5) + record(0xE0, "20x") + sheet + record(0xA)

    def entry(name, kind, child, start, size):
        return struct.pack(
            "<64sHBB3i36xiQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, start, size
        )

    stream = book(len(book(0))) + record(0x809, "HH12x", 0x600, 16) + b"".join(cells) + record(0xA)
    head = struct.pack("<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    return (
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + head).ljust(512, b"\xff")
        + struct.pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff")
        + (entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)).ljust(512, b"\0")
        + stream.ljust(4096, b"\0")
    )


def test_error_cells_of_an_xls_file_are_not_taken_for_empty():
    numbers = [record(0x203, "3Hd", 0, column, 0, 1.5) for column in (0, 1)]
    typed = record(0x205, "3HBB", 1, 0, 0, 0x17, 1)
    computed = record(0x6, "3HBxB3xH6xH2B", 1, 1, 0, 2, 0x07, 0xFFFF, 2, 0x1C, 0x07)
    assert sheet_texts(xls([*numbers, typed, computed])) == [("A", "1.5\t1.5\n#REF!\t#DIV/0!\n")]
