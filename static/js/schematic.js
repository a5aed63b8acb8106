// Pans and zooms the network's SVG, and names as many stations as there is room for, junctions first.
import { onResize, textWidth } from "./dom.js";
import { Occupancy } from "./occupancy.js";

const MARGIN = 60;
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, 1], [1, 1], [-1, -1]];

export default function mount(picture, signal) {
  const whole = picture.viewBox.baseVal;
  const size = { width: whole.width, height: whole.height };
  const view = { x: size.width / 2, y: size.height / 2, zoom: 1, unit: 1 };
  const stations = [...picture.querySelectorAll("a")].map((link) => {
    const { cx, cy } = link.querySelector("circle");
    return { x: cx.baseVal.value, y: cy.baseVal.value, label: link.querySelector("text") };
  });
  const tracks = [...picture.querySelectorAll("line")].map(({ x1, y1, x2, y2 }) => [
    { x: x1.baseVal.value, y: y1.baseVal.value },
    { x: x2.baseVal.value, y: y2.baseVal.value },
  ]);

  function draw() {
    const { width, height } = picture.getBoundingClientRect();
    const unit = Math.max(size.width / (width - 2 * MARGIN), size.height / (height - MARGIN)) / view.zoom;
    if (!(unit > 0)) return;
    const [left, top] = [view.x - (unit * width) / 2, view.y - (unit * height) / 2];
    const pixel = ({ x, y }) => ({ x: (x - left) / unit, y: (y - top) / unit });
    view.unit = unit;
    picture.setAttribute("viewBox", `${left} ${top} ${unit * width} ${unit * height}`);
    picture.style.setProperty("--unit", `${unit}px`);
    picture.classList.toggle("crowded", stations.length / view.zoom > 100);

    const room = new Occupancy(width, height);
    for (const [a, b] of tracks) room.addLine(pixel(a), pixel(b));
    for (const station of stations) room.claim({ ...pixel(station), width: 5, height: 5 }, 1);
    for (const { label, ...station } of stations) {
      const [at, length] = [pixel(station), textWidth(label.textContent, "11px")];
      const box = ([dx, dy]) => ({ x: at.x + dx * (length / 2 + 9), y: at.y + dy * 13, width: length, height: 11 });
      const side = SIDES.find((candidate) => room.claim(box(candidate), 0.01));
      label.style.display = side ? "" : "none";
      if (!side) continue;
      label.setAttribute("x", left + (box(side).x - length / 2) * unit);
      label.setAttribute("y", top + box(side).y * unit);
    }
  }

  function move({ right = 0, down = 0, factor = 1 }, about = { x: 0, y: 0 }) {
    const zoom = Math.min(Math.max(view.zoom * factor, 1), 60);
    const pull = 1 - view.zoom / zoom;
    view.x = Math.min(Math.max(view.x + (right + about.x * pull) * view.unit, 0), size.width);
    view.y = Math.min(Math.max(view.y + (down + about.y * pull) * view.unit, 0), size.height);
    view.zoom = zoom;
    draw();
  }

  picture.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { x, y, width, height } = picture.getBoundingClientRect();
    move({ factor: Math.exp(-event.deltaY / 400) }, { x: event.x - x - width / 2, y: event.y - y - height / 2 });
  });
  picture.addEventListener("pointermove", (event) => {
    if (event.buttons) move({ right: -event.movementX, down: -event.movementY });
  });
  const moves = {
    ArrowLeft: { right: -60 },
    ArrowRight: { right: 60 },
    ArrowUp: { down: -60 },
    ArrowDown: { down: 60 },
    "+": { factor: 1.5 },
    "-": { factor: 1 / 1.5 },
  };
  picture.addEventListener("keydown", (event) => {
    if (!moves[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(moves[event.key]);
  });
  for (const button of picture.parentElement.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => move(moves[button.dataset.zoom]));
  }
  onResize(picture, draw, signal);
}
