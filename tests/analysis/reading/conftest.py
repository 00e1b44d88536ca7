import warnings

import pytest


@pytest.fixture
def read():
    """Call a reader, and return what it read and what it said."""

    def call(parse, text, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = parse(text, **options)
        return result, " ".join(str(warning.message) for warning in caught)

    return call
