"""Formats that are known but not read, so that each is refused by name and with what to do."""

import re
import struct

_CONVERT = "convert it to MiniSEED, and open that beside the station's StationXML"
_UNPACK = "unpack it first"
_EXPORT = "export the accelerations as text"
_SIGNATURES = {
    rb"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", _UNPACK),
    rb"\x1f\x9d": ("a Unix compress (.Z) archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard archive", _UNPACK),
    rb".{2}-lh[0-7]-": ("an LZH archive", _UNPACK),
    rb"(?:[ -~\r\n]{0,2000}\n)?(?:WID[12] |XW01)": ("GSE, in counts", _CONVERT),
    rb"(?:P\0{3}(?:\0{4})?|\0{3}(?:\0{4})?P|KP) [ -~]{79}": ("a SEISAN waveform file, in counts", _CONVERT),
    rb"(?:EH|SH)[\x00-\x09][\x00-\x39].{2}[\x00-\x36].{5}[\x00-\x10]": ("REF TEK data, in counts", _CONVERT),
    rb"\x0a\x02\0\0": ("NIED's binary WIN32", "download the ASCII files instead"),
    rb"\x55\x3a\x01\x00|\x3a\x55\x00\x01": ("SEG-2", _EXPORT),
    rb"TDSm": ("LabVIEW's TDMS", _EXPORT),
    rb"\x93NUMPY": ("a NumPy array", "save it as text with numpy.savetxt"),
    rb"\s*(?i:<!doctype html|<html)": ("a web page", "download the record again, logging in if need be"),
    rb"version https://git-lfs": ("a Git LFS pointer", "fetch the file that it points to"),
}
_GCF_BLOCK = 1024


def refusal(data: bytes) -> str:
    """The cause, worded to follow the file's name; empty for any other file."""
    if _is_gcf(data):
        return f"it is Güralp's GCF, which holds counts and no sensitivity; {_CONVERT}"
    known = (words for mark, words in _SIGNATURES.items() if re.match(mark, data, re.DOTALL))
    return next((f"it is {what}; {advice}" for what, advice in known), "")


def _is_gcf(data: bytes) -> bool:
    """GCF has no signature, but a block's differences start at zero and its time is a second of a day."""
    if len(data) < _GCF_BLOCK or len(data) % _GCF_BLOCK:
        return False
    for at in range(0, min(len(data), 8 * _GCF_BLOCK), _GCF_BLOCK):
        time, rate, packing, words = struct.unpack_from(">IxBBB", data, at + 8)
        if rate and packing & 7 in (1, 2, 4) and 0 < words <= 250 and time & 0x1FFFF <= 86_401:
            return not any(data[at + 20 : at + 20 + 4 // (packing & 7)])
    return False
