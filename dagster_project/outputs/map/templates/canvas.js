// The map itself. Bokeh pans, zooms and draws, and is only ever given what lies in and around the view.

const MOST_SHAPES = 1200; // beyond this, a layer is painted once into a picture, which moves at no cost
const MOST_MARKS = 600;
const MOST_PIXELS = 4e6;
const SMALLEST_SHAPE_PX = 7;
const ROOMY_CELL_PX = 70;
const MARGIN = 0.3;
const REACH_PX = 12;
const REST_MS = 90;
const [FINEST_M_PX, COARSEST_M_PX] = [0.05, 160000];
const [GROUND, BLUE, MAGENTA, ORANGE] = ["#f6f7f4", "#0072b2", "#b0237c", "#d55e00"];
const COLOURS = { fill_color: (place) => place.colour, line_color: (place) => place.edge };

class MapView {
  /** `scene` has the `cells`, `farms` and `plots` to draw, the `marks` on them, and the `selected` place. */
  scene = { cells: [], farms: [], plots: [], marks: [], labels: [], selected: null, prefersFarms: false };
  onMove = () => {};
  #drawn = { cells: [], farms: [], plots: [] };
  #painted = null;
  #timer = 0;

  constructor(element) {
    this.element = element;
    [this.width, this.height] = [element.clientWidth, element.clientHeight];
    const range = (length) => new Bokeh.Range1d({ start: 0, end: length });
    [this.xs, this.ys] = [range(this.width), range(this.height)];
    const [pan, wheel] = [new Bokeh.PanTool(), new Bokeh.WheelZoomTool({ speed: 1 / 350 })];
    this.plot = Bokeh.Plotting.figure({
      ...{ x_range: this.xs, y_range: this.ys, x_axis_type: null, y_axis_type: null, sizing_mode: "stretch_both" },
      ...{ min_border: 0, outline_line_color: null, background_fill_color: GROUND, border_fill_color: GROUND },
      ...{ tools: [pan, wheel], active_drag: pan, active_scroll: wheel, toolbar_location: null, lod_threshold: null },
    });
    this.layers = { cells: this.#areaLayer(0), farms: this.#areaLayer(0.6) };
    this.hatched = this.#shapes({ fill_color: null, line_color: MAGENTA, line_width: 1.5, hatch_pattern: "/", hatch_color: MAGENTA, hatch_scale: 32, hatch_weight: 1.5 });
    this.dashed = this.#shapes({ fill_color: null, line_color: BLUE, line_width: 2.5, line_dash: "dashed" });
    this.plotShapes = this.#shapes({ fill_color: WHITE, fill_alpha: 0.25, line_color: INK, line_width: 1.2 });
    this.marks = this.#glyph("scatter", ["x", "y", "marker", "size", "fill_color", "line_color", "line_width"], {});
    this.labels = this.#glyph("text", ["x", "y", "text"], {
      ...{ text_align: "center", text_baseline: "bottom", y_offset: -10, text_color: INK, text_font_size: "13px" },
      ...{ text_font_style: "bold", background_fill_color: "#ffffffcc", padding: 3, border_radius: 3 },
    });
    const pens = [[WHITE, 7], [INK, 3]].map(([line_color, line_width]) => ({ fill_color: null, line_color, line_width }));
    this.chosenShapes = pens.map((pen) => this.#shapes(pen));
    this.chosenDots = pens.map((pen) => this.#glyph("scatter", ["x", "y"], { ...pen, size: 22 }));
    for (const axis of [this.xs, this.ys]) axis.change.connect(() => this.#moved());
    new ResizeObserver(() => this.#resized()).observe(element);
    this.#followPinches();
  }

  /** Bokeh's pinch zooms at a speed of its own. This one keeps the ground under the fingers, of which Bokeh sees one. */
  #followPinches() {
    const fingers = new Map();
    let isPinching = false;
    const grip = () => {
      const [[ax, ay], [bx, by]] = fingers.values();
      return { left: (ax + bx) / 2, top: (ay + by) / 2, span: Math.max(1, Math.hypot(ax - bx, ay - by)) };
    };
    const on = (name, listener) => this.element.addEventListener(name, listener, { capture: true });
    on("pointerdown", (event) => {
      if (event.isPrimary) fingers.clear();
      else event.stopPropagation();
      fingers.set(event.pointerId, this.pointOf(event));
      isPinching = fingers.size > 1;
    });
    on("pointermove", (event) => {
      if (isPinching) event.stopPropagation();
      if (!fingers.has(event.pointerId)) return;
      const before = fingers.size > 1 && grip();
      fingers.set(event.pointerId, this.pointOf(event));
      if (!before) return;
      const [after, [x, y]] = [grip(), this.position(before.left, before.top)];
      const metresAPixel = (this.metresAPixel * before.span) / after.span;
      this.look([x + (this.width / 2 - after.left) * metresAPixel, y - (this.height / 2 - after.top) * metresAPixel], metresAPixel);
    });
    for (const name of ["pointerup", "pointercancel"]) {
      on(name, (event) => {
        if (!event.isPrimary) event.stopPropagation();
        fingers.delete(event.pointerId);
        isPinching &&= fingers.size > 0;
      });
    }
  }

  pointOf(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  show() {
    return Bokeh.Plotting.show(this.plot, this.element);
  }

  /** A glyph whose `fields` come from its rows. `fill(rows, cell)` takes each field's value from `cell`. */
  #glyph(method, fields, style) {
    const source = new Bokeh.ColumnDataSource({ data: Object.fromEntries(fields.map((name) => [name, []])) });
    const { glyph } = this.plot[method]({ source, ...Object.fromEntries(fields.map((field) => [field, { field }])), ...style });
    const fill = (rows, cell = {}) => {
      if (!rows.length && !source.get_length()) return;
      source.data = Object.fromEntries(fields.map((name) => [name, rows.map(cell[name] ?? ((row) => row[name]))]));
    };
    return { glyph, fill };
  }

  #shapes(style, fields = []) {
    const { glyph, fill } = this.#glyph("multi_polygons", ["xs", "ys", ...fields], style);
    const cell = { xs: (place) => [place.outline.xs], ys: (place) => [place.outline.ys], ...COLOURS };
    return { glyph, fill: (places) => fill(places, cell) };
  }

  #areaLayer(line_alpha) {
    const pen = { line_alpha, line_width: 0.8 };
    return {
      isOutlined: line_alpha > 0,
      picture: this.#glyph("image_rgba", ["image", "x", "y", "dw", "dh"], { origin: "top_left" }),
      shapes: this.#shapes(pen, Object.keys(COLOURS)),
      dots: this.#glyph("scatter", ["x", "y", ...Object.keys(COLOURS)], { ...pen, size: SMALLEST_SHAPE_PX }),
    };
  }

  get metresAPixel() {
    return (this.xs.end - this.xs.start) / this.width;
  }

  get centre() {
    return [(this.xs.start + this.xs.end) / 2, (this.ys.start + this.ys.end) / 2];
  }

  box(margin = 0) {
    const [dx, dy] = [this.width, this.height].map((length) => margin * length * this.metresAPixel);
    return { west: this.xs.start - dx, east: this.xs.end + dx, south: this.ys.start - dy, north: this.ys.end + dy };
  }

  /** The position on the map of a point of the element. */
  position(left, top) {
    return [this.xs.start + left * this.metresAPixel, this.ys.end - top * this.metresAPixel];
  }

  look([x, y], metresAPixel = this.metresAPixel) {
    const half = Math.max(FINEST_M_PX, Math.min(COARSEST_M_PX, metresAPixel)) / 2;
    for (const [axis, middle, length] of [[this.xs, x, this.width], [this.ys, y, this.height]]) {
      axis.setv({ start: middle - half * length, end: middle + half * length });
    }
  }

  /** Shows the box, over the share `fill` of the view. */
  fit(box, fill = 0.85) {
    if (!box) return;
    this.#resized();
    const needed = Math.max((box.east - box.west) / this.width, (box.north - box.south) / this.height) / fill;
    this.look([(box.west + box.east) / 2, (box.south + box.north) / 2], Math.max(needed, 0.6));
    this.draw();
  }

  /** Keeps the map still while a panel opens beside it, unless that would hide the place. */
  reveal(place) {
    const [{ west, north }, metresAPixel] = [this.box(), this.metresAPixel];
    this.#resized();
    this.look([west + (this.width / 2) * metresAPixel, north - (this.height / 2) * metresAPixel]);
    if (place.isPlaced && !place.meets(this.box(-0.03))) this.look([place.x, place.y]);
    this.draw();
  }

  #resized() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height || (width === this.width && height === this.height)) return;
    const [centre, metresAPixel] = [this.centre, this.metresAPixel];
    Object.assign(this, { width, height });
    this.look(centre, metresAPixel);
  }

  #moved() {
    clearTimeout(this.#timer);
    const [view, painted] = [this.box(), this.#painted];
    const isCovered = !painted || (view.west >= painted.west && view.east <= painted.east && view.south >= painted.south && view.north <= painted.north);
    this.#timer = setTimeout(() => this.draw(), isCovered || performance.now() - painted.at < 300 ? REST_MS : 0);
    this.onMove();
  }

  draw() {
    if (this.metresAPixel < 0.99 * FINEST_M_PX || this.metresAPixel > 1.01 * COARSEST_M_PX) this.look(this.centre);
    clearTimeout(this.#timer);
    const [box, metresAPixel, { selected }] = [this.box(MARGIN), this.metresAPixel, this.scene];
    const isLarge = (place) => place.size >= SMALLEST_SHAPE_PX * metresAPixel;
    for (const name in this.#drawn) this.#drawn[name] = this.scene[name].filter((place) => place.meets(box));
    // The farms that are listed beside cells are no fair sample, so from afar they would give a false picture.
    const [cell] = this.scene.cells;
    const showsFarms = !cell || this.scene.prefersFarms || cell.size > ROOMY_CELL_PX * metresAPixel;
    if (!showsFarms) this.#drawn.farms = [];
    this.layers.cells.picture.glyph.global_alpha = this.layers.cells.shapes.glyph.fill_alpha = showsFarms || this.background ? 0.35 : 1;
    for (const [name, layer] of Object.entries(this.layers)) {
      const places = this.#drawn[name];
      const isCrowded = places.length > MOST_SHAPES;
      const hasShape = (place) => name === "cells" || isLarge(place);
      layer.picture.fill(isCrowded ? [this.#picture(places, box, layer.isOutlined)] : []);
      layer.shapes.fill(isCrowded ? [] : places.filter(hasShape));
      layer.dots.fill(isCrowded ? [] : places.filter((place) => !hasShape(place)), COLOURS);
    }

    const isRoomy = (place) => place.size >= 3 * SMALLEST_SHAPE_PX * metresAPixel;
    const [marks, outlined] = [[], { control: [], overlap: [], plot: [] }];
    for (const { kind, places } of this.scene.marks) {
      const shown = this.#thinned(places.filter((place) => place.meets(box)));
      for (const place of shown) {
        if (isRoomy(place)) outlined[kind]?.push(place);
        if (!isRoomy(place) || kind !== "control") marks.push(markOf(kind, place, metresAPixel));
      }
    }
    this.dashed.fill(outlined.control);
    this.hatched.fill(outlined.overlap);
    this.plotShapes.fill(outlined.plot);
    this.marks.fill(marks);
    this.labels.fill(this.scene.labels.filter((label) => label.size < 0.35 * this.width * metresAPixel));
    const chosen = selected?.isPlaced ? [selected] : [];
    for (const pen of this.chosenShapes) pen.fill(chosen.filter(isRoomy));
    for (const pen of this.chosenDots) pen.fill(chosen.filter((place) => !isRoomy(place)));
    this.#painted = { ...box, at: performance.now() };
  }

  /** Of too many marks, one in each square of a grid that is fixed to the ground. */
  #thinned(places) {
    for (let side = 2 ** Math.ceil(Math.log2(8 * this.metresAPixel)); places.length > MOST_MARKS; side *= 2) {
      const squares = new Map();
      for (const place of places) squares.set(Math.floor(place.x / side) * 2 ** 26 + Math.floor(place.y / side), place);
      places = [...squares.values()];
    }
    return places;
  }

  #picture(places, box, isOutlined) {
    const scale = 1 / this.metresAPixel;
    const [width, height] = [box.east - box.west, box.north - box.south].map((length) => Math.ceil(length * scale));
    const density = Math.max(1, Math.floor(Math.min(devicePixelRatio, Math.sqrt(MOST_PIXELS / (width * height)))));
    const shape = [height * density, width * density];
    const context = new OffscreenCanvas(shape[1], shape[0]).getContext("2d", { willReadFrequently: true });
    context.scale(density, density);
    const smallest = places.length > 8 * MOST_SHAPES ? 2 : 4;
    context.lineWidth = 0.5;
    let colour = null;
    for (const place of places) {
      if (place.colour !== colour) Object.assign(context, { fillStyle: (colour = place.colour), strokeStyle: place.edge });
      if (!isOutlined) {
        const [left, right] = [place.west, place.east].map((x) => Math.round((x - box.west) * scale));
        const [top, bottom] = [place.north, place.south].map((y) => Math.round((box.north - y) * scale));
        context.fillRect(left, top, Math.max(right - left, 2), Math.max(bottom - top, 2));
      } else if (place.size * scale < SMALLEST_SHAPE_PX) {
        const side = Math.max(smallest, Math.round(0.8 * place.size * scale));
        context.fillRect(Math.round((place.x - box.west) * scale - side / 2), Math.round((box.north - place.y) * scale - side / 2), side, side);
      } else {
        context.beginPath();
        place.outline.xs.forEach((xs, ring) => {
          const ys = place.outline.ys[ring];
          xs.forEach((x, i) => context[i ? "lineTo" : "moveTo"]((x - box.west) * scale, (box.north - ys[i]) * scale));
          context.closePath();
        });
        context.fill("evenodd");
        if (places.length < 4 * MOST_SHAPES) context.stroke();
      }
    }
    const pixels = new Uint32Array(context.getImageData(0, 0, shape[1], shape[0]).data.buffer);
    const image = Object.assign(pixels, { dtype: "uint32", dimension: 2, shape });
    return { image, x: box.west, y: box.north - height / scale, dw: width / scale, dh: height / scale };
  }

  /** What lies at a point of the element, the likeliest first: a plot's mark, the farms there or near, a cell. */
  at(left, top, reach = REACH_PX) {
    const [[x, y], metresAPixel] = [this.position(left, top), this.metresAPixel];
    const distance = (place) => Math.hypot(place.x - x, place.y - y) / metresAPixel;
    const near = (places, pixels) => {
      const side = pixels * metresAPixel;
      const around = places.filter((place) => Math.abs(place.x - x) <= side && Math.abs(place.y - y) <= side);
      return around.sort((a, b) => distance(a) - distance(b)).slice(0, 1);
    };
    const under = (places) => places.filter((place) => place.contains(x, y)).sort((a, b) => a.size - b.size);
    const { cells, farms, plots } = this.#drawn;
    const isApart = (plot) => (near(farms, 5)[0]?.size ?? Infinity) >= 3 * SMALLEST_SHAPE_PX * metresAPixel;
    return [
      ...near(plots, 6).filter(isApart),
      ...under(farms),
      ...near(farms, cells.length ? 4 : reach),
      ...under(plots),
      ...near(plots, cells.length ? 4 : reach),
      ...under(cells),
      ...near(cells, reach),
    ];
  }

  /** No tile source exists, and so nothing is asked of its server, until this is first called with true. */
  setBackground(isOn) {
    if (isOn && !this.background) {
      this.background = new Bokeh.TileRenderer({ tile_source: new Bokeh.WMTSTileSource({ url: tiles, max_zoom: 18 }) });
      this.plot.renderers = [this.background, ...this.plot.renderers];
    } else if (!isOn && this.background) {
      this.plot.renderers = this.plot.renderers.filter((renderer) => renderer !== this.background);
      this.background = null;
    }
    this.layers.farms.shapes.glyph.fill_alpha = isOn ? 0.3 : 1;
    this.draw();
    this.layers.farms.shapes.glyph.setv({ line_color: isOn ? WHITE : { field: "line_color" }, line_width: isOn ? 2 : 0.8 });
  }
}

const MARKS = {
  measured: { marker: "circle", size: 8, fill_color: WHITE, line_color: INK, line_width: 1.3 },
  rejected: { marker: "circle_x", size: 11, fill_color: WHITE, line_color: INK, line_width: 1.3 },
  planned: { marker: "plus", size: 11, fill_color: WHITE, line_color: INK, line_width: 1.1 },
  control: { marker: "square", size: 12, fill_color: null, line_color: BLUE, line_width: 2 },
  overlap: { marker: "diamond", size: 15, fill_color: WHITE, line_color: MAGENTA, line_width: 2 },
  finding: { marker: "triangle", size: 11, fill_color: ORANGE, line_color: WHITE, line_width: 1 },
};

/** From afar, marks shrink so that they do not hide the farms. A finding's sits at its place's shoulder. */
function markOf(kind, place, metresAPixel) {
  const style = MARKS[kind === "plot" ? place.status : kind];
  const shrink = metresAPixel > 15 && farms.length ? 0.6 : 1;
  const shift = kind === "finding" ? 7 * shrink * metresAPixel : 0;
  return { ...style, size: style.size * shrink, line_width: style.line_width * shrink, x: place.x + shift, y: place.y + shift };
}
