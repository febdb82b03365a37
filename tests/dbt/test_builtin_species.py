"""The built-in species and name tables: their integrity, and their densities against the public databases.

To add a species, add its row and its names to the seeds and run this file, which shows the density and credit expected.
"""

import re
import unicodedata

import pandas as pd
import pytest
import yaml

from ingest.schema.field import HABITS
from tests.paths import DATA, ROOT, needs_shared

SEEDS = ROOT / "dbt" / "seeds"
MISSPELT_IN_DATABASES = {"Balanites aegyptiacus": "Balanites aegyptiaca"}
MODELLED = "Fischer et al. 2026 (modelled species estimate)"


def read_seed(name):
    return pd.read_csv(SEEDS / f"{name}.csv", dtype=str, keep_default_na=False, encoding="utf-8")


def fold(name):
    """A name without case, accents, spaces or punctuation."""
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKD", name).lower())


@pytest.fixture(scope="module")
def species():
    return read_seed("builtin_species").set_index("scientific_name")


@pytest.fixture(scope="module")
def names():
    return read_seed("builtin_names")


@pytest.fixture(scope="module")
def synonyms(names):
    return names[names.language == "synonym"].set_index("name").scientific_name


@pytest.fixture(scope="module")
def meanings(names):
    return names.groupby(names.name.map(fold)).scientific_name.agg(set)


@pytest.mark.parametrize("name", ["builtin_species", "builtin_names"])
def test_seed_is_tidy_and_declared(name):
    table = read_seed(name)
    declared = {seed["name"]: seed for seed in yaml.safe_load((SEEDS / "_seeds.yml").read_text("utf-8"))["seeds"]}[name]
    types = {column["name"]: column["data_type"] for column in declared["columns"]}

    assert list(types) == list(table.columns)
    assert types == declared["config"]["column_types"]
    assert not table.duplicated().any()
    assert [cell for cell in table.to_numpy().flat if cell != unicodedata.normalize("NFC", cell.strip())] == []


def test_each_taxon_is_listed_once_with_a_family_and_habit(species):
    assert species.index.is_unique
    assert species.index.str.fullmatch(r"[A-Z][a-z]+( [a-z-]+)?").all()
    assert species.family.str.fullmatch(r"[A-Z][a-z]+aceae").all()
    assert set(species.habit) == set(HABITS)
    assert ((species.habit == "palm") == (species.family == "Arecaceae")).all()


def test_a_genus_has_one_family_and_habit(species):
    by_genus = species.groupby(species.index.str.split().str[0])[["family", "habit"]].nunique()

    assert by_genus[(by_genus > 1).any(axis=1)].index.tolist() == []


def test_densities_are_credited_plausible_and_of_woody_species(species):
    has_density = species.wood_density_g_cm3 != ""
    with_density = species[has_density]

    assert (has_density == (species.wood_density_source != "")).all()
    assert with_density.wood_density_g_cm3.astype(float).between(0.1, 1.2).all()
    assert with_density.index.str.contains(" ").all()
    assert "non_woody" not in set(with_density.habit)


def test_names_lead_to_listed_taxa(species, names):
    assert set(names.language) == {"en", "es", "fr", "pt", "synonym"}
    assert set(names.scientific_name) - set(species.index) == set()


def test_a_synonym_has_one_meaning_and_is_not_an_accepted_name(species, synonyms):
    assert synonyms.index.is_unique
    assert set(synonyms.index) & set(species.index) == set()


def test_no_name_hides_a_different_taxon(species, meanings):
    hidden = [taxon for taxon in species.index if meanings.get(fold(taxon), {taxon}) != {taxon}]

    assert hidden == []


def test_candidates_of_one_genus_are_given_as_the_genus(meanings):
    one_genus = [name for name, taxa in meanings.items() if len(taxa) > 1 == len({t.split()[0] for t in taxa})]

    assert one_genus == []


@pytest.mark.parametrize("name", ["cedro", "laurel", "roble", "mahogany", "caoba", "acacia", "guayacán", "mamón"])
def test_a_name_shared_by_genera_stays_ambiguous(meanings, name):
    assert len({taxon.split()[0] for taxon in meanings[fold(name)]}) > 1


@pytest.mark.parametrize(
    ("name", "taxon", "habit"),
    [
        ("Café", "Coffea", "shrub"),
        ("Cacao", "Theobroma cacao", "tree"),
        ("Guaba", "Inga", "tree"),
        ("Coconut", "Cocos nucifera", "palm"),
        ("Plantain", "Musa", "non_woody"),
        ("Maize", "Zea mays", "non_woody"),
        ("Papaya", "Carica papaya", "non_woody"),
        ("Bamboo", "Bambusoideae", "non_woody"),
    ],
)
def test_main_crops_have_one_meaning_and_their_documented_habit(species, meanings, name, taxon, habit):
    assert meanings[fold(name)] == {taxon}
    assert species.habit[taxon] == habit


@needs_shared
def test_densities_are_species_means_of_the_first_database_that_has_the_species(species, synonyms):
    folder = DATA / "wood_density"
    zanne = pd.read_csv(folder / "wdData.csv")
    cirad = pd.read_csv(folder / "Cirad-wood-density-database.csv")
    fischer = pd.read_csv(folder / "gwdd_v2_wsg_estimates.csv").query("level_tax == 'species'")
    accepted = synonyms.to_dict() | MISSPELT_IN_DATABASES
    databases = [
        ("Zanne et al. 2009 ({})", zanne.genus + " " + zanne.species, zanne.wd),
        ("Vieilledent et al. 2018 ({})", cirad.Taxa, cirad.Db),
        (MODELLED, fischer.species, fischer.wsg),
    ]
    woody = species[(species.habit != "non_woody") & species.index.str.contains(" ")]

    densities, sources = {}, {}
    for credit, taxa, values in databases:
        summary = values.groupby(taxa.map(lambda name: accepted.get(name, name))).agg(["mean", "count"])
        for name, mean, count in summary[summary.index.isin(woody.index)].itertuples():
            densities.setdefault(name, mean)
            sources.setdefault(name, credit.format("1 record" if count == 1 else f"{count} records"))

    shipped = woody[woody.wood_density_g_cm3 != ""]
    assert shipped.wood_density_source.to_dict() == sources
    assert shipped.wood_density_g_cm3.astype(float).to_dict() == pytest.approx(densities, abs=0.000501)
