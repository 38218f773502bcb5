"""Calculations on stored records, each offered as a page and as a REST route.

Each is a module that ends in its `CALCULATION`, which `urls` lists. Its `figures` gives what the route
returns, in SI units, and its `plots` draws those figures as SVG in the units `si` or `us`. Both are plain
functions, which take records that have already passed the gate.

`calculators/` has the pages of the calculators that need no record.
"""
