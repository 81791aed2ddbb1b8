"""What a header's free text admits was done to the samples, in English or Spanish."""

import re

_CORRECTED = (
    "The header says that the baseline was corrected, which may have altered the permanent displacement."
)
_BASELINE = re.compile(r"base.?line[ -]correct|corre(?:gid|cci).{0,20}\bbase|\bbase\b.{0,20}corregid")
_PASS = r"(?:(?:band|high).?pass|pasa.?(?:banda|alt))"
_LEFT_UNSET = r"[^\d:=]*[:=]\s*(?:-.*|n/?a|[0.]* ?(?:hz)?)\s*$"
_LOW_CUT = re.compile(rf"{_PASS}(?!{_LEFT_UNSET})|frequency range\W+0*\.?0*[1-9]")
_DENIAL = re.compile(r"\b(?:not?|non|none|never|without|(?<!cut.)off|false|before|needs?|sin|unfiltered)\b")


def baseline_warnings(text: str) -> tuple[str, ...]:
    return (_CORRECTED,) * _affirms(_BASELINE, text)


def says_filtered(text: str) -> bool:
    """Only a cut of the low frequencies counts, since a low-pass filter keeps the offset."""
    return _affirms(_LOW_CUT, text)


def _affirms(pattern: re.Pattern[str], text: str) -> bool:
    clauses = re.split(r"[\n;]|, (?=no|sin |un)| but ", text.lower())
    return any(pattern.search(clause) and not _DENIAL.search(clause) for clause in clauses)
