// The page's tables, as places in Web Mercator metres, and how figures are written.

const EARTH_RADIUS = 6378137;
const METRES_A_DEGREE = (EARTH_RADIUS * Math.PI) / 180;
const STEPS_A_DEGREE = 1e6;

async function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const { tables, totals, reasons, kinds, evidence, tiles } = await unpack(document.getElementById("data").textContent);

function rowOf(table, index) {
  const row = {};
  for (const name in table) row[name] = table[name][index];
  return row;
}

/** The rows of a table that belong to a place. Every table is sorted by its owner. */
function rowsOf(table, place) {
  let [low, high] = [0, table.owner.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (table.owner[middle] < place.index) low = middle + 1;
    else high = middle;
  }
  const rows = [];
  while (table.owner[low] === place.index) rows.push(rowOf(table, low++));
  return rows;
}

const northing = (latitude) => EARTH_RADIUS * Math.asinh(Math.tan((Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180));

/** A programme on both sides of the antimeridian is drawn in one piece. */
const easting = (() => {
  const longitudes = [tables.farms, tables.plots, tables.cells].flatMap((table) => table?.longitude ?? []);
  const isSplit = longitudes.some((value) => value > 150) && longitudes.some((value) => value < -150);
  return (longitude) => METRES_A_DEGREE * (isSplit && longitude < 0 ? longitude + 360 : longitude);
})();

class Place {
  constructor(kind, table, index) {
    for (const name in table) this[name] = table[name][index];
    Object.assign(this, { kind, index, grade: 0, hasFinding: false, hasOverlap: this.shared_ha > 0, shape: null });
    this.isPlaced = this.longitude !== null && this.latitude !== null;
    this.x = this.isPlaced ? easting(this.longitude) : NaN;
    this.y = this.isPlaced ? northing(this.latitude) : NaN;
    if (kind === "cell") {
      const side = Math.round(this.degrees * STEPS_A_DEGREE);
      this.rings = [[-side / 2, -side / 2, side, 0, 0, side, -side, 0]];
    }
    let [west, east, south, north] = [0, 0, 0, 0];
    for (const steps of this.rings ?? []) {
      for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
        x += steps[i];
        y += steps[i + 1];
        west = Math.min(west, x);
        east = Math.max(east, x);
        south = Math.min(south, y);
        north = Math.max(north, y);
      }
    }
    this.west = this.eastOf(west);
    this.east = this.eastOf(east);
    this.south = this.northOf(south);
    this.north = this.northOf(north);
    this.size = Math.max(this.east - this.west, this.north - this.south);
  }

  eastOf(steps) {
    return this.x + (steps * METRES_A_DEGREE) / STEPS_A_DEGREE;
  }

  northOf(steps) {
    return this.isPlaced ? northing(this.latitude + steps / STEPS_A_DEGREE) : NaN;
  }

  /** The corners of each ring, worked out when first drawn. */
  get outline() {
    if (!this.shape) {
      this.shape = { xs: [], ys: [] };
      for (const steps of this.rings ?? []) {
        const [xs, ys] = [[], []];
        for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
          xs.push(this.eastOf((x += steps[i])));
          ys.push(this.northOf((y += steps[i + 1])));
        }
        this.shape.xs.push(xs);
        this.shape.ys.push(ys);
      }
    }
    return this.shape;
  }

  meets(box) {
    return this.east >= box.west && this.west <= box.east && this.north >= box.south && this.south <= box.north;
  }

  contains(x, y) {
    if (!this.meets({ west: x, east: x, south: y, north: y })) return false;
    let isInside = false;
    this.outline.xs.forEach((xs, ring) => {
      const ys = this.outline.ys[ring];
      for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
        const crosses = ys[i] > y !== ys[j] > y && x < xs[i] + ((xs[j] - xs[i]) * (y - ys[i])) / (ys[j] - ys[i]);
        if (crosses) isInside = !isInside;
      }
    });
    return isInside;
  }

  get findings() {
    return rowsOf(tables[`${this.kind}_findings`], this);
  }

  get noun() {
    return this.kind === "plot" ? "Plot" : this.is_control ? "Control area" : "Farm";
  }
}

const placesOf = (kind, table) => (table?.longitude ?? []).map((_, index) => new Place(kind, table, index));
const farms = placesOf("farm", tables.farms);
const plots = placesOf("plot", tables.plots);
const cells = placesOf("cell", tables.cells);

for (const [places, found] of [[farms, tables.farm_findings], [plots, tables.plot_findings]]) {
  found.owner.forEach((owner, row) => {
    places[owner].hasFinding = true;
    places[owner].hasOverlap ||= places === farms && found.code[row] === "area_overlap";
  });
}

function boxOf(places) {
  const box = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  for (const place of places) {
    if (!place.isPlaced) continue;
    box.west = Math.min(box.west, place.west);
    box.east = Math.max(box.east, place.east);
    box.south = Math.min(box.south, place.south);
    box.north = Math.max(box.north, place.north);
  }
  return box.west <= box.east ? box : null;
}

const FORMATS = [0, 1, 2].map(
  (decimals) =>
    new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" }),
);
const number = (value, decimals = 0) => (Number.isFinite(value) ? FORMATS[decimals].format(value) : "n/a");
const amount = (value) => number(value, !value || Math.abs(value) >= 100 ? 0 : Math.abs(value) < 1 ? 2 : 1);
const signed = (value) => (value >= 0.05 ? "+" : "") + number(value, 1);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const words = (code) => code[0].toUpperCase() + code.slice(1).replaceAll("_", " ");
const reasonLabel = (code) => reasons[code]?.[0] ?? words(code);

/** Why a farm is flagged, in a few words each. */
function flagsOf(farm) {
  const own = farm.has_own_reason ? [reasonLabel(farm.reason)] : [];
  const shared = farm.shared_ha > 0 ? [reasonLabel("overlap")] : [];
  return [...new Set([...own, ...shared, ...farm.findings.map((finding) => kinds[finding.code][0])])];
}

/** As in the exports, an apostrophe goes before text that a spreadsheet would run as a formula. */
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const isFormula = /^[\t\r]|^\s*[=+\-@]/.test(value) && !/^[+-]\d+(\.\d+)?([eE][+-]?\d+)?$/.test(value);
  return `"${isFormula ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

function csvOf(chosen) {
  const columns = {
    area_id: (farm) => farm.id,
    farmer_id: (farm) => farm.farmer,
    ...Object.fromEntries(
      ["stratum", "latitude", "longitude", "area_ha", "shared_ha", "net_tco2e", "claimable_tco2e", "evidence"].map(
        (name) => [name, (farm) => farm[name]],
      ),
    ),
    withheld_reason: (farm) => farm.reason,
    flags: (farm) => flagsOf(farm).join("; "),
    findings: (farm) => farm.findings.flatMap((finding) => finding.messages).join(" "),
  };
  const lines = chosen.map((farm) => Object.values(columns).map((cell) => csvCell(cell(farm))));
  return `\ufeff${[Object.keys(columns), ...lines].join("\r\n")}\r\n`;
}
