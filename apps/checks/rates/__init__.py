"""The explorer of an agency's corrosion rates, and what its forecast can learn from them.

`selection` picks the readings, `groups` and `plots` give their figures, and `explorer` joins those for both
the page and the route. `learning` and `verdicts` do the same for the shift that an admin may adopt.
"""
