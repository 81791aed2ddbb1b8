"""A program written against a release keeps working."""

from pathlib import Path

import pytest

from tests.promises import promises

RELEASED = sorted((Path(__file__).parent / "released").glob("*.txt"))


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    return promises(tmp_path_factory.mktemp("promises"))


@pytest.mark.parametrize("release", RELEASED, ids=lambda path: path.stem)
def test_nothing_released_has_gone(kept, release):
    promised = set(release.read_text("utf-8").splitlines())
    assert len(promised) > 500
    assert sorted(promised - kept) == []
