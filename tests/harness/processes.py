"""Makes sure that requests meet in different httpd processes, whichever MPM runs."""

from .system import wait_until

# Each child has at most two threads.
SMALL_CHILDREN = {
    "threaded": "StartServers 8\nServerLimit 16\nThreadsPerChild 2\nMaxRequestWorkers 16\n"
                "MinSpareThreads 16\nMaxSpareThreads 32",
    "prefork": "StartServers 8\nMinSpareServers 8\nMaxSpareServers 16\nMaxRequestWorkers 16",
}


def serve_with_many_children(serve, request, directives=""):
    """As serve(). The server's `answering_children()` counts the processes that have answered."""
    settings = SMALL_CHILDREN.get(request.config.getoption("mpm"), SMALL_CHILDREN["threaded"])
    server = serve(f'CustomLog children.log "%P"\n{directives}', mpm_settings=settings)
    wait_until(lambda: len(server.children()) >= 8, "the children to start")
    server.answering_children = lambda: len(
        set((server.folder / "children.log").read_text().split()))
    return server
