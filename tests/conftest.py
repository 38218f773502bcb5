import gc

import pytest
from hypothesis import settings

pytest_plugins = [f"tests.fixtures.{name}" for name in ("records", "installation", "postgres", "browser")]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=100, database=None)
settings.load_profile("seeded")

gc.set_threshold(20_000)  # as the server does: a full collection walks every loaded module

DATABASE_FIXTURES = {"db", "transactional_db", "install"}
SERVER_FIXTURES = {"install", "page", "postgres"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One run serves for a test that needs no database, and for one that is about the browser."""
    for item in items:
        uses_database = _fixtures(item) & DATABASE_FIXTURES or item.get_closest_marker("django_db")
        if not uses_database or "page" in _fixtures(item):
            item.add_marker("standalone")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish(session):
    """Files that start servers go first, so that no core waits at the end for the other's slow file."""
    slow_files = {item.path for item in session.items if _fixtures(item) & SERVER_FIXTURES}
    session.items.sort(key=lambda item: item.path not in slow_files)


def _fixtures(item):
    return set(getattr(item, "fixturenames", ()))


@pytest.fixture(autouse=True)
def _fresh_rate_limits():
    from django.core.cache import cache

    cache.clear()
