"""Studies of a single contract: its price, its reserve or its commutation."""

from dfa.pricing.loading import price

__all__ = ["price"]
