import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def private_settings(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no core is left alone with one at the end."""
    slowest = ("test_no_work_is_lost", "test_every_method", "test_random_actions")
    items.sort(key=lambda item: item.path.stem not in slowest)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish(session):
    """Parallel runners share out the kernels, which each would otherwise compile for itself."""
    if runner := os.environ.get("PYTEST_XDIST_WORKER"):
        from msaview.kernels.compiler import all_kernels

        count = int(os.environ["PYTEST_XDIST_WORKER_COUNT"])
        for kernel in list(all_kernels())[int(runner.removeprefix("gw")) :: count]:
            kernel.compile()
