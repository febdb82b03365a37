// The panel about one farm, plot or cell. Text only ever enters the page as text nodes.

const MOST_LINKS = 24;

function element(tag, attributes = {}, ...children) {
  const isDrawing = ["svg", "line", "circle", "polyline", "text"].includes(tag);
  const made = isDrawing ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else made.setAttribute(name, value);
  }
  made.append(...present(children));
  return made;
}

const present = (parts) => parts.flat(Infinity).filter(Boolean);
const say = (...parts) => element("p", {}, ...parts);
const aside = (...parts) => element("p", { class: "soft" }, ...parts);
const heading = (text) => element("h3", {}, text);
const named = (text) => element("bdi", {}, text);
const facts = (...parts) => aside(present(parts).map((part, i) => [i > 0 && " · ", named(part)]));

function table(header, rows, style = "") {
  const head = element("tr", {}, header.map((text) => element("th", { scope: "col" }, text)));
  const body = rows.map(([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), rest.map((text) => element("td", {}, text))),
  );
  return element("div", { class: "scroll" }, element("table", { class: style }, element("thead", {}, head), element("tbody", {}, body)));
}

function links(title, places, open) {
  const buttons = places.slice(0, MOST_LINKS).map((place) => element("button", { type: "button", click: () => open(place) }, named(place.id)));
  const rest = places.length > MOST_LINKS && aside(`and ${number(places.length - MOST_LINKS)} more`);
  return places.length > 0 && [heading(title), element("div", { class: "links" }, buttons, rest)];
}

/** The command, quoted for a POSIX shell, with a button that copies it. */
function explainCommand(id, ...options) {
  const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`);
  const parts = id.startsWith("-") ? [...options, "--", id] : [id, ...options];
  const code = element("code", {}, ["treeledger", "explain", ".", ...parts].map(quoted).join(" "));
  const copy = async ({ target }) => {
    getSelection().selectAllChildren(code);
    target.textContent = await navigator.clipboard?.writeText(code.textContent).then(() => "Copied", () => null) ?? "Selected";
  };
  return element("div", { class: "command" }, code, element("button", { type: "button", click: copy }, "Copy"));
}

const tracing = (command) => [heading("Trace it to the field sheets"), aside("Run this in the project's folder."), command];

function problems(place) {
  return place.findings.map(({ severity, code, total, messages }) =>
    element(
      "div",
      { class: `problem ${severity}` },
      say(element("strong", {}, `${words(severity)}: ${kinds[code][0]}`)),
      messages.map((message) => say(message)),
      total > messages.length && say(`And ${number(total - messages.length)} more of this kind.`),
      kinds[code][1] && aside(kinds[code][1]),
    ),
  );
}

function yearsChart(years) {
  const [width, height, left, top, bottom] = [320, 112, 34, 8, 92];
  const highest = Math.max(1, ...years.map((row) => row.upper_t_ha ?? row.agb_t_ha));
  const [first, span] = [years[0].year, years.at(-1).year - years[0].year];
  const x = (year) => left + 24 + ((year - first) / span) * (width - left - 48);
  const y = (stock) => bottom - (Math.max(0, stock) / highest) * (bottom - top);
  const label = (across, down, anchor, text) => element("text", { x: across, y: down, "text-anchor": anchor, fill: "#55635d" }, text);
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(highest / 3))).find((size) => size >= highest / 3);
  const ticks = [0, 1, 2, 3].map((i) => rounded(i * step)).filter((tick) => tick <= highest);
  return element(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, "aria-hidden": "true" },
    ticks.map((tick) => [
      element("line", { x1: left, x2: width, y1: y(tick), y2: y(tick), stroke: "#e3e8e5" }),
      label(left - 6, y(tick) + 4, "end", edgeLabel(tick)),
    ]),
    years.map((row, i) => [
      row.lower_t_ha !== null && element("line", { x1: x(row.year), x2: x(row.year), y1: y(row.lower_t_ha), y2: y(row.upper_t_ha), stroke: "#b4d5c5", "stroke-width": 9 }),
      i % Math.ceil(years.length / 7) === 0 && label(x(row.year), height - 4, "middle", String(row.year)),
    ]),
    element("polyline", { points: years.map((row) => `${x(row.year)},${y(row.agb_t_ha)}`).join(" "), fill: "none", stroke: "#1f5c45", "stroke-width": 1.5 }),
    years.map((row) => element("circle", { cx: x(row.year), cy: y(row.agb_t_ha), r: 3.5, fill: "#1f5c45" })),
  );
}

function farmYears(farm) {
  const years = rowsOf(tables.years, farm).filter((row) => row.agb_t_ha !== null);
  if (!years.length) return totals.years.length > 0 && [heading("Predicted biomass"), say("It has no prediction for any year.")];
  const rows = totals.years.map((year) => {
    const row = years.find((each) => each.year === year);
    if (!row) return [String(year), "none", ""];
    const interval = row.lower_t_ha === null ? "n/a" : `${number(row.lower_t_ha, 1)} to ${number(row.upper_t_ha, 1)}`;
    return [`${year}${row.is_outside_range ? " *" : ""}`, number(row.agb_t_ha, 1), interval];
  });
  return [
    heading("Predicted biomass (t/ha)"),
    years.length > 1 && yearsChart(years),
    table(["Year", "Biomass", "90% interval"], rows),
    years.some((row) => row.is_outside_range) && aside("* The model extrapolates beyond its plots."),
  ];
}

function farmDeductions(farm) {
  const periods = rowsOf(tables.periods, farm);
  if (!periods.length) return null;
  const sum = (column) => periods.reduce((total, row) => total + (row[column] ?? NaN), 0);
  const deductions = { uncertainty: "Uncertainty (AdjU)", baseline: "Baseline", leakage: "Leakage", buffer: "Risk buffer" };
  const rows = [
    ["Gross benefit", number(sum("gross_tco2e"), 1)],
    ...Object.entries(deductions).map(([key, label]) => [label, signed(-sum(`${key}_deduction_tco2e`))]),
    ["Net by PU008", number(sum("net_tco2e"), 1)],
  ];
  if (farm.claimable_tco2e !== null) {
    const added = farm.claimable_tco2e - farm.net_tco2e;
    const label = added < 0.05 ? "Withheld" : farm.claimable_tco2e ? "Shared from its stratum's claim" : "A claim is never below 0";
    rows.push([label, signed(added)], ["Claimable", number(farm.claimable_tco2e, 1)]);
  }
  const byPeriod = periods.map((row) => [`${row.start_year} to ${row.end_year}`, number(row.gross_tco2e, 1), number(row.net_tco2e, 1)]);
  return [
    heading("Deductions"),
    table([`${periods[0].start_year} to ${periods.at(-1).end_year}`, "tCO2e"], rows, "summed"),
    periods.length > 1 && [heading("By period (tCO2e)"), table(["Period", "Gross", "Net"], byPeriod)],
  ];
}

function farmClaim(farm) {
  if (farm.is_control) return element("div", { class: "claim" }, say("A control area lies outside the programme, and is never credited."));
  if (farm.claimable_tco2e === null) return null;
  const withheld = farm.net_tco2e - farm.claimable_tco2e;
  const unit = farm.evidence === "unchecked" ? " tCO2e claimable, unchecked" : " tCO2e claimable to date";
  return element(
    "div",
    { class: "claim" },
    say(element("strong", {}, amount(farm.claimable_tco2e)), unit),
    farm.checked_to_year && aside(`Its stratum is checked by ${evidence[farm.evidence]}, ${farm.checked_from_year} to ${farm.checked_to_year}.`),
    farm.ledger_tco2e !== null && aside(`The ledger holds ${amount(farm.ledger_tco2e)} tCO2e for it so far.`),
    farm.reason && say(
      element("b", {}, withheld >= 0.05 ? `${amount(withheld)} tCO2e withheld. ` : ""),
      `Main reason: ${reasonLabel(farm.reason).replace(/^./, (first) => first.toLowerCase())}. `,
      reasons[farm.reason]?.[1],
    ),
  );
}

function farmDetails(farm, open) {
  const others = (test) => farms.filter((other) => other !== farm && test(other));
  const isPart = farm.eligible_ha !== null && farm.eligible_ha < farm.area_ha;
  return [
    facts(
      farm.farmer !== null && `Farmer ${farm.farmer}`,
      farm.stratum,
      farm.area_ha !== null && `${number(farm.area_ha, 2)} ha${isPart ? `, ${number(farm.eligible_ha, 2)} eligible` : ""}`,
      farm.enrolled_on && `joined ${farm.enrolled_on}`,
      farm.left_on && `left ${farm.left_on}`,
    ),
    farmClaim(farm),
    farm.shared_ha > 0 && element("div", { class: "problem error" }, say(`${number(farm.shared_ha, 2)} ha of it count for a farm that it overlaps.`)),
    problems(farm),
    farmYears(farm),
    farmDeductions(farm),
    farm.hasOverlap && links("Overlapping farms around it", others((other) => other.hasOverlap && other.meets(farm)), open),
    farm.farmer !== null && links("Other farms of this farmer", others((other) => other.farmer === farm.farmer), open),
    links("Plots on it", plots.filter((plot) => plot.area_id === farm.id), open),
    tracing(explainCommand(farm.id, "--kind", "area")),
  ];
}

function plotDetails(plot, open) {
  const [visits, checks] = [rowsOf(tables.visits, plot), rowsOf(tables.checks, plot)];
  const outcome = (visit) => (visit.rejection_reason ? "rejected" : number(visit.agb_t_ha, 1));
  const changes = checks.filter((check) => check.measured_change_t_ha !== null);
  const survey = visits.length > 1 ? ["--survey", visits.at(-1).survey] : [];
  return [
    facts(plot.stratum, { planned: "still to be measured", rejected: "rejected at its last visit" }[plot.status], visits.at(-1)?.collector),
    visits.length > 0 && [
      heading("Measured biomass"),
      table(["Survey", "Date", "t/ha"], visits.map((visit) => [visit.survey, visit.survey_date, outcome(visit)])),
    ],
    changes.length > 0 && [
      heading("Its part in the check of change (t/ha)"),
      table(["Years", "Measured", "Predicted"], changes.map((check) => [`${check.start_year} to ${check.end_year}`, signed(check.measured_change_t_ha), signed(check.predicted_change_t_ha)])),
    ],
    checks.map((check) => check.left_out_reason && aside(`Left out of the check to ${check.end_year}: ${reasonLabel(check.left_out_reason).toLowerCase()}.`)),
    problems(plot),
    links("On the farm", farms.filter((farm) => farm.id === plot.area_id), open),
    visits.length > 0 && tracing(explainCommand(plot.id, "--kind", "plot", ...survey)),
  ];
}

function cellDetails(cell, open) {
  const years = rowsOf(tables.cell_years, cell);
  const changeTo = (year) => years.findLast((row) => row.year === year && row.start_year < year);
  const rows = years.filter((row) => row.start_year === row.year).map(({ year, t_ha }) => {
    const change = changeTo(year);
    return [String(year), number(t_ha, 1), change ? `${signed(change.t_ha)} since ${change.start_year}` : ""];
  });
  const isInside = (farm) => cell.contains(farm.x, farm.y);
  return [
    facts(`${amount(cell.area_ha)} ha`, `${number(cell.flagged)} flagged`),
    cell.claimable_tco2e_ha !== null && element(
      "div",
      { class: "claim" },
      say(element("strong", {}, amount(cell.claimable_tco2e_ha)), ` tCO2e/ha claimable${totals.is_unchecked ? ", unchecked" : ""}`),
      cell.reason && say(`The most common reason for withholding: ${reasonLabel(cell.reason).toLowerCase()}.`),
    ),
    rows.length > 0 && [heading("Mean predicted biomass (t/ha)"), table(["Year", "Biomass", "Change"], rows)],
    cell.sampled < cell.farms && aside(`Figures per hectare are those of a sample of ${number(cell.sampled)} of its farms.`),
    links("Listed farms in it", farms.filter(isInside), open),
  ];
}

/** The contents of the panel. `open(place)` follows a link to another place. */
function details(place, open) {
  const title = place.kind === "cell" ? [`${counted(place.farms, "farm")} in this cell`] : [`${place.noun} `, named(place.id)];
  const position = place.isPlaced ? `Latitude ${place.latitude.toFixed(5)}, longitude ${place.longitude.toFixed(5)}.` : "It has no position, and is not drawn.";
  return present([
    element("h2", { id: "name" }, title),
    { farm: farmDetails, plot: plotDetails, cell: cellDetails }[place.kind](place, open),
    aside(position, place.source && [" From ", named(place.source), "."]),
  ]);
}
