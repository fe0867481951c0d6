"""Holds an answer to what htdocs/openapi.json says of its route."""

import functools
import json
import re
from urllib.parse import unquote

from .system import ROOT

DOCUMENT = json.loads((ROOT / "htdocs" / "openapi.json").read_text())
PATH_PATTERNS = {path: re.compile(re.sub(r"\\\{\w+\\\}", "[^/]+", re.escape(path)) + "/?")
                 for path in DOCUMENT["paths"]}
# An answer may carry one of these only if its response lists it.
API_HEADERS = ["ETag", "Link", "X-Total-Count", "Retry-After", "Allow", "WWW-Authenticate",
               "Subremove-Dry-Run", "Idempotent-Replayed"]
# A test that polls gets one answer many times, and checking it costs more than serving it.
_last_checked = [None]


def resolved(value):
    """With each $ref replaced by its target: jsonschema's resolver is slow and not thread-safe."""
    if isinstance(value, list):
        return [resolved(element) for element in value]
    if not isinstance(value, dict):
        return value
    rest = {name: resolved(member) for name, member in value.items() if name != "$ref"}
    if "$ref" not in value:
        return rest
    target = resolved(functools.reduce(dict.get, value["$ref"].split("/")[1:], DOCUMENT))
    assert target is not None, f"{value['$ref']} leads nowhere"
    return {"allOf": [target, rest]} if rest else target


def closed(value):
    """Clients are told to expect new members, but ours must all be described. So an object that
    lists its members may have no others, unless it says so with additionalProperties."""
    if isinstance(value, list):
        return [closed(element) for element in value]
    if not isinstance(value, dict):
        return value
    result = {name: closed(member) for name, member in value.items()}
    if "properties" in value and "type" in value:
        result.setdefault("additionalProperties", False)
    return result


def validator(schema):
    # Imported late, so that the benchmark runs without the package.
    from jsonschema import Draft202012Validator
    return Draft202012Validator(schema)


@functools.cache
def _response(path, method, status):
    operation = DOCUMENT["paths"].get(path, {}).get("get" if method == "HEAD" else method.lower())
    if operation:
        responses = operation["responses"]
    else:
        shared = DOCUMENT["components"]["responses"]
        responses = {"405": shared["MethodNotAllowed"]} if path else \
            {"404": shared["RouteNotFound"]}
    return closed(resolved(responses.get(str(status))))


def _check_value(value, schema, where):
    for error in validator(schema).iter_errors(value):
        place = "/".join(map(str, error.absolute_path))
        raise AssertionError(f"{where} breaks openapi.json at /{place}: {error.message[:500]}")


def _check_headers(reply, documented, where):
    for name in API_HEADERS:
        if name in reply.headers:
            assert name in documented, f"{where} has the undocumented header {name}"
            _check_value(reply.headers[name], documented[name]["schema"], f"{name} of {where}")
        else:
            assert not documented.get(name, {}).get("required"), f"{where} lacks {name}"


def _check_error(error, status, where):
    assert (error["status"], error["errorKey"]) == (status, error["code"]), where
    assert error["title"] == error["message"] == error["detail"], where


def is_api_answer(reply):
    """False for the console, httpd's own error pages, and an application behind a proxy."""
    return reply.headers["Cache-Control"] == "no-store" and \
        reply.headers["X-Content-Type-Options"] == "nosniff"


def check_answer(method, target, reply):
    """Fails on an undocumented route, status, header, code or shape."""
    asked = re.sub("/+", "/", unquote(target.partition("?")[0]))
    path = next((path for path, pattern in PATH_PATTERNS.items() if pattern.fullmatch(asked)), None)
    where = f"the {reply.status} to {method} {asked}"
    response = _response(path, method, reply.status)
    assert response, f"{where} is not in openapi.json: {reply.body[:500]}"
    _check_headers(reply, response.get("headers", {}), where)
    media_type = reply.headers.get_content_type()
    assert media_type in response["content"], f"{where} has the undocumented type {media_type}"
    if method == "HEAD" or media_type != "application/json":
        return
    if (where, reply.body) != _last_checked[0]:
        _check_value(reply.json, response["content"][media_type]["schema"], where)
        _last_checked[0] = where, reply.body
    if reply.status >= 400:
        _check_error(reply.json, reply.status, where)
