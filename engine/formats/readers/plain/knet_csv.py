"""NIED's CSV download is a plain table, but leaves its time zone and KiK-net's channels unsaid."""

import re
from dataclasses import replace

from engine.tables.numeric_block import Block

_KIK_NET_CHANNELS = [
    f"{sensor} {axis}" for sensor in ("borehole", "surface") for axis in ("N-S", "E-W", "U-D")
]


def spelt_out(block: Block) -> Block:
    """Any other table is returned as it is."""
    if not (block.above and re.match(r"(?i)\W*(?:K-NET|KiK-net) CSV", block.above[0])):
        return block
    *notes, headings = block.above
    headings = re.sub(r"\b([1-6])(?=\(gal\))", lambda match: _KIK_NET_CHANNELS[int(match[1]) - 1], headings)
    return replace(block, above=["time zone: JST", *notes, headings])
