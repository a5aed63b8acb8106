"""Looking into backup files."""

import json
from io import BytesIO
from zipfile import ZipFile


def tables_in(path, part=None):
    """Each table's rows; or a part of the manifest."""
    with ZipFile(path) as file:
        manifest = json.loads(file.read("manifest.json"))
        if part:
            return manifest[part]
        return {table: list(map(json.loads, file.read(f"{table}.jsonl").splitlines())) for table in manifest["rows"]}


def rewritten(path, members):
    """The bytes of a sound zip file in which these members are changed."""
    content = BytesIO()
    with ZipFile(path) as old, ZipFile(content, "w") as new:
        for name in old.namelist():
            new.writestr(name, members.get(name, old.read(name)))
    return content.getvalue()
