"""`treeledger ui`: the Dagster UI and its daemon, on loopback."""

import os
import socket
import sys
from typing import NoReturn

import yaml

from dagster_project.defs import definitions
from dagster_project.defs.instance import prepare_home
from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder

_HOST = "127.0.0.1"


def serve(folder: ProjectFolder, port: int) -> NoReturn:
    """Become `dagster dev`, after raising here what would otherwise be a traceback in its log."""
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise RunError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). Choose one with --port."
        ) from None
    definitions.project_definitions(folder)
    home = prepare_home(folder)
    location = {
        "module_name": definitions.__name__,
        "attribute": "definitions",
        "location_name": "treeledger",
        "working_directory": str(folder.dagster_home),
    }
    workspace = folder.dagster_home / "workspace.yaml"
    workspace.write_text(yaml.safe_dump({"load_from": [{"python_module": location}]}), encoding="utf-8")
    os.environ |= {
        "DAGSTER_HOME": str(home),
        definitions.PROJECT_VARIABLE: str(folder.root),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        "PYTHONWARNINGS": "ignore",
    }
    print(f"Starting the Dagster UI at http://{_HOST}:{port}. Ctrl+C stops it.", flush=True)
    os.chdir(folder.dagster_home)
    options = ["--workspace", workspace.name, "--host", _HOST, "--port", str(port), "--log-level", "warning"]
    os.execv(sys.executable, [sys.executable, "-m", "dagster", "dev", *options])
