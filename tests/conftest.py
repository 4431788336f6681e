import pytest

import surto

surto.set_language("en")  # for what runs before a test does


@pytest.fixture(autouse=True)
def in_english(monkeypatch):
    """Whatever the system's language, and whatever the test before chose."""
    monkeypatch.setenv("SURTO_LANG", "en")
    surto.set_language("en")
    yield
    surto.set_language("en")
