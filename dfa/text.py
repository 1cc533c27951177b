"""Numbers as people read them, and files as people save them."""

import codecs
import math
from collections.abc import Sequence

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> tuple[str, str]:
    """A file's text and the name of its encoding: as marked, else UTF-8, else Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), encoding
    head = data[:200]
    if head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        return data.decode(encoding), encoding
    try:
        return data.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace"), "cp1252"


def scale_for(largest: float) -> tuple[float, str]:
    """The divisor and suffix in which amounts up to `largest` read well."""
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(largest) >= (10 * size if suffix != "m" else size):
            return size, suffix
    return 1.0, ""


def money(amount: float, digits: int = 3) -> str:
    """An amount to `digits` significant figures, written as in a model file.

    >>> money(21_345_678), money(-250_000), money(0)
    ('21.3m', '-250k', '0')
    """
    if not math.isfinite(amount):
        return "unlimited" if amount > 0 else "n/a"
    if abs(amount) < 1e-6:
        return "0"
    rounded = float(f"{amount:.{max(digits, 3)}g}")  # which may carry it into the next unit
    size, suffix = scale_for(rounded)
    return f"{amount / size:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded / size))))}f}{suffix}"


def exact(amount: float) -> str:
    """An amount in full, for a message about an input.

    >>> exact(1_250_000.0), exact(0.25)
    ('1,250,000', '0.25')
    """
    return f"{amount:z,.2f}".rstrip("0").rstrip(".")


def percent(share: float, digits: int = 2) -> str:
    """A share to at least `digits` significant figures.

    >>> percent(0.1974), percent(0.00062), percent(0)
    ('19.7%', '0.062%', '0%')
    """
    if not math.isfinite(share):
        return "n/a"
    if abs(share) < 1e-12:
        return "0%"
    return f"{100 * share:.{max(1, digits - 1 - math.floor(math.log10(abs(100 * share))))}f}%"


def joined(words: Sequence[str]) -> str:
    """
    >>> joined(["a", "b", "c"])
    'a, b and c'
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
