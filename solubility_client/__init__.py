"""For scripts: the HTTP client and the snapshot reader."""
