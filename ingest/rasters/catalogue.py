"""Every layer of a project."""

import datetime
import difflib
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path

from ingest.digests import Digests
from ingest.errors import InputError
from ingest.findings import Finding
from ingest.rasters.files import raster_inputs
from ingest.rasters.images.header import Opener
from ingest.rasters.layers.composite import Composite
from ingest.rasters.layers.declared import declared_layers
from ingest.rasters.layers.layer import Layer
from ingest.rasters.layers.years import follows_seasons, without_part_years
from ingest.rasters.sentinel.scenes import scene_layers
from ingest.rasters.zonal.store import Store, with_store
from ingest.rasters.zonal.zones import Zones
from ingest.settings import SETTINGS_FILE, Settings
from ingest.settings.rasters import Yearly


@dataclass(frozen=True)
class Catalogue:
    """Layers in order of name and date, and what was noticed while finding them."""

    layers: tuple[Layer, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(layer.name for layer in self.layers))

    def years(self, name: str) -> list[int]:
        """The years with a chosen image. An undated layer has none, and nor has a site predictor."""
        return sorted({layer.date.year for layer in self._chosen(name) if layer.date and not layer.is_site})

    def predictor_years(self) -> list[int]:
        return sorted({year for name in self._predictor_names() for year in self.years(name)})

    def composite(
        self, name: str, year: int | None = None, yearly: Yearly | None = None, alone: bool = False
    ) -> Composite:
        """The layer for one year, by default its latest. An undated layer holds for every year.

        With `alone` the year is not made comparable with the others, as a predictor must be.
        """
        layers, years = self._chosen(name), self.years(name)
        if not layers or (years and year and year not in years):
            held = f"only for {', '.join(map(str, years))}"
            if not years:
                is_scene = any(layer.sensor for layer in self.layers if layer.name == name)
                held = "since every scene is too cloudy or faulty" if is_scene else "since none of its years is whole"
            raise InputError(f'layer "{name}" has no image for {year or "any year"}, {held}. Add one.', SETTINGS_FILE)
        first, is_compared = layers[0], layers[0].uses_same_months and not alone
        by_year = {key: tuple(group) for key, group in groupby(layers, lambda layer: layer.date and layer.date.year)}

        def of_year(wanted: int | None) -> Composite:
            others = tuple(group for key, group in by_year.items() if key != wanted)
            return Composite(by_year[wanted], yearly or first.yearly, others if is_compared else ())

        if years:
            return of_year(year or years[-1])
        site_years = tuple(map(of_year, by_year)) if len(by_year) > 1 and not first.is_categorical else ()
        return Composite(tuple(layers), yearly or first.yearly, site_years=site_years)

    def predictors(self, year: int | None) -> list[Composite]:
        """That year's predictors and the undated ones, then those of single months."""
        names = [name for name in self._predictor_names() if year in self.years(name) or not self.years(name)]
        yearly = [self.composite(name, year) for name in names]
        return yearly + [
            replace(composite, month=month)
            for composite in yearly
            for month in sorted(
                {layer.date.month for layer in composite.layers if layer.date and layer.month_predictor}
            )
        ]

    def monthly(self, name: str) -> list[Composite]:
        months = groupby(self._chosen(name), key=lambda layer: layer.date and layer.date.replace(day=1))
        return [Composite(layers, layers[0].yearly) for month, group in months if month and (layers := tuple(group))]

    def _predictor_names(self) -> list[str]:
        return list(dict.fromkeys(layer.name for layer in self.layers if layer.is_predictor and layer.is_chosen))

    def _chosen(self, name: str) -> list[Layer]:
        if name not in self.names:
            nearest = difflib.get_close_matches(name.lower(), self.names, n=1)
            remedy = f'Did you mean "{nearest[0]}"?' if nearest else "Add it under [[rasters]], or correct the name."
            raise InputError(f'no layer is named "{name}". {remedy}', SETTINGS_FILE)
        return [layer for layer in self.layers if layer.name == name and layer.is_chosen]


def load_catalogue(
    project: Path, settings: Settings, cache_dir: Path, zones: Callable[[], Zones] | None = None
) -> Catalogue:
    """Find and check the files. One whose content has been seen before is not opened.

    `zones` gives the plots and areas, by whose cloud scenes are chosen. Without it the cloud of whole scenes counts.
    """
    extraction = settings.extraction

    def load(store: Store) -> tuple[list[Layer], list[Finding]]:
        with closing(store), Digests(cache_dir) as digests:
            opener = Opener(project, digests, store)
            opener.digest_all(raster_inputs(project, settings))
            shapes = zones() if zones and settings.scenes else None
            from_scenes, of_scenes = scene_layers(opener, settings.scenes, extraction, shapes, cache_dir)
            declared, findings = declared_layers(opener, settings.rasters)
            store.forget_unused()
        return declared + from_scenes, findings + of_scenes

    opened, findings = list[Layer](), list[Finding]()
    if settings.rasters or settings.scenes:
        opened, findings = with_store(cache_dir / "raster_headers.sqlite", load)
    opened.sort(key=lambda layer: (layer.name, layer.date or datetime.date.min))
    _require_agreement(opened)
    layers: list[Layer] = []
    for key, group in groupby(opened, key=lambda layer: layer.name):
        dates = list(without_part_years(list(group), findings))
        is_site, by_month = key in extraction.site_predictors, extraction.same_months and follows_seasons(dates)
        layers += [replace(layer, is_site=is_site, uses_same_months=by_month) for layer in dates]
    reserved = {settings.extraction.stratum_layer, *settings.field.climate_layers}
    layers = [replace(layer, is_predictor=False) if layer.name in reserved else layer for layer in layers]
    catalogue = Catalogue(tuple(layers), tuple(findings))
    if (name := settings.extraction.stratum_layer) and not catalogue.composite(name).is_categorical:
        raise InputError(f'stratum_layer "{name}" is not categorical. Give it kind = "categorical".', SETTINGS_FILE)
    return catalogue


def _require_agreement(layers: Sequence[Layer]) -> None:
    for one, other in pairwise(layers):
        if one.name != other.name:
            continue
        if one.date == other.date:
            when = f"for {one.date}" if one.date else "with no date"
            problem = f"is given twice {when}. Rename one, or join tiles with * in one path"
        elif one.date is None:
            problem = "is given both with and without a date. Date both, or rename one"
        elif (one.kind, one.yearly) != (other.kind, other.yearly):
            problem = "has dates that differ in kind or yearly. Make them the same"
        elif one.is_predictor != other.is_predictor:
            problem = "is a predictor on some dates only. Make predictor the same for all"
        else:
            continue
        raise InputError(f'layer "{one.name}" ({one.source}, {other.source}) {problem}.', SETTINGS_FILE)
