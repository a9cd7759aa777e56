"""Test a reader of instrument files against generated ones, whose true values are known.

`cases` gives the files, `parametrize` makes pytest tests of them, and `strategy` hands them to
hypothesis. `compare` runs a reader over many, and says what the failing ones have in common.
"""

from ._cases import Case, Damage, Expected, cases, parametrize, strategy
from ._compare import Report, compare

__all__ = ["Case", "Damage", "Expected", "Report", "cases", "compare", "parametrize", "strategy"]

for _name in __all__:
    globals()[_name].__module__ = __name__
