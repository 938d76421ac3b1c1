"""How errors show a user's text."""

from impl.errors import RowError, listed, quoted


def test_messages_keep_users_text_short_and_inert():
    assert quoted("a\x1b") == "'a\\x1b'"
    assert quoted("x" * 60) == repr("x" * 60)
    assert quoted("x" * 61) == repr("x" * 57 + "...")
    assert listed("abc", 2) == "'a', 'b' and 1 more"
    assert listed("ab", 2) == "'a', 'b'"
    assert listed("abcdefghi").endswith("'h' and 1 more")
    error = RowError(2, "bad")
    assert (str(error), error.args) == ("row 3: bad", (2, "bad"))
