// The picture that is on show, with its verdict, its figures and its charts, as a PNG.
const TONES = { good: "#0b7a55", doubt: "#8a6100", bad: "#b3261e" };

async function imageOf(svg) {
  const { width, height } = svg.getBoundingClientRect();
  const copy = svg.cloneNode(true);
  const styles = document.createElementNS(svg.namespaceURI, "style");
  styles.textContent = document.querySelector("style").textContent;
  copy.prepend(styles);
  Object.assign(copy.style, { width: `${width}px`, height: `${height}px` });
  const image = new Image(width, height);
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  return image;
}

async function exportPicture() {
  const [sheets, charts] = ["#scene > svg, .plan svg", ".chart"].map((which) => [...document.querySelectorAll(which)]);
  const boxes = sheets.map((svg) => svg.getBoundingClientRect());
  const [left, top] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])));
  const [width, height] = [["right", left], ["bottom", top]].map(([side, from]) => Math.max(...boxes.map((box) => box[side])) - from);
  const [sheetImages, chartImages] = await Promise.all([sheets, charts].map((svgs) => Promise.all(svgs.map(imageOf))));
  const lines = [
    [`${page.head.name}${page.caption ? `. ${page.caption}` : ""}`, "#1c2b36", 700],
    [page.verdict?.words, TONES[page.verdict?.tone], 700],
    [page.words, page.is_alarming ? TONES.bad : "#1c2b36", 400],
    [page.is_illustration && "Illustration: this motion is not calculated", "#1c2b36", 700],
  ].filter(([words]) => words);
  const [head, column, row] = [14 + 21 * lines.length, page.figures.length ? 380 : 0, 19];
  const beside = row * page.figures.length + 205 * charts.length + 10;
  const sheet = Object.assign(document.createElement("canvas"), { width: 2 * (width + column), height: 2 * (head + Math.max(height + 24, beside)) });
  const pen = sheet.getContext("2d");
  const write = (words, x, y, colour, weight = 400, align = "left") => {
    Object.assign(pen, { fillStyle: colour, font: `${weight} 13px system-ui, sans-serif`, textAlign: align });
    pen.fillText(words, x, y, width + column - 20);
  };
  pen.scale(2, 2);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, sheet.width, sheet.height);
  lines.forEach(([words, colour, weight], n) => write(words, 10, 22 + 21 * n, colour, weight));
  sheets.forEach((svg, n) => {
    const place = [boxes[n].left - left, boxes[n].top - top + head, boxes[n].width, boxes[n].height];
    const scene = svg.parentElement.querySelector("canvas");
    if (scene) (canvas.draw(), pen.drawImage(scene, ...place)); // a frame can be read only as it is drawn
    pen.drawImage(sheetImages[n], ...place);
  });
  const writeKeys = (keys, start, y, end) => {
    let x = start;
    for (const [label, colour] of keys) {
      if (x + 14 + pen.measureText(label).width > end) [x, y] = [start, y + 14];
      write("■", x, y, colour);
      write(label, x + 14, y, "#1c2b36");
      x += 24 + pen.measureText(label).width;
    }
  };
  writeKeys(page.legend.map(([label, , colour]) => [label, colour]), 10, head + height + 17, width + column);
  page.figures.forEach(([label, text], n) => {
    write(label, width + 12, head + 14 + row * n, "#566572");
    write(text, width + column - 10, head + 14 + row * n, "#1c2b36", 600, "right");
  });
  chartImages.forEach((image, n) => {
    const [y, { curves }] = [head + 10 + row * page.figures.length + 205 * n, page.charts[n]];
    pen.drawImage(image, width + 10, y, 360, 162);
    if (curves[1]) writeKeys(curves.map(({ label, colour }) => [label, colour]), width + 20, y + 174, width + column);
  });
  sheet.toBlob((blob) => save(`${page.head.name.replace(/[^\p{L}\p{N}-]+/gu, "-")}.png`, blob));
}
