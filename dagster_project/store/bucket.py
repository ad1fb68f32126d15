"""S3, through s3fs. A failure becomes one line with a remedy, and quotes nothing that could hold a credential."""

from typing import Any

from botocore import exceptions as aws
from s3fs import S3FileSystem

from dagster_project.core.errors import UcapError

_CREDENTIALS = "Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
_NO_CREDENTIALS = (
    aws.NoCredentialsError,
    aws.PartialCredentialsError,
    aws.CredentialRetrievalError,
    aws.ProfileNotFound,
    aws.SSOError,
    aws.TokenRetrievalError,
)
_BAD_CREDENTIALS = ("InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken")
_CONFLICTS = ("PreconditionFailed", "ConditionalRequestConflict")


class Bucket(S3FileSystem):  # type: ignore[misc]
    """botocore and s3fs have already tried a request again by the time that it fails here."""

    # Private, but every request passes through it, and s3fs has no public hook for errors.
    async def _call_s3(self, method: str, *arguments: Any, **request: Any) -> Any:
        try:
            return await super()._call_s3(method, *arguments, **request)
        except Exception as error:
            failure = _translated(error, request)
        raise failure  # Outside the handler, or Dagster would show the original, which can quote the endpoint.


def _translated(error: Exception, request: dict[str, Any]) -> Exception:
    bucket = f"s3://{request.get('Bucket')}"
    where = f"{bucket}/{request.get('Key') or request.get('Prefix') or ''}"
    if isinstance(error, _NO_CREDENTIALS):
        return UcapError(f"No AWS credentials were found for {bucket}. {_CREDENTIALS}")
    if not isinstance(error.__cause__, aws.ClientError):
        problem = type(error).__name__
        return UcapError(f"{bucket} cannot be reached ({problem}). Check the network, AWS_ENDPOINT_URL and the region.")
    code = error.__cause__.response["Error"].get("Code")
    if code == "NoSuchBucket":
        return UcapError(f"There is no bucket {bucket}. Check its name, or create it.")
    if code in _CONFLICTS and "IfNoneMatch" in request:
        return FileExistsError(where)
    if code in ("404", "NoSuchKey", *_CONFLICTS):  # A read's condition fails if the object has been replaced.
        return FileNotFoundError(f"{where} is not there.")
    if code in _BAD_CREDENTIALS:
        return UcapError(f"{bucket} does not accept the AWS credentials ({code}). {_CREDENTIALS}")
    if isinstance(error, PermissionError):
        return UcapError(
            f"Access to {where} was refused. Check that the AWS credentials are current, and that they allow "
            "s3:ListBucket, s3:GetObject, s3:PutObject and s3:DeleteObject there."
        )
    if code == "400":  # The answer to a HEAD request has no reason in it.
        return UcapError(f"{bucket} rejected a request. Check the region, and that the credentials have not expired.")
    return UcapError(f"S3 failed on {where} ({code}). Nothing is lost: run again later.")
