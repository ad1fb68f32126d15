"""moto's S3 on loopback, behind a layer that can misbehave."""

import io
import logging
import os
import shutil
import socket
import threading
import uuid
from contextlib import contextmanager

import pytest

from dagster_project.store.home import Home

SECRETS = {
    "AWS_ACCESS_KEY_ID": "DUMMYACCESSKEY",
    "AWS_SECRET_ACCESS_KEY": "dummy-secret-key",
    "AWS_SESSION_TOKEN": "dummy-token",
}


def failure(status, code):
    """Like S3's own answers, it quotes the credentials that it was sent."""
    from werkzeug import Response

    quoted = " ".join(SECRETS.values())
    return Response(f"<Error><Code>{code}</Code><Message>{quoted}</Message></Error>", status)


def hang_up(request):
    request.environ["werkzeug.socket"].shutdown(socket.SHUT_RDWR)
    raise ConnectionError


class S3:
    """`meddle(request, serve)` may answer in moto's place. If it returns nothing, the request is served as usual."""

    def __init__(self):
        from moto.core import DEFAULT_ACCOUNT_ID
        from moto.s3.models import s3_backends
        from moto.server import create_backend_app

        self.backend, self._moto = s3_backends[DEFAULT_ACCOUNT_ID]["aws"], create_backend_app("s3")
        self._lock = threading.Lock()  # moto does not check a write's condition and act on it in one step, as S3 does
        self.meddle = None

    def __call__(self, environ, start_response):
        from werkzeug import Request, Response

        request = Request(environ)
        environ["wsgi.input"] = io.BytesIO(request.get_data())

        def serve():
            with self._lock:
                return Response.from_app(self._moto, environ, buffered=True)

        return ((self.meddle and self.meddle(request, serve)) or serve())(environ, start_response)

    def new_home(self, folder=None, prefix="a desk/ucap"):
        """In a bucket of its own, with a copy of a folder's files."""
        bucket = uuid.uuid4().hex
        self.backend.create_bucket(bucket, "us-east-1")
        home = Home(f"s3://{bucket}/{prefix}")
        for path in folder.rglob("*") if folder else ():
            if path.is_file():
                self.put(home, path.relative_to(folder).as_posix(), path.read_bytes())
        return home

    def put(self, home, name, content):
        """Straight into moto, which is far quicker than a request."""
        with self._lock:
            self.backend.put_object(*home.path(name).split("/", 1), content)

    def contents(self, home, folder=""):
        bucket, prefix = home.path(folder).split("/", 1)
        with self._lock:
            keys = self.backend.get_bucket(bucket).keys
            return {name.removeprefix(prefix): keys[name].value for name in keys if name.startswith(prefix)}

    @contextmanager
    def meddling(self, meddle):
        self.meddle = meddle
        try:
            yield
        finally:
            self.meddle = None


@contextmanager
def s3_server():
    """While it is up, this process and its children know no AWS account, endpoint or proxy but this one."""
    from werkzeug.serving import make_server

    from dagster_project.store.bucket import Bucket

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        settings = {
            **SECRETS,
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "AWS_MAX_ATTEMPTS": "2",
            "no_proxy": "127.0.0.1",
        }
        for name, value in settings.items():
            patch.setenv(name, value)
        s3 = S3()
        server = make_server("127.0.0.1", 0, s3, threaded=True)
        patch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{server.port}")
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.02}, daemon=True).start()
        try:
            yield s3
        finally:
            server.shutdown()
            Bucket.clear_instance_cache()


def machine(folder, **more):
    """The environment of a machine with a disk of its own. Only dbt's parse of the project is copied there."""
    from dagster_project.warehouse.dbt_project import parsed_dir

    shutil.copytree(parsed_dir(), folder / "ucap-pipeline/dbt" / parsed_dir().name)
    return {**os.environ, "XDG_CACHE_HOME": str(folder), "TMPDIR": str(folder), **more}


def leaks(texts, secrets=()):
    """The names of the texts, or bytes, that quote a credential."""
    assert texts
    wanted = [secret.encode() for secret in (*SECRETS.values(), *secrets)]
    as_bytes = {name: text.encode() if isinstance(text, str) else text for name, text in texts.items()}
    return [name for name, content in as_bytes.items() if any(secret in content for secret in wanted)]
