"""POST diagnostics."""

from .client import OWN


def diagnose(api, **options):
    """{name: the last check of that name}"""
    answer = api.post(f"{OWN}diagnostics", **options).ok()
    assert answer["ok"] == all(check["ok"] for check in answer["checks"])
    assert all(check["ok"] == (check["advice"] is None) for check in answer["checks"])
    return {check["name"]: check for check in answer["checks"]}


def verdicts(checks):
    return {name: check["ok"] for name, check in checks.items()}
