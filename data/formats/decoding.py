"""A file's bytes as UTF-8 text with \\n line ends, whatever it was saved as."""

import codecs
import re

from ...analysis.errors import InputError
from ..import_log import Log

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD_BYTES = 4096
_UTF16_ZEROS = 1 / 3
"""In UTF-16, about every other byte of Latin text is zero."""
_BINARY_CONTROLS = 1 / 200
"""Text has hardly any control characters. Random bytes have one in thirteen."""


def decoded(raw: bytes, whole: bool, log: Log) -> bytes:
    """The text in UTF-8. If `raw` is not the `whole` file, its last line is left off."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    head = raw[:_HEAD_BYTES].rstrip(b"\0")
    if encoding is None and head.count(0) > _UTF16_ZEROS * len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding:
        raw = raw.decode(encoding, errors="replace").encode()
    raw = raw.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", raw[:_HEAD_BYTES]))
    if controls > _BINARY_CONTROLS * min(len(raw), _HEAD_BYTES) or raw.startswith(b"%PDF"):
        raise InputError("it is a binary file of a kind that is not read, not a table.")
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not whole:
        raw = raw[: raw.rfind(b"\n") + 1] or raw
    if b"\0" in raw:
        # Loggers pad their headers with these. Inside a number, one must not join its two halves.
        raw = re.sub(rb"(?<=[\d.])\0+(?=[\d.])", b"?", raw).replace(b"\0", b"")
    if not raw.isascii():
        raw = _as_utf8(raw, log).replace(codecs.BOM_UTF8, b"")
    if not raw or raw.isspace():
        raise InputError("it is empty.")
    return raw


def _as_utf8(raw: bytes, log: Log) -> bytes:
    try:
        raw.decode()
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data":
            return raw[: error.start]
    else:
        return raw
    encoding = "cp1252"
    # Detection is unreliable on a lone degree sign, so it is kept for words in other scripts.
    if words := re.findall(rb"(?m)^.*[\x80-\xff]{4}.*$", raw[:20_000]):
        from charset_normalizer import from_bytes

        best = from_bytes(b"\n".join(words)).best()
        if best and not best.encoding.startswith("utf"):
            encoding = best.encoding
    log.warn(f"The file is not UTF-8. Its text is read as {encoding}.")
    return raw.decode(encoding, errors="replace").encode()
