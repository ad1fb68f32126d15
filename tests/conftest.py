import os

from dagster_project.project import NO_TELEMETRY

os.environ.update(NO_TELEMETRY)
os.environ.pop("UCAP_HOME", None)
