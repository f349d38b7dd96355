"""Who may reach the server at all. It is asked before a request's body is read."""

import hashlib
import hmac
import ipaddress
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers

from varseg._server.settings import Refusal, Settings


def _address_of(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = _address_of(host)
    return address.is_loopback if address else host.lower() == "localhost"


def _is_own_name(host: str, settings: Settings) -> bool:
    """A web page can point a name of its own at this machine, but it cannot send a bare address as its host."""
    if is_loopback(host) or host in (name.lower() for name in settings.allowed_hosts):
        return True
    own_names = (settings.host.lower(), socket.gethostname().lower())
    return not is_loopback(settings.host) and (_address_of(host) is not None or host in own_names)


def _has_key(headers: Headers, key: str) -> bool:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    # Digests, so that the time does not tell the key's length either.
    digests = (hashlib.sha256(text).digest() for text in (given.strip().encode("latin-1"), key.encode()))
    return hmac.compare_digest(*digests) and scheme.lower() == "bearer"


def admit(headers: Headers, path: str, settings: Settings) -> None:
    """Raises a Refusal."""
    if "origin" in headers or headers.get("sec-fetch-site", "none") != "none":
        raise Refusal(403, "This server takes no request from a web page.")
    try:
        host = urlsplit("//" + headers.get("host", "")).hostname or ""
    except ValueError:
        host = ""
    if not _is_own_name(host, settings):
        raise Refusal(403, f"The host name {host[:100]!r} is not this server's. Add it with --allow-host if it is.")
    if settings.key and path != "/healthz" and not _has_key(headers, settings.key):
        raise Refusal(401, "The key is missing or wrong. Give the one that the server was started with.")
