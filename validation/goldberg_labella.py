"""Goldberg and LaBella (1997): contract features and interpolated lags."""

from collections.abc import Iterator

from validation.rows import Case, Row, exact, reported
from validation.running import study

ABOUT = """
Goldberg and LaBella (1997), Appendices B to D, through `dfa price` with the examples `contract_features`,
`contract_features-retrospective` and `earning`. In Exhibit 3 the authors read the mean exposure date from a
sketch, and their dates are given as inputs. The last rows show the lags from the calculated dates instead.
"""
_ROUNDED = "The paper rounds 0.1133 to 0.113 before doubling it."
_BY_EYE = "The paper's date halves the exposure. The mean, used when no date is given, is half a month earlier."
_OCCURRING, _ATTACHING = "losses_occurring", "risks_attaching"
_EXHIBITS = {
    1: ("1996-01-01", 12, _OCCURRING),
    2: ("1996-10-01", 12, _OCCURRING),
    3: ("1996-01-01", 12, _ATTACHING),
    4: ("1996-07-01", 6, _ATTACHING),
}
_LAGS = (
    *((1, "1996-03-31", None, "0.240"), (1, "1996-06-30", None, "0.280"), (1, "1996-09-30", None, "0.347")),
    *((2, "1996-12-31", None, "0.240"), (2, "1997-03-31", None, "0.330"), (2, "1997-06-30", None, "0.440")),
    *((3, "1996-09-30", "1996-07-15", "0.240"), (3, "1996-12-31", "1996-09-15", "0.283")),
    (3, "1997-03-31", "1996-09-15", "0.413"),
    *((4, "1996-12-31", None, "0.226"), (4, "1997-03-31", None, "0.353"), (4, "1997-06-30", None, "0.453")),
)


def _lag(exhibit: int, date: str, mean_date: str | None = None) -> float:
    """The lag of accident year 1996 at a date, under an exhibit's terms."""
    terms = dict(zip(("inception", "months", "basis"), _EXHIBITS[exhibit], strict=True))
    findings = study("earning", terms | {"evaluations": {"date": date, "mean_exposure_date": mean_date}})
    return float(findings["tables"]["lags"][0]["lag"])


def _features() -> Iterator[Row]:
    retro = study("contract_features-retrospective")
    yield exact("Retrospective premium", "467,500", "467,500", retro["figures"]["premium"])
    yield exact("Its loss ratio", "85.6%", "85.6%", retro["figures"]["loss_ratio"])
    premiums = ("475,625", "483,750", "490,250", "495,125", "498,375", "500,000")
    for row, premium in zip(retro["tables"]["insurance_charge"][1:], premiums, strict=True):
        yield exact(f"By the insurance charge, {row['valuation'].lower()}", premium, premium, row["premium"])

    first, *later = study("contract_features")["tables"]["features"]
    yield exact("Corridor at inception", "30,000", "30,000", first["expected"])
    for row, ultimate, worth in zip(later, (500, 700, 850), ("8,000", "30,000", "79,857"), strict=True):
        yield exact(f"After 24 months, at an ultimate of {ultimate},000", worth, worth, row["expected"])


def rows(simulations: int) -> Iterator[Row]:
    yield from _features()
    for exhibit, date, mean_date, published in _LAGS:
        check, reason = ("0.227", _ROUNDED) if published == "0.226" else (published, "")
        yield exact(f"Exhibit {exhibit}: lag at {date}", published, check, _lag(exhibit, date, mean_date), reason)
    for exhibit, date, mean_date, published in _LAGS:
        if mean_date:
            what = f"Exhibit {exhibit} at {date}, from the calculated date"
            yield reported(what, published, "", _lag(exhibit, date), _BY_EYE)


CASE = Case("Goldberg and LaBella: contract features and lags", ABOUT, rows)
