"""Each data set's terms, and how it asks to be credited."""

from ingest.fetch.manifest import Source

_SENTINEL = "Contains modified Copernicus Sentinel data {year}."
SOURCES = {
    "sentinel-2": Source(name="Sentinel-2 Level-2A", licence="Copernicus Sentinel data legal notice", credit=_SENTINEL),
    "sentinel-1": Source(
        name="Sentinel-1, terrain-corrected",
        licence="Copernicus Sentinel data legal notice; CC BY 4.0 for Planetary Computer's processing",
        credit=_SENTINEL,
    ),
    "elevation": Source(
        name="Copernicus DEM GLO-30",
        licence="Copernicus DEM licence",
        credit="Produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH "
        "2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved.",
    ),
    "land_cover": Source(name="ESA WorldCover", licence="CC BY 4.0", credit="© ESA WorldCover project {year}."),
    "rainfall": Source(
        name="CHIRPS",
        licence="See https://chc.ucsb.edu/data/chirps3",
        credit="CHIRPS, by the Climate Hazards Center, University of California, Santa Barbara.",
    ),
    "temperature": Source(name="TerraClimate", licence="CC0", credit="TerraClimate monthly temperatures."),
    "soil": Source(name="SoilGrids", licence="CC BY 4.0", credit="SoilGrids, by ISRIC (Poggio et al. 2021)."),
    "stress_e": Source(
        name="Environmental stress E",
        licence="None found. Derived from WorldClim, which forbids commercial use",
        credit="Chave et al. 2014, as the R package BIOMASS distributes it.",
    ),
    "wood_density": Source(
        name="Global Wood Density Database v.2",
        licence="CC BY 4.0, by third parties' account",
        credit="Fischer et al. 2026, Global Wood Density Database v.2, doi:10.5281/zenodo.18262736.",
    ),
    "names": Source(
        name="World Flora Online", licence="CC0", credit="World Flora Online Plant List, doi:10.5281/zenodo.7460141."
    ),
}


def source_of(layer: str, year: int | None = None, collection: str | None = None) -> Source:
    """`collection` is one that the user has named, whose terms are not known."""
    if collection:
        return Source(name=collection, licence="See the catalogue's collection")
    return SOURCES[layer].model_copy(update={"credit": SOURCES[layer].credit.format(year=year)})
