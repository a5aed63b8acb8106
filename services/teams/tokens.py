"""Secrets that are handed out once and stored as digests. They are random, so a fast hash is enough."""

import hashlib
import secrets


def new_token() -> str:
    return secrets.token_hex(24)


def digest_of(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
