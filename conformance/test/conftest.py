import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture
def host():
    """The test's own loopback address."""
    from harness import new_host
    return new_host()
