"""The documentation keeps up with the code, and the client's check of answers can fail."""

import json
import re
import subprocess
from dataclasses import replace
from email.message import Message

import pytest

from harness.client import EXTERNAL
from harness.openapi import DOCUMENT, check_answer, is_api_answer, resolved, validator
from harness.routes import ROUTES
from harness.system import ROOT

pytestmark = pytest.mark.once
OPERATIONS = {(method.upper(), path): resolved(operation)
              for path, methods in DOCUMENT["paths"].items()
              for method, operation in methods.items()}


def text_of(path):
    return (ROOT / path).read_text()


def codes():
    """A box's bounds are a conflict where they refuse a restore."""
    return {("BOX_BELOW_MINIMUM", "409"), ("BOX_ABOVE_MAXIMUM", "409"),
            *re.findall(r"X\((\w+), (\d+)\)", text_of("modules/base/error.h"))}


def documented_scope(operation):
    if not operation["security"]:
        return "none"
    return operation["security"][0].get("headerKey", ["token"])[0]


def test_openapi_has_exactly_the_routes_with_their_scopes_and_parameters():
    tokens = {"shopper": "token", "lapsed": "token"}
    assert {(route.method, route.path):
            (route.name, tokens.get(route.scopes[0], route.scopes[0]), route.parameters)
            for route in ROUTES} == {
        route: (operation["operationId"], documented_scope(operation),
                {each["name"] for each in operation.get("parameters", []) if each["in"] == "query"})
        for route, operation in OPERATIONS.items()}


def test_openapi_has_exactly_the_codes_under_their_statuses():
    shared = resolved(DOCUMENT["components"]["responses"])
    responses = [pair for each in OPERATIONS.values() for pair in each["responses"].items()]
    responses += [("404", shared["RouteNotFound"]), ("405", shared["MethodNotAllowed"])]
    assert codes() == {
        (code, status) for status, response in responses if int(status) >= 400 for code in
        response["content"]["application/json"]["schema"]["allOf"][1]["properties"]["code"]["enum"]}
    assert set(DOCUMENT["components"]["schemas"]["Code"]["enum"]) == set(dict(codes()))


def test_every_code_is_expected_by_a_test():
    """After a status or as a constant, since some of them occur as Shopify's own codes."""
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("*.py"))
    expected = re.findall(r'(?:\d{3},\s+|^\w+ = )"([A-Z_]+)"', tests, re.MULTILINE)
    assert set(dict(codes())) - set(expected) == set()


def test_every_directive_is_documented(make_httpd):
    command = make_httpd("").command("-L")
    listing = subprocess.run(**command, capture_output=True, text=True).stdout
    directives = set(re.findall(r"^(\w+) \(mod_subremove\.c\)", listing, re.MULTILINE))
    assert "SubRemoveEngine" in directives
    assert directives == set(re.findall(r"\bSubRemove[A-Z]\w+", text_of("docs/configuration.md")))


def test_openapi_has_valid_schemas_and_the_modules_version():
    assert f'"{DOCUMENT["info"]["version"]}"' in text_of("modules/base/version.h")
    for schema in resolved(DOCUMENT["components"]["schemas"]).values():
        validator(schema).check_schema(schema)


def test_a_client_that_checks_answers_accepts_new_members():
    answers = json.dumps([operation["responses"] for operation in OPERATIONS.values()])
    assert '"additionalProperties": false' not in answers


def test_an_answer_that_departs_from_openapi_fails(api):
    path = f"{EXTERNAL}subscription-contracts/contract-external/1001"
    good, refusal = api.get(path), api.get(f"{path}0")
    assert is_api_answer(good) and is_api_answer(refusal)

    def altered(reply, **members):
        return replace(reply, body=json.dumps({**reply.json, **members}).encode())

    for target, reply, complaint in [
            (f"{EXTERNAL}unknown", good, "not in openapi.json"),
            (path, replace(good, status=201), "not in openapi.json"),
            (path, replace(good, headers=Message()), "lacks ETag"),
            (path, altered(good, deliveryPrice={"amount": 1, "currencyCode": "USD"}), "/delivery"),
            (path, altered(refusal, hint="new"), "'hint' was unexpected"),
            (path, altered(refusal, code="GROUP_NOT_FOUND"), "/code")]:
        with pytest.raises(AssertionError, match=complaint):
            check_answer("GET", target, reply)
