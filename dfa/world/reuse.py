"""The parts of a world, kept so that a changed model draws again only those that the change touches."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class DrawnParts:
    """One block's parts, each under a key that holds all that it is drawn from.

    It finds the parts that `earlier` has, and adds nothing there. Claims take much memory, and are kept only if asked.
    """

    def __init__(self, earlier: "DrawnParts | None" = None, keeps_claims: bool = False) -> None:
        self.keeps_claims: bool = earlier.keeps_claims if earlier else keeps_claims
        self._parts: dict[object, Any] = dict(earlier._parts) if earlier else {}

    def get(self, key: object, draw: Callable[[], T]) -> T:
        if key not in self._parts:
            self._parts[key] = draw()
        return self._parts[key]  # type: ignore[no-any-return]

    def claims(self, key: object, draw: Callable[[], T]) -> T:
        return self.get(key, draw) if self.keeps_claims else draw()
