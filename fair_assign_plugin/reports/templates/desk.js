// Choosing a driver, showing a stop, and printing. Users' text is only ever copied as nodes.

const all = (selector) => [...document.querySelectorAll(selector)];
const sheetOf = (driver) => document.getElementById(`driver-${driver}`);

document.documentElement.classList.add("scripted");
const maps = all(".map.live").map((frame) => new InteractiveMap(frame, (shape) => onMapClick(frame, shape)));
const mainMap = maps.find((map) => map.frame.matches(".main"));
let chosen = null;

// `driver` is a position in the fleet, counted from 1, as text. Null is everybody.
function choose(driver) {
  chosen = driver;
  document.body.classList.toggle("one-driver", driver !== null);
  for (const element of all(".chosen")) element.classList.remove("chosen");
  for (const element of all(`[data-driver="${driver ?? ""}"]`)) element.classList.add("chosen");
  for (const link of all(".roster a")) link.ariaCurrent = link.matches(".chosen") ? "true" : null;
  for (const list of all(".roster, .timeline .long")) {
    const row = list.querySelector(".chosen");
    const outside = row && Math.abs(row.offsetTop - list.scrollTop - list.clientHeight / 2) > list.clientHeight / 2 - 30;
    if (outside) list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
  for (const callout of all(".callout")) callout.hidden = true;
  for (const map of maps) map.choose(driver);
  if (sheetOf(driver)) sheetOf(driver).open = true;
}

// The address names the chosen driver, so that a link or a bookmark opens on their day.
function chooseAndRemember(driver) {
  choose(driver);
  history.replaceState(null, "", driver === null ? location.href.split("#")[0] : `#driver-${driver}`);
}

function chooseFromAddress() {
  const driver = location.hash.match(/^#driver-(\d+)$/)?.[1];
  if (driver && document.querySelector(`[data-driver="${driver}"]`)) choose(driver);
}

function onMapClick(frame, shape) {
  const { driver, number } = shape.closest("[data-driver]")?.dataset ?? {};
  if (driver && driver !== chosen) chooseAndRemember(driver);
  const row = number && frame === mainMap.frame && sheetOf(driver)?.querySelectorAll("tr.stop")[number - 1];
  const callout = frame.querySelector(".callout");
  callout.hidden = !row;
  if (row) callout.querySelector("tbody").replaceChildren(row.cloneNode(true));
}

// A sheet's own map: its route and its driver's start, depot and end.
function drawSheetMap(sheet) {
  const frame = sheet.querySelector(".map");
  const route = mainMap.routes.find((route) => route.driver === sheet.dataset.driver);
  if (!frame || frame.firstChild || !route) return;
  const ground = mainMap.ground.cloneNode(false);
  const marks = addShape(ground, "g", { class: "marks" });
  marks.before(route.group.cloneNode(true));
  const ends = new Set(route.lines.flatMap((line) => [line[0], line.at(-1)]).map(String));
  for (const mark of mainMap.ground.querySelectorAll("use.base")) {
    if (ends.has(`${mark.getAttribute("x")},${mark.getAttribute("y")}`)) marks.append(mark.cloneNode(true));
  }
  frame.append(ground, mainMap.overlay.cloneNode(false));
  const view = new MapView(frame);
  view.width = 700; // about the paper's; each stop above the map takes some of its height
  view.height = Math.max(200, Math.min(410, 790 - 33 * route.stops.length));
  view.shown = [...view.routes];
  view.fit();
}

function printSheets(sheets) {
  document.body.classList.add("sheets-only");
  for (const sheet of sheets) sheet.classList.add("wanted");
  print();
}

let foldedBeforePrinting = [];
addEventListener("beforeprint", () => {
  const sheets = all(document.body.matches(".sheets-only") ? ".sheet.wanted" : ".sheet");
  foldedBeforePrinting = sheets.filter((sheet) => !sheet.open);
  for (const sheet of sheets) {
    sheet.open = true;
    drawSheetMap(sheet);
  }
});
addEventListener("afterprint", () => {
  for (const sheet of foldedBeforePrinting) sheet.open = false;
  for (const sheet of all(".wanted")) sheet.classList.remove("wanted");
  document.body.classList.remove("sheets-only");
});

addEventListener("click", (event) => {
  const link = event.target.closest("a[data-driver], .timeline li");
  const button = event.target.closest("[data-print]");
  if (link) {
    event.preventDefault();
    const driver = link.dataset.driver;
    chooseAndRemember(driver && driver !== chosen ? driver : null);
  } else if (button) {
    printSheets(button.dataset.print === "all" ? all(".sheet") : [button.closest(".sheet")]);
  }
});
addEventListener("keydown", (event) => event.key === "Escape" && chooseAndRemember(null));
addEventListener("hashchange", chooseFromAddress);
choose(null);
chooseFromAddress();
