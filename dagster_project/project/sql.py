"""Quoting, so that names and text stay names and text in SQL."""


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def qualified(*parts: str) -> str:
    return ".".join(map(identifier, parts))
