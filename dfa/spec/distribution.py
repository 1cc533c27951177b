"""Distributions as the model file writes them: one family, then shift, truncation and cap."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ValidationInfo, model_validator

from dfa.spec.section import Fault, Location, Refusal, Section, context
from dfa.spec.values import (
    Count,
    Number,
    PositiveNumber,
    Share,
    Shares,
    Size,
    is_percentage,
    meant_as_percentage,
    number,
)

_MOST_AS_A_RATIO = 3


class Poisson(Section):
    mean: Size
    """The expected count."""


class NegativeBinomial(Section):
    mean: PositiveNumber
    """The expected count."""
    variance: PositiveNumber
    """Must be above the mean."""

    def faults(self) -> Iterator[Fault]:
        if self.variance <= self.mean:
            yield "variance", "must be above the mean. For a variance equal to the mean use poisson."


class Binomial(Section):
    trials: Count
    """The largest count."""
    probability: Share
    """The chance that each trial counts."""


class MixedPoisson(Section):
    """A Poisson count whose mean is multiplied by a fresh draw from `mixing` each year."""

    mean: Size
    """The Poisson mean before mixing."""
    mixing: "Distribution"
    """Multiplies the mean. It is drawn afresh each year, and floored at zero."""


class _WithDeviation(Section):
    @model_validator(mode="before")
    @classmethod
    def _in_the_units_of_the_mean(cls, value: Any) -> Any:
        if isinstance(value, dict) and is_percentage(sd := value.get("sd")) and not is_percentage(value.get("mean")):
            try:
                mean, share = number(value.get("mean")), number(sd)
            except ValueError:
                return value
            if mean > _MOST_AS_A_RATIO and share:
                raise Refusal(
                    [("sd", f"is an amount, like the mean. For {sd} of the mean write {mean * share:_.10g}.")]
                )
        return value


class Normal(_WithDeviation):
    mean: Number
    """The mean."""
    sd: Size
    """The standard deviation."""


class _TwoForms(_WithDeviation):
    """A family given by its mean and standard deviation, or by its own two parameters."""

    mean: PositiveNumber | None = None
    """The mean. Give it with `sd`, or else the family's own two parameters."""
    sd: Size | None = None
    """The standard deviation."""

    def faults(self) -> Iterator[Fault]:
        keys = list(type(self).model_fields)
        if self.given(*keys) not in (keys[:2], keys[2:]):
            yield (), f"give either mean and sd, or {' and '.join(keys[2:])}"


class Lognormal(_TwoForms):
    mu: Number | None = None
    """The mean of the logarithm."""
    sigma: Size | None = None
    """The standard deviation of the logarithm."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.mu is not None and self.mu + (self.sigma or 0) ** 2 / 2 > 60:
            yield (), "mu and sigma describe the logarithm of the amount, and these are far too large. Use mean and sd."


class Gamma(_TwoForms):
    shape: PositiveNumber | None = None
    """The mean is shape × scale."""
    scale: PositiveNumber | None = None
    """The variance is shape × scale²."""


class Beta(_TwoForms):
    alpha: PositiveNumber | None = None
    """The first shape. The mean is alpha / (alpha + beta)."""
    beta: PositiveNumber | None = None
    """The second shape."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if self.mean is not None and self.sd is not None and self.sd**2 >= self.mean * (1 - self.mean):
            yield "sd", "no beta distribution has this mean and sd: sd² must be below mean × (1 − mean)"


class ShapeScale(Section):
    shape: PositiveNumber
    """The lower it is, the heavier the tail."""
    scale: PositiveNumber
    """In the units of the values."""


class Pareto(Section):
    """The single-parameter Pareto: P(X > x) = (minimum / x) ^ shape."""

    shape: PositiveNumber
    """The lower it is, the heavier the tail. At 1 or less there is no finite mean."""
    minimum: PositiveNumber
    """The smallest value."""


class GeneralisedPareto(Section):
    shape: Number
    """The higher it is, the heavier the tail. At 1 or more there is no finite mean."""
    scale: PositiveNumber
    """In the units of the values."""
    threshold: Number = 0.0
    """The smallest value."""


class Burr(Section):
    """The Burr distribution: P(X > x) = (1 + (x / scale) ^ power) ^ −shape."""

    shape: PositiveNumber
    """The outer exponent."""
    power: PositiveNumber
    """The inner exponent."""
    scale: PositiveNumber
    """In the units of the values."""


class InverseGaussian(Section):
    mean: PositiveNumber
    """The mean."""
    shape: PositiveNumber
    """The variance is mean³ / shape."""


class Pert(Section):
    """The PERT distribution. Its maximum is given, or solved so that `percentile` of it lies below `value`."""

    minimum: Number
    """The smallest value."""
    mode: Number
    """The likeliest value."""
    maximum: Number | None = None
    """The largest value."""
    percentile: Share | None = None
    """In place of `maximum`, the share of the distribution that lies below `value`: 50% or more."""
    value: Number | None = None
    """The value at `percentile`."""

    def faults(self) -> Iterator[Fault]:
        top = self.value if self.maximum is None else self.maximum
        if top is None or self.given("maximum", "percentile", "value") not in (["maximum"], ["percentile", "value"]):
            yield (), "give either maximum, or percentile and value"
        elif not self.minimum <= self.mode <= top or self.minimum == top:
            yield "mode", "minimum, mode and maximum (or value) must rise in that order"
        elif self.percentile is not None and (not 0.5 <= self.percentile < 1 or top == self.mode):
            yield "percentile", "must be from 50% to below 100%, with a value above the mode"


class Mbbefd(Section):
    """Bernegger's damage ratio: a Swiss Re curve `c`, or its parameters `b` and `g`."""

    c: Size | None = None
    """Picks a Swiss Re curve, from 0 to 10."""
    b: PositiveNumber | None = None
    """With `g`, in place of `c`: the curve's shape."""
    g: PositiveNumber | None = None
    """One claim in `g` is a total loss."""

    def faults(self) -> Iterator[Fault]:
        if self.given("c", "b", "g") not in (["c"], ["b", "g"]):
            yield (), "give either c, or b and g"
        if self.g is not None and self.g < 1:
            yield "g", "must be 1 or more: 1/g is the chance of a total loss"
        if self.c is not None and self.c > 10:
            yield "c", "must be 10 or less"


class Discrete(Section):
    values: tuple[Number, ...]
    """The possible values."""
    probabilities: Shares
    """The chance of each."""

    def faults(self) -> Iterator[Fault]:
        if len(self.values) != len(self.probabilities):
            yield "probabilities", f"{len(self.probabilities)} probabilities for {len(self.values)} values"


class Empirical(Section):
    values: tuple[Number, ...]
    """Each is equally likely."""

    def faults(self) -> Iterator[Fault]:
        if not self.values:
            yield "values", "at least one value is needed"


class Mixture(Section):
    weights: Shares
    """The chance of each component."""
    components: "tuple[Distribution, ...]"
    """The distributions that are combined."""

    def faults(self) -> Iterator[Fault]:
        if len(self.weights) != len(self.components):
            yield "weights", f"{len(self.weights)} weights for {len(self.components)} components"


class Spliced(Mixture):
    """A spliced distribution: each component holds between two thresholds, with the probability its weight gives."""

    thresholds: tuple[Number, ...]
    """Where each component gives way to the next. A value on a threshold belongs to the range below."""

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        if len(self.thresholds) != len(self.components) - 1 or any(a >= b for a, b in pairwise(self.thresholds)):
            yield "thresholds", "give rising thresholds, one fewer than the components"


MODIFIERS = ("shift", "truncate_below", "truncate_above", "cap")


class Distribution(Section):
    """A probability distribution. A bare number is a constant. Modifiers apply in the order: shift, truncation, cap."""

    constant: Number | None = None
    """Always this value."""
    poisson: Poisson | None = None
    """A count whose variance is its mean."""
    negative_binomial: NegativeBinomial | None = None
    """A Poisson count with a gamma mean."""
    binomial: Binomial | None = None
    """The count of successes in independent trials."""
    mixed_poisson: MixedPoisson | None = None
    """A Poisson count with a random mean."""
    normal: Normal | None = None
    """The normal distribution."""
    lognormal: Lognormal | None = None
    """A size whose logarithm is normal."""
    gamma: Gamma | None = None
    """The gamma distribution."""
    weibull: ShapeScale | None = None
    """P(X > x) = exp(−(x / scale) ^ shape)."""
    pareto: Pareto | None = None
    """P(X > x) = (minimum / x) ^ shape."""
    lomax: ShapeScale | None = None
    """The Pareto of the second kind: P(X > x) = (1 + x / scale) ^ −shape."""
    generalised_pareto: GeneralisedPareto | None = None
    """P(X > x) = (1 + shape × (x − threshold) / scale) ^ (−1 / shape)."""
    burr: Burr | None = None
    """P(X > x) = (1 + (x / scale) ^ power) ^ −shape."""
    inverse_gaussian: InverseGaussian | None = None
    """The inverse Gaussian distribution."""
    log_logistic: ShapeScale | None = None
    """P(X > x) = 1 / (1 + (x / scale) ^ shape)."""
    beta: Beta | None = None
    """A share, from 0 to 1."""
    pert: Pert | None = None
    """A beta distribution with mean (minimum + 4 × mode + maximum) / 6."""
    mbbefd: Mbbefd | None = None
    """Bernegger's damage ratio, from 0 to 1."""
    discrete: Discrete | None = None
    """A table of values and their chances."""
    empirical: Empirical | None = None
    """A sample, with no interpolation."""
    mixture: Mixture | None = None
    """Each draw comes from one component."""
    spliced: Spliced | None = None
    """Each component is truncated to its own range, which has its weight."""

    shift: Number = 0.0
    """Added to every value, before truncation and the cap."""
    truncate_below: Number | None = None
    """Removes the values below this, and scales the rest up to probability one."""
    truncate_above: Number | None = None
    """Removes the values above this, and scales the rest up to probability one."""
    cap: Number | None = None
    """Turns every larger value into this, last of all."""

    @model_validator(mode="before")
    @classmethod
    def _bare_number(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Distribution) else {"constant": number(value)}

    def faults(self) -> Iterator[Fault]:
        yield from self.exactly_one(*FAMILIES)
        if None not in (self.truncate_below, self.truncate_above) and self.truncate_below >= self.truncate_above:  # type: ignore[operator]
            yield "truncate_above", "must be above truncate_below"
        if self.cap is not None and self.truncate_below is not None and self.cap <= self.truncate_below:
            yield "cap", "must be above truncate_below, or every value would be the cap"

    @property
    def family(self) -> str:
        return self.given(*FAMILIES)[0]

    def is_count(self) -> bool:
        """Whether every value is a whole number."""
        values = [self.shift, self.cap or 0.0, self.constant or 0.0]
        if table := self.discrete or self.empirical:
            values += table.values
        elif blend := self.mixture or self.spliced:
            values += [0.0 if part.is_count() else 0.5 for part in blend.components]
        elif self.family not in ("constant", "poisson", "negative_binomial", "binomial", "mixed_poisson"):
            return False
        return all(value.is_integer() for value in values)


FAMILIES = tuple(key for key in Distribution.model_fields if key not in MODIFIERS)

_IN_THE_VARIABLE_S_UNITS = {"constant", "mean", "sd", "minimum", "mode", "maximum", "value", "values", "scale"}.union(
    MODIFIERS, {"threshold", "thresholds", "components"}
)


def _bare_percentages(raw: object, path: Location, bound: float) -> Iterator[Fault]:
    if isinstance(raw, dict):
        for key, value in raw.items():
            if key in FAMILIES or key in _IN_THE_VARIABLE_S_UNITS:
                yield from _bare_percentages(value, (*path, key), min(bound, 0.999) if key == "sd" else bound)
    elif isinstance(raw, list):
        for position, value in enumerate(raw):
            yield from _bare_percentages(value, (*path, position), bound)
    else:
        with suppress(ValueError):  # what is not a number is reported with its own key
            if complaint := meant_as_percentage(raw, bound):
                yield path, complaint


def _of_rates(bound: float) -> BeforeValidator:
    def check(raw: object, info: ValidationInfo) -> object:
        if not context(info, "stored") and (faults := list(_bare_percentages(raw, (), bound))):
            raise Refusal(faults)
        return raw

    return BeforeValidator(check)


def _of_counts(distribution: Distribution) -> Distribution:
    if not distribution.is_count():
        raise ValueError("a count must be a whole number. For an expected number write {poisson: {mean: ...}}.")
    if (distribution.cap or 0) < 0:
        raise Refusal([("cap", "a count cannot be negative")])
    return distribution


RatioDistribution = Annotated[Distribution, _of_rates(3)]
RateDistribution = Annotated[Distribution, _of_rates(0.999)]
CountDistribution = Annotated[Distribution, AfterValidator(_of_counts)]
