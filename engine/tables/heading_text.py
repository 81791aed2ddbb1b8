"""Headings: how their row is cut, and how each divides into a name and a unit."""

import re
from collections.abc import Callable
from functools import lru_cache

from engine.tables.table_cells import Delimiter, split, tidy

_BRACKETED = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*+\))*+)[)\]]")
_SPACED_HEADING = re.compile(r'"[^"]*+"|(?=\S)[^\s(\[]*+\s*+[(\[][^()\[\]]*+[)\]]|\S++')


def heading_cells(line: str, delimiter: Delimiter) -> list[str]:
    """Without a comment mark before them. Between blanks, a unit in brackets stays with its name."""
    line = re.sub(r'^( *"?)(?:[#%!]|//)[#%!/ ]*', r"\1", line)
    if delimiter:
        return split(line, delimiter)
    return [cell.strip("\"' ") for cell in _SPACED_HEADING.findall(line)]


def name_and_unit(heading: str, is_unit: Callable[[str], bool]) -> tuple[str, str]:
    """From `east (g)`, `east_g` or `east in g`. What is in brackets is the unit even if it is unknown."""
    if brackets := list(_BRACKETED.finditer(heading)):
        match = next((match for match in brackets if is_unit(match[1])), brackets[-1])
        return (heading[: match.start()] + heading[match.end() :]).strip(), match[1].strip()
    for gap in re.finditer(r"[_ ,]+(?:in )?", heading):
        if heading[gap.end() :] and is_unit(heading[gap.end() :]):
            return heading[: gap.start()], heading[gap.end() :]
    return heading.strip(), ""


def with_unit(heading: str, cell_below: str) -> str:
    """A heading joined with its cell in a row of units."""
    unit = cell_below.strip("()[] ")
    return f"{heading} ({unit})" if squeezed(unit) else heading


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """What headings are compared by: no case, spaces or punctuation."""
    return re.sub(r"[^\w%]|_", "", tidy(text.replace("°", "deg").replace("º", "deg")))
