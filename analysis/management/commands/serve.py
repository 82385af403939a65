"""Serve the pages, the API and the admin, with workers for background jobs."""

import socket
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management.base import CommandParser
from django.core.wsgi import get_wsgi_application

from analysis.jobs import start_workers
from solubility_db.accounts import create_curator
from solubility_db.errors import RefusalError
from solubility_db.management.base import RepositoryCommand

FIRST_CURATOR = "curator"
EVERY_ADDRESS = ("0.0.0.0", "::")
THREADS = 8
MAX_BODY_BYTES = 64 * 2**20


class Command(RepositoryCommand):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")

    def handle(self, *, host: str, port: int, **_: Any) -> None:
        from waitress import create_server

        # Listen first: a password shown once must not be lost to a port that is taken.
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            listener = socket.create_server((host, port), family=family)
        except (OSError, OverflowError) as error:
            raise RefusalError(
                f"Cannot listen on {host}, port {port}: {error}. Choose another with --port."
            ) from error
        name = "127.0.0.1" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
        settings.ALLOWED_HOSTS += [name, socket.gethostname()]
        server = create_server(
            get_wsgi_application(),
            sockets=[listener],
            threads=THREADS,
            max_request_body_size=MAX_BODY_BYTES,
        )
        address = f"http://{name}:{listener.getsockname()[1]}/"
        if not User.objects.exists():
            _user, password = create_curator(FIRST_CURATOR, administrator=True)
            self.stdout.write(f"Sign in at {address}admin/")
            self.stdout.write(f"  Name: {FIRST_CURATOR}\n  Password (shown once): {password}")
        start_workers()
        self.stdout.write(f"Data are kept in {settings.HOME_DIR}")
        self.stdout.write(f"Solubility DB is at {address} (Ctrl+C stops it)")
        self.stdout.flush()
        server.run()
