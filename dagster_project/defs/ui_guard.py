"""Keeping other web pages out of the UI. Dagster's webserver has no login, and by itself obeys any of them."""

import ipaddress
from collections.abc import Collection
from urllib.parse import urlsplit

from graphql import GraphQLError, OperationDefinitionNode, OperationType, parse
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose


def guard_webserver(hosts: Collection[str]) -> None:
    """Call before Dagster's webserver starts. Its command takes no middleware, so its app is wrapped as it is made."""
    from dagster_webserver import cli

    make_app = vars(cli)["create_app_from_workspace_process_context"]
    vars(cli)[make_app.__name__] = lambda *arguments, **options: _guarded(make_app(*arguments, **options), hosts)


def _guarded(app: ASGIApp, hosts: Collection[str]) -> ASGIApp:
    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_unframed(message: Message) -> None:
            if message["type"] == "http.response.start":  # In a frame, another page could steer the user's clicks.
                MutableHeaders(scope=message)["X-Frame-Options"] = "SAMEORIGIN"
            await send(message)

        if scope["type"] != "lifespan" and (reason := _refusal(HTTPConnection(scope), hosts)):
            refuse = PlainTextResponse(reason, 403) if scope["type"] == "http" else WebSocketClose()
            await refuse(scope, receive, send)
        else:
            await app(scope, receive, send_unframed)

    return guarded


def _refusal(request: HTTPConnection, hosts: Collection[str]) -> str | None:
    host = request.headers.get("host", "").lower()
    if not _is_ours(host, hosts):
        return "The UI does not answer to this host name. To add the name, start `ucap ui` with --allow-host NAME."
    # The port counts: a page that another program serves on this machine is as foreign as any.
    if any(origin.lower() not in (f"http://{host}", f"https://{host}") for origin in request.headers.getlist("origin")):
        return "The UI takes requests only from its own pages. A proxy must pass the Host header on unchanged."
    # A browser names the origin of every POST, but not of a link or an image.
    if request.scope.get("method") != "POST" and any(map(_changes_something, request.query_params.getlist("query"))):
        return "A change must be sent by POST."
    return None


def _is_ours(host: str, hosts: Collection[str]) -> bool:
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return name in ("localhost", *hosts) or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


def _changes_something(query: str) -> bool:
    try:
        parts = parse(query).definitions
    except GraphQLError:  # Dagster reads it with the same parser, and so will not run it.
        return False
    return any(isinstance(part, OperationDefinitionNode) and part.operation != OperationType.QUERY for part in parts)
