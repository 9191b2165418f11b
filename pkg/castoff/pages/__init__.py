"""Globally optimal pagination: a galley of blocks is broken into columns, pages and spreads.

The model is that of Frank Mittelbach, "A general LuaTeX framework for globally optimized pagination".
"""

from castoff.pages.entry import paginate
from castoff.pages.model import Block, Break, Spread, Text, Variant, Variants
from castoff.pages.result import Column, Pagination, Placed
from castoff.pages.settings import Fill

__all__ = [
    "Block",
    "Break",
    "Column",
    "Fill",
    "Pagination",
    "Placed",
    "Spread",
    "Text",
    "Variant",
    "Variants",
    "paginate",
]
