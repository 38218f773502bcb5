"""A page for each of the library's calculators. Nothing here stores anything.

`entries` turns a calculator's schema into a form, and `results` lays out whatever it returns, so a new input
or output needs no change here. `catalogue` adds the rest: a title, an example, a verdict and plots.
"""

from typing import Any

Json = dict[str, Any]  # a calculator's case or its result, in SI units
