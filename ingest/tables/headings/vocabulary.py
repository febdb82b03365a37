"""What crews call tables, columns and choices in English, Spanish, French, Portuguese, Indonesian and Swahili.

The translations are model-labelled: no speaker has checked them.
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


def _numbered(things: str) -> str:
    """The same in Indonesian and Swahili, where a tree's name is its species."""
    nouns, labels = things.split(","), ("id", "kode", "nomor", "nomer", "no", "namba", "nambari", "na", "msimbo")
    return ",".join([*(f"{label} {noun},{noun} {label}" for noun in nouns for label in labels), *nouns])


_PLOTS = "plot,sample plot,parcela,placette,parcelle,unidade amostral"
_MORE_PLOTS = "plot,ploti,kiploti,plot contoh,petak ukur,petak contoh,pu,petak,kitalu,kiwanja"
_SUBPLOTS = "subplot,subparcela,sous placette,sous parcelle"
_MORE_SUBPLOTS = "subplot,subpetak,subploti,ploti ndogo,kiploti kidogo"
_SCIENTIFIC = (
    "scientific name, latin name, latin, binomial, botanical name, nombre cientifico, nom scientifique, nom latin, "
    "nome cientifico, nama ilmiah, nama latin, nama botani, jina la kisayansi, jina la kilatini, taxon, taxa"
)
_COMMON = (
    "common name, local name, vernacular name, nombre comun, nombre local, nom commun, nom local, nom vernaculaire, "
    "nome comum, nome popular, nome vulgar, nama lokal, nama daerah, nama umum, jina la kienyeji, jina la kawaida, "
    "jina la kiswahili"
)
_SPECIES = (
    "species, species name, tree species, especie, especies, espece, essence, spesies, nama spesies, nama jenis, "
    "jenis pohon, jenis tanaman, jenis, nama pohon, nama tanaman, spishi, jina la spishi, aina ya mti, aina ya miti, "
    "jina la mti, aina, species code, sp, spp"
)

TABLE_NAMES = _keyed(
    {
        "areas": "area, farms, fincas, fermes, exploitations, fazendas, propriedades, kebun, lahan, mashamba",
        "strata": "stratum, estratos, strates, ecoregions",
        "plots": "plot, parcelas, parcela, placettes, placette, parcelles, parcelle, petak, ploti, viploti",
        "subplots": "subplot, subparcelas, subparcela, sousplacettes, sousparcelles, quadrats, subpetak",
        "corners": "corner, vertices, esquinas, coins, sommets, cantos, sudut, pembe, kona",
        "plants": "plant, trees, tree, stems, arboles, arbol, plantas, arbres, plantes, arvores, pohon, tanaman, miti",
        "species": "especies, especes, essences, spesies, spishi",
        "wood_density": "densities, densidad, densidades, densite, densidade",
        "equations": "ecuaciones, equacoes",
        "yield_tables": "volume tables, volume table, tablas volumen, tarifs cubage, tabelas volume, tabel volume",
    }
)

COLUMN_NAMES = _keyed(
    {
        "plot_id": f"{_identifiers(_PLOTS)},{_numbered(_MORE_PLOTS)}, nama plot, nama petak, jina la ploti",
        "subplot_id": f"{_identifiers(_SUBPLOTS)},{_numbered(_MORE_SUBPLOTS)}",
        "area_id": "id area, project area, project area id,"
        + f"{_identifiers('farm,finca,ferme,exploitation,fazenda')},{_numbered('kebun,lahan,shamba')}",
        "farmer_id": (
            "id farmer, farmer code, farmer number, farmer no, producer id, producer code, grower id, member id, "
            "id productor, codigo productor, codigo agricultor, id producteur, code producteur, code planteur, "
            "id produtor, codigo produtor, id petani, kode petani, nomor petani, no petani, namba ya mkulima, "
            "nambari ya mkulima"
        ),
        "enrolled_on": (
            "enrolment date, enrollment date, date enrolled, date of enrolment, date of enrollment, date joined, "
            "join date, joined on, fecha de ingreso, fecha de inscripcion, fecha de adhesion, date adhesion, "
            "date d'adhesion, date d'inscription, data de adesao, data de inscricao, tanggal bergabung, "
            "tanggal masuk, tarehe ya kujiunga"
        ),
        "left_on": (
            "date left, exit date, leaving date, withdrawal date, fecha de salida, fecha de baja, fecha de retiro, "
            "date de sortie, date de depart, data de saida, data de desligamento, tanggal keluar, tarehe ya kuondoka, "
            "tarehe ya kujitoa"
        ),
        "role": "rol, papel, peran",
        "plant_id": _identifiers("tree,plant,arbol,planta,arbre,arvore,individuo,individu").replace("n tree,", "")
        + ", tag, tree tag, tag number, placa, etiqueta, etiquette, plaqueta,"
        + _numbered("pohon,tanaman,mti"),
        "group_id": "id group, group code, id grupo, codigo grupo, id groupe, code groupe",
        "unit_id": "sampling unit, sampling unit id",
        "survey": (
            "survey id, campaign, census, campana, censo, campagne, recensement, campanha, survei, sensus, sensa"
        ),
        "stratum": "strata, stratum id, stratum name, ecoregion, estrato, ecorregion, strate, ecorregiao, tabaka",
        "survey_date": (
            "measurement date, date measured, collection date, count date, fecha medicion, date mesure, "
            "data medicao, census date, inventory date, tanggal pengukuran, tanggal ukur, tanggal survei, "
            "tarehe ya kupima, tarehe ya upimaji, date, fecha, data, tanggal, tgl, tarehe"
        ),
        "planting_date": (
            "date planted, fecha siembra, fecha plantacion, date plantation, data plantio, tanggal tanam, "
            "tarehe ya kupanda, date, fecha, data, tanggal, tarehe"
        ),
        "collector": (
            "collector name, enumerator name, enumerator, surveyor, recorder, crew, team, encuestador, tecnico, "
            "brigada, equipo, enqueteur, releveur, equipe, coletor, pencatat, pengukur, petugas, regu, tim, mpimaji, "
            "mkusanyaji, timu"
        ),
        "geometry": "wkt, geom, wkt geom, geoshape, boundary, polygon, geometria, geometrie, poligono, polygone",
        "area": (
            "size, plot area, plot size, subplot area, subplot size, farm area, farm size, superficie, surface, "
            "tamano, tamanho, luas, luas lahan, luas kebun, ukuran, eneo, ukubwa, eneo la shamba, ukubwa wa shamba, "
            "dimensions, dimensiones, dimensoes, dimensi, vipimo"
        ),
        "radius": "radio, rayon, raio, jari jari, nusu kipenyo, nusukipenyo, rediasi",
        "length": "largo, longueur, comprimento, panjang, urefu, side a, side 1, lado a, lado 1",
        "width": "breadth, ancho, largeur, largura, lebar, upana, side b, side 2, lado b, lado 2",
        "azimuth": "bearing, azimut, azimute",
        "slope": "pendiente, pente, declividade, inclinacao, kelerengan, kemiringan, lereng, mteremko, mwinamo",
        "easting": "utm e, utm x, utm east, utm easting, x utm, e utm, utm este, este utm, utm leste, utm timur",
        "northing": "utm n, utm y, utm north, utm northing, y utm, n utm, utm norte, norte utm, utm utara",
        "utm_zone": "zone utm, zona utm, huso utm, huso, fuso utm, fuso, fuseau utm, kanda ya utm",
        "basal_area_factor": (
            "baf, prism factor, factor de area basal, fab, facteur de surface terriere, fator de area basal"
        ),
        "trees_per_ha": (
            "tph, trees ha, trees per hectare, stems per ha, stems ha, n ha, n per ha, arboles por ha, arboles ha, "
            "arboles por hectarea, arbres par ha, arbres ha, tiges par ha, tiges ha, arvores por ha, arvores ha, "
            "pohon per ha, pohon ha, miti kwa hekta, tree factor, tree expansion factor, expansion factor, "
            "factor de expansion, facteur d'expansion, fator de expansao, faktor ekspansi, expansion, "
            "ind ha, individuals per ha, individuos ha, individuos por ha, individu ha"
        ),
        "min_dbh": (
            "minimum dbh, dbh min, dbh threshold, min diameter, dap minimo, dap min, dhp min, diameter minimum, "
            "minimum diameter, dbh minimum, lower dbh, dbh from, diametro minimo, diametre minimum, diametre minimal, "
            "diameter minimal, kipenyo cha chini"
        ),
        "pilodyn": "pilodyn penetration, pilodyn reading, pilodyn depth, penetracion pilodyn, penetration, pin depth",
        "stress_e": "e, environmental stress",
        "agb": "biomass, aboveground biomass, biomasa, biomasse, biomassa",
        "biomass": "dry biomass, biomasa, biomasse, biomassa",
        "age": "edad, idade, umur, umri",
        "year": "ano, annee, tahun, mwaka",
        "latitude": "lat, latitud, gps latitude, lintang, latitudo",
        "longitude": "lon, long, lng, longitud, gps longitude, bujur, longitudo",
        "accuracy": "gps accuracy, precision, precisao, exactitud, akurasi, usahihi",
        "species": f"{_SCIENTIFIC}, {_SPECIES}, {_COMMON}",
        "scientific_name": f"{_SCIENTIFIC}, {_SPECIES}",
        "name": f"{_COMMON}, code, species code, sp, nombre, nom, nome",
        "habit": "growth form, life form, habito, forma vida, forma crecimiento, port, forme croissance, habitus",
        "dbh": (
            "dap, dhp, diameter breast height, diameter at breast height, diameter bh, diametro altura pecho, "
            "diametro a altura pecho, diametro a altura peito, diametre a hauteur poitrine, diametro normal, "
            "diameter, tree diameter, stem diameter, diametro, diametre, diam, diameter setinggi dada, "
            "diameter batang, diameter pohon, kipenyo, kipenyo cha mti, kipenyo cha shina, dn, d130, d, ø"
        ),
        "circumference": (
            "cbh, gbh, cap, chp, girth, circumference bh, circumference at breast height, girth at breast height, "
            "tree circumference, circunferencia, circonference, circ, keliling, keliling batang, keliling pohon, "
            "lingkar batang, lilit batang, mzingo, mzingo wa mti, mzingo wa shina, mzunguko, c130, "
            "perimetro, perimetre, lingkar, lingkar pohon, keliling setinggi dada, mzingo wa kifua"
        ),
        "d10": "diameter 10cm, diameter at 10cm, diametro a 10cm, diametre a 10cm",
        "height": (
            "total height, tree height, plant height, altura, altura total, alt total, hauteur, hauteur totale, "
            "tinggi, tinggi total, tinggi pohon, tinggi tanaman, urefu, urefu wa mti, kimo, kimo cha mti, t total, "
            "ht, htot, h"
        ),
        "merchantable_height": (
            "commercial height, bole height, altura comercial, hauteur fut, hauteur commerciale, "
            "tinggi bebas cabang, tbc"
        ),
        "n_stems": (
            "stems, number stems, no stems, nr stems, num stems, stem count, tallos, numero tallos, no tallos, "
            "n tallos, fustes, numero fustes, no fustes, n fustes, tiges, nombre tiges, nb tiges, "
            "jumlah batang, idadi ya mashina"
        ),
        "group_size": (
            "plant count, number plants, number trees, nr trees, n trees, n plants, tree count, numero plantas, "
            "numero arboles, tamano grupo, nombre plants, nombre arbres, taille groupe, numero arvores, tamanho grupo, "
            "no trees, no plants, n arboles, no arboles, n plantas, no plantas, n arvores, no arvores, nb arbres, "
            "nb plants, nombre pieds, number individuals, numero individuos, cantidad plantas, cantidad arboles, "
            "jumlah pohon, jumlah tanaman, jumlah individu, idadi ya miti, idadi ya mimea"
        ),
        "planting_year": (
            "year planted, year planting, ano siembra, ano plantacion, annee plantation, ano plantio, tahun tanam, "
            "mwaka wa kupanda"
        ),
        "pruning_height": "prune height, altura poda, hauteur taille, hauteur elagage",
        "coppice_height": "coppicing height, coppiced height, altura recepa, hauteur recepage",
        "cover": "coverage, cobertura, couverture, recouvrement, tutupan",
        "status": "tree status, estado, etat, statut, situacao",
        "wood_density": (
            "wd, wsg, wsg est, db, basic density, basic wood density, wood specific gravity, rho, densidad madera, "
            "densidad basica, densite bois, infradensite, densidade madeira, densidade basica, "
            "berat jenis, berat jenis kayu, kerapatan kayu"
        ),
        "volume": "volumen, vol, ujazo",
        "planted_count": "planted, number planted, plantados, sembrados, jumlah ditanam, iliyopandwa",
        "alive_count": "alive, number alive, survivors, vivos, vivants, jumlah hidup, iliyo hai",
        "region": "regiao, continent",
    }
)

# Names that mean a column in one table only.
LOCAL_NAMES = {
    "areas": _keyed({"area_id": "id, name"}),
    "strata": _keyed({"stratum": "name, id"}),
    "plots": _keyed({"plot_id": "id, name"}),
    "subplots": _keyed({"subplot_id": "id, name"}),
    "corrections": _keyed(
        {
            "table_name": "table, tabla, tabela, tabel, jedwali",
            "column_name": "column, columna, colonne, coluna, kolom, safu",
            "old_value": "valor anterior, ancienne valeur, valor antigo, nilai lama, thamani ya zamani",
            "new_value": "valor nuevo, nuevo valor, nouvelle valeur, valor novo, nilai baru, thamani mpya",
            "reason": "motivo, razon, raison, motif, alasan, sababu",
            "row_number": "row, fila, ligne, linha, baris",
        }
    ),
    "yield_tables": _keyed({"applies_to": _SPECIES}),
    "corners": _keyed({"easting": "este, leste", "northing": "norte", "utm_zone": "zone, zona"}),
    "plants": _keyed({"plant_id": "id", "group_size": "quantity, qty, cantidad, quantidade, quantite, effectif"}),
    "wood_density": _keyed({"wood_density": "density, mean density, densidad, densite, densidade"}),
}

# Before or after another word, these say whose size, date or position a column holds.
PLACE_NOUNS = _keyed({"plots": f"{_PLOTS},{_MORE_PLOTS}", "subplots": f"{_SUBPLOTS},{_MORE_SUBPLOTS}"})
CENTRE_WORDS = _words("centre center centroid centro central pusat tengah katikati")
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
    "catatan",
    "petunjuk",
    "maelezo",
)
# Sheets that restate or illustrate the data.
DIGEST_WORDS = _words(
    "summary resumen resumo resume synthese ringkasan rekap rekapitulasi muhtasari pivot example examples ejemplo "
    "exemple exemplo mfano"
)
DEAD_WORDS = _words(
    "dead deadwood stump stumps muerto muerta muertos tocon tocones necromasa necromassa mort morte morts morto morta "
    "mortas souches tocos mati tunggul tunggak nekromassa iliyokufa visiki"
)
CROWN_WORDS = _words("crown canopy copa houppier couronne tajuk taji")
UNIT_WORDS = _words("unit units unidad unidades unite unidade satuan kizio")
# Headers of columns that may say how many plants a row stands for, in which census, or whether they live.
TELLING_WORDS = _words(
    "qty quantity quantidade quantite effectif frecuencia frequency individuals individuos trees arboles arbres "
    "arvores count jumlah idadi factor facteur fator faktor expansion year ano annee tahun mwaka alive vivo "
    "ef expf decay outside inside include exclude excluded fuera dentro hors fora luar nje"
)
CENSUS_WORDS = _words(
    "census survey inventory campaign censo inventario campana recensement inventaire campagne campanha sensus survei "
    "inventarisasi sensa"
)
# These may also number the days of one census, or the readings of one stem.
VISIT_WORDS = _words(
    "visit measurement remeasurement monitoring round cycle period occasion visita medicion monitoreo ciclo periodo "
    "visite mesure passage medicao ocasiao kunjungan pengukuran periode kipimo upimaji awamu wave event"
)
YEAR_WORDS = _words("year yr ano anio annee tahun mwaka")
GENUS_NAMES = ("genus", "genero", "genre", "marga", "jenasi")
STEM_WORDS = ("stem", "tallo", "fuste", "tige", "brin", "tronco", "batang", "shina")
# Girth at 10 cm is read into d10_cm.
BASAL_GIRTH_NAMES = _keyed({"d10": "c10, circumference 10cm, circumference at 10cm, circunferencia a 10cm"})["d10"]

PLOT_DIAMETER_NAMES = _keyed(
    {"plot": "plot diameter, diameter plot, diameter petak, diametro parcela, diametre placette, kipenyo cha ploti"}
)["plot"]
PER_ACRE_NAMES = _keyed({"trees": "tpa, tpa unadj, trees per acre, trees acre, stems per acre"})["trees"]

CORRECTION_WORDS = _keyed(
    {
        "confirmed": "confirmed, confirm, confirmado, confirme, dikonfirmasi, imethibitishwa",
        "blank": "blank, empty, vacio, vide, vazio, kosong, tupu",
        "drop": "drop, dropped, delete, eliminar, supprimer, excluir, hapus, futa",
    }
)

CHOICE_NAMES = _keyed(
    {
        "tree": "trees, arbol, arboreo, arbre, arvore, pohon, mti, miti",
        "shrub": "shrubs, bush, arbusto, arbustivo, arbuste, perdu, semak, kichaka",
        "palm": "palms, palma, palmera, palmier, palmeira, palem, mchikichi, mtende",
        "non_woody": (
            "herb, herbaceous, grass, no lenoso, no lenosa, hierba, herbacea, non ligneux, herbacee, nao lenhoso, "
            "erva, herba, terna, rumput, tidak berkayu, nyasi"
        ),
        "alive": "a, live, living, vivo, viva, vivant, vivante, healthy, sano, sain, hidup, sehat, hai, mzima",
        "dead": "d, muerto, muerta, mort, morte, morto, morta, gone, removed, harvested, felled",
        "project": "programme, program, participant, proyecto, projet, projeto, proyek, mradi",
        "control": "comparison, testigo, temoin, controle, testemunha, kontrol, pembanding, udhibiti",
        "planned": "planificado, prevu, planejado, direncanakan, imepangwa",
        "calibration": "cal, train, training, calibracion, calibracao, kalibrasi",
        "validation": "val, test, validacion, validacao, validasi",
        "kg": "kilogram, kilograms, kgs",
        "t": "tonne, tonnes, toneladas",
        "yes": "y, true, 1, si, oui, sim, ya, ndiyo, ndio",
        "no": "n, false, 0, non, nao, tidak, hapana",
        "true": "yes, y, 1, si, oui, sim, ya, ndiyo, ndio",
        "false": "no, n, 0, non, nao, tidak, hapana",
    }
)
