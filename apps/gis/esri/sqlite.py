"""Functions that SQLite lacks, or has only for ASCII, so that it answers as PostgreSQL does."""

import math

from django.db.backends.base.base import BaseDatabaseWrapper


class _Variance:
    """Of a sample. Django's own fails on a null, and on a single value."""

    def __init__(self) -> None:
        self.values: list[float] = []

    def step(self, value: float | None) -> None:
        if value is not None:
            self.values.append(value)

    def finalize(self) -> float | None:
        count = len(self.values)
        if count < 2:
            return None
        mean = math.fsum(self.values) / count
        return math.fsum((value - mean) ** 2 for value in self.values) / (count - 1)


def add_functions(connection: BaseDatabaseWrapper, **_: object) -> None:
    if connection.vendor != "sqlite":
        return
    driver = connection.connection
    driver.create_function("gis_upper", 1, lambda text: text and text.upper(), deterministic=True)
    driver.create_function("gis_lower", 1, lambda text: text and text.lower(), deterministic=True)
    driver.create_aggregate("gis_var_samp", 1, _Variance)
