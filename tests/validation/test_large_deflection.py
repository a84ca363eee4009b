import pytest

from validation import large


@pytest.mark.parametrize("group", large.GROUPS)
def test_each_target_holds(group):
    assert [check for check in group() if not check.holds] == []
