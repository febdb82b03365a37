"""Writes all that a programme has before it goes to the field: settings, farms, rasters and plantings."""

import json
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np
import shapely

from ingest.demo.files import write_csv
from ingest.demo.ground import CRS, HIGHLAND, LOWLAND
from ingest.demo.landscape import Landscape
from ingest.demo.layers import write_layers
from ingest.demo.planting import write_plantings
from ingest.demo.scenes import write_scenes
from ingest.geometry.measure import M2_PER_HA, geodesic_area_m2
from ingest.geometry.projection import to_degrees
from ingest.settings import SETTINGS_FILE

_SECOND_FARM_EVERY = 8


def write_programme(folder: Path, landscape: Landscape, plots_per_stratum: int) -> None:
    template = Template(files("ingest.demo").joinpath(SETTINGS_FILE).read_text(encoding="utf-8"))
    settings = template.substitute(seed=landscape.seed, plots_per_stratum=plots_per_stratum)
    (folder / SETTINGS_FILE).write_text(settings, encoding="utf-8")
    _write_farms(folder, landscape)
    write_layers(folder, landscape)
    write_scenes(folder, landscape)
    write_plantings(folder, landscape.cohorts)


def _write_farms(folder: Path, landscape: Landscape) -> None:
    farms = landscape.farms
    shapes = to_degrees(np.array([farm.shape for farm in farms]), CRS)
    shapes = shapely.orient_polygons(shapely.transform(shapes, lambda points: points.round(7)))
    farmers = [f"F{number - number // _SECOND_FARM_EVERY:04}" for number in range(1, len(farms) + 1)]
    names = [(farmer, f"Synthetic farmer {int(farmer[1:])}") for farmer in dict.fromkeys(farmers)]
    write_csv(folder / "private/farmers.csv", ("farmer_id", "name"), names)
    features = [
        {
            "type": "Feature",
            "properties": {"area_id": farm.area_id, "stratum": farm.stratum, "farmer_id": farmer},
            "geometry": shapely.geometry.mapping(shape),
        }
        for farm, farmer, shape in zip(farms, farmers, shapes, strict=True)
    ]
    collection = {"type": "FeatureCollection", "description": "Synthetic farms", "features": features}
    (folder / "areas.geojson").write_text(json.dumps(collection), encoding="utf-8")

    area_ha = geodesic_area_m2(shapes) / M2_PER_HA
    strata = np.array([farm.stratum for farm in farms])
    totals = [(stratum, round(area_ha[strata == stratum].sum(), 2)) for stratum in (HIGHLAND, LOWLAND)]
    write_csv(folder / "strata.csv", ("stratum", "area_ha"), totals)
    truth = [
        (farm.area_id, farm.stratum, year, round(t_ha, 3), round(t_ha * ha, 3))
        for year, of_farms in landscape.farm_t_ha.items()
        for farm, t_ha, ha in zip(farms, of_farms, area_ha, strict=True)
    ]
    write_csv(folder / "truth/farm_biomass.csv", ("area_id", "stratum", "year", "agb_t_ha", "agb_t"), truth)
