// Draws spheres, cylinders and boxes by casting a ray for each pixel, so it needs no GPU.
// Shapes come in view space: x to the right, y up and z toward the eye, in metres.

const EMPTY = -1e9;
const KEY = [-0.42, 0.62, 0.66];
const GLINT = [-0.23, 0.34, 0.912];
const SHADOW_METRES = 0.005;

// Each finds where the ray (x, y, z) + t (u, v, w), in the shape's own frame, leaves it. That is
// the surface nearest to the eye. It returns t, and leaves the surface's normal in `normal`.
const normal = new Float64Array(3);

function face(x, y, z) {
  normal[0] = x;
  normal[1] = y;
  normal[2] = z;
}

function sphere(x, y, z, u, v, w, half) {
  const r = half[0];
  const b = x * u + y * v + z * w;
  const square = b * b - (x * x + y * y + z * z - r * r);
  if (square < 0) return EMPTY;
  const t = Math.sqrt(square) - b;
  face((x + t * u) / r, (y + t * v) / r, (z + t * w) / r);
  return t;
}

function cylinder(x, y, z, u, v, w, half) {
  const r = half[0];
  const a = u * u + v * v;
  const b = x * u + y * v;
  const square = b * b - a * (x * x + y * y - r * r);
  if (square < 0) return EMPTY;
  const root = Math.sqrt(square);
  const wall = (root - b) / a;
  const depth = half[2] / Math.abs(w);
  const cap = depth - z / w;
  const t = Math.min(wall, cap);
  if (t < Math.max((-root - b) / a, cap - 2 * depth)) return EMPTY;
  if (cap < wall) face(0, 0, Math.sign(w));
  else face((x + t * u) / r, (y + t * v) / r, 0);
  return t;
}

function box(x, y, z, u, v, w, half) {
  const dx = half[0] / Math.abs(u);
  const dy = half[1] / Math.abs(v);
  const dz = half[2] / Math.abs(w);
  const tx = dx - x / u;
  const ty = dy - y / v;
  const tz = dz - z / w;
  const t = Math.min(tx, ty, tz);
  if (t < Math.max(tx - 2 * dx, ty - 2 * dy, tz - 2 * dz)) return EMPTY;
  face(t === tx ? Math.sign(u) : 0, t === ty ? Math.sign(v) : 0, t === tz ? Math.sign(w) : 0);
  return t;
}

const CASTS = { sphere, cylinder, box };

// How far a shape reaches from its centre along one axis of the view.
export function reach({ kind, half, frame }, axis) {
  const [a, b, c] = frame.slice(4 * axis, 4 * axis + 3).map(Math.abs);
  if (kind === "sphere") return half[0];
  return (kind === "box" ? a * half[0] + b * half[1] : Math.hypot(a, b) * half[0]) + c * half[2];
}

// A square picture, `metres` wide, around the view's origin.
export class Picture {
  constructor(size, metres) {
    this.size = size;
    this.scale = size / metres;
    this.canvas = Object.assign(document.createElement("canvas"), { width: size, height: size });
    this.image = new ImageData(size, size);
    this.depth = new Float32Array(size * size);
    this.normals = new Float32Array(3 * size * size);
    this.owner = new Uint16Array(size * size);
  }

  draw(shapes) {
    this.depth.fill(EMPTY);
    shapes.forEach((shape, index) => shape.kind in CASTS && this.cast(shape, index));
    this.shade(shapes.map(({ colour }) => colour));
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    return this.canvas;
  }

  cast(shape, index) {
    const { size, scale, depth, normals, owner } = this;
    const [m, half] = [Float64Array.from(shape.frame), Float64Array.from(shape.half)];
    const hit = CASTS[shape.kind];
    const [u, v, w] = [m[8] || 1e-9, m[9] || 1e-9, m[10] || 1e-9];
    const span = (centre, extent) => [
      Math.max(0, Math.floor(size / 2 + (centre - extent) * scale)),
      Math.min(size - 1, Math.ceil(size / 2 + (centre + extent) * scale)),
    ];
    const [left, right] = span(m[3], reach(shape, 0));
    const [top, bottom] = span(-m[7], reach(shape, 1));
    const front = m[11] + reach(shape, 2);
    for (let row = top; row <= bottom; row++) {
      const y = (size / 2 - row) / scale - m[7];
      for (let column = left; column <= right; column++) {
        const at = row * size + column;
        if (depth[at] > front) continue;
        const x = (column - size / 2) / scale - m[3];
        const t = hit(m[0] * x + m[4] * y, m[1] * x + m[5] * y, m[2] * x + m[6] * y, u, v, w, half);
        if (t === EMPTY || t + m[11] <= depth[at]) continue;
        depth[at] = t + m[11];
        owner[at] = index;
        for (let axis = 0; axis < 3; axis++) {
          normals[3 * at + axis] =
            m[4 * axis] * normal[0] + m[4 * axis + 1] * normal[1] + m[4 * axis + 2] * normal[2];
        }
      }
    }
  }

  shade(colours) {
    const { size, scale, depth, normals, owner } = this;
    const pixels = this.image.data.fill(0);
    // What stands just in front of a pixel shades it, which tells one finger from the next.
    const around = Int32Array.from({ length: 10 }, (_, turn) => {
      const distance = (SHADOW_METRES * scale * (turn + 1)) / 10;
      return Math.round(distance * Math.sin(2.4 * turn)) * size + Math.round(distance * Math.cos(2.4 * turn));
    });
    const last = depth.length - 1;
    for (let at = 0; at <= last; at++) {
      if (depth[at] === EMPTY) continue;
      let hidden = 0;
      for (let turn = 0; turn < around.length; turn++) {
        const gap = depth[Math.min(Math.max(at + around[turn], 0), last)] - depth[at];
        hidden += Math.min(Math.max(gap / SHADOW_METRES - 0.7, 0), 1);
      }
      const x = normals[3 * at];
      const y = normals[3 * at + 1];
      const z = normals[3 * at + 2];
      const key = Math.max(0, (x * KEY[0] + y * KEY[1] + z * KEY[2] + 0.3) / 1.3);
      const light = (0.36 + 0.2 * Math.sqrt(Math.abs(z)) + 0.54 * key) * (1 - 0.06 * hidden);
      const glint = 45 * Math.max(0, (x * GLINT[0] + y * GLINT[1] + z * GLINT[2] - 0.88) / 0.12) ** 2;
      const colour = colours[owner[at]];
      for (let part = 0; part < 3; part++) {
        pixels[4 * at + part] = 255 * colour[part] * light + glint * (1.2 - colour[part]);
      }
      pixels[4 * at + 3] = 255;
    }
  }
}
