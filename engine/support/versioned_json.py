"""The readable, versioned JSON that studies and sidecars are kept in."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.errors import ReadError
from engine.version import __version__

Data = dict[str, Any]


@dataclass(frozen=True)
class JsonFormat:
    name: str
    indented_levels: int
    """Anything nested deeper stays on one line, which reads better and writes several times faster."""
    migrations: Sequence[Callable[[Data], Data]] = ()
    """The nth turns version n into n + 1. Any change to the stored keys needs one more."""

    @property
    def version(self) -> int:
        return len(self.migrations) + 1

    def encode(self, body: Data) -> bytes:
        document = {"format": self.name, "format_version": self.version, "flingstep": __version__, **body}
        # A file name that is not valid Unicode must not stop a save; its checksum finds it again.
        return (_layout(document, self.indented_levels) + "\n").encode("utf-8", errors="replace")

    def body(self, document: object, path: Path) -> Data:
        """The document's own keys, brought up to the present version."""
        if not isinstance(document, dict) or document.get("format") != self.name:
            raise ReadError(str(path), f"this is not a {self.name} file")
        body = dict(document)
        del body["format"]
        version, release = body.pop("format_version", None), body.pop("flingstep", "unknown")
        if not isinstance(version, int) or version < 1:
            raise ReadError(str(path), "its format_version is missing or is not a version number")
        if version > self.version:
            raise ReadError(
                str(path),
                f"it was saved by Flingstep {release} in format version {version}, and Flingstep "
                f"{__version__} reads up to version {self.version}. Update Flingstep to open it",
            )
        for migrate in self.migrations[version - 1 :]:
            body = migrate(body)
        return body


def read_json(path: Path) -> object:
    try:
        # Given bytes, json recognises the UTF-16 and byte-order marks that Windows editors write.
        return json.loads(path.read_bytes())
    except OSError as error:
        raise ReadError(str(path), error.strerror or str(error)) from error
    except (ValueError, RecursionError) as error:
        raise ReadError(str(path), f"it is damaged or is not JSON ({error})") from None


def _layout(value: object, levels: int, margin: str = "\n") -> str:
    if not levels or not value or not isinstance(value, dict | list | tuple):
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    inner = margin + "  "
    if isinstance(value, dict):
        items = (f"{json.dumps(key)}: {_layout(item, levels - 1, inner)}" for key, item in value.items())
        return f"{{{inner}{f',{inner}'.join(items)}{margin}}}"
    return f"[{inner}{f',{inner}'.join(_layout(item, levels - 1, inner) for item in value)}{margin}]"
