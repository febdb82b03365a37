"""What crews call tables, columns and choices in English, Spanish, French and Portuguese.

Case, accents, punctuation, articles and units do not matter. Where a sheet has two names for one column of text,
the earlier in its list is read.
"""

from ingest.tables.values.text import key


def _keyed(names: dict[str, str]) -> dict[str, tuple[str, ...]]:
    return {name: tuple(key(spelling) for spelling in spellings.split(",")) for name, spellings in names.items()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _identifiers(things: str) -> str:
    """`plot id`, `código parcela`, `plot no` and so on, then the bare words."""
    nouns = things.split(",")
    labels = (
        "id",
        "code",
        "codigo",
        "cod",
        "number",
        "numero",
        "num",
        "no",
        "nr",
        "n",
        "name",
        "nombre",
        "nom",
        "nome",
    )
    return ",".join([*(f"{noun} {label},{label} {noun}" for label in labels for noun in nouns), *nouns])


_SCIENTIFIC = (
    "scientific name, latin name, latin, binomial, botanical name, nombre cientifico, nom scientifique, nom latin, "
    "nome cientifico, taxon, taxa"
)
_COMMON = (
    "common name, local name, vernacular name, nombre comun, nombre local, nom commun, nom local, nom vernaculaire, "
    "nome comum, nome popular, nome vulgar"
)
_SPECIES = "species, species name, tree species, especie, especies, espece, essence, species code, sp, spp"

TABLE_NAMES = _keyed(
    {
        "areas": "area, farms, fincas, fermes, exploitations, fazendas, propriedades",
        "strata": "stratum, estratos, strates, ecoregions",
        "plots": "plot, parcelas, parcela, placettes, placette, parcelles, parcelle",
        "subplots": "subplot, subparcelas, subparcela, sousplacettes, sousparcelles, quadrats",
        "corners": "corner, vertices, esquinas, coins, sommets, cantos",
        "plants": "plant, trees, tree, stems, arboles, arbol, plantas, arbres, plantes, arvores",
        "species": "especies, especes, essences",
        "wood_density": "densities, densidad, densidades, densite, densidade",
        "equations": "ecuaciones, equacoes",
    }
)

COLUMN_NAMES = _keyed(
    {
        "plot_id": _identifiers("plot,sample plot,parcela,placette,parcelle"),
        "subplot_id": _identifiers("subplot,subparcela,sous placette,sous parcelle"),
        "area_id": "id area, project area, project area id," + _identifiers("farm,finca,ferme,exploitation,fazenda"),
        "plant_id": _identifiers("tree,plant,arbol,planta,arbre,arvore,individuo,individu").replace("n tree,", "")
        + ", tag, tree tag, tag number, placa, etiqueta, etiquette, plaqueta",
        "group_id": "id group, group code, id grupo, codigo grupo, id groupe, code groupe",
        "unit_id": "sampling unit, sampling unit id",
        "survey": "survey id, campaign, census, campana, censo, campagne, recensement, campanha",
        "stratum": "strata, stratum id, stratum name, ecoregion, estrato, ecorregion, strate, ecorregiao",
        "survey_date": (
            "measurement date, date measured, collection date, count date, fecha medicion, date mesure, "
            "data medicao, date, fecha, data"
        ),
        "planting_date": (
            "date planted, fecha siembra, fecha plantacion, date plantation, data plantio, date, fecha, data"
        ),
        "collector": (
            "collector name, enumerator name, enumerator, surveyor, recorder, crew, team, encuestador, tecnico, "
            "brigada, equipo, enqueteur, releveur, equipe, coletor"
        ),
        "geometry": "wkt, geom, wkt geom, geoshape, boundary, polygon, geometria, geometrie, poligono, polygone",
        "area": (
            "size, plot area, plot size, subplot area, subplot size, farm area, farm size, superficie, surface, "
            "tamano, tamanho"
        ),
        "stress_e": "e, environmental stress",
        "agb": "biomass, aboveground biomass, biomasa, biomasse, biomassa",
        "biomass": "dry biomass, biomasa, biomasse, biomassa",
        "age": "edad, idade",
        "year": "ano, annee",
        "latitude": "lat, latitud, gps latitude",
        "longitude": "lon, long, lng, longitud, gps longitude",
        "accuracy": "gps accuracy, precision, precisao, exactitud",
        "species": f"{_SCIENTIFIC}, {_SPECIES}, {_COMMON}",
        "scientific_name": f"{_SCIENTIFIC}, {_SPECIES}",
        "name": f"{_COMMON}, code, species code, sp, nombre, nom, nome",
        "habit": "growth form, life form, habito, forma vida, forma crecimiento, port, forme croissance",
        "dbh": (
            "dap, dhp, diameter breast height, diameter at breast height, diameter bh, diametro altura pecho, "
            "diametro a altura pecho, diametro a altura peito, diametre a hauteur poitrine, diametro normal, "
            "diameter, tree diameter, stem diameter, diametro, diametre, diam, d130, d, ø"
        ),
        "circumference": (
            "cbh, gbh, cap, chp, girth, circumference bh, circumference at breast height, girth at breast height, "
            "tree circumference, circunferencia, circonference, circ, c130"
        ),
        "d10": "diameter 10cm, diameter at 10cm, diametro a 10cm, diametre a 10cm",
        "height": (
            "total height, tree height, plant height, altura, altura total, alt total, hauteur, hauteur totale, "
            "ht, htot, h"
        ),
        "merchantable_height": "commercial height, bole height, altura comercial, hauteur fut, hauteur commerciale",
        "n_stems": (
            "stems, number stems, no stems, nr stems, num stems, stem count, tallos, numero tallos, no tallos, "
            "n tallos, fustes, numero fustes, no fustes, n fustes, tiges, nombre tiges, nb tiges"
        ),
        "group_size": (
            "plant count, number plants, number trees, nr trees, n trees, n plants, tree count, numero plantas, "
            "numero arboles, tamano grupo, nombre plants, nombre arbres, taille groupe, numero arvores, tamanho grupo, "
            "no trees, no plants, n arboles, no arboles, n plantas, no plantas, n arvores, no arvores, nb arbres, "
            "nb plants, nombre pieds, number individuals, numero individuos, cantidad plantas, cantidad arboles"
        ),
        "planting_year": "year planted, year planting, ano siembra, ano plantacion, annee plantation, ano plantio",
        "pruning_height": "prune height, altura poda, hauteur taille, hauteur elagage",
        "coppice_height": "coppicing height, coppiced height, altura recepa, hauteur recepage",
        "cover": "coverage, cobertura, couverture, recouvrement",
        "status": "tree status, estado, etat, statut, situacao",
        "wood_density": (
            "wd, wsg, wsg est, db, basic density, basic wood density, wood specific gravity, rho, densidad madera, "
            "densidad basica, densite bois, infradensite, densidade madeira, densidade basica"
        ),
        "volume": "volumen, vol",
        "planted_count": "planted, number planted, plantados, sembrados",
        "alive_count": "alive, number alive, survivors, vivos, vivants",
        "region": "regiao, continent",
    }
)

# Names that mean a column in one table only.
LOCAL_NAMES = {
    "areas": _keyed({"area_id": "id, name"}),
    "strata": _keyed({"stratum": "name, id"}),
    "plots": _keyed({"plot_id": "id, name"}),
    "subplots": _keyed({"subplot_id": "id, name"}),
    "plants": _keyed({"plant_id": "id"}),
    "wood_density": _keyed({"wood_density": "density, mean density, densidad, densite, densidade"}),
}

# A bare "group" is often a class of species, so it names a sampled group only beside a group size.
GROUP_NAMES = ("group", "grupo", "groupe")
NOTE_SHEETS = (
    "guide",
    "notes",
    "readme",
    "instructions",
    "references",
    "metadata",
    "notas",
    "instrucciones",
    "lisezmoi",
)
# Sheets that restate or illustrate the data.
DIGEST_WORDS = _words("summary resumen resumo resume synthese pivot example examples ejemplo exemple exemplo")
DEAD_WORDS = _words(
    "dead deadwood stump stumps muerto muerta muertos tocon tocones necromasa necromassa mort morte morts morto morta "
    "mortas souches tocos"
)
CROWN_WORDS = _words("crown canopy copa houppier couronne")
UNIT_WORDS = _words("unit units unidad unidades unite unidade")
# Headers of columns that may say how many plants a row stands for, in which census, or whether they live.
TELLING_WORDS = _words(
    "qty quantity quantidade quantite effectif frecuencia frequency individuals individuos trees arboles arbres "
    "arvores year ano annee alive vivo"
)
GENUS_NAMES = ("genus", "genero", "genre")
STEM_WORDS = ("stem", "tallo", "fuste", "tige", "brin", "tronco")
# Girth at 10 cm is read into d10_cm.
BASAL_GIRTH_NAMES = _keyed({"d10": "c10, circumference 10cm, circumference at 10cm, circunferencia a 10cm"})["d10"]

CHOICE_NAMES = _keyed(
    {
        "tree": "trees, arbol, arboreo, arbre, arvore",
        "shrub": "shrubs, bush, arbusto, arbustivo, arbuste",
        "palm": "palms, palma, palmera, palmier, palmeira",
        "non_woody": (
            "herb, herbaceous, grass, no lenoso, no lenosa, hierba, herbacea, non ligneux, herbacee, nao lenhoso, erva"
        ),
        "alive": "a, live, living, vivo, viva, vivant, vivante",
        "dead": "d, muerto, muerta, mort, morte, morto, morta, gone, removed, harvested, felled",
        "calibration": "cal, train, training, calibracion, calibracao",
        "validation": "val, test, validacion, validacao",
        "kg": "kilogram, kilograms, kgs",
        "t": "tonne, tonnes, toneladas",
        "yes": "y, true, 1, si, oui, sim",
        "no": "n, false, 0, non, nao",
        "true": "yes, y, 1, si, oui, sim",
        "false": "no, n, 0, non, nao",
    }
)
