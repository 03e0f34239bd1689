# SPDX-License-Identifier: GPL-2.0-only
"""The project's own manual"""

from lab.host import REPO, call


def test_manual_builds_with_no_warning(tmp_path):
    assert call("sphinx-build", "-q", "-n", "-W", REPO / "Documentation", tmp_path) == ""
    for page in (REPO / "Documentation").glob("*.rst"):
        assert (tmp_path / f"{page.stem}.html").exists()
