"""What a header says: the column's name, and the unit that its figures are in."""

import re
import unicodedata
from collections.abc import Sequence

CURRENCY = (
    r"(?:us|ca?|au?|nz|hk|sg?|r)?\$|[£€¥₹₩₽₺₪]|kr\.?|zł|kč|fr\.|rs\.?|"
    r"gbp|usd|eur|chf|jpy|cad|aud|nzd|dkk|sek|nok|pln|czk|huf|cny|rmb|hkd|sgd|inr|zar|brl|mxn|krw|aed|sar|ils|bmd"
)
POWERS = {
    **dict.fromkeys(["k", "thousand", "thousands", "tsd"], 3),
    **dict.fromkeys(["lakh", "lakhs"], 5),
    **dict.fromkeys(["m", "mm", "mn", "mln", "mio", "mil", "million", "millions"], 6),
    **dict.fromkeys(["crore", "crores"], 7),
    **dict.fromkeys(["b", "bn", "mrd", "billion", "billions"], 9),
    **dict.fromkeys(["%", "percent", "pct"], -2),
    "‰": -3,
    **dict.fromkeys(["bp", "bps"], -4),
}

_ZEROS = r"(?:x ?)?(?:1[,. ]?|['’])?000(?:[,.'’ ]?000)*['’]?s?"
_SCALE = "|".join([_ZEROS, *sorted(POWERS, key=len, reverse=True)])
_MONEY = rf"(?:{CURRENCY}|euros?|pounds|dollars)"
_UNIT = re.compile(rf"(?:in )?(?:{_MONEY} ?)?(?:in )?(?P<scale>{_SCALE})?(?: ?(?:of )?{_MONEY})?|(?P<t>t)(?:eur|€|chf)")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TIME = re.compile(r"\b(dev\w*|age|lag|delay|term|maturity|duration|tenor|period|months?)\b")
_PLAIN_UNITS = re.compile(
    r"years?|yrs?|months?|days?|yyyy|[dmy]{1,4}([-/.][dmy]{1,4}){2}|text|date|units?|number|no\.|[-=]+"
)
_TITLE_SCALE = re.compile(
    rf"(?<![\w.,]){_MONEY} ?(?:['’]?000s?|k|m|mn|bn|thousands?|millions?|billions?)(?!\w)"
    r"|\bin (?:thousands|millions|billions)\b|(?<!\d)['’]000|\(000|\b[tkm]eur\b"
)


def _fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def is_plain_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\d+(\.\d+)?([eE][-+]?\d+)?", cell))


def key(name: str) -> str:
    """A name without its case, accents, spaces and punctuation. A number keeps its value: 12.0 is 12, not 120."""
    if is_plain_number(name):
        return repr(float(name))
    return "".join(character for character in unicodedata.normalize("NFKD", name).casefold() if character.isalnum())


def _power(unit: str) -> int | None:
    """The power of ten that a unit stands for, or None if the words are not a unit."""
    match = _UNIT.fullmatch(unit) if unit else None
    if not match:
        return None
    scale = match["scale"] or ("k" if match["t"] else "")
    return POWERS.get(scale, scale.count("0"))


def _split(header: str) -> tuple[str, list[str]]:
    """The name proper, and the units in brackets or at its end."""
    folded = _fold(header)
    units = [part.strip() for inside in _BRACKETS.findall(folded) for part in re.split(r", |;", inside)]
    words = re.sub(r"(?<=[a-z]{3})(?=[£$€%])", " ", _BRACKETS.sub(" ", folded)).split()
    for start in range(max(1, len(words) - 4), len(words)):
        name, tail = " ".join(words[:start]), " ".join(words[start:])
        # "Line B" and "Layer 1000" are names, as is a development age such as "12 m".
        if _power(tail) is not None and not re.fullmatch(r"b|1.*", tail) and re.search("[^\\d ]", name):
            return name, [*units, tail]
    return " ".join(words), units


def stem(header: str) -> str:
    """The key of a header without its unit.

    >>> stem("Sum_Insured (£000)"), stem("Loss EUR m")
    ('suminsured', 'loss')
    """
    return key(_split(header)[0])


def has_unit(header: str) -> bool:
    """
    >>> has_unit("Premium (£)"), has_unit("Premium EUR m"), has_unit("Premium (net)")
    (True, True, False)
    """
    return any(_power(unit) is not None for unit in _split(header)[1])


def power_of(header: str) -> int | None:
    """The power of ten by which a header scales its figures; None if it seems to, but unclearly.

    >>> power_of("Loss (£000)"), power_of("Yield %"), power_of("Loss"), power_of("Development (m)")
    (3, -2, 0, 0)
    """
    name, units = _split(header)
    powers = set()
    for unit in units:
        if unit == "m" and _TIME.search(name):
            continue
        power = _power(unit)
        if power is None and re.search(r"(?<![\d,.])1?00(?! ?%)|10\^|1e\d|(?<!\d )(thousand|[mb]illion|hundred)", unit):
            return None
        if power is None and _TITLE_SCALE.search(unit):
            return None
        powers.add(power or 0)
    powers.discard(0)
    if not powers and _TITLE_SCALE.search(name):
        return None
    return None if len(powers) > 1 else max(powers, default=0)


def is_unit(cell: str) -> bool:
    """Whether a cell under a header is a unit, such as "£000" or "(years)", and not a value."""
    unit = _fold(cell).strip("()[] ")
    return bool(_PLAIN_UNITS.fullmatch(unit)) or (_power(unit) is not None and not re.search(r"(?<!x)(?<!x )1", unit))


def states_scale(title: str) -> bool:
    """Whether a title says that figures are scaled.

    >>> states_scale("Paid claims, £000"), states_scale("Claims over £1m")
    (True, False)
    """
    return bool(_TITLE_SCALE.search(_fold(title)) or (is_unit(title) and _power(_fold(title).strip("()[] "))))


def count_expected(cells: Sequence[str], expect: Sequence[str]) -> int:
    """How many of the expected names a row holds."""
    if not expect:
        return 0
    cell_keys = {form(cell) for cell in cells if 0 < len(cell) < 200 for form in (key, stem)}
    return len(cell_keys & {key(name) for name in expect})
