"""The documentation keeps up with the code, and the client's check of answers can fail."""

import json
import re
import subprocess
from dataclasses import replace
from email.message import Message

import pytest

from harness.client import EXTERNAL, OWN
from harness.openapi import DOCUMENT, check_answer, is_api_answer, resolved, validator
from harness.portal import PORTAL_API
from harness.routes import ROUTES
from harness.system import ROOT

pytestmark = pytest.mark.once
OPERATIONS = {(method.upper(), path): resolved(operation)
              for path, methods in DOCUMENT["paths"].items()
              for method, operation in methods.items()}
MEANINGS = "x-enumDescriptions"


def text_of(path):
    return (ROOT / path).read_text()


def pages():
    """{name: text} of the pages for users. Those for maintainers also name the tests' things."""
    paths = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    return {str(path.relative_to(ROOT)): path.read_text() for path in paths
            if path.stem not in ("architecture", "performance", "testing")}


def words_of_the_product():
    paths = [path for folder in ("modules", "conf") for path in (ROOT / folder).rglob("*")]
    return {word for path in paths if path.is_file()
            for word in re.findall(r"\w+", path.read_text(errors="replace"))}


def explained_values(value):
    """Each schema within the value that says what its values mean."""
    if isinstance(value, dict):
        if MEANINGS in value:
            yield value
        value = list(value.values())
    if isinstance(value, list):
        for element in value:
            yield from explained_values(element)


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


def test_openapi_explains_every_code_and_query_parameter():
    assert set(DOCUMENT["components"]["schemas"]["Code"][MEANINGS]) == set(dict(codes()))
    for schema in explained_values(DOCUMENT):
        assert all(schema[MEANINGS].values())
        assert set(schema.get("enum", [])) <= set(schema[MEANINGS])
    assert [(route, each["name"]) for route, operation in OPERATIONS.items()
            for each in operation.get("parameters", [])
            if each["in"] == "query" and not each.get("description")] == []


def test_every_code_and_directive_that_is_named_exists():
    named = {(page, name) for page, text in pages().items()
             for name in re.findall(r"`([A-Z]+(?:_[A-Z]+)+|SubRemove[A-Z]\w+)[` ]", text)}
    named |= {("openapi.json", name) for schema in explained_values(DOCUMENT)
              for name in schema[MEANINGS]}
    named |= {("openapi.json", name)
              for name in re.findall(r"SubRemove[A-Z]\w+", json.dumps(DOCUMENT))}
    assert ("docs/rules.md", "LAST_RECURRING_LINE") in named
    known = words_of_the_product()
    assert {(page, name) for page, name in named if name not in known} == set()


def is_route(path):
    """A path may lack its prefix, and have an example or a placeholder for an id."""
    return any(re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", route.path), prefix + path)
               for route in ROUTES for prefix in ("", EXTERNAL, OWN, PORTAL_API))


def test_every_route_that_a_page_names_exists():
    """The pages on Appstle also name its routes, which are only forwarded."""
    named = set()
    for page, text in pages().items():
        prefixes = OWN if "appstle" in page else f"{OWN}|{EXTERNAL}"
        paths = re.findall(rf"((?:{prefixes})\w[\w{{}}$/.…-]*[\w}}])[?\s\"'`]", text)
        if "appstle" not in page:
            paths += re.findall(r"`(?:GET|PUT|POST|DELETE) ([^\s`?]+)", text)
        named |= {(page, path) for path in paths}
    assert ("docs/metrics.md", f"{OWN}metrics") in named
    assert {(page, path) for page, path in named if not is_route(path)} == set()


def test_the_manual_has_exactly_the_metrics(api):
    """Only a shop on Appstle has the count of its calls."""
    served = re.findall(r"# TYPE subremove_(\w+)", api.get(f"{OWN}metrics").body.decode())
    cells = re.findall(r"^\| (`.*?) \|", text_of("docs/metrics.md"), re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(cells))) == {*served, "appstle_calls_total"}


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
