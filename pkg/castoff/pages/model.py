"""The values that a galley is made of. Each is checked once, on the way in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

from castoff.errors import InputError, Path, quoted
from castoff.exact import ZERO, Number, exact, non_negative, positive

# A penalty this high forbids a break, and its negative forces one.
FORBIDDEN = 10_000
MAX_BLOCKS = 2_000_000
MAX_NESTING = 32

# (i,) is galley[i], (i, p, j) is galley[i].paths[p].blocks[j], and so on down.
Address = tuple[int, ...]

_set = object.__setattr__


def _stretch(value: Number) -> Fraction | float:
    return inf if isinstance(value, str | float) and value in ("inf", inf) else non_negative(value, "stretch")


@dataclass(frozen=True, slots=True, init=False)
class Text:
    """Material that cannot be split. Its depth does not count at the foot of a column."""

    height: Fraction
    depth: Fraction
    stretch: Fraction | float
    shrink: Fraction

    def __init__(
        self, height: Number = ZERO, depth: Number = ZERO, *, stretch: Number = ZERO, shrink: Number = ZERO
    ) -> None:
        _set(self, "height", non_negative(height, "height"))
        _set(self, "depth", non_negative(depth, "depth"))
        _set(self, "stretch", _stretch(stretch))
        _set(self, "shrink", non_negative(shrink, "shrink"))


@dataclass(frozen=True, slots=True, init=False)
class Break:
    """A space at which a column may end. It vanishes if one does, with the breaks that directly follow."""

    height: Fraction
    stretch: Fraction | float
    shrink: Fraction
    penalty: Fraction

    def __init__(
        self, height: Number = ZERO, *, stretch: Number = ZERO, shrink: Number = ZERO, penalty: Number = ZERO
    ) -> None:
        _set(self, "height", exact(height, "height"))
        _set(self, "stretch", _stretch(stretch))
        _set(self, "shrink", non_negative(shrink, "shrink"))
        _set(self, "penalty", exact(penalty, "penalty"))


@dataclass(frozen=True, slots=True, init=False)
class Variant:
    """One path through a set of variants, and what it costs to take it."""

    blocks: tuple["Block", ...]
    cost: Fraction

    def __init__(self, blocks: Iterable["Block"] = (), cost: Number = ZERO) -> None:
        _set(self, "blocks", checked_blocks(blocks, "blocks"))
        # A cost worked out from a paragraph's lines may have more digits than input is allowed.
        _set(self, "cost", cost if type(cost) is Fraction else exact(cost, "cost"))


@dataclass(frozen=True, slots=True, init=False)
class Variants:
    """Alternative runs of blocks, of which exactly one is set."""

    paths: tuple[Variant, ...]
    _size: int = field(repr=False, compare=False)
    _nesting: int = field(repr=False, compare=False)

    def __init__(self, paths: Iterable[Variant]) -> None:
        paths = tuple(paths) if isinstance(paths, Iterable) else ()
        if not paths or not all(isinstance(path, Variant) for path in paths):
            raise InputError("paths must hold at least one Variant, and nothing else", ("paths",))
        inner = [block for path in paths for block in path.blocks if isinstance(block, Variants)]
        nesting = 1 + max((block._nesting for block in inner), default=0)
        if nesting > MAX_NESTING:
            raise too_deep()
        _set(self, "paths", paths)
        _set(self, "_size", sum(1 + _size(path.blocks) for path in paths))
        _set(self, "_nesting", nesting)


Block = Text | Break | Variants


def too_deep() -> InputError:
    """The error for variants inside too many variants."""
    return InputError(f"variants are nested deeper than the limit of {MAX_NESTING}", ("paths",))


def _size(blocks: Iterable[Block]) -> int:
    return sum(block._size if isinstance(block, Variants) else 1 for block in blocks)


def checked_blocks(blocks: Iterable[Block], name: str) -> tuple[Block, ...]:
    """The field `name`, which must hold blocks, and no more than the limit with those inside variants."""
    if not isinstance(blocks, Iterable):
        raise InputError(f"{name} must be a list of blocks, not {quoted(blocks)}", (name,))
    blocks = tuple(blocks)
    for index, block in enumerate(blocks):
        if not isinstance(block, Block):
            message = f"Block {index + 1} must be a Text, a Break or Variants, not {quoted(block)}"
            raise InputError(message, (name, index))
    if (size := _size(blocks)) > MAX_BLOCKS:
        raise InputError(f"{name} has {size:,} blocks in all, and the limit is {MAX_BLOCKS:,}", (name,))
    return blocks


@dataclass(frozen=True, slots=True, init=False)
class Spread:
    """Lets all the columns of facing pages run one `step` long or short.

    Each such column pays `cost`, unless `short_cost` or `long_cost` replaces it. `jump_cost` is paid
    where a long spread meets a short one.
    """

    step: Fraction
    short_cost: Fraction
    long_cost: Fraction
    jump_cost: Fraction

    def __init__(
        self,
        step: Number,
        cost: Number = ZERO,
        *,
        short_cost: Number | None = None,
        long_cost: Number | None = None,
        jump_cost: Number = ZERO,
    ) -> None:
        either = non_negative(cost, "cost")
        _set(self, "step", positive(step, "step"))
        _set(self, "short_cost", either if short_cost is None else non_negative(short_cost, "short_cost"))
        _set(self, "long_cost", either if long_cost is None else non_negative(long_cost, "long_cost"))
        _set(self, "jump_cost", non_negative(jump_cost, "jump_cost"))


def address_name(address: Address) -> str:
    """`block 12`, or `block 12, path 2, block 3`."""
    return ", ".join(f"{'path' if i % 2 else 'block'} {index + 1}" for i, index in enumerate(address))


def address_path(address: Address) -> Path:
    """Where a block lies in a galley document."""
    path: Path = ("galley", address[0])
    for variant, index in zip(address[1::2], address[2::2], strict=True):
        path += ("paths", variant, "blocks", index)
    return path
