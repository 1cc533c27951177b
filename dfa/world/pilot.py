"""The pilot: simulations with a seed of their own, for figures that the books need but one simulation cannot give."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from dfa.lazy import once
from dfa.memory import free_memory, short_of_memory
from dfa.spec.model import Model
from dfa.threads import in_threads
from dfa.world.expected import expected_claim_count
from dfa.world.losses import Losses, draw_losses, most_volume
from dfa.world.plan import Plan
from dfa.world.streams import BLOCK, Streams, blocks_of

T = TypeVar("T")

SIMULATIONS = 8 * BLOCK
SEED = -1
"""No run can have this seed, so a price never knows the losses it will face and is the same in every run."""
ENOUGH_CLAIMS = 10_000_000
"""Before it has drawn this many, the pilot does not stop early for any figure."""
_PIECES = (BLOCK, 2500, 1250, 250)
_MOST_CLAIMS_IN_A_PIECE = 15_000_000


@dataclass(frozen=True)
class PilotDraws:
    """The pilot's losses, in pieces that fit in memory. `plans` are those of the strategies.

    With `in_full` every figure rests on all the claims of all the simulations, as in the oldest stored runs.
    """

    model: Model
    plan: Plan
    plans: tuple[Plan, ...]
    in_full: bool = False
    workers: int = 1
    kept: dict[object, Losses] | None = None
    """Where to keep every draw, for a model that will be asked many questions. Its risks must stay the same."""
    _first: dict[object, Losses] = field(default_factory=dict, init=False)

    @once
    def _claims(self) -> float:
        return expected_claim_count(self.model, self.plan)

    @once
    def pieces(self) -> list[Streams]:
        size = next((size for size in _PIECES if size * self._claims <= _MOST_CLAIMS_IN_A_PIECE), _PIECES[-1])
        return [piece for block in self.blocks for piece in block.cut_at(range(0, block.size, size))]

    @property
    def piece_bytes(self) -> float:
        """The most that a piece takes while it is ceded."""
        years, lines = self.plan.size
        return self.pieces[0].count * (160 * self._claims + 24 * years * lines * (self.plan.last_accident_year + 1))

    @property
    def blocks(self) -> list[Streams]:
        return blocks_of(SIMULATIONS, SEED)

    def is_enough(self, simulations: int) -> bool:
        """Whether the pilot may stop here for a figure that is precise enough."""
        return not self.in_full and simulations * self._claims >= ENOUGH_CLAIMS

    @once
    def opening_pieces(self) -> list[Streams]:
        """The pieces from which means over all of a line's claims are taken: the first block, or enough of it."""
        return [piece for piece in self.pieces if not piece.block and not self.is_enough(piece.skip)]

    def losses(self, piece: Streams, catastrophes_only: bool = False) -> Losses:
        """A piece's losses at the most volume. The first serves several ends, so it is kept until `forget`."""
        is_first = piece == self.pieces[0] and not catastrophes_only
        known = self._first if is_first else {}
        if self.kept is not None and (is_first or catastrophes_only or self._claims * SIMULATIONS <= ENOUGH_CLAIMS):
            known = self.kept
        plan, demands = self.plan, self.plan.demands
        key = (piece, catastrophes_only, demands, plan.volume_varies, most_volume(plan, self.plans).tobytes())
        if key not in known:
            known[key] = draw_losses(self.model, plan, piece, self.plans, catastrophes_only)
        return known[key]

    def forget(self) -> None:
        self._first.clear()

    def each(self, work: Callable[[Streams], T], pieces: Sequence[Streams]) -> Iterator[T]:
        """What `work` makes of each piece, in order. None is begun long before it is wanted, so the reader may stop."""
        if not pieces:
            return
        if (needed := self.piece_bytes) > (free := free_memory()):
            raise short_of_memory(needed, free, "That is for the pilot. Use fewer individual claims.")
        workers = min(self.workers, int(free / needed))
        at_once = workers if self.is_enough(SIMULATIONS) else len(pieces)
        for start in range(0, len(pieces), at_once):
            yield from in_threads(work, pieces[start : start + at_once], workers)
