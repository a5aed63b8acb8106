import re

from psiweb import static_files


def test_a_browser_keeps_the_files_of_this_release_alone(client, planner):
    address = re.search(r'"(/static/\w+/js/app\.js)"', client.get("/accounts/login/").text)[1]
    kept, stale, plain = map(client.get, (address, "/static/v000000000000/js/app.js", "/static/js/app.js"))
    assert kept.getvalue() == stale.getvalue() == plain.getvalue()
    assert "immutable" in kept["Cache-Control"]
    assert stale["Cache-Control"] == plain["Cache-Control"] == "max-age=0, public"
    assert "immutable" not in client.get(address + "x").get("Cache-Control", "")


def test_any_changed_file_changes_the_stamp(settings, tmp_path):
    settings.STATIC_DIR, stamps = tmp_path, set()
    for text in ("a", "b", "a"):
        (tmp_path / "one.css").write_text(text)
        stamps.add(static_files.stamp.__wrapped__())
    assert len(stamps) == 2
