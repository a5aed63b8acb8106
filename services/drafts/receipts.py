"""An operation that is sent again under the same key, because its answer was lost, lands only once."""

import hashlib
import json
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.utils import timezone

from services.drafts.draft import Draft
from services.drafts.models import Receipt
from solver.editing.editor import refuse
from solver.editing.perform import OperationResult

KEPT_FOR = timedelta(days=30)


def digest_of(operation: str, arguments: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps([operation, arguments], sort_keys=True).encode()).hexdigest()


def find_receipt(draft: Draft, key: str, digest: str) -> Receipt | None:
    """The draft's lock makes a retry wait for a first attempt that is still under way."""
    receipt = Receipt.objects.filter(user=draft.user, draft=_name(draft), key=key).first()
    if receipt and receipt.digest != digest:
        refuse("key", "was used for another operation; give each one a key of its own")
    return receipt


def keep_receipt(draft: Draft, key: str, digest: str, revision: int, outcome: OperationResult) -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    answer = {"selected": outcome.selected, "line": outcome.line, "notes": outcome.notes}
    Receipt.objects.create(
        user=draft.user, draft=_name(draft), key=key, digest=digest, revision=revision, answer=answer
    )


def _name(draft: Draft) -> str:
    return f"{draft.row._meta.label_lower} {draft.row.pk}"
