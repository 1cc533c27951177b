"""Past claims as if they happened in plan year 1: developed, trended, and set against their exposure."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dfa.fit.listings.options import ListingOptions, figures_by_year
from dfa.fit.listings.reading import Notes, refusal
from dfa.fit.listings.trend import FEWEST_A_YEAR, FEWEST_YEARS, Regression, regress, sizes_of_equal_rank
from dfa.spec.values import MOST_YEARS
from dfa.text import percent


@dataclass(frozen=True)
class ListedExperience:
    claims: pd.DataFrame
    """The listed columns, and `factor`, which takes a claim, its threshold and its limit to plan year 1."""
    years: pd.DataFrame
    """By year: `exposure` (plan year 1's is 1), `development`, `trend`, and the size that it is `complete_from`."""
    to_year: int | None
    trend: float
    trend_source: str
    """`stated`, `averages`, `listing` or `none`."""
    regression: Regression | None
    """On the averages if there are any, and otherwise on the listing, whether or not it is applied."""


def experience_of(claims: pd.DataFrame, options: ListingOptions, notes: Notes) -> ListedExperience:
    exposure, about_exposure = figures_by_year(options.exposure, "exposure")
    development, about_development = figures_by_year(options.development, "development", "factor")
    averages, about_averages = figures_by_year(options.averages, "average", "average claim", "average claim size")
    notes.understood.extend([*about_exposure, *about_development, *about_averages])

    is_dated = "year" in claims or options.years is not None
    claims, pooled = _with_years(claims, options, notes)
    span, to_year = _period(claims, exposure, options, notes)
    span = span[pooled - 1 :]
    years = pd.DataFrame(index=pd.Index(span, name="year"))
    years["exposure"] = [exposure[year] / exposure[to_year] if exposure else float(pooled) for year in span]
    years["development"] = _development(claims, span, development, notes)
    # An open claim just under the threshold is not listed, and would develop to above it. A year with no claims has
    # no threshold of its own, and takes the higher of its neighbours'.
    thresholds = claims.groupby("year")["threshold"].max().reindex(years.index)
    years["complete_from"] = np.fmax(thresholds.ffill(), thresholds.bfill()) * years["development"].clip(lower=1)

    if under := int((claims["loss"] < claims["threshold"]).sum()):
        notes.understood.append(f"Claims under the threshold are left out: {under:,}.")
    claims = claims[claims["loss"] >= claims["threshold"]]
    is_open = claims.get("open", False)
    claims = claims.assign(development=np.where(is_open, claims["year"].map(years["development"]), 1.0))

    rate, source, regression = _trend(claims, years, averages, options, notes)
    years["trend"] = (1 + rate) ** (to_year - years.index.to_numpy(dtype=float))
    if not years["trend"].between(1e-9, 1e9).all():
        raise refusal("to_year", f"{percent(rate)} a year from {span[0]} to {to_year} is beyond belief. Check both.")
    years["complete_from"] *= years["trend"]
    if rate and options.to_year is None and not exposure:
        notes.warnings.append(f"Claims are trended to {to_year}. If that is not plan year 1, give to_year.")
    if exposure and options.to_year is None:
        notes.understood.append(f"Plan year 1 is taken to be {to_year}, the last year of exposure.")
    if len(span) > 1 and not exposure:
        notes.warnings.append("No exposure is given, so the book is taken to be the same size in every year.")
    _check_ends(claims, span, notes)
    claims = claims.assign(factor=claims["development"] * claims["year"].map(years["trend"]))
    return ListedExperience(claims, years, to_year if is_dated else None, rate, source, regression)


def _with_years(claims: pd.DataFrame, options: ListingOptions, notes: Notes) -> tuple[pd.DataFrame, int]:
    """The claims, each with a year, and the number of years in each period. Undated claims are pooled in one."""
    if "year" in claims:
        return claims, 1
    first, last = options.years or (0, 0)
    if first < last or not options.years:
        for name in options.given("to_year", "trend", "averages", "development", "exposure"):
            raise refusal(name, "needs the year of each claim. Add a column year or date, or give one year as years.")
    if not options.years:
        notes.warnings.append(
            "The listing has no year or date, so the frequency takes it to be one year's claims. If not, give years."
        )
    elif first < last:
        notes.warnings.append("The listing has no year or date, so its claims are not trended and counts are Poisson.")
    return claims.assign(year=last), last - first + 1


def _period(
    claims: pd.DataFrame, exposure: dict[int, float], options: ListingOptions, notes: Notes
) -> tuple[list[int], int]:
    """The years of experience, with or without claims, and the year that is plan year 1."""
    first, last = int(claims["year"].min()), int(claims["year"].max())
    to_year, end = options.to_year or max(exposure, default=0), options.years[1] if options.years else last
    if exposure and (to_year not in exposure or (options.to_year is None and to_year <= end)):
        message = f"has no figure for plan year 1 ({options.to_year or f'after {end}'}). Add it, or give to_year."
        raise refusal("exposure", message)
    if options.years:
        first, last = options.years
    elif exposure:
        listed = first, last
        first, last = min(first, *exposure), max([last, *(year for year in exposure if year < to_year)])
        if (first, last) != listed:
            notes.warnings.append(
                f"The exposure runs from {first} to {last} and the claims from {listed[0]} to {listed[1]}. The other "
                "years count as free of loss. If the listing does not cover them, give years."
            )
    elif first < last:
        notes.understood.append(
            f"The listing is taken to cover {first} to {last}. If years before or after were free of loss, give years."
        )
    if last - first >= MOST_YEARS:
        raise refusal("years", f"the claims run from {first} to {last}, over {MOST_YEARS} years. Mend or narrow them.")
    span = list(range(first, last + 1))
    if exposure and (missing := [str(year) for year in span if year not in exposure]):
        raise refusal("exposure", f"has no figure for {', '.join(missing)}. Add each, or narrow years.")
    if options.to_year and options.trend is None and not options.given("averages", "exposure"):
        raise refusal("to_year", "has no effect without trend, averages or exposure. Add one, or remove to_year.")
    return span, to_year or last + 1


def _development(claims: pd.DataFrame, span: list[int], factors: dict[int, float], notes: Notes) -> list[float]:
    """Each year's factor to ultimate. Years before the first that has a factor are fully developed."""
    if not factors:
        if "open" in claims and (count := int(claims["open"].sum())):
            notes.warnings.append(f"Open claims ({count:,}) are taken at their listed amounts. Give development.")
        return [1.0] * len(span)
    if "open" not in claims:
        raise refusal("development", 'applies to open claims. Add a column "status" or "outstanding" to show which.')
    if not factors.keys() & set(span):
        raise refusal("development", f"names no year from {span[0]} to {span[-1]}. Give each factor by claim year.")
    if missing := [str(year) for year in span if year > min(factors) and year not in factors]:
        raise refusal("development", f"has no factor for {', '.join(missing)}. Add each, as 1 if there is none.")
    return [factors.get(year, 1.0) for year in span]


def _trend(
    claims: pd.DataFrame, years: pd.DataFrame, averages: dict[int, float], options: ListingOptions, notes: Notes
) -> tuple[float, str, Regression | None]:
    if options.averages and len(averages) < FEWEST_YEARS:
        raise refusal("averages", f"a regression needs {FEWEST_YEARS} years or more. Add years, or state the trend.")
    sizes = averages or sizes_of_equal_rank(claims, years)
    regression = regress(sizes) if sizes else None
    estimate = (
        f"{percent(regression.rate)} a year (95% interval {percent(regression.low)} to {percent(regression.high)})"
        if regression
        else ""
    )
    if isinstance(options.trend, float):
        return options.trend, "stated", regression
    if options.trend is None and not averages:
        if len(years) > 1:
            notes.warnings.append(
                "No trend is applied, so past claims are taken to be in the money of plan year 1. Give trend, as 0% if "
                "they are." + f" The largest claims of each year suggest {estimate}." * bool(regression)
            )
        return 0.0, "none", regression
    if regression is None:
        raise refusal(
            "trend",
            f"the listing can show a trend only with {FEWEST_YEARS} years or more, each with {FEWEST_A_YEAR} claims or "
            "more, most of them under their limits. State a rate, or give the averages of all claims.",
        )
    if averages:
        notes.understood.append(f"The averages, taken to be of all claims with no threshold, grow by {estimate}.")
    else:
        notes.warnings.append(
            f"The trend of {estimate} is from the listing. Any change in the number of claims that the exposure does "
            "not explain, late reporting among them, is mistaken for a change in their size."
        )
    return regression.rate, "averages" if averages else "listing", regression


def _check_ends(claims: pd.DataFrame, span: list[int], notes: Notes) -> None:
    """Warn if the first or last year looks partial: a part year counted as whole understates the frequency."""
    if "date" not in claims or claims.empty:
        return
    first, last = claims["date"].min(), claims["date"].max()
    for date, days, which in ((first, first.day_of_year, "first"), (last, 365 - last.day_of_year, "last")):
        # A month is allowed, since a date may stand for its month.
        if len(claims) / len(span) * (days - 31) / 365 > -math.log(0.01):
            notes.warnings.append(
                f"The {which} claim is dated {date:%Y-%m-%d}, but {date.year} counts as a whole year. If the listing "
                "covers only part of it, reduce its exposure or leave it out of years."
            )
