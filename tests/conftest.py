import gc
import os

from dagster_project.core.project import GC_THRESHOLD, NO_TELEMETRY

gc.set_threshold(GC_THRESHOLD)
os.environ.update(NO_TELEMETRY)
os.environ.pop("UCAP_HOME", None)
