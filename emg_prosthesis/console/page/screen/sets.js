// The fuzzy sets of the rules on their first inputs. Those of the rules that fire are lit.

import { $, drawn, fill, show } from "../common/dom.js";
import { state } from "../common/link.js";

const [WIDTH, HEIGHT, POINTS] = [100, 26, 40];

// Each set is the bell 1 / (1 + |(x - centre) / width| ^ (2 slope)).
function panel([bells, input]) {
  const low = Math.min(...bells.map(([centre, width]) => centre - width));
  const high = Math.max(...bells.map(([centre, width]) => centre + width));
  const curves = bells.map(([centre, width, slope], rule) => {
    const points = Array.from({ length: POINTS + 1 }, (_, at) => {
      const distance = Math.abs((low + ((high - low) * at) / POINTS - centre) / width);
      return `${(WIDTH * at) / POINTS},${(HEIGHT - (HEIGHT - 1) / (1 + distance ** (2 * slope))).toFixed(1)}`;
    });
    return drawn("polyline", { points: points.join(" "), "data-rule": rule });
  });
  return drawn("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT + 11}` }, ...curves, drawn("text", { x: WIDTH / 2, y: HEIGHT + 9 }, `Input ${input + 1}`));
}

export function renderSets(firing) {
  const inputs = state.sets?.inputs ?? [];
  show("sets", inputs.length > 0);
  fill($("sets"), inputs.map((bells, input) => [bells, input]), panel);
  const lit = new Set(firing.map(([rule]) => rule));
  for (const curve of $("sets").querySelectorAll("polyline")) curve.classList.toggle("lit", lit.has(Number(curve.dataset.rule)));
}
