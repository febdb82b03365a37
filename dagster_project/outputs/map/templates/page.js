// The controls, the list and the legend, and how they drive the map.

const LIST_STEP = 40;
const MOST_STRATA_LABELS = 12;
const MOST_MARKED_AT_FIRST = 1000;

const $ = (id) => document.getElementById(id);
const view = new MapView($("map"));
const state = { scale: null, grade: null, listed: [], length: LIST_STEP, opener: null };
const flagged = farms.filter((farm) => farm.is_flagged);
const strata = [...new Set([...farms, ...plots].map((place) => place.stratum).filter((name) => name !== null))].sort();
const LAYERS = {
  controls: { kind: "control", places: farms.filter((farm) => farm.is_control) },
  overlaps: { kind: "overlap", places: farms.filter((farm) => farm.hasOverlap) },
  plots: { kind: "plot", places: plots },
  findings: { kind: "finding", places: [...farms, ...plots].filter((place) => place.hasFinding) },
};

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();
const query = () => folded($("search").value);

/** Whole ids first, then those that begin with the text, then those that hold it. No filter hides a match. */
function search(text) {
  const ranks = [[], [], []];
  for (const place of [...farms, ...plots]) {
    place.keys ??= [place.id, place.farmer ?? ""].map(folded);
    if (!place.keys.some((key) => key.includes(text))) continue;
    ranks[place.keys.includes(text) ? 0 : place.keys.some((key) => key.startsWith(text)) ? 1 : 2].push(place);
  }
  return ranks.flat();
}

function isInStratum(place) {
  return $("stratum").value === "" || place.stratum === strata[$("stratum").value];
}

function isWanted(place) {
  if (place.kind === "cell") return !$("flagged").checked || place.flagged > 0;
  if (!isInStratum(place)) return false;
  if (place.kind === "plot") return $("plots").checked && !$("flagged").checked;
  return $("flagged").checked ? place.is_flagged : !place.is_control || $("controls").checked;
}

const isShown = (place) => isWanted(place) && (state.grade === null || place.grade === state.grade);

function recolour() {
  const [key, start, year] = [$("measure").value, $("start"), $("year")];
  // A change runs forwards in time, so the later year is never the first, and the earlier one lies before it.
  if (key === "change") {
    year.selectedIndex = Math.max(1, year.selectedIndex);
    start.selectedIndex = Math.min(start.selectedIndex, year.selectedIndex - 1);
  }
  for (const option of year.options) option.disabled = key === "change" && option.index === 0;
  for (const option of start.options) option.disabled = option.index >= year.selectedIndex;
  start.parentElement.hidden = key !== "change";
  year.parentElement.hidden = key !== "change" && key !== "stock";
  $("year-label").textContent = key === "change" ? "To" : "Year";
  if (key) state.scale = colourBy(key, { start: Number(start.value), year: Number(year.value) });
  refresh();
}

function refresh() {
  const marks = Object.entries(LAYERS).filter(([id]) => $(id).checked);
  Object.assign(view.scene, {
    cells: cells.filter(isShown),
    farms: farms.filter(isShown),
    plots: plots.filter(isWanted),
    prefersFarms: $("flagged").checked,
    marks: marks.map(([, { kind, places }]) => ({ kind, places: places.filter((place) => (place.kind === "plot" ? isWanted : isShown)(place)) })),
  });
  view.draw();
  showLegend();
  relist();
}

const swatch = (colour) => element("i", { class: "swatch", style: colour ? `background: ${colour}` : "border-radius: 50%" });

function showLegend() {
  const { scale } = state;
  if (!scale) return;
  const counts = scale.classes.map(() => 0);
  for (const place of coloured) if (isWanted(place)) counts[place.grade]++;
  const entry = ({ colour, label, hint }, grade) => {
    const click = () => {
      state.grade = state.grade === grade ? null : grade;
      refresh();
      $(`grade-${grade}`)?.focus();
    };
    const attributes = { id: `grade-${grade}`, type: "button", title: hint ?? "Show only these", "aria-pressed": state.grade === grade, click };
    const count = !cells.length && element("small", {}, `(${number(counts[grade])})`);
    return (counts[grade] > 0 || state.grade === grade) && element("li", {}, element("button", attributes, swatch(colour), label, count));
  };
  const entries = scale.classes.map(entry);
  const hasKinds = view.scene.plots.some((plot) => plot.status !== "measured");
  $("legend").hidden = false;
  $("legend").replaceChildren(
    ...present([
      element("h2", {}, scale.title),
      say(scale.note, hasKinds && " Plots: ○ measured, ⊗ rejected, ✚ to measure."),
      element("ul", {}, entries),
    ]),
  );
}

const valueOf = (place) => (Number.isFinite(place.value) ? state.scale.write(place.value) : "");

function relist() {
  const text = query();
  let caption;
  if (text) {
    state.listed = search(text);
    const scope = totals.is_whole ? "" : ` among the ${number(farms.length)} listed farms and the plots`;
    caption = `${state.listed.length ? `${number(state.listed.length)} found` : "Nothing found"}${scope}`;
  } else if (farms.length) {
    const size = (farm) => (Number.isNaN(farm.value) ? -Number.MAX_VALUE : farm.value);
    state.listed = view.scene.farms.filter((farm) => !farm.is_control || state.grade !== null).sort((a, b) => size(b) - size(a));
    const noun = $("flagged").checked ? "flagged farm" : totals.is_whole ? "farm" : "listed farm";
    caption = `${counted(state.listed.length, noun)}, ${state.scale.order ?? "highest first"}`;
  } else {
    state.listed = view.scene.plots;
    caption = counted(state.listed.length, "plot");
  }
  $("side").classList.toggle("searching", text !== "");
  $("count").textContent = caption;
  state.length = LIST_STEP;
  showList();
  $("listing").scrollTop = 0;
}

function showList() {
  const entry = (place) => {
    const notes = [
      (place.kind === "plot" || place.is_control) && place.noun,
      place.farmer && `Farmer ${place.farmer}`,
      place.is_flagged ? flagsOf(place) : state.scale?.isNamed && place.reason && reasonLabel(place.reason),
    ];
    const attributes = { type: "button", "aria-current": place === view.scene.selected, click: () => open(place) };
    const note = present(notes).join(" · ");
    const parts = [swatch(place.colour), named(place.id), element("span", {}, valueOf(place)), note && element("small", {}, note)];
    return element("li", {}, element("button", attributes, parts));
  };
  const entries = state.listed.slice(0, state.length).map(entry);
  if (query() && !totals.is_whole && !state.listed[0]?.keys.includes(query())) {
    const advice = element("p", { class: "soft advice" }, "For any other farm, run this in the project's folder.");
    entries.push(element("li", {}, advice, explainCommand($("search").value.trim())));
  }
  $("list").replaceChildren(...entries);
  $("more").hidden = state.listed.length <= state.length;
}

/** Shows a place's details. One that was clicked on the map stays where it is. */
function open(place, { moves = true, takesFocus = true } = {}) {
  const panel = $("details");
  if (!panel.contains(document.activeElement)) state.opener = document.activeElement;
  const close = element("button", { id: "close", type: "button", "aria-label": "Close", click: shut }, "×");
  panel.replaceChildren(close, ...details(place, open));
  panel.hidden = false;
  panel.scrollTop = 0;
  select(place);
  if (moves && place.isPlaced) view.fit(place, 0.3);
  else view.reveal(place);
  if (takesFocus) panel.focus({ preventScroll: true });
  if (takesFocus) $("stage").scrollIntoView({ block: "start" }); // on a phone, the details lie under the map
}

function select(place) {
  view.scene.selected = place;
  [...$("list").children].forEach((entry, i) => entry.firstChild.setAttribute("aria-current", state.listed[i] === place));
  const link = place?.id === undefined ? "" : `#${new URLSearchParams({ [place.kind]: place.id })}`;
  history.replaceState(null, "", location.href.split("#")[0] + link);
}

function shut() {
  if ($("details").hidden) return;
  const hadFocus = $("details").contains(document.activeElement);
  $("details").hidden = true;
  select(null);
  view.draw();
  if (hadFocus) (state.opener?.isConnected ? state.opener : $("search")).focus();
}

/** map.html#farm=ID, #plot=ID and #flagged open the page at that place. */
function followLink() {
  const link = new URLSearchParams(location.hash.slice(1));
  const place = [...farms, ...plots].find((each) => link.get(each.kind) === each.id);
  if (link.has("flagged") && flagged.length) {
    $("flagged").checked = true;
    refresh();
  }
  if (place) open(place);
}

function showEverything() {
  const { scene } = view;
  view.fit(boxOf([...scene.cells, ...scene.farms, ...scene.plots]) ?? boxOf([...coloured, ...plots]));
}

const zoom = (factor) => view.look(view.centre, view.metresAPixel / factor);

function showScale() {
  const metresAPixel = view.metresAPixel / Math.cosh(view.centre[1] / EARTH_RADIUS);
  const power = 10 ** Math.floor(Math.log10(110 * metresAPixel));
  const metres = [5, 2, 1].map((factor) => factor * power).find((length) => length <= 110 * metresAPixel);
  $("scale").style.width = `${metres / metresAPixel}px`;
  $("scale").textContent = metres >= 1000 ? `${number(metres / 1000)} km` : `${number(metres)} m`;
  $("tip").hidden = true;
}

function saveFlagged() {
  const chosen = flagged.filter(isInStratum);
  const address = URL.createObjectURL(new Blob([csvOf(chosen)], { type: "text/csv" }));
  const part = chosen.length < totals.flagged ? `_${chosen.length}_of_${totals.flagged}` : "";
  element("a", { href: address, download: `flagged_farms${part}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

function fillControls() {
  const offer = (id, choices, isUseful = choices.length > 0) => {
    $(id).replaceChildren(...choices.map(([value, label]) => new Option(label, value)));
    $(id).parentElement.hidden = !isUseful;
  };
  const years = totals.years.map((year) => [year, year]);
  offer("measure", [...MEASURES].map(([key, { label }]) => [key, label]));
  const hasClaim = coloured.some((place) => place.claimable_tco2e > 0 || place.claimable_tco2e_ha > 0);
  if (!hasClaim && MEASURES.has("change")) $("measure").value = "change"; // and not a map that is all grey
  offer("start", years.slice(0, -1));
  offer("year", years);
  $("year").selectedIndex = years.length - 1;
  offer("stratum", [["", "All strata"], ...strata.map((name, i) => [i, name])], strata.length > 1 && totals.is_whole);
  const tally = (id, count) => {
    $(id).disabled = count === 0;
    $(id).parentElement.querySelector("small").textContent = number(count);
  };
  for (const [id, { places }] of Object.entries(LAYERS)) {
    tally(id, places.length);
    $(id).checked = places.length > 0 && (places.length <= MOST_MARKED_AT_FIRST || id === "controls" || !farms.length);
  }
  tally("flagged", totals.flagged);
  $("save").disabled = !flagged.length;
  $("flags").hidden = !farms.length;
}

function stateLimits() {
  const unplaced = (places, noun, count = places.filter((place) => !place.isPlaced).length) => count > 0 && counted(count, noun);
  const inCells = cells.reduce((sum, cell) => sum + cell.farms, 0);
  const missing = present([totals.is_whole ? unplaced(farms, "farm") : unplaced([], "farm", totals.farms - inCells), unplaced(plots, "plot")]);
  const isEmpty = !boxOf([...coloured, ...plots]);
  const side = cells.length && `${edgeLabel(rounded((cells[0].degrees * METRES_A_DEGREE) / 1000))} km`;
  const notes = present([
    !totals.is_whole && [
      side ? `${number(totals.farms)} farms are too many to draw, so they are summed up in cells of ${side}.` : `There are ${number(totals.farms)} farms.`,
      flagged.length < totals.flagged
        ? `The gravest ${number(flagged.length)} of the ${number(totals.flagged)} flagged farms are listed, and drawn from close by.`
        : "All flagged farms and the largest others are listed, and drawn from close by.",
      "The warehouse and exports/results.gpkg have every farm.",
    ],
    plots.length < totals.plots && `${number(plots.length)} of ${number(totals.plots)} plots are shown.`,
    !isEmpty && missing.length > 0 && `Not drawn, for lack of a position: ${missing.join(" and ")}.`,
  ]);
  $("notice").textContent = notes.join(" ");
  $("notice").hidden = !notes.length;
  $("empty").hidden = !isEmpty;
  for (const id of ["map", "zoom", "foot"]) $(id).inert = isEmpty;
  $("foot").hidden = isEmpty;
  $("empty").textContent = farms.length + plots.length
    ? "Nothing has a boundary or a position, so nothing is drawn. Search, or choose from the list."
    : "This project has no farms or plots yet.";
}

function labelStrata() {
  if (strata.length < 2 || strata.length > MOST_STRATA_LABELS || !totals.is_whole) return;
  const boxes = strata.map((name) => ({ name, box: boxOf([...farms, ...plots].filter((place) => place.stratum === name)) })).filter(({ box }) => box);
  const isApart = ({ box }) => boxes.filter((other) => Place.prototype.meets.call(box, other.box)).length === 1;
  view.scene.labels = boxes.filter(isApart).map(({ name, box }) => ({
    ...{ text: name.slice(0, 40), x: (box.west + box.east) / 2, y: box.north },
    size: Math.max(box.east - box.west, box.north - box.south),
  }));
}

function listenToControls() {
  $("options").addEventListener("change", ({ target: { id, checked } }) => {
    if (id === "satellite") {
      $("credit").hidden = !checked;
      return view.setBackground(checked);
    }
    if (id === "measure") state.grade = null;
    (["measure", "start", "year"].includes(id) ? recolour : refresh)();
    if (id === "stratum") showEverything();
  });
  $("search").addEventListener("input", () => {
    relist();
    if (query() && state.listed.length === 1 && state.listed[0].keys.includes(query())) open(state.listed[0], { takesFocus: false });
  });
  $("finder").addEventListener("submit", (event) => {
    event.preventDefault();
    const matches = state.listed.filter((place) => place.keys?.includes(query()));
    if (query() && state.listed.length) open(state.listed[0]);
    if (query() && matches.length > 1) view.fit(boxOf(matches), 0.6);
  });
  $("side").addEventListener("keydown", (event) => {
    const stops = [$("search"), ...$("list").querySelectorAll("button")];
    const [at, step] = [stops.indexOf(event.target), { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (at < 0 || !step) return;
    event.preventDefault();
    stops[at + step]?.focus();
  });
  $("more").addEventListener("click", () => {
    const first = state.length;
    state.length += 5 * LIST_STEP;
    showList();
    $("list").children[first].firstChild.focus();
  });
  $("save").addEventListener("click", saveFlagged);
  $("zoom-in").addEventListener("click", () => zoom(2));
  $("zoom-out").addEventListener("click", () => zoom(0.5));
  $("zoom-all").addEventListener("click", showEverything);
  addEventListener("hashchange", followLink);
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") shut();
    if (event.key === "/" && event.target !== $("search")) {
      event.preventDefault();
      $("search").select();
    }
  });
}

function listenToMap() {
  const map = $("map");
  const on = (name, listener) => map.addEventListener(name, listener, { capture: true });
  let pressed = null;
  on("pointerdown", (event) => (pressed = event.isPrimary && event.button === 0 ? view.pointOf(event) : null));
  on("pointerup", (event) => {
    const [left, top] = view.pointOf(event);
    if (!pressed || Math.hypot(left - pressed[0], top - pressed[1]) > 6) return;
    const [place] = view.at(left, top);
    if (place) open(place, { moves: false, takesFocus: false });
  });
  on("pointermove", (event) => {
    const [left, top] = view.pointOf(event);
    const [place] = event.buttons || event.pointerType === "touch" ? [] : view.at(left, top);
    map.classList.toggle("pointing", Boolean(place));
    $("tip").hidden = !place;
    if (!place) return;
    const name = place.kind === "cell" ? counted(place.farms, "farm") : [place.kind === "plot" && "Plot ", named(place.id)];
    const figure = place.kind !== "plot" && (state.scale.isNamed ? state.scale.classes[place.grade].label : valueOf(place));
    $("tip").replaceChildren(...present([name, figure && `: ${figure}`]));
    Object.assign($("tip").style, { left: `${Math.max(0, Math.min(left + 14, view.width - 200))}px`, top: `${Math.max(0, top - 34)}px` });
  });
  on("pointerleave", () => ($("tip").hidden = true));
  on("keydown", (event) => {
    const move = (east, south) => () => view.look(view.position(view.width / 2 + 80 * east, view.height / 2 + 80 * south));
    const choose = () => view.at(view.width / 2, view.height / 2, 60).slice(0, 1).forEach((place) => open(place, { moves: false }));
    const action = {
      ...{ ArrowLeft: move(-1, 0), ArrowRight: move(1, 0), ArrowUp: move(0, -1), ArrowDown: move(0, 1) },
      ...{ "+": () => zoom(2), "=": () => zoom(2), "-": () => zoom(0.5), 0: showEverything, Enter: choose },
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  view.onMove = showScale;
}

fillControls();
stateLimits();
labelStrata();
listenToControls();
listenToMap();
view.fit(boxOf([...coloured, ...plots]));
recolour();
await view.show();
followLink();
document.querySelector("main").ariaBusy = "false";
