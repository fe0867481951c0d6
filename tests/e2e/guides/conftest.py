from harness.guides import open_guide  # noqa: F401
