"""From what the user named as a home to a file system."""

import re
from typing import Any

import fsspec

from dagster_project.core.errors import UsageError

_S3 = re.compile(r"s3://[\w.-]+(/[^?]*)?")


def is_local(location: str) -> bool:
    return location.startswith("file://") or not ("://" in location or location.lower().startswith("s3:"))


def file_system(location: str) -> tuple[Any, str]:
    """With the home's path in it. A refused address is not repeated, because it may hold a password."""
    if is_local(location) or location.startswith("memory://"):
        fs, root = fsspec.core.url_to_fs(location)
        return fs, root.rstrip("/")
    if not _S3.fullmatch(location):
        raise UsageError(
            "A home is a folder or s3://bucket/prefix, with no keys or options in it. "
            "Put credentials in AWS_PROFILE, or in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
    from dagster_project.store.bucket import Bucket

    # Without max_concurrency, s3fs asks for an object's size before each read.
    return Bucket(use_listings_cache=False, max_concurrency=1), re.sub("/+", "/", location[5:]).strip("/")
