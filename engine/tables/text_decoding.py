"""From a file's bytes to text. Text is decoded here and nowhere else."""

import codecs
import re
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TYPOGRAPHY = {
    "\u2212": "-",
    "\u2013": "-",
    "\xa0": " ",
    "\u202f": " ",
    "\u3000": " ",
    "\ufeff": "",
    "\u200b": "",
}
_FULL_WIDTH = re.compile("[\uff01-\uff5e]+")


def decode(data: bytes) -> str:
    """Text with \\n line ends. A legacy code page can garble a name, but never a number."""
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide, errors="replace") if wide else data.decode("utf-8")
    except UnicodeDecodeError as error:
        cut_short = error.reason == "unexpected end of data"
        text = data.decode("utf-8" if cut_short else "cp1252", errors="replace")
    if not text.isascii():
        for fancy, plain in _TYPOGRAPHY.items():
            text = text.replace(fancy, plain)
        text = _FULL_WIDTH.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
        # macOS stores an accent apart from its letter.
        text = unicodedata.normalize("NFC", text)
    if "\r" in text:
        text = text.replace("\r", "" if "\r\n" in text else "\n")
    # DOS marks the end of a file with Ctrl-Z, and tapes were padded with zeros.
    return text.replace("\x1a", "").rstrip("\x00")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and letters.count(0) < 0.05 * len(letters):
            return encoding
    return None
