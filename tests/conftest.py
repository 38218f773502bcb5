import gc

import pytest
from hypothesis import settings

pytest_plugins = [f"tests.fixtures.{name}" for name in ("records", "installation", "postgres", "browser")]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")

gc.set_threshold(20_000)  # as the server does: a full collection walks every loaded module

DATABASE_FIXTURES = {"db", "transactional_db", "install"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One run serves for a test that needs no database, and for one that is about the browser."""
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        uses_database = fixtures & DATABASE_FIXTURES or item.get_closest_marker("django_db")
        if not uses_database or "page" in fixtures:
            item.add_marker("standalone")


@pytest.fixture(autouse=True)
def _fresh_rate_limits():
    from django.core.cache import cache

    cache.clear()
