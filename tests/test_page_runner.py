"""The docs are only as well tested as their runner is strict."""

import pytest

from support.pages import run_page


def page(tmp_path, *blocks):
    path = tmp_path / "page.md"
    path.write_text("".join(f"```{language}\n{code}\n```\n\n" for language, code in blocks))
    return path


def test_blocks_share_their_names(tmp_path):
    blocks = [
        ("python", "a = 1"),
        ("sh", "ls"),
        ("pycon", ">>> b = a + 1"),
        ("python", "c = 2 * b"),
    ]
    assert run_page(page(tmp_path, *blocks))["c"] == 4


@pytest.mark.parametrize(
    "blocks",
    [
        [("python", "print(1 + 1)"), ("text", "3")],
        [("python", ">>> 1 + 1\n3")],
        [("sh", "ls")],
    ],
)
def test_wrong_output_or_nothing_to_run_fails(tmp_path, blocks):
    with pytest.raises(AssertionError):
        run_page(page(tmp_path, *blocks))
