"""A fitted triangle: its figures, and its piece of a model file."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dfa.arrays import Flags, Floats
from dfa.errors import InputError
from dfa.fit.fitted import options_from
from dfa.fit.triangles.history import History
from dfa.fit.triangles.ladder import FittedChainLadder
from dfa.fit.triangles.pattern import payout_from, payout_sd, yearly_shares
from dfa.fit.triangles.periods import month_ending
from dfa.spec.development import ChainLadder
from dfa.world.development import total_payments, yearly_volatility

_FEWEST_LOSS_RATIOS = 3
_LIKELY_RATIOS = (0.05, 5.0)


def _rate(share: float) -> str:
    return f"{100 * share:.4f}".rstrip("0").rstrip(".") + "%"


def _rounded(values: Floats, digits: int = 10) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]


@dataclass(frozen=True, repr=False)
class TriangleFit:
    """A fitted triangle. `observed` has the triangle's own ages, and `ladder` has annual steps and any tail."""

    history: History
    observed: FittedChainLadder
    ladder: FittedChainLadder

    def __repr__(self) -> str:
        return f"TriangleFit(reserve={self.reserve:.2f}, mack_standard_error={self.mack_standard_error:.2f})"

    @property
    def understood(self) -> list[str]:
        names, valuation = self.history.names, month_ending(self.history.valuation)
        return [*self.history.understood, f"{len(names)} origins, {names[0]} to {names[-1]}, valued at {valuation}."]

    @property
    def warnings(self) -> list[str]:
        warnings = list(self.history.warnings)
        if self.history.is_paid and (falls := -np.minimum(self._shares, 0).sum()) > 1e-6:
            warnings.append(
                f"Claims fall with age, by {falls:.2%} of the ultimate. The reserve allows for that, but `payout` "
                "cannot: those years pay nothing, and the others are scaled down."
            )
        if self.history.is_paid and not self._has_reserve:
            warnings.append(
                "The reserve is not above zero, so neither `opening` nor `reserve_volatility` is fitted. State them."
            )
        elif self.history.is_paid and self.mack_standard_error > self.reserve:
            warnings.append("Mack's error is larger than the reserve: the triangle is too thin to rely on.")
        if self.loss_ratio and not _LIKELY_RATIOS[0] < self.loss_ratio[0] < _LIKELY_RATIOS[1]:
            warnings.append(
                f"The loss ratio is {_rate(self.loss_ratio[0])}. Check that claims and premium share a unit."
            )
        if self.loss_ratio:
            warnings.append(
                "The loss ratio covers every claim in the triangle, at past prices. Reduce it by any large claims "
                "or catastrophes that the model adds."
            )
        elif np.isfinite(self.history.premiums).any():
            warnings.append(
                "No loss ratio is fitted: it needs claims, and premium for three whole years and the latest."
            )
        return warnings

    @property
    def reserve(self) -> float:
        return float(self.ladder.reserves.sum())

    @property
    def mack_standard_error(self) -> float:
        return self.ladder.error

    @property
    def one_year_standard_error(self) -> float:
        return self.yearly_standard_errors[0]

    @property
    def yearly_standard_errors(self) -> list[float]:
        """The standard error of the claims development result of each coming year."""
        return [float(error) for error in self.ladder.errors_by_year]

    @property
    def tail(self) -> float:
        return float(self.ladder.to_ultimate[self.ladder.ages >= self.observed.ages[-1]][0])

    @property
    def _shares(self) -> Floats:
        return yearly_shares(self.observed, self.ladder)

    @property
    def payout(self) -> list[float]:
        self._require_paid("payment pattern")
        return [float(share) for share in payout_from(self._shares)]

    @property
    def _whole_years(self) -> Flags:
        return self.history.starts + 12 <= self.history.valuation

    @property
    def loss_ratios(self) -> Floats:
        """Each origin's ultimate loss ratio: NaN without premium, or for a year that is not over."""
        usable = (self.history.premiums > 0) & self._whole_years
        return self.ladder.ultimates / np.where(usable, self.history.premiums, np.nan)

    @property
    def loss_ratio(self) -> tuple[float, float] | None:
        """The mean and standard deviation of the ultimate loss ratio over the origins."""
        ratios = self.loss_ratios[self._whole_years]
        known = ratios[np.isfinite(ratios)]
        if len(known) < _FEWEST_LOSS_RATIOS or np.isnan(ratios[-1]) or known.mean() < 1e-6:
            return None
        return float(known.mean()), float(known.std(ddof=1))

    @property
    def premium(self) -> float | None:
        """The premium of the latest whole year, where there is a loss ratio."""
        return float(self.history.premiums[self._whole_years][-1]) if self.loss_ratio else None

    def _require_paid(self, wanted: str) -> None:
        if not self.history.is_paid:
            raise InputError(f"incurred claims give no {wanted}. Fit paid claims, choosing their column with `value`.")

    def chain_ladder(self) -> dict[str, Any]:
        """The keys of `opening.chain_ladder`."""
        self._require_paid("future payments")
        ladder, ages = self.ladder, (self.ladder.reached[::-1] + 1).tolist()
        return {
            "paid": _rounded(ladder.latest[::-1], 12),
            **({} if ages == list(range(1, len(ages) + 1)) else {"ages": ages}),
            "factors": _rounded(ladder.factors),
            "sigmas": _rounded(np.sqrt(ladder.variances), 7),
            "volumes": _rounded(ladder.volumes, 12),
        }

    def sample(self, simulations: int, seed: int = 1, *, systemic: float | str | None = None) -> Floats:
        """Total future payments, as the projection would draw them. `systemic=0` leaves Mack's error alone."""
        if simulations < 1 or seed < 0:
            raise InputError("simulations must be 1 or more, and the seed 0 or more.")
        section = options_from(ChainLadder, self.chain_ladder() | {"systemic": systemic})
        return total_payments(section, simulations, seed)

    @property
    def systemic_variation(self) -> float | None:
        """The systemic risk that the projection adds by default, as a share of the reserve."""
        if not (self.has_piece and "opening" in self.piece()):
            return None
        return options_from(ChainLadder, self.chain_ladder()).systemic_variation

    @property
    def _has_reserve(self) -> bool:
        """Whether the reserve is above zero by more than the rounding of the piece's factors."""
        return self.reserve > 1e-8 * float(self.ladder.latest.sum())

    @property
    def has_piece(self) -> bool:
        return self.history.is_paid or self.loss_ratio is not None

    def piece(self) -> dict[str, Any]:
        """The keys of a line that the triangle gives, for a model file."""
        piece: dict[str, Any] = {}
        if self.loss_ratio:
            mean, sd = map(_rate, self.loss_ratio)
            ratio = mean if sd == "0%" else {"lognormal": {"mean": mean, "sd": sd}}
            piece = {"premium": self.premium, "attritional": {"loss_ratio": ratio}}
            if not self.history.is_paid:
                return piece
        piece["payout"] = [_rate(share) for share in self.payout]
        if (deviations := payout_sd(self.history, self.ladder, np.array(self.payout))) is not None:
            piece["payout_sd"] = [_rate(deviation) for deviation in deviations]
        if not self._has_reserve:
            return piece
        piece["reserve_volatility"] = _rate(yearly_volatility(options_from(ChainLadder, self.chain_ladder())))
        return piece | {"opening": {"chain_ladder": self.chain_ladder()}}

    def as_data(self) -> dict[str, Any]:
        ladder = self.ladder
        columns = {
            "age_months": self.history.ages[self.history.reached],
            "latest": ladder.latest,
            "ultimate": ladder.ultimates,
            "reserve": ladder.reserves,
            "mack_standard_error": ladder.errors_by_origin,
            "premium": self.history.premiums,
            "loss_ratio": self.loss_ratios,
        }
        return {
            "claims": "paid" if self.history.is_paid else "incurred",
            "valuation": month_ending(self.history.valuation),
            "reserve": self.reserve,
            "mack_standard_error": self.mack_standard_error,
            "one_year_standard_error": self.one_year_standard_error,
            "yearly_standard_errors": self.yearly_standard_errors,
            "tail": self.tail,
            "developed_afterwards": self.history.afterwards,
            "payout": self.payout if self.history.is_paid else None,
            "ages_months": ladder.ages.tolist(),
            "factors": ladder.factors.tolist(),
            "sigmas": np.sqrt(ladder.variances).tolist(),
            "origins": {
                name: {key: None if np.isnan(values[row]) else values[row].item() for key, values in columns.items()}
                for row, name in enumerate(self.history.names)
            },
        }
