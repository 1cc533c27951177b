"""Bytes to text, for files that do not say how they are encoded."""

import re

from dfa.errors import option
from dfa.tables.source import refuse
from dfa.text import decode

_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gbk", "cp949", "big5"]
_SAMPLE = 1 << 20
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
# Western text has an accent here and there. Other scripts, misread as Windows-1252, give runs of them,
# and Central European text gives symbols in the middle of words.
_NOT_WESTERN = re.compile("[^\x00-\x7f\xa0€£–—‘’“”]{3}|[a-z][³¹¿¥‚][a-z]|[ƒˆ˜¸¯]|\ufffd")


def to_text(name: str, data: bytes, encoding: str | None) -> tuple[str, str]:
    """A file's bytes as text, and a sentence about its encoding."""
    try:
        text, used = (data.decode(encoding), encoding) if encoding else decode(data)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        tried = encoding or "the Unicode text that it starts as"
        raise refuse(name, f"is not {tried}. Give the right {option('encoding')}, such as cp1252.", line) from None
    if text.startswith("%PDF") or len(_BINARY.findall(text[:2000])) > 2:
        raise refuse(name, "is not a table. Save it as CSV (plain or gzip), an Excel workbook or Parquet.")
    if text.lstrip()[:20].lower().startswith(("<html", "<!doctype", "<?xml", "<table")):
        raise refuse(name, "is a web page or XML, not a table. Open it in a spreadsheet and save it as CSV or .xlsx.")
    if not encoding and used == "cp1252":
        return _legacy(name, data, text)
    return text.removeprefix("\ufeff"), f"The encoding is {used.removesuffix('-sig')}."


def _legacy(name: str, data: bytes, western: str) -> tuple[str, str]:
    """Text that is not valid UTF-8: nearly so, Windows-1252, or another code page."""
    partial = data.decode("utf-8", errors="surrogateescape")
    repaired = _STRAY.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), partial)
    odd = _NOT_WESTERN.search(western)
    if repaired != western and not _NOT_WESTERN.search(repaired) and not re.search("[\u0250-\u1fff]", repaired):
        return repaired, f"The encoding is utf-8 with some letters in cp1252; {option('encoding')} changes that."
    if not odd:
        return western, f"The encoding is taken to be cp1252; {option('encoding')} changes that."

    from charset_normalizer import from_bytes

    # Digits and separators say nothing about a language, so only the cells with high bytes are shown to it.
    start = max(0, odd.start() - 100)
    cells = [cell for cell in re.split(rb"[,;\t\r\n]", data[start : start + _SAMPLE])[:-1] if not cell.isascii()]
    guess = from_bytes(b" ".join(dict.fromkeys(cells)), cp_isolation=_CODE_PAGES).best()
    if guess and guess.coherence >= 0.5:
        try:
            return data.decode(
                guess.encoding
            ), f"The encoding is taken to be {guess.encoding}; {option('encoding')} changes that."
        except UnicodeError:
            pass
    choices = dict.fromkeys([*([guess.encoding] if guess else []), "cp1252", "cp1250", "cp1251", "gbk", "cp932"])
    raise refuse(
        name,
        f'the encoding is unclear at "{western[odd.start() : odd.end()]}". '
        f"Give {option('encoding')} ({', '.join(choices)}, …) or save the file as UTF-8.",
        western.count("\n", 0, odd.start()) + 1,
    )
