"""An item of a catalogue, whichever way the catalogue names its parts."""

import datetime
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ingest.fetch.addresses import printable, shown
from ingest.fetch.windows.ground import Ground

_ADDRESS = re.compile(r"[a-z0-9]+://\S+", re.IGNORECASE)
_SECRET_NAME = re.compile(r"token|secret|password|signature|credential|api.?key|auth", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Item:
    """`covers` is the mask of the ground's points inside its footprint, packed."""

    id: str
    collection: str
    date: datetime.date
    geometry: dict[str, Any]
    properties: dict[str, Any]
    assets: dict[str, dict[str, Any]]
    address: str
    covers: bytes

    @classmethod
    def of(cls, document: Mapping[str, Any], collection: str, catalog: str, ground: Ground) -> "Item | None":
        """None if it touches no zone."""
        properties = document["properties"]
        mask = ground.inside(shapely.from_geojson(json.dumps(document["geometry"])))
        if not mask.any():
            return None
        own = [link["href"] for link in document.get("links", ()) if link.get("rel") == "self"]
        return cls(
            printable(document["id"]),
            collection,
            datetime.date.fromisoformat((properties.get("datetime") or properties["start_datetime"])[:10]),
            document["geometry"],
            properties,
            {name.lower(): asset for name, asset in document["assets"].items() if isinstance(asset["href"], str)},
            own[0] if own and own[0].startswith(("http://", "https://")) else f"{catalog.rstrip('/')}/",
            np.packbits(mask).tobytes(),
        )

    def mask(self, ground: Ground) -> np.ndarray:
        return np.unpackbits(np.frombuffer(self.covers, np.uint8), count=len(ground.x)).astype(bool)

    def text(self, *names: str) -> str:
        """The first of these properties that it has."""
        return printable(next((self.properties[name] for name in names if self.properties.get(name) is not None), ""))

    def asset(self, *names: str) -> dict[str, Any] | None:
        return next((self.assets[name] for name in names if name in self.assets), None)

    def stored(self, properties: Mapping[str, Any]) -> bytes:
        """As JSON for the project, with no links, assets or tokens. A property given as None is left out."""
        kept = {
            name: _ADDRESS.sub(lambda match: shown(match[0]), value) if isinstance(value, str) else value
            for name, value in {**self.properties, **properties}.items()
            if _is_plain(value) and not _SECRET_NAME.search(name)
        }
        geometry = {name: self.geometry.get(name) for name in ("type", "coordinates")}
        head = {"type": "Feature", "stac_version": "1.0.0", "id": self.id, "collection": self.collection}
        return json.dumps(head | {"geometry": geometry, "properties": kept, "links": [], "assets": {}}).encode()


def _is_plain(value: Any) -> bool:
    if isinstance(value, list):
        return all(isinstance(part, str | int | float) and "://" not in str(part) for part in value)
    return isinstance(value, str | int | float)
