from harness.oidc import provider  # noqa: F401
