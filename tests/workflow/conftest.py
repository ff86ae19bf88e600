import pytest

from p2prisk.runtime.settings import read_settings
from running import ROOT, configure, copy_workflow, snakemake


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """A copy of the project after a run on two cores, at the smallest settings."""
    folder = copy_workflow(tmp_path_factory.mktemp("checkout"))
    configure(folder, base=read_settings(ROOT / "config/config.yaml"))
    snakemake(folder, root=folder)
    return folder
