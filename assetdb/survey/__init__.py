"""What an agency's readings say as a whole, in the manner of NCHRP Report 675, Chapter 3.

`readings` flattens walls into one row a reading. `grouping` gives those rows' statistics, and `comparing`
sets them against the design models and one another. `learning` finds where the agency's walls lie on the
national growth chart.
"""
