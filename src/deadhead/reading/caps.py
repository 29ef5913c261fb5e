"""The most that is read. Each cap is checked before the memory that it guards is spent."""

from deadhead.errors import InputError

MOST_ROWS = {"requests": 5_000_000, "fleet": 100_000, "chargers": 10_000, "distances": 5_000_000}
MOST_COLUMNS = 20_000
MOST_COLUMNS_KEPT = 200  # beyond these, unused columns are judged by their first rows, and dropped
MOST_ZONE_CORNERS = 8_000  # the ways between all of them take 10 bytes a pair
MOST_SETS_OF_NEEDS = 100_000
MOST_SKILL_PAIRS = 50_000_000  # sets of skills times sets of needs
MOST_FILE_BYTES = 2_000_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_SHEET_CELLS = 50_000_000

# Squares of these, and sums of millions of their products, stay far from overflow.
LARGEST_NUMBER = 1e15
SMALLEST_SPEED = 1e-15


def check_rows(name: str, role: str, count: int) -> None:
    if count > MOST_ROWS[role]:
        things = {"fleet": "vehicles", "distances": "links"}.get(role, role)
        raise InputError(
            f"{name} has more than {MOST_ROWS[role]:,} rows, and that is the most {things} that "
            "one plan can have. Split it by day or by area."
        )


def check_lines(name: str, role: str, count: int) -> None:
    """Refuse a file that is too long even if every other line should turn out to be empty."""
    check_rows(name, role, count // 2 - 1000)


def check_columns(name: str, count: int) -> None:
    if count > MOST_COLUMNS:
        raise InputError(
            f"{name} has more than the limit of {MOST_COLUMNS:,} columns. "
            "Remove those that are not needed."
        )


def check_gaps(name: str, cells: int, filled: int) -> None:
    """Records that each have keys of their own would make a table far larger than they are."""
    if cells > 20 * filled + 1_000_000:
        raise InputError(
            f"{name} would be a table of {cells:,} cells, nearly all empty. Give every record the "
            "same keys; for distances, use a list of links with from, to and distance."
        )
