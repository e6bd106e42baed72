"""The largest input that is accepted. Each limit is checked before the memory is taken."""

from chargerplace.basics.errors import ScenarioError

FILE_BYTES = 64 * 2**20
WORKBOOK_UNPACKED_BYTES = 128 * 2**20
WORKBOOK_PART_BYTES = 4 * 2**20
LINK_CHARACTERS = 16_000
LINK_UNPACKED_BYTES = 2**20
NESTING = 20
VALUES = 8_000_000
COLUMNS = 1_000

DEVICES = 500_000
SITES = 100_000
LEVELS = 100
PAIRS = 5_000_000
PAIR_LEVELS = 30_000_000
CORNERS = 20_000
STOREYS = 200
TEXT_CHARACTERS = 200

IMAGE_BYTES = 16 * 2**20
IMAGE_PIXELS = 50_000_000

VISITORS = 50
"""At once, unless `--max-visitors` says otherwise."""

# Products and squares of numbers in this range stay far from overflow.
LARGEST = 1e30
SMALLEST = 1e-30


def require(count: int, limit: int, what: str, advice: str = "") -> None:
    """Refuse a count that is past its limit."""
    if count > limit:
        raise ScenarioError(f"Too many {what}: {count:,}, and the limit is {limit:,}. {advice}".strip())


def require_size(size: int, limit: int, what: str) -> None:
    """Refuse a size in bytes that is past its limit."""
    if size > limit:
        raise ScenarioError(f"{what} is larger than the limit of {limit // 2**20} MB.")
