from tests.public_interface import current, pinned


def test_nothing_released_is_gone_or_changed():
    assert sorted(pinned() - current()) == []


def test_what_is_new_is_pinned():
    assert sorted(current() - pinned()) == [], "run `python -m tests.public_interface`"
