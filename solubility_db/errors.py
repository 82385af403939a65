class RefusalError(Exception):
    """A request that cannot be met. Commands, the API and the admin show the message as it is."""
