"""Budgets: from the records and a scenario's terms to a plan, and each way to show it.

`walls` reads the records for the library, `planner` makes the plan, and `results` turns it into rows.
`tables`, `summary` and `charts` serve the pages, the command, the workbook and the PDF alike.
"""
