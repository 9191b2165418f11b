"""How much text the readers take. Each limit is far above real use, and keeps time and memory in bounds."""

from castoff.systems.score import MAX_STACKS

MAX_BYTES = 64 * 2**20
# Real documents need about 10, and Python's stack in a browser holds a few hundred.
MAX_NESTING = 100
MAX_VALUES = 6_000_000
MAX_COLUMNS = 100
# Titles, comments and settings above a table.
MAX_HEADING_ROWS = 100

TOO_LARGE = f"The input is larger than the limit of {MAX_BYTES // 2**20} MB"
TOO_DEEP = f"Brackets are nested deeper than the limit of {MAX_NESTING}"
TOO_MANY_STACKS = f"The input has more measures than the limit of {MAX_STACKS:,}"
TOO_MANY_VALUES = f"The input holds more values than the limit of {MAX_VALUES:,}"
