import io
from pathlib import Path

import pytest
from django.core.management import call_command
from hypothesis import settings
from rest_framework.test import APIClient

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """Every database test starts from a fresh install, which holds the four papers."""
    from solubility_db.papers import load_papers

    with django_db_blocker.unblock():
        load_papers()


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the reference files in ../shared, which may not be redistributed")
    return SHARED


@pytest.fixture
def curator(db, django_user_model):
    return django_user_model.objects.create_user("test-curator", is_staff=True)


@pytest.fixture
def api(db):
    return APIClient()


@pytest.fixture
def curator_api(curator):
    from rest_framework.authtoken.models import Token

    return APIClient(HTTP_AUTHORIZATION=f"Token {Token.objects.create(user=curator).key}")


@pytest.fixture
def run_command(db):
    """Runs a command and returns its standard output. A refusal raises CommandError."""

    def run(*arguments):
        output = io.StringIO()
        call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
        return output.getvalue()

    return run
