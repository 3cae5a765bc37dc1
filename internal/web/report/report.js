// Times are on the input's clock, but for video.currentTime. Any part of the page may be absent.
const $ = id => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const video = document.querySelector("video");
const rows = [...$("events")?.children ?? []];
const views = [...$("views")?.children ?? []];

// A video shows the frame before when it is sent to a time that rounds down.
const NUDGE = 0.002;

let now = data.Start;
let chosen = -1; // the index of the event under review
let view = data.Videos[0];

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

function clock(seconds) {
  const s = Math.floor(Math.max(seconds, 0)), two = n => String(Math.floor(n)).padStart(2, "0");
  return s < 3600 ? `${Math.floor(s / 60)}:${two(s % 60)}` : `${Math.floor(s / 3600)}:${two(s / 60 % 60)}:${two(s % 60)}`;
}

// Events

const latestBegun = () => data.Events.findLastIndex(([start]) => start <= now + NUDGE);
const isWithin = i => i >= 0 && now <= data.Events[i][1] && now + NUDGE >= data.Events[i][0];

// Only one row is in the tab order, so that Tab passes a long list at once.
function setTabStop(row, index) {
  for (const control of row?.children ?? []) control.tabIndex = index;
}

function choose(i) {
  if (i === chosen) return;
  const old = rows[Math.max(chosen, 0)], row = rows[i], list = $("events");
  old.firstChild.removeAttribute("aria-current");
  setTabStop(old, -1);
  chosen = i;
  row.firstChild.setAttribute("aria-current", "true");
  setTabStop(row, 0);
  if (list.contains(document.activeElement)) row.firstChild.focus({preventScroll: true});
  list.scrollTop = clamp(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight, row.offsetTop);
  drawChosenTracks();
}

function review(i) {
  if (!rows[i]) return;
  choose(i);
  seek(data.Events[i][0]);
  const clip = rows[i].querySelector("a");
  if (!view && video) load(clip?.getAttribute("href"));
  if (view || clip) play();
}

function step(by) {
  const i = isWithin(chosen) ? chosen : latestBegun();
  if (chosen < 0) review(by > 0 && isWithin(i) ? i : Math.max(i + (by > 0), 0));
  else review(by < 0 && !isWithin(i) ? i : i + by);
}

setTabStop(rows[0], 0);
$("next")?.addEventListener("click", () => step(1));
$("previous")?.addEventListener("click", () => step(-1));
$("events")?.addEventListener("click", e => {
  if (!e.target.closest("button")) return;
  review(rows.indexOf(e.target.closest("li")));
  video?.scrollIntoView({block: "nearest"});
});

// Time

function showTime() {
  if (!$("timeline")) return;
  $("playhead").style.left = `${100 * clamp((now - data.Start) / data.Duration, 0, 1)}%`;
  $("time").value = clock(now + NUDGE);
  Object.assign($("timeline"), {
    ariaValueMin: data.Start, ariaValueMax: data.Start + data.Duration, ariaValueNow: now, ariaValueText: $("time").value,
  });
}

function setTime(time) {
  now = time;
  showTime();
  if (!isWithin(chosen) && isWithin(latestBegun())) choose(latestBegun());
}

function seek(time) {
  setTime(clamp(time, data.Start, data.Start + (data.Duration || Infinity)));
  if (view && video.readyState > 0) video.currentTime = Math.max(now - view.Offset, 0) + NUDGE;
}

// In a long night an event is thinner than a pixel, so a press beside one means it.
function pressTimeline(e) {
  const box = $("timeline").getBoundingClientRect(), perPixel = data.Duration / box.width;
  const time = data.Start + (e.clientX - box.left) * perPixel;
  const gaps = data.Events.map(([start, end]) => Math.max(start - time, time - end, 0));
  const gap = gaps.reduce((a, b) => Math.min(a, b), Infinity), i = gaps.indexOf(gap);
  const [start, end] = data.Events[i] ?? [];
  if (e.type === "pointerdown" && gap < 5 * perPixel && (!view || end - start < 10 * perPixel)) review(i);
  else seek(time);
}

$("timeline")?.addEventListener("pointerdown", e => {
  if (e.button !== 0) return;
  $("timeline").setPointerCapture(e.pointerId);
  pressTimeline(e);
  const pressedAt = e.clientX;
  $("timeline").onpointermove = e => Math.abs(e.clientX - pressedAt) > 3 && pressTimeline(e);
});
$("timeline")?.addEventListener("lostpointercapture", () => $("timeline").onpointermove = null);

// Player

// A refusal to play is either the user's own pause or the "error" event below.
const play = () => video.play().catch(() => {});

function load(link) {
  $("unplayable").hidden = true;
  if (link) video.src = link;
  else video.removeAttribute("src");
  video.load();
}

function showView(i) {
  if (!data.Videos[i]) return;
  const playing = !video.paused;
  followVideo();
  view = data.Videos[i];
  views.forEach((button, k) => button.ariaPressed = k === i);
  load(view.Link);
  if (playing) play();
}

function followVideo() {
  if (view && video.readyState > 0) setTime(Math.max(video.currentTime - NUDGE, 0) + view.Offset);
}

function skipGap() {
  if (!$("skip")?.checked || video.paused || video.seeking || isWithin(chosen)) return;
  if (rows[latestBegun() + 1]) review(latestBegun() + 1);
  else video.pause();
}

if (video) {
  video.addEventListener("loadedmetadata", () => seek(now));
  video.addEventListener("timeupdate", () => { followVideo(); skipGap(); });
  video.addEventListener("error", () => {
    const link = $("unplayable").querySelector("a"), name = video.src.split("/").pop();
    link.href = video.src;
    try { link.textContent = decodeURIComponent(name); } catch { link.textContent = name; }
    $("unplayable").hidden = false;
  });
  $("speed").addEventListener("change", e => video.playbackRate = video.defaultPlaybackRate = e.target.value);
  views.forEach((button, i) => button.addEventListener("click", () => showView(i)));
  if (view) showView(0);
  else load($("events").querySelector("a").getAttribute("href"));
}

// Tracks

// drawTracks clears a canvas and draws tracks on it, as a line in CSS pixels for each of widths.
function drawTracks(canvas, tracks, widths, opacity) {
  const pen = canvas.getContext("2d");
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  Object.assign(pen, {lineJoin: "round", lineCap: "round", globalAlpha: opacity});
  const sx = canvas.width / data.Width, sy = canvas.height / data.Height;
  widths.forEach((width, layer) => {
    pen.lineWidth = width * devicePixelRatio;
    for (const {ID, XY} of tracks) {
      // Steps of the golden angle keep the hues of neighbouring identities apart.
      pen.strokeStyle = pen.fillStyle = layer < widths.length - 1 ? "#000" : `hsl(${ID * 137.5} 90% 68%)`;
      pen.beginPath();
      for (let i = 0; i < XY.length; i += 2) pen.lineTo(XY[i] * sx, XY[i + 1] * sy);
      pen.stroke();
      if (widths.length === 1) continue;
      pen.beginPath();
      pen.arc(XY.at(-2) * sx, XY.at(-1) * sy, (3 + width / 2) * devicePixelRatio, 0, 2 * Math.PI);
      pen.fill();
    }
  });
}

function drawChosenTracks() {
  if (!$("tracks") || chosen < 0) return;
  const [start, end] = data.Events[chosen];
  drawTracks($("chosen-tracks"), data.Tracks.filter(t => t.Start <= end && t.End >= start), [5, 3], 1);
  $("map").classList.add("chosen");
}

function distanceTo({XY}, x, y) {
  let least = Infinity;
  for (let i = 0; i < XY.length; i += 2) {
    const px = x - XY[i], py = y - XY[i + 1], dx = (XY[i + 2] ?? XY[i]) - XY[i], dy = (XY[i + 3] ?? XY[i + 1]) - XY[i + 1];
    const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.hypot(px - along * dx, py - along * dy));
  }
  return least;
}

if ($("tracks")) {
  new ResizeObserver(() => {
    // Many tracks are drawn as faint hairlines, which are far quicker and add up where they agree.
    const few = data.Tracks.length <= 100;
    drawTracks($("tracks"), data.Tracks, [few ? 2 : 1 / devicePixelRatio], clamp(6 / Math.sqrt(data.Tracks.length), 0.05, 0.9));
    drawChosenTracks();
  }).observe($("map"));
  $("chosen-tracks").addEventListener("click", e => {
    const across = data.Width / e.target.clientWidth, down = data.Height / e.target.clientHeight;
    let nearest, least = 12 * across;
    for (const track of data.Tracks) {
      const distance = distanceTo(track, e.offsetX * across, e.offsetY * down);
      if (distance < least) [nearest, least] = [track, distance];
    }
    if (!nearest) return;
    seek(nearest.Start);
    if (view) play();
    else if (video && isWithin(chosen)) review(chosen);
    video?.scrollIntoView({block: "nearest"});
  });
}

// Keys

function actionOf({key, target}) {
  const row = rows.indexOf(target.closest("#events li"));
  const moves = {ArrowDown: row + 1, ArrowUp: row - 1, PageDown: row + 10, PageUp: row - 10, Home: 0, End: Infinity};
  if (row >= 0 && key in moves) return () => review(clamp(moves[key], 0, rows.length - 1));
  if (target === $("timeline")) {
    const times = {Home: -Infinity, End: Infinity, PageUp: now + data.Duration / 10, PageDown: now - data.Duration / 10};
    if (key in times) return () => seek(times[key]);
  }
  if (target.matches("select")) return;
  switch (key.toLowerCase()) {
    case "n": return () => step(1);
    case "p": return () => step(-1);
    case "arrowleft": return () => seek(now - 5);
    case "arrowright": return () => seek(now + 5);
    case " ": return video && (row >= 0 && row === chosen || !target.matches("button, input, summary, video")) && (() => video.paused ? play() : video.pause());
  }
  return views[key - 1] && (() => showView(key - 1));
}

addEventListener("keydown", e => {
  const action = !(e.ctrlKey || e.metaKey || e.altKey) && actionOf(e);
  if (!action) return;
  e.preventDefault();
  action();
}, {capture: true});

showTime();
