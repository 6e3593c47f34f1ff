// The zoomable map of clusters. Its data come from cluster_map.py, with the largest events first.
const STEPS = 65535; // of a stored coordinate, across the whole view
const MOST_DRAWN = 12000; // events in one drawing, so that dragging stays smooth
const INK = "#1d2329";

const unpack = (text, Type) => {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
};
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const figures = (value, digits) => value.toLocaleString("en", { maximumSignificantDigits: digits });

// Round values from `low` to `high`, about `count` of them.
const ticks = (low, high, count) => {
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= count * 1.2);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
};

// A cleared context in units of `width` by `height`, with enough pixels to print.
const blank = (canvas, width, height) => {
  [canvas.width, canvas.height] = [2 * width, 2 * height];
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  pen.font = "12px system-ui, sans-serif";
  return pen;
};

const dot = (pen, x, y, radius, outlined) => {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  if (outlined) pen.stroke();
};

const label = (pen, text, x, y, align) => {
  Object.assign(pen, { textAlign: align, fillStyle: INK, strokeStyle: "#fffc", lineWidth: 3, lineJoin: "round" });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
};

class Clusters {
  constructor(data) {
    const { events, clusters } = data;
    this.data = data;
    [this.x, this.y] = [unpack(events.x, Uint16Array), unpack(events.y, Uint16Array)];
    [this.lag, this.cluster] = [unpack(events.lag, Float32Array), unpack(events.cluster, Uint32Array)];
    this.magnitude = events.magnitude && Float32Array.from(unpack(events.magnitude, Int16Array), (m) => m / 100);
    [this.number, this.size] = [unpack(clusters.number, Uint32Array), unpack(clusters.size, Uint32Array)];
    [this.start, this.days] = [unpack(clusters.start, Float64Array), unpack(clusters.days, Float32Array)];
    this.colours = new Map(data.listed.slice(0, data.colours.length).map((c, k) => [c, data.colours[k]]));
  }

  rows(cluster) {
    const found = [];
    this.cluster.forEach((own, row) => own === cluster && found.push(row));
    return found;
  }

  radius(row) {
    if (!this.magnitude) return 2.5;
    const [most, least] = [this.magnitude[0], this.magnitude.at(-1)];
    return 1.3 * 8 ** ((this.magnitude[row] - least) / Math.max(most - least, 4));
  }

  colour(cluster) {
    return this.colours.get(cluster) ?? (this.days[cluster] > 0 ? "#5b6670" : "#b4bac0");
  }

  time(cluster, lag = 0) {
    const day = this.data.origin + this.start[cluster] + lag;
    if (!this.data.dated) return `day ${figures(day, 7)}`;
    return new Date(Math.round(day * 864e5)).toISOString().slice(0, 16).replace("T", " ");
  }

  count(cluster) {
    return `${this.size[cluster].toLocaleString("en")} event${this.size[cluster] === 1 ? "" : "s"}`;
  }

  summary(cluster, rows) {
    const zone = this.data.dated ? " UTC" : "";
    const span = this.days[cluster] > 0 ? ` in the ${figures(this.days[cluster], 3)} days from` : ", at";
    let text = `Cluster ${this.number[cluster]} has ${this.count(cluster)}${span} ${this.time(cluster)}${zone}.`;
    if (this.magnitude) {
      const size = `M ${this.magnitude[rows[0]].toFixed(1)}`;
      const when = this.lag[rows[0]] > 0 ? `came at ${this.time(cluster, this.lag[rows[0]])}` : "came first";
      text += this.days[cluster] > 0 ? ` The largest, of ${size}, ${when}.` : ` It is of ${size}.`;
    }
    return text;
  }
}

class MapPane {
  constructor(canvas, clusters) {
    const [west, east, south, north] = clusters.data.view;
    Object.assign(this, { canvas, clusters, width: 520 });
    this.height = Math.round((this.width * (north - south) * clusters.data.aspect) / (east - west));
    this.look(0.5, 0.5, 1);
  }

  // Centre on a point, given as shares of the whole view from its south-west corner.
  look(u, v, zoom) {
    this.zoom = clamp(zoom, 1, 300);
    const half = 0.5 / this.zoom;
    [this.u, this.v] = [clamp(u, half, 1 - half), clamp(v, half, 1 - half)];
  }

  // Zoom about a point of the canvas, which stays where it is.
  zoomAt(x, y, factor) {
    const zoom = clamp(this.zoom * factor, 1, 300);
    const shift = 1 / this.zoom - 1 / zoom;
    this.look(this.u + (x / this.width - 0.5) * shift, this.v + (0.5 - y / this.height) * shift, zoom);
  }

  move(dx, dy) {
    this.look(this.u - dx / this.width / this.zoom, this.v + dy / this.height / this.zoom, this.zoom);
  }

  // Frame nearly all of `rows`, so that a few far members do not shrink the rest.
  frame(rows) {
    const [[west, east], [south, north]] = [this.clusters.x, this.clusters.y].map((values) => {
      const sorted = Uint16Array.from(rows, (row) => values[row]).sort();
      const spare = Math.floor(0.01 * sorted.length);
      return [sorted[spare] / STEPS, sorted.at(-1 - spare) / STEPS];
    });
    this.look((west + east) / 2, (south + north) / 2, Math.min(0.7 / Math.max(east - west, north - south), 40));
  }

  across(u) {
    return ((u - this.u) * this.zoom + 0.5) * this.width;
  }

  down(v) {
    return ((this.v - v) * this.zoom + 0.5) * this.height;
  }

  place(row) {
    return [this.across(this.clusters.x[row] / STEPS), this.down(this.clusters.y[row] / STEPS)];
  }

  // The drawn event nearest to a point of the canvas, if one is within reach.
  eventAt(x, y) {
    let [found, least] = [null, 12];
    for (const row of this.drawn) {
      const [across, down] = this.place(row);
      const gap = Math.hypot(across - x, down - y) - this.clusters.radius(row) / 2;
      if (gap < least) [found, least] = [row, gap];
    }
    return found;
  }

  // `rows` are the events of the `picked` cluster that are to be seen.
  draw(picked, rows) {
    const { clusters } = this;
    const pen = blank(this.canvas, this.width, this.height);
    this.drawGround(pen);
    const others = this.inView(clusters.cluster.keys(), (row) => clusters.cluster[row] !== picked);
    const own = this.inView(rows, () => true);
    const scale = Math.min(1.5, (3000 / (others.length + own.length)) ** 0.25);
    pen.globalAlpha = 0.55;
    for (const coloured of [false, true]) {
      for (const row of others) {
        if (clusters.colours.has(clusters.cluster[row]) !== coloured) continue;
        pen.fillStyle = clusters.colour(clusters.cluster[row]);
        dot(pen, ...this.place(row), scale * clusters.radius(row), false);
      }
    }
    Object.assign(pen, { globalAlpha: 0.9, fillStyle: pickedColour(clusters, picked), strokeStyle: INK });
    pen.lineWidth = own.length > 2000 ? 0.25 : 0.6;
    for (const row of own.toReversed()) dot(pen, ...this.place(row), scale * clusters.radius(row) + 0.4, true);
    pen.globalAlpha = 1;
    this.drawScales(pen);
    this.drawn = [...own, ...others];
  }

  inView(rows, wanted) {
    const { x, y } = this.clusters;
    const [u, v, half] = [this.u * STEPS, this.v * STEPS, (0.5 * STEPS) / this.zoom];
    const found = [];
    for (const row of rows) {
      if (Math.abs(x[row] - u) > half || Math.abs(y[row] - v) > half || !wanted(row)) continue;
      if (found.push(row) === MOST_DRAWN) break;
    }
    return found;
  }

  drawGround(pen) {
    const { view, land, region } = this.clusters.data;
    const [west, east, south, north] = view;
    const trace = (rings) => {
      pen.beginPath();
      for (const ring of rings) {
        ring.forEach(([x, y], k) => {
          pen[k ? "lineTo" : "moveTo"](this.across((x - west) / (east - west)), this.down((y - south) / (north - south)));
        });
      }
    };
    Object.assign(pen, { fillStyle: "#f1eee6", strokeStyle: "#777", lineWidth: 0.6 });
    trace(land);
    pen.fill("evenodd");
    pen.stroke();
    trace(region);
    pen.setLineDash([4, 3]);
    pen.stroke();
    pen.setLineDash([]);
  }

  drawScales(pen) {
    const { view, planar } = this.clusters.data;
    const [west, east, south, north] = view;
    const half = 0.46 / this.zoom;
    const name = (value, sides) => {
      if (planar) return figures(value, 7);
      const turned = Math.round((value - 360 * Math.round(value / 360)) * 1e6) / 1e6;
      return `${figures(Math.abs(turned), 7)}°${turned % 180 ? sides[Number(turned < 0)] : ""}`;
    };
    const mark = (...box) => Object.assign(pen, { fillStyle: INK }).fillRect(...box);
    for (const x of ticks(...[-0.85 * half, half].map((side) => west + (this.u + side) * (east - west)), 4)) {
      const across = this.across((x - west) / (east - west));
      label(pen, name(x, "EW"), across, this.height - 8, "center");
      mark(across - 0.4, this.height - 5, 0.8, 5);
    }
    for (const y of ticks(...[-half, half].map((side) => south + (this.v + side) * (north - south)), 4)) {
      if (!planar && Math.abs(y) > 90) continue;
      const down = this.down((y - south) / (north - south));
      label(pen, name(y, "NS"), 8, down + 4, "left");
      mark(0, down - 0.4, 5, 0.8);
    }
    const kmHigh = (111.2 * (north - south)) / this.zoom;
    if (planar || kmHigh > 3000) return;
    const km = ticks(0, kmHigh, 6)[1];
    label(pen, `${figures(km, 2)} km`, this.width - 10, 18, "right");
    mark(this.width - 10, 23, (-km / kmHigh) * this.height, 2);
  }
}

const pickedColour = (clusters, cluster) => clusters.colours.get(cluster) ?? "#f0e442";

// Draw magnitudes and the running count against time. Returns the lag at `share` of the axis.
const drawTimeline = (canvas, clusters, picked, rows, logarithmic, share) => {
  const [width, height, left, right, top, bottom] = [380, 270, 28, 330, 26, 228];
  const pen = blank(canvas, width, height);
  const lags = Float32Array.from(rows, (row) => clusters.lag[row]).sort();
  const last = clusters.days[picked] || 1;
  const first = Math.min((lags.find((lag) => lag > 0) ?? last) / 2, last / 100);
  const along = (lag) => (logarithmic ? Math.log(Math.max(lag / first, 1)) / Math.log(last / first) : lag / last);
  const across = (lag) => left + 12 + along(lag) * (right - left - 18);
  const until = share === 1 ? Infinity : logarithmic ? first * (last / first) ** share : share * last;
  const up = (value, low, high) => bottom - ((value - low) / (high - low)) * (bottom - top);

  const powers = ticks(Math.log10(first), Math.log10(last), 4).filter(Number.isInteger);
  for (const lag of logarithmic ? powers.map((power) => 10 ** power) : ticks(0, last, 4)) {
    label(pen, figures(lag, 4), across(lag), bottom + 17, "center");
    pen.fillRect(across(lag) - 0.4, bottom, 0.8, 4);
  }
  label(pen, "Days since the cluster's first event", (left + right) / 2, height - 6, "center");
  if (clusters.magnitude) {
    const [low, high] = [clusters.magnitude.at(-1) - 0.15, clusters.magnitude[rows[0]] + 0.5];
    for (const m of ticks(low, high, 4)) label(pen, figures(m, 3), left - 5, up(m, low, high) + 4, "right");
    label(pen, "Magnitude", 2, 14, "left");
    Object.assign(pen, { fillStyle: pickedColour(clusters, picked), strokeStyle: INK, lineWidth: 0.3 });
    for (const row of rows.slice(0, MOST_DRAWN).reverse()) {
      pen.globalAlpha = clusters.lag[row] <= until ? 0.85 : 0.1;
      dot(pen, across(clusters.lag[row]), up(clusters.magnitude[row], low, high), 0.7 * clusters.radius(row) + 0.8, true);
    }
    pen.globalAlpha = 1;
  }
  const most = 1.06 * lags.length;
  for (const count of ticks(0, most, 4).filter(Number.isInteger)) {
    label(pen, figures(count, 6), right + 4, up(count, 0, most) + 4, "left");
  }
  label(pen, `Running count${lags.length < clusters.size[picked] ? " on the map" : ""} (line)`, width - 2, 14, "right");
  Object.assign(pen, { strokeStyle: INK, lineWidth: 1.3 });
  pen.beginPath();
  const stride = Math.ceil(lags.length / 2000);
  for (let k = (lags.length - 1) % stride; k < lags.length; k += stride) {
    pen.lineTo(across(lags[k]), up(Math.max(k + 1 - stride, 0), 0, most));
    pen.lineTo(across(lags[k]), up(k + 1, 0, most));
  }
  pen.stroke();
  pen.lineWidth = 0.7;
  pen.strokeRect(left, top, right - left, bottom - top);
  if (share < 1) pen.strokeRect(across(until), top, 0, bottom - top);
  return until;
};

const startClusterMap = (figure) => {
  const find = (selector) => figure.querySelector(selector);
  const clusters = new Clusters(JSON.parse(figure.dataset.map));
  const map = new MapPane(find(".map"), clusters);
  const [menu, slider, logarithmic] = ["select", "[type=range]", "[type=checkbox]"].map(find);
  let picked, rows, seen, waiting;

  const redraw = () => {
    waiting ??= requestAnimationFrame(() => {
      waiting = null;
      map.draw(picked, seen);
    });
  };
  const retime = () => {
    const until = drawTimeline(find(".timeline"), clusters, picked, rows, logarithmic.checked, slider.value / slider.max);
    seen = rows.filter((row) => clusters.lag[row] <= until);
    const shown = until < Infinity ? ` It is shown up to ${clusters.time(picked, until)}.` : "";
    find("output").textContent = clusters.summary(picked, rows) + shown;
    map.draw(picked, seen);
  };
  const option = (cluster) => {
    const text = `Cluster ${clusters.number[cluster]}: ${clusters.count(cluster)}, ${clusters.time(cluster)}`;
    return new Option(text, cluster);
  };
  const pick = (cluster) => {
    [picked, rows, slider.value] = [cluster, clusters.rows(cluster), slider.max];
    menu.replaceChildren(...[...new Set([...clusters.data.listed, cluster])].map(option));
    menu.value = cluster;
    retime();
  };
  const moving = (target, type, change) => {
    const listener = (event) => {
      if (change(event) === false) return;
      event.preventDefault();
      redraw();
    };
    target.addEventListener(type, listener, { passive: false });
  };
  const point = (event) => {
    const box = map.canvas.getBoundingClientRect();
    return [((event.clientX - box.left) * map.width) / box.width, ((event.clientY - box.top) * map.height) / box.height];
  };

  slider.addEventListener("input", retime);
  logarithmic.addEventListener("change", retime);
  moving(menu, "change", () => {
    pick(Number(menu.value));
    map.frame(rows);
  });
  moving(find(".in"), "click", () => map.look(map.u, map.v, 2 * map.zoom));
  moving(find(".out"), "click", () => map.look(map.u, map.v, map.zoom / 2));
  moving(find(".near"), "click", () => map.frame(rows));
  moving(find(".whole"), "click", () => map.look(0.5, 0.5, 1));
  moving(map.canvas, "dblclick", (event) => map.zoomAt(...point(event), 2));
  // Until the map is clicked, the wheel scrolls the page. A pinch comes with ctrlKey.
  moving(map.canvas, "wheel", (event) => {
    if (document.activeElement !== map.canvas && !event.ctrlKey) return false;
    map.zoomAt(...point(event), Math.exp(-clamp(event.deltaY, -100, 100) / 250));
  });
  moving(map.canvas, "keydown", ({ key }) => {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[key];
    return step ? map.move(...step) : false;
  });

  let held = null;
  let dragged = false;
  map.canvas.addEventListener("pointerdown", (event) => {
    [held, dragged] = [point(event), false];
    map.canvas.setPointerCapture(event.pointerId);
  });
  moving(map.canvas, "pointermove", (event) => {
    if (!held || !event.buttons) return false;
    const [x, y] = point(event);
    if (!(dragged ||= Math.hypot(x - held[0], y - held[1]) > 4)) return false;
    map.move(x - held[0], y - held[1]);
    held = [x, y];
  });
  map.canvas.addEventListener("click", (event) => {
    const row = dragged ? null : map.eventAt(...point(event));
    if (row !== null) pick(clusters.cluster[row]);
    held = null;
  });
  pick(clusters.data.listed[0]);
};

document.querySelectorAll(".clusters").forEach(startClusterMap);
