// drawMarks shows strokes as stroke.go will apply them. The canvas has the size of
// the stage, so painting is as quick on a large picture as on a small one.
export function drawMarks(canvas, view, initial, strokes) {
  const ratio = devicePixelRatio, pen = canvas.getContext("2d");
  canvas.width = canvas.clientWidth * ratio; // which also clears it
  canvas.height = canvas.clientHeight * ratio;
  pen.setTransform(ratio * view.scale, 0, 0, ratio * view.scale, ratio * view.x, ratio * view.y);
  pen.rect(0, 0, view.width, view.height);
  pen.clip();
  pen.fillStyle = pen.strokeStyle = getComputedStyle(canvas).color;
  pen.lineCap = pen.lineJoin = "round";

  const everywhere = operation => {
    pen.globalCompositeOperation = operation;
    pen.fillRect(0, 0, view.width, view.height);
  };
  const dot = ([x, y], radius) => {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  };
  if (initial) {
    pen.imageSmoothingEnabled = view.scale < 1;
    pen.imageSmoothingQuality = "medium";
    pen.drawImage(initial, 0, 0);
    everywhere("source-atop");
  }
  for (const {kind, erase, radius, points, open} of strokes) {
    if (kind === "invert") {
      everywhere("xor");
      continue;
    }
    pen.globalCompositeOperation = erase ? "destination-out" : "source-over";
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    if (kind === "area") pen.fill();
    if (kind === "area" && !open) continue;
    // An outline that is still being drawn shows its edge, and the corner that closes it.
    pen.lineWidth = open ? 3 / view.scale : 2 * radius;
    pen.stroke();
    dot(points[0], open ? 7 / view.scale : radius);
  }
}
