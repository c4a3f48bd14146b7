"""No function, field, route, flag or option of a release has gone or changed."""

import pytest

from tests.compatibility.interface import facts_of
from tests.support.paths import BUILD, ROOT

RELEASES = sorted((ROOT / "tests/compatibility/releases").glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(release):
    broken = set(release.read_text().splitlines()) - facts_of(ROOT, BUILD)
    assert not broken, "\n".join(sorted(broken))
