import {drawMarks} from "./marks.js";
import {Pointers} from "./pointers.js";
import {ask, Ended} from "./server.js";
import {clamp, View} from "./view.js";

const $ = id => document.getElementById(id);
const stage = $("stage");

let {state} = await ask("look"); // as the server last told it
const unsent = []; // strokes that are drawn, and not yet in the state
let initial = null; // the picture of the marks that the command began with
let tool, spaceHeld = false, comparing = false, ended = false;
let filling = null; // the AbortController of the fill under way

const view = new View(stage, state.width, state.height);
const radius = () => Math.round(2 ** $("size").value) / 2;
const toolInHand = () => spaceHeld || filling || ended ? "move" : tool;
const pointers = new Pointers(view, {tool: toolInHand, radius, drawing: redraw, drawn: addStroke});
const isMarked = () => state.initial || state.strokes.length + unsent.length > 0 || !!pointers.stroke;

// Showing the state

let frame = 0;
function redraw() {
  if (pointers.stroke) comparing = false;
  showControls();
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    drawMarks($("marks"), view, state.initial && initial, [...state.strokes, ...unsent, ...pointers.stroke ? [pointers.stroke] : []]);
  });
}

function showControls() {
  const enabled = {
    undo: state.canUndo || unsent.length || pointers.stroke, redo: state.canRedo, clear: isMarked(), fill: isMarked(),
    compare: state.tiles.length, "save-mask": isMarked() || state.tiles.length, save: true, invert: true, finish: true,
  };
  for (const id in enabled) $(id).disabled = !enabled[id] || !!filling || ended;
  for (const button of $("tools").children) button.ariaPressed = button.id === tool;
  comparing &&= state.tiles.length > 0;
  $("compare").ariaPressed = comparing;
  $("divider").hidden = !comparing;
  $("working").hidden = !filling;
  $("cancel").disabled = !filling || filling.signal.aborted;
  stage.classList.toggle("comparing", comparing);
  stage.classList.toggle("moving", toolInHand() === "move");
  $("diameter").value = $("size").ariaValueText = `${2 * radius()} px`;
  $("fit").textContent = `${Math.round(100 * view.scale * devicePixelRatio)}%`;
  $("ring").style.width = $("ring").style.height = `${2 * radius() * view.scale}px`;
  document.title = (state.unsavedPicture || state.unsavedMarks ? "• " : "") + state.name;
}

function hint() {
  if (!state.fills) return "Mark where to look for objects. To leave a part out, mark it and invert.";
  if (isMarked()) return "Fill replaces what is marked.";
  if (state.tiles.length) return "Compare, paint over what is still wrong, or save.";
  return "Paint over what should go, with its shadow and a little around it.";
}

function say(text, isError = false) {
  $("message").textContent = text || hint();
  $("message").classList.toggle("error", isError);
}

function place(image, [left, top, width, height]) {
  Object.assign(image.style, {left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px`});
  return image;
}

function load(image, address) {
  return new Promise((resolve, reject) => Object.assign(image, {
    onload: () => resolve(image), onerror: () => reject(new Error("The picture could not be shown.")), src: address,
  }));
}

// New tiles are loaded before any is shown, so the picture changes at once.
function loadTiles(tiles) {
  const shown = new Map([...$("tiles").children].map(image => [image.getAttribute("src"), image]));
  return Promise.all(tiles.map(({column, row, box, version}) => {
    const address = `tile/${column}/${row}?version=${version}`;
    return shown.get(address) ?? load(Object.assign(place(new Image(), box), {alt: ""}), address);
  }));
}

// Actions

let queue = Promise.resolve(), waiting = 0;

// act has the server do an action after those before it, and returns its reply if it went well.
function act(action, options = {}) {
  document.body.ariaBusy = ++waiting > 0;
  return queue = queue.then(async () => {
    try {
      if (ended) return;
      const reply = await ask(action, options);
      if (reply.state) {
        state = await loadTiles(reply.state.tiles).then(tiles => ($("tiles").replaceChildren(...tiles), reply.state));
      }
      if (reply.error) throw new Error(reply.error[0].toUpperCase() + reply.error.slice(1));
      if (reply.message || waiting === 1) say(reply.message);
      return reply;
    } catch (error) {
      if (error instanceof Ended) end("The command has ended. Nothing more can be saved.");
      else say(error.message, true);
    } finally {
      options.after?.();
      redraw();
      document.body.ariaBusy = --waiting > 0;
    }
  });
}

function addStroke(stroke) {
  unsent.push(stroke);
  comparing = false;
  act("stroke", {body: stroke, after: () => unsent.shift()});
  redraw();
}

function fill() {
  pointers.end();
  filling = new AbortController();
  const bar = document.querySelector("progress");
  bar.removeAttribute("value");
  act("fill", {signal: filling.signal, onProgress: share => share && (bar.value = share), after: () => filling = null});
  say("Filling…");
  redraw();
}

// The command may take a moment to notice.
function cancel() {
  filling?.abort();
  say("Cancelling…");
  redraw();
}

function save() {
  pointers.end();
  say("Saving…");
  return act(state.fills ? "save" : "save-mask");
}

async function finish(message = "") {
  if (await act("finish")) end(`${message} Finished: you can close this tab.`);
}

async function saveAndFinish() {
  const reply = await save();
  if (reply) finish(reply.message);
}

async function askToFinish() {
  pointers.end();
  await queue;
  if (!state.unsavedPicture && !state.unsavedMarks) return finish();
  const onlyMarks = state.fills && !state.unsavedPicture;
  $("question").textContent = onlyMarks ? "Some marks have not been filled" : "The changes have not been saved";
  $("keep").hidden = onlyMarks;
  $("unsaved").showModal();
}

function end(message) {
  ended = true;
  document.body.classList.add("ended");
  say(message);
  redraw();
}

function setTool(name) {
  pointers.end();
  tool = name;
  redraw();
}

function resize(steps) {
  const before = radius(), limit = +$("size")[steps > 0 ? "max" : "min"];
  for (let i = 0; i < 30 && radius() === before && +$("size").value !== limit; i++) $("size").value = +$("size").value + steps / 4;
  redraw();
}

function split(share) {
  $("divider").ariaValueNow = Math.round(100 * clamp(share, 0, 1));
  stage.style.setProperty("--split", `${100 * clamp(share, 0, 1)}%`);
}

// Controls

const everything = [[0, 0], [state.width, 0], [state.width, state.height], [0, state.height]];
const clicks = {
  undo: () => pointers.stroke ? pointers.abandon() : act("undo"),
  redo: () => act("redo"),
  clear: () => { pointers.abandon(); addStroke({kind: "area", erase: true, points: everything}); },
  invert: () => { pointers.end(); addStroke({kind: "invert"}); },
  "zoom-in": () => view.zoom(1.5),
  "zoom-out": () => view.zoom(1 / 1.5),
  fit: () => view.fitted ? view.zoom(1 / view.scale / devicePixelRatio) : view.fit(),
  compare: () => { pointers.end(); comparing = !comparing; redraw(); },
  fill,
  cancel,
  save: state.fills ? save : saveAndFinish,
  "save-mask": () => { pointers.end(); act("save-mask"); },
  finish: askToFinish,
  discard: () => finish(),
  keep: saveAndFinish,
};
for (const button of $("tools").children) clicks[button.id] = () => setTool(button.id);
for (const id in clicks) $(id).addEventListener("click", clicks[id]);
$("unsaved").addEventListener("click", e => e.target.matches("button") && $("unsaved").close());

// A button that was clicked gives up the focus, or Space and Enter would press it again.
addEventListener("click", e => e.detail > 0 && e.target.closest("button")?.blur());

function showRing([x, y], shown) {
  $("ring").hidden = !shown;
  Object.assign($("ring").style, {left: `${x}px`, top: `${y}px`});
}
stage.addEventListener("pointermove", e => showRing(view.onStage(e), e.target === stage && ["brush", "eraser"].includes(toolInHand())));
stage.addEventListener("pointerleave", () => $("ring").hidden = true);
$("size").addEventListener("input", () => { showRing(view.middle, true); redraw(); });
$("size").addEventListener("change", () => $("ring").hidden = true);
view.addEventListener("change", redraw);

$("divider").addEventListener("pointerdown", e => $("divider").setPointerCapture(e.pointerId));
$("divider").addEventListener("pointermove", e => $("divider").hasPointerCapture(e.pointerId) && split(view.onStage(e)[0] / stage.clientWidth));

const press = id => () => $(id).offsetParent && $(id).click();
const arrow = (x, y) => () => comparing && x ? split($("divider").ariaValueNow / 100 + x / 20) : view.pan(-60 * x, -60 * y);
const keys = {
  b: press("brush"), e: press("eraser"), o: press("outline"), m: press("move"), c: press("compare"),
  "[": () => resize(-1), "]": () => resize(1),
  "+": press("zoom-in"), "=": press("zoom-in"), "-": press("zoom-out"),
  0: () => view.fit(), 1: () => view.zoom(1 / view.scale / devicePixelRatio),
  arrowleft: arrow(-1, 0), arrowright: arrow(1, 0), arrowup: arrow(0, -1), arrowdown: arrow(0, 1),
  " ": () => { spaceHeld = true; redraw(); },
  enter: () => pointers.stroke ? pointers.end() : press("fill")(),
  escape: () => filling ? cancel() : pointers.abandon(),
};
addEventListener("keydown", e => {
  const key = e.key.toLowerCase();
  const forTarget = e.target.matches("button") && (key === " " || key === "enter") || e.target.matches("input") && key.startsWith("arrow");
  // Some keyboards make brackets with AltGr, which Windows reports as Ctrl and Alt.
  const command = (e.ctrlKey || e.metaKey) && !e.altKey;
  const action = command ? {z: press(e.shiftKey ? "redo" : "undo"), y: press("redo"), s: press("save")}[key] : keys[key];
  if (!action || forTarget || $("unsaved").open || e.altKey && key.startsWith("arrow")) return;
  e.preventDefault();
  action();
});
for (const type of ["keyup", "blur"]) {
  addEventListener(type, e => { spaceHeld &&= type === "keyup" && e.key !== " "; redraw(); });
}

// Start

const longest = Math.max(state.width, state.height);
$("name").textContent = $("name").title = state.name;
$("size").max = Math.log2(Math.max(longest / 3, 8));
$("size").value = Math.log2(Math.max(longest / 30, 2));
document.body.classList.toggle("masks", !state.fills);
if (!state.fills) {
  $("save").textContent = "Save and finish";
  $("save").classList.add("primary");
  $("finish").textContent = "Cancel";
}
split(0.5);
setTool(state.fills ? "brush" : "outline");
try {
  [, initial] = await Promise.all([load(place($("original"), [0, 0, state.width, state.height]), "original"), load(new Image(), "initial")]);
  act("look");
} catch (error) {
  say(error.message, true);
}
