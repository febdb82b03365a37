// What the map can be coloured by. The scales follow ColorBrewer's YlGnBu, the oranges of its PuOr with the
// blues of its RdBu, and Okabe and Ito's. All can be told apart, and from grey, without full colour vision.

const RISING = ["#ecea8c", "#9bd6ab", "#41b6c4", "#2c7fb8", "#253494"];
const LOSSES = ["#fee0b6", "#fdb863", "#e08214", "#b35806"];
const GAINS = ["#d1e5f0", "#92c5de", "#4393c3", "#2166ac"];
const DISTINCT = ["#56b4e9", "#e69f00", "#f0e442", "#0072b2", "#d55e00", "#cc79a7"];
const [GREY, INK, WHITE] = ["#858585", "#1d2723", "#ffffff"];
const DARK = new Set([...RISING.slice(3), ...LOSSES.slice(3), ...GAINS.slice(3), DISTINCT[3], INK]);

const coloured = [...cells, ...farms];
const rounded = (value) => Number(value.toPrecision(2));
const edgeLabel = (value) => value.toLocaleString("en", { maximumFractionDigits: 6 });

/** Up to `count` - 1 round limits that cut the values into classes of about equal numbers. */
function limitsOf(values, count) {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  const limits = Array.from({ length: count - 1 }, (_, i) => sorted[Math.floor(((i + 1) * sorted.length) / count)]);
  return sorted.length ? [...new Set(limits.map(rounded))] : [];
}

/** The size of a round step that cuts all but the highest few values into about `count` classes. */
function stepOf(values, count) {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  const rough = (sorted[Math.floor(0.95 * sorted.length)] ?? count) / count;
  const steps = [1, 1.5, 2, 2.5, 3, 4, 5, 8, 10].map((factor) => rounded(factor * 10 ** Math.floor(Math.log10(rough))));
  return steps.sort((a, b) => Math.abs(a - rough) - Math.abs(b - rough))[0];
}

const multiples = (step, count) => Array.from({ length: count }, (_, i) => Number(((i + 1) * step).toPrecision(4)));

const spreadOver = (palette, count) =>
  Array.from({ length: count }, (_, i) => palette[count > 1 ? Math.round((i * (palette.length - 1)) / (count - 1)) : 2]);

function ranges(limits, colours, lowest = "Under") {
  return colours.map((colour, i) => {
    const [low, high] = [limits[i - 1], limits[i]].map((limit) => (limit === undefined ? null : edgeLabel(limit)));
    const label = low && high ? `${low} to ${high}` : high ? `${lowest} ${high}` : low ? `${low} or more` : "Any";
    return { colour, label };
  });
}

const rank = (limits, value) => limits.reduce((passed, limit) => passed + (value >= limit), 0);

/** The stock of each cell and farm in `year`, or its change since an earlier `start`. */
function biomass(start, year) {
  const values = new Array(coloured.length).fill(NaN);
  const [before, { years, cell_years: grid }] = [new Array(farms.length).fill(start === year ? 0 : NaN), tables];
  years.owner.forEach((owner, row) => {
    const stock = years.agb_t_ha[row] ?? NaN;
    if (years.year[row] === year) values[cells.length + owner] = stock - before[owner];
    else if (years.year[row] === start) before[owner] = stock;
  });
  grid?.owner.forEach((owner, row) => {
    if (grid.start_year[row] === start && grid.year[row] === year) values[owner] = grid.t_ha[row] ?? NaN;
  });
  return values;
}

// Beyond the limit of farms, the few that are listed are no fair sample, so the cells set the scale.
const setsScale = (_, index) => totals.is_whole || !cells.length || index < cells.length;
const CONTROL = { colour: WHITE, label: "Control, never credited" };

function byClaim() {
  const unit = totals.is_whole ? "tCO2e" : "tCO2e/ha";
  const perFarm = (farm) => (farm.claimable_tco2e ?? NaN) / (totals.is_whole ? 1 : farm.area_ha || 1);
  const values = coloured.map((place) => (place.kind === "cell" ? (place.claimable_tco2e_ha ?? NaN) : perFarm(place)));
  const limits = limitsOf(values.filter(setsScale), RISING.length);
  const others = [{ colour: GREY, label: "Nothing" }, CONTROL, { colour: WHITE, label: "No figure" }];
  return {
    title: `Claimable to date${totals.is_unchecked ? ", unchecked" : ""} (${unit})`,
    note: "Estimates, not issued credits.",
    classes: [...others, ...ranges(limits, spreadOver(RISING, limits.length + 1))],
    values,
    grade: (place, value) => (place.is_control ? 1 : value > 0 ? 3 + rank(limits, value) : value === 0 ? 0 : 2),
    write: (value) => `${amount(value)} ${unit}`,
  };
}

function byStock({ year }) {
  // One scale serves all years, so that switching between them shows the change.
  byStock.step ??= stepOf(totals.years.flatMap((each) => biomass(each, each).filter(setsScale)), RISING.length);
  const limits = multiples(byStock.step, RISING.length - 1);
  return {
    title: `Biomass in ${year} (t/ha)`,
    note: "Aboveground, as the model predicts it.",
    classes: [{ colour: GREY, label: "No prediction" }, ...ranges(limits, RISING)],
    values: biomass(year, year),
    grade: (_, value) => (Number.isNaN(value) ? 0 : 1 + rank(limits, value)),
    write: (value) => `${number(value, 1)} t/ha`,
  };
}

function byChange({ start, year }) {
  const values = biomass(start, year);
  byChange.step ??= stepOf(totals.years.slice(1).flatMap((each) => biomass(totals.years[0], each).filter(setsScale).map(Math.abs)), GAINS.length);
  const sizes = multiples(byChange.step, GAINS.length - 1);
  const limits = [...sizes.map((size) => -size).reverse(), 0, ...sizes];
  const colours = [...LOSSES.toReversed(), ...GAINS];
  return {
    title: `Change in biomass, ${start} to ${year} (t/ha)`,
    note: "As the model predicts it, before any check. A wet year can look like growth.",
    classes: [{ colour: GREY, label: "No prediction" }, ...ranges(limits, colours, "Below")],
    values,
    grade: (_, value) => (Number.isNaN(value) ? 0 : 1 + rank(limits, value)),
    write: (value) => `${signed(value)} t/ha`,
  };
}

function byReason() {
  const counts = new Map();
  for (const { reason } of coloured) if (reason) counts.set(reason, (counts.get(reason) ?? 0) + 1);
  const codes = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
  // The rarest reasons share a colour, and each can still be picked out in the legend.
  const named = codes.map((code, i) => ({ colour: DISTINCT[i] ?? INK, label: reasonLabel(code), hint: reasons[code]?.[1] }));
  return {
    title: "Main reason for withholding",
    note: cells.length ? "A cell shows the most common among its farms." : "",
    classes: [CONTROL, { colour: "#d9dcda", label: "Nothing withheld" }, ...named],
    values: coloured.map((place) => (place.reason ? place.net_tco2e - place.claimable_tco2e : NaN)),
    grade: (place) => (place.is_control ? 0 : 2 + codes.indexOf(place.reason)),
    write: (value) => (value > 0 ? `${amount(value)} tCO2e` : ""),
    order: "most withheld first",
    isNamed: true,
  };
}

function bySize() {
  const values = coloured.map((place) => (place.area_ha ?? NaN) / (place.farms ?? 1));
  const limits = limitsOf(values.filter(setsScale), RISING.length);
  return {
    title: "Size of a farm (ha)",
    note: "",
    classes: [{ colour: GREY, label: "No size" }, ...ranges(limits, spreadOver(RISING, limits.length + 1))],
    values,
    grade: (_, value) => (Number.isNaN(value) ? 0 : 1 + rank(limits, value)),
    write: (value) => `${number(value, 2)} ha`,
  };
}

function byFlags() {
  const values = coloured.map((place) => (place.kind === "cell" ? (100 * place.flagged) / place.farms : NaN));
  const limits = limitsOf(values, RISING.length);
  return {
    title: "Flagged farms in a cell (%)",
    note: "Every farm is counted, listed or not.",
    classes: [{ colour: WHITE, label: "A listed farm" }, { colour: GREY, label: "None" }, ...ranges(limits, spreadOver(RISING, limits.length + 1))],
    values,
    grade: (_, value) => (value > 0 ? 2 + rank(limits, value) : value === 0 ? 1 : 0),
    write: (value) => `${number(value, 1)}%`,
    order: "by id",
  };
}

const MEASURES = new Map(
  [
    ["claimable", "Claimable carbon", byClaim, totals.has_claims],
    ["change", "Change in biomass", byChange, totals.years.length > 1],
    ["stock", "Biomass stock", byStock, totals.years.length > 0],
    ["reason", "Reason withheld", byReason, totals.has_claims],
    ["flags", "Share of farms flagged", byFlags, cells.length > 0],
    ["size", "Size of farm", bySize, coloured.length > 0],
  ]
    .filter(([, , , isPossible]) => isPossible)
    .map(([key, label, make]) => [key, { label, make }]),
);

/** Gives every cell and farm its value, class and colour, and returns the scale. */
function colourBy(key, years) {
  const scale = MEASURES.get(key).make(years);
  coloured.forEach((place, i) => {
    place.value = scale.values[i];
    place.grade = scale.grade(place, place.value);
    place.colour = scale.classes[place.grade].colour;
    place.edge = DARK.has(place.colour) ? "#dfe8e4" : "#39443f";
  });
  return scale;
}
