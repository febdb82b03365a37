"""Which addresses may be followed, and how they are shown."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

from ingest.fetch.errors import UnusableError


def shown(url: str) -> str:
    """The address without its user, query and fragment, which is where tokens travel."""
    return printable(re.sub(r"(?<=//)[^/]*@", "", re.split(r"[?#]", url)[0]), 400)


def printable(text: object, limit: int = 200) -> str:
    """A server's text, fit for a terminal and a table."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text)[:limit])


def origin(url: str) -> tuple[str, str, int]:
    """Scheme, host and port. Anything but a web address is refused."""
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and not re.search(r"[@\\\s]", parts.netloc):
            return parts.scheme, parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)
    except ValueError:
        pass
    raise UnusableError(f'"{shown(url)}" is not a plain http or https address, so it is not read.')


def followable(url: str, named_by: str) -> str:
    """`url`, which the server at `named_by` handed back, unless it drops encryption or leads nearer to home."""
    (scheme, host, _), (their_scheme, their_host, _) = origin(url), origin(named_by)
    if their_scheme == "https" and scheme != "https":
        raise UnusableError(f"{their_host} points to {shown(url)}, which is not encrypted, so it is not read.")
    if host != their_host and _nearness(host) > _nearness(their_host):
        raise UnusableError(f"{their_host} points to {shown(url)}, which is a private address, so it is not read.")
    return url


def is_this_machine(url: str) -> bool:
    return _nearness(origin(url)[1]) == 2


def _nearness(host: str) -> int:
    """0 for the internet, 1 for a private network, 2 for this machine, 3 for its link. No name is looked up."""
    host = host.rstrip(".")
    if host.rpartition(".")[2] == "localhost":
        return 2
    try:
        address = ipaddress.ip_address(host if ":" in host else socket.inet_aton(host))
    except (ValueError, OSError):
        return int("." not in host or host.endswith((".local", ".internal")))
    address = getattr(address, "ipv4_mapped", None) or address
    if address.is_link_local:
        return 3
    return 2 if address.is_loopback or address.is_unspecified else int(not address.is_global)
