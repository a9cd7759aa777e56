"""Test a reader of instrument files against generated ones, whose true values are known.

`cases` gives the files, `parametrize` makes pytest tests of them, and `strategy` hands them to
hypothesis. `compare` runs a reader over many, and names the cause of each group of failures.
`reduce` shrinks a file of your own on which a reader fails.
"""

from ._cases import Case, Damage, Expected, cases, parametrize, strategy
from ._compare import Group, Reduced, Report, compare, reduce

__all__ = [
    "Case",
    "Damage",
    "Expected",
    "Group",
    "Reduced",
    "Report",
    "cases",
    "compare",
    "parametrize",
    "reduce",
    "strategy",
]

for _name in __all__:
    globals()[_name].__module__ = __name__
