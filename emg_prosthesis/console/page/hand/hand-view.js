// The hand on its canvas: rough and quick while it moves, and fine once it is still.

import { Picture, reach } from "./raycast.js";
import { shift, times, turn } from "./urdf.js";

const FINE_AFTER_MS = 150;
const ROUGH_PIXELS = 480;
const FINE_PIXELS = 1100;
const GHOST = [0.1, 0.8, 0.42];
const TILT = 0.16;
// The URDF's x comes toward the eye, its y goes right and its z goes up.
const FACING = [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0];

export class HandView {
  constructor(canvas, robot) {
    Object.assign(this, { canvas, robot, angles: {}, ghost: null, pictures: new Map() });
    this.height = Math.max(...robot.shapes({}).map((shape) => shape.frame[11] + reach(shape, 2)));
    // From the thumb's side, the grips and the wrist can both be seen.
    this.azimuth = 1.02 * Math.sign(robot.joint("thumb_opposition").frame[7]);
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.grabbed = event.clientX;
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      this.turnBy((this.grabbed - event.clientX) / 120);
      this.grabbed = event.clientX;
    });
    canvas.addEventListener("keydown", ({ key }) => this.turnBy({ ArrowLeft: 0.2, ArrowRight: -0.2 }[key] ?? 0));
    new ResizeObserver(() => this.refresh()).observe(canvas);
  }

  // `ghost` is a posture to reach, or null.
  show(angles, ghost) {
    const posture = JSON.stringify([angles, ghost]);
    if (posture === this.posture) return;
    Object.assign(this, { angles, ghost, posture });
    this.refresh();
  }

  turnBy(angle) {
    this.azimuth += angle;
    if (angle) this.refresh();
  }

  refresh() {
    clearTimeout(this.fine);
    cancelAnimationFrame(this.rough);
    this.rough = requestAnimationFrame(() => {
      this.draw(ROUGH_PIXELS);
      this.fine = setTimeout(() => this.draw(FINE_PIXELS), FINE_AFTER_MS);
    });
  }

  draw(pixels) {
    const { canvas, robot } = this;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    // The socket runs off the lower edge, to leave more room for the fingers.
    const metres = 1.15 * this.height;
    const side = Math.min(1.22 * canvas.height, 1.05 * canvas.width);
    const centre = shift([0, 0, -0.09 * this.height - metres / 2]);
    const camera = [turn([1, 0, 0], TILT), FACING, turn([0, 0, 1], -this.azimuth), centre].reduce(times);
    if (!this.pictures.has(pixels)) this.pictures.set(pixels, new Picture(pixels, metres));
    const picture = this.pictures.get(pixels);
    const context = canvas.getContext("2d");
    context.imageSmoothingQuality = pixels === FINE_PIXELS ? "high" : "low";
    const paint = (shapes) =>
      context.drawImage(picture.draw(shapes), (canvas.width - side) / 2, canvas.height - 0.99 * side, side, side);
    paint(robot.shapes(this.angles, camera));
    if (!this.ghost) return;
    context.globalAlpha = 0.45;
    paint(robot.shapes(this.ghost, camera).map((shape) => ({ ...shape, colour: GHOST })));
  }
}
