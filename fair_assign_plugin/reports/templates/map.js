// The map: zooming and panning, and the numbers and arrows that keep their size on screen.
//
// The page holds each route as SVG in the map's own units (the "ground"). After every move the
// numbers and arrows are drawn again, in pixels, on a second SVG above it (the "overlay").

const PIN_RADIUS = 9;
const ARROW_SPACING = 75;
const MAX_ANNOTATED_STOPS = 400; // with more in view, stops stay plain dots
const MAX_CROWDED_STOPS = 30; // with more so close that numbers must move aside, none is numbered
const MAX_ARROWED_ROUTES = 8;
const MAX_ZOOM = 2000;
const CLICK_SLOP = 5; // pixels that a pointer may move and still click

function addShape(parent, tag, attributes) {
  const shape = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  return parent.appendChild(shape);
}

function pairsIn(text) {
  const numbers = (text.match(/-?\d+/g) ?? []).map(Number);
  return Array.from({ length: numbers.length / 2 }, (_, at) => numbers.slice(2 * at, 2 * at + 2));
}

function apart([x, y], [otherX, otherY]) {
  return Math.hypot(x - otherX, y - otherY);
}

function linesIn(group, selector) {
  return [...group.querySelectorAll(selector)].map((line) => pairsIn(line.getAttribute("points")));
}

function readRoute(group) {
  const dots = group.querySelector(".stops").getAttribute("d").replaceAll("h.1", " ");
  return {
    group,
    driver: group.dataset.driver,
    colour: group.getAttribute("color"),
    stops: pairsIn(dots),
    kinds: group.dataset.kinds ?? "",
    shipments: pairsIn(group.dataset.shipments ?? ""),
    lines: linesIn(group, "polyline"),
    trips: linesIn(group, "polyline:not(.approach)"),
  };
}

// The nearest place for a number that covers no other number and no other stop.
function freePlace(point, pins, points) {
  const clear = (place, others, room) =>
    others.every((other) => other === point || apart(place, other) >= room);
  for (const reach of [0, 2, 3.5, 5, 7]) {
    for (let step = 0; step < (reach ? 12 : 1); step++) {
      const angle = (step * Math.PI) / 6;
      const place = [Math.cos(angle), Math.sin(angle)].map(
        (direction, axis) => point[axis] + reach * PIN_RADIUS * direction,
      );
      if (clear(place, pins, 2 * PIN_RADIUS + 2) && clear(place, points, PIN_RADIUS + 3)) return place;
    }
  }
  return null;
}

// A view of some routes, `width` by `height` pixels.
class MapView {
  constructor(frame) {
    this.frame = frame;
    this.ground = frame.querySelector(".ground");
    this.overlay = frame.querySelector(".overlay");
    this.routes = [...this.ground.querySelectorAll(".route")].map(readRoute);
    this.bases = [...this.ground.querySelectorAll(".base")].map((base) => [base.x, base.y].map((at) => at.baseVal.value));
    this.shown = this.routes;
    const { x, y, width, height } = this.ground.viewBox.baseVal;
    this.corners = [[x, y], [x + width, y + height]];
  }

  // The centre, and the map units to a pixel, that bring these points into view.
  framing(points, margin) {
    const [xs, ys] = [0, 1].map((axis) =>
      points.reduce(
        ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
        [Infinity, -Infinity],
      ),
    );
    return {
      centre: [(xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2],
      unit: Math.max((xs[1] - xs[0]) / (this.width - margin), (ys[1] - ys[0]) / (this.height - margin)),
    };
  }

  // Bring the chosen route into view, or else the whole map.
  fit() {
    const whole = this.framing(this.corners, 0);
    const points = this.shown === this.routes ? [] : this.shown.flatMap((route) => route.lines.flat());
    const { centre, unit } = points.length ? this.framing(points, 80) : whole;
    this.widest = Math.max(whole.unit, unit);
    this.centre = centre;
    this.unit = Math.max(unit, this.widest / MAX_ZOOM);
    this.draw();
  }

  toPixels([x, y]) {
    return [
      (x - this.centre[0]) / this.unit + this.width / 2,
      (y - this.centre[1]) / this.unit + this.height / 2,
    ];
  }

  inView([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  draw() {
    const [width, height] = [this.width * this.unit, this.height * this.unit];
    const corner = [this.centre[0] - width / 2, this.centre[1] - height / 2];
    this.ground.setAttribute("viewBox", [...corner, width, height].join(" "));
    this.ground.querySelector(".marks").style.setProperty("--unit", this.unit);
    this.overlay.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.overlay.replaceChildren();
    const stops = this.shown
      .flatMap((route) => route.stops.map((stop, index) => ({ route, index, at: this.toPixels(stop) })))
      .filter((stop) => this.inView(stop.at));
    // Lines and dots grow again as fewer stops are in view.
    const weight = Math.min(Math.max((100 / stops.length) ** 0.3, 0.2), 1.2);
    this.ground.style.setProperty("--weight", weight.toFixed(1));
    if (stops.length <= MAX_ANNOTATED_STOPS) {
      const points = stops.map((stop) => stop.at);
      if (this.shown.length === 1) this.drawShipments(this.shown[0]);
      const routes = this.shown.length === 1 ? this.shown : [...new Set(stops.map((stop) => stop.route))];
      const bases = this.bases.map((base) => this.toPixels(base)).filter((base) => this.inView(base));
      for (const route of routes) {
        // Many arrows on the ways to and from a depot would bury it.
        this.drawArrows(routes.length > MAX_ARROWED_ROUTES ? route.trips : route.lines, route.colour, [...points, ...bases]);
      }
      this.drawNumbers(stops, points);
    }
    this.drawScale();
  }

  drawShipments(route) {
    for (const ends of route.shipments) {
      const points = ends.map((index) => this.toPixels(route.stops[index])).join(" ");
      addShape(this.overlay, "polyline", { class: "shipment", points });
    }
  }

  drawArrows(lines, colour, obstacles) {
    for (const line of lines) {
      let next = ARROW_SPACING / 3;
      const points = line.map((point) => this.toPixels(point));
      for (let at = 1; at < points.length; at++) {
        const [from, to] = [points[at - 1], points[at]];
        const length = apart(from, to);
        const degrees = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
        while (next < length) {
          const place = from.map((start, axis) => start + ((to[axis] - start) * next) / length);
          const seen = this.inView(place);
          const blocked = seen && obstacles.some((other) => apart(place, other) < PIN_RADIUS + 6);
          if (seen && !blocked) {
            const transform = `translate(${place}) rotate(${degrees})`;
            addShape(this.overlay, "path", { class: "arrow", d: "M6 0-5 5-2 0-5-5z", fill: colour, transform });
          }
          next += blocked ? 4 : ARROW_SPACING;
        }
        next -= length;
      }
    }
  }

  drawNumbers(stops, points) {
    const alone = (at) => points.every((other) => other === at || apart(at, other) > 2 * PIN_RADIUS);
    const crowded = points.filter((at) => !alone(at)).length;
    if (crowded > (this.shown.length === 1 ? 2 : 1) * MAX_CROWDED_STOPS) return;
    const leaders = addShape(this.overlay, "g", { class: "leaders" });
    const pins = [];
    for (const { route, index, at } of stops) {
      const place = freePlace(at, pins, points);
      if (!place) continue;
      pins.push(place);
      addShape(leaders, "polyline", { points: `${at} ${place}` });
      const pin = addShape(this.overlay, "g", {
        class: "pin",
        color: route.colour,
        transform: `translate(${place})`,
        "data-driver": route.driver,
        "data-number": index + 1,
      });
      const outline = { p: "M0-12 12 0 0 12-12 0z", c: "M-8-8H8V8H-8z" }[route.kinds[index]];
      addShape(pin, outline ? "path" : "circle", outline ? { d: outline } : { r: PIN_RADIUS });
      addShape(pin, "text", { "font-size": index < 99 ? 11 : 8 }).textContent = index + 1;
    }
  }

  drawScale() {
    const kmPerPixel = this.ground.dataset.km * this.unit;
    if (!kmPerPixel) return;
    const power = 10 ** Math.floor(Math.log10(110 * kmPerPixel));
    const km = [5, 2, 1].map((digit) => digit * power).find((length) => length <= 110 * kmPerPixel);
    const scale = addShape(this.overlay, "g", { class: "scale", transform: `translate(12 ${this.height - 12})` });
    addShape(scale, "path", { d: `M0-4v4h${km / kmPerPixel}v-4` });
    addShape(scale, "text", { x: 4, y: -5 }).textContent = km < 1 ? `${Math.round(1000 * km)} m` : `${km} km`;
  }
}

// A map that answers to buttons, keys, the wheel, dragging and pinching.
class InteractiveMap extends MapView {
  constructor(frame, onClick) {
    super(frame);
    this.pointers = new Map();
    this.measure();
    new ResizeObserver(() => this.measure()).observe(frame);
    for (const button of frame.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => (+button.dataset.zoom ? this.zoom(+button.dataset.zoom) : this.fit()));
    }
    frame.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    frame.addEventListener("keydown", (event) => this.onKey(event));
    frame.addEventListener("pointerdown", (event) => this.onPress(event));
    addEventListener("pointermove", (event) => this.onDrag(event));
    addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    addEventListener("pointerup", (event) => {
      if (this.pointers.delete(event.pointerId) && this.dragged < CLICK_SLOP) onClick(this.pressed);
    });
  }

  measure() {
    const { clientWidth, clientHeight } = this.frame;
    if (!clientWidth || (clientWidth === this.width && clientHeight === this.height)) return;
    [this.width, this.height] = [clientWidth, clientHeight];
    this.fit();
  }

  // Show one driver's route above the others, or with null all alike.
  choose(driver) {
    this.shown = driver === null ? this.routes : this.routes.filter((route) => route.driver === driver);
    if (driver !== null) this.ground.querySelector(".routes").append(...this.shown.map((route) => route.group));
    if (this.width) this.fit();
  }

  draw() {
    this.frame.classList.toggle("zoomed", this.unit < this.widest);
    super.draw();
  }

  // Zoom in by a factor, keeping the place under this pixel where it is.
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const unit = Math.min(Math.max(this.unit / factor, this.widest / MAX_ZOOM), this.widest);
    const shift = (this.unit - unit) / unit;
    this.unit = unit;
    this.pan([(this.width / 2 - x) * shift, (this.height / 2 - y) * shift]);
  }

  // The centre stays on the map, so that the routes cannot be lost.
  pan(pixels) {
    const [low, high] = this.corners;
    this.centre = this.centre.map((at, axis) =>
      Math.min(Math.max(at - pixels[axis] * this.unit, low[axis]), high[axis]),
    );
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.draw());
  }

  pixelOf(event) {
    const box = this.ground.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // Once the whole map shows, the wheel goes back to scrolling the page.
  onWheel(event) {
    if (event.deltaY >= 0 && this.unit >= this.widest) return;
    event.preventDefault();
    this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.003)), this.pixelOf(event));
  }

  onKey(event) {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (step) this.pan(step);
    else this.zoom(factor);
  }

  onPress(event) {
    if (event.button || !event.target.closest("svg")) return;
    // A touch is tied to the shape under it, which the next drawing may remove.
    event.target.releasePointerCapture(event.pointerId);
    this.dragged = this.pointers.size ? Infinity : 0;
    this.pressed = event.target;
    this.pointers.set(event.pointerId, this.pixelOf(event));
  }

  onDrag(event) {
    const from = this.pointers.get(event.pointerId);
    if (!from) return;
    const to = this.pixelOf(event);
    const other = [...this.pointers.values()].find((pointer) => pointer !== from);
    this.pointers.set(event.pointerId, to);
    this.dragged += apart(from, to);
    if (other) this.zoom(apart(to, other) / (apart(from, other) || 1), other);
    else if (this.dragged >= CLICK_SLOP) this.pan([to[0] - from[0], to[1] - from[1]]);
  }
}
