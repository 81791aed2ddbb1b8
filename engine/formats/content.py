"""One file as a reader sees it."""

import re
from dataclasses import dataclass
from functools import cached_property

from engine.formats.calibration.responses import Responses
from engine.formats.parsing.text_parts import words_end
from engine.formats.source import ImportOptions
from engine.tables.text_decoding import decode

_HEAD_BYTES = 16_384
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class Content:
    name: str
    data: bytes
    options: ImportOptions
    responses: Responses
    headers_only: bool = False
    """The file is being listed, so a reader may leave the samples unread and set `Trace.unread_count`."""

    @cached_property
    def head(self) -> str:
        """The start of the text, for detectors; empty if the file is binary."""
        head = decode(self.data[:_HEAD_BYTES])
        return "" if len(_CONTROL.findall(head)) > len(head) / 50 else head

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    @cached_property
    def _worded_head(self) -> str:
        """Every detector searches this, so the samples below it are spared them."""
        return "\n" + self.head[: words_end(self.data[:_HEAD_BYTES])]

    def opens_with(self, pattern: str) -> bool:
        """Whether a line near the top starts with the pattern, in any letter case."""
        return (
            re.search(rf'\n[ \t"]*(?:{pattern})', self._worded_head, re.IGNORECASE | re.MULTILINE) is not None
        )
