import re
from io import StringIO

from django.core.management import call_command


def test_the_schema_is_valid_and_has_no_warnings():
    schema = StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=schema)
    assert "/api/v1/solves/{id}/stop/" in schema.getvalue()


def test_the_page_to_browse_it_loads_only_our_own_files(client, db):
    page = client.get("/api/v1/docs/")
    sources = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert page["Content-Security-Policy"].startswith("default-src 'self'")
    assert "<script>" not in page.text
    assert sources
    assert all(source.startswith("/") and client.get(source).status_code == 200 for source in sources)
