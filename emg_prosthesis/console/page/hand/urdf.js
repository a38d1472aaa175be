// Reads a URDF's shapes and places them for given joint angles.
// A frame is twelve numbers: three rows, each a rotation's row and then an offset.

export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

export function times(a, b) {
  return a.map((value, index) => {
    const column = index % 4;
    const row = index - column;
    const turned = a[row] * b[column] + a[row + 1] * b[column + 4] + a[row + 2] * b[column + 8];
    return column === 3 ? turned + value : turned;
  });
}

export function turn([x, y, z], angle) {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  const t = 1 - c;
  return [
    t * x * x + c, t * x * y - s * z, t * x * z + s * y, 0,
    t * x * y + s * z, t * y * y + c, t * y * z - s * x, 0,
    t * x * z - s * y, t * y * z + s * x, t * z * z + c, 0,
  ];
}

export const shift = ([x, y, z]) => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z];

function numbers(parent, tag, name, otherwise) {
  const text = parent.querySelector(tag)?.getAttribute(name);
  return text ? text.trim().split(/\s+/).map(Number) : otherwise;
}

function origin(element) {
  const [roll, pitch, yaw] = numbers(element, "origin", "rpy", [0, 0, 0]);
  const place = shift(numbers(element, "origin", "xyz", [0, 0, 0]));
  return [place, turn([0, 0, 1], yaw), turn([0, 1, 0], pitch), turn([1, 0, 0], roll)].reduce(times);
}

// `half` is half the size along each of the shape's own axes.
function shape(visual) {
  const kind = visual.querySelector("geometry > *").tagName;
  const [radius] = numbers(visual, kind, "radius", [0]);
  const [length] = numbers(visual, kind, "length", [2 * radius]);
  const half = numbers(visual, kind, "size", [2 * radius, 2 * radius, length]).map((n) => n / 2);
  return { kind, half, frame: origin(visual), colour: numbers(visual, "color", "rgba", [1, 1, 1]) };
}

export class Robot {
  constructor(xml) {
    const all = (tag) => [...xml.querySelectorAll(`robot > ${tag}`)];
    this.links = new Map(
      all("link").map((link) => [link.getAttribute("name"), [...link.querySelectorAll("visual")].map(shape)]),
    );
    this.joints = all("joint").map((joint) => ({
      name: joint.getAttribute("name"),
      parent: joint.querySelector("parent").getAttribute("link"),
      child: joint.querySelector("child").getAttribute("link"),
      frame: origin(joint),
      axis: numbers(joint, "axis", "xyz", [1, 0, 0]),
      limits: ["lower", "upper"].map((end) => numbers(joint, "limit", end, [0])[0]),
    }));
    this.root = [...this.links.keys()].find((name) => !this.joints.some(({ child }) => child === name));
  }

  joint(name) {
    return this.joints.find((joint) => joint.name === name);
  }

  shapes(angles, frame = IDENTITY, link = this.root) {
    const own = this.links.get(link).map((part) => ({ ...part, frame: times(frame, part.frame) }));
    const below = this.joints.filter(({ parent }) => parent === link).flatMap((joint) => {
      const bent = times(joint.frame, turn(joint.axis, angles[joint.name] ?? 0));
      return this.shapes(angles, times(frame, bent), joint.child);
    });
    return [...own, ...below];
  }
}

// A request parses XML by itself. DOMParser would need markup to be trusted.
export function loadRobot(address) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.onload = () => (request.responseXML ? resolve(new Robot(request.responseXML)) : reject());
    request.onerror = reject;
    request.open("GET", address);
    request.send();
  });
}
