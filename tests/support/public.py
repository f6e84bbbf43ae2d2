"""The public instances, where a copy lies beside the checkout."""

from pathlib import Path

import pytest

INSTANCES = Path(__file__).resolve().parents[2].parent / "shared" / "instances"
DATA = INSTANCES.parent / "data"
needs_instances = pytest.mark.skipif(
    not INSTANCES.is_dir(), reason="no public instances in ../shared/instances"
)
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no public data in ../shared/data")
