"""What the tests and the benchmark need to run a real httpd on a real database."""
