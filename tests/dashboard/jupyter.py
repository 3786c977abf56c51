"""A Jupyter of the tests' own, which reads and writes nothing of the user's."""

import secrets
import shutil
from contextlib import contextmanager

from tests.dashboard.browser import ROOT, Server

NOTEBOOK = ROOT / "apps" / "tour.ipynb"
_PLACES = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")


def private_places(folder):
    return {name: str(folder / f".{name.lower()}") for name in _PLACES}


@contextmanager
def jupyterlab(folder):
    """Serves a copy of the notebook on loopback, with Jupyter's own look-ups on the internet turned off."""
    shutil.copy(NOTEBOOK, folder)
    token = secrets.token_hex(16)
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
        f"--ServerApp.root_dir={folder}",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    environment = {**private_places(folder), "JUPYTER_TOKEN": token}
    path = f"/lab/tree/{NOTEBOOK.name}?token={token}"
    with Server("-m", "jupyterlab", *flags, path=path, environment=environment) as server:
        yield server
