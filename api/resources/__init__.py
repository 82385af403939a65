"""One module for each group of routes. Each has a `register(router)` and is found by itself."""
