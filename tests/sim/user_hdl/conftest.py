import pytest


@pytest.fixture
def here(tmp_path, monkeypatch):
    """A scratch folder to work in, since the command leaves waveforms in the current one."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
