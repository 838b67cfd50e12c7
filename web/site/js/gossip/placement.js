// Where each node and client stands in the picture.

/** @typedef {{ points: Map<string, Point>, radius: number, centre: Point, labelled: boolean }} Placement */

/**
 * Nodes stand on an ellipse, shard by shard, and keep their places when their roles change.
 * @param {View} view @param {number} width @param {number} height @returns {Placement}
 */
export function place(view, width, height) {
  const groups = [
    ...view.shards.map((shard) => shard.nodes),
    ...view.nodes.filter((node) => node.hue < 0).map((node) => [node.name]),
  ];
  const count = view.nodes.length;
  const labelled = count <= 14;
  const unit = Math.min(Math.max(Math.min(width, height * 1.4) / 19, 17), labelled ? 46 : 22);
  const margin = labelled ? { x: unit + 44, top: unit + 16, bottom: unit * 1.8 + 24 } : { x: 36, top: 30, bottom: 30 };
  const ry = Math.max((height - margin.top - margin.bottom) / 2, 10);
  const rx = Math.max(Math.min(width / 2 - margin.x, ry * (labelled ? 2.3 : 3.2)), 10);
  const centre = { x: width / 2, y: margin.top + ry };
  const outline = evenOutline(rx, ry);
  // Too many for one ring stand with the replicas inside their masters.
  const rings = count > 40 && groups.length < count;
  const gap = groups.length > 1 && !rings ? 0.35 : 0;
  const places = rings ? groups.length : count + gap * groups.length;
  const radius = Math.max(Math.min(unit, (outline.length / places) * 0.4), 2);

  /** @type {Map<string, Point>} */
  const points = new Map();
  let at = rings ? 0 : -((groups[0]?.length ?? 1) - 1) / 2;
  for (const group of groups) {
    group.forEach((name, i) => {
      const { x, y } = outline.at((at + (rings ? 0 : i)) / places);
      const inward = rings ? i * (2 * radius + 4) : 0;
      points.set(name, { x: centre.x + x * (1 - inward / rx), y: centre.y + y * (1 - inward / ry) });
    });
    at += rings ? 1 : group.length + gap;
  }
  const clients = view.clients.slice(0, 6);
  clients.forEach(({ name }, i) => {
    const home = { x: centre.x + (i - (clients.length - 1) / 2) * 56, y: centre.y + (labelled ? ry * 0.12 : 0) };
    // Behind a partition it moves towards the nodes that it can still reach.
    const reached = (view.network.sides.find((side) => side.includes(name)) ?? []).flatMap((n) => points.get(n) ?? []);
    const towards = (/** @type {"x" | "y"} */ axis) =>
      home[axis] + reached.reduce((sum, point) => sum + (0.3 * (point[axis] - centre[axis])) / reached.length, 0);
    points.set(name, { x: towards("x"), y: towards("y") });
  });
  return { points, radius, centre, labelled };
}

/** Gives points at even distances round an ellipse, clockwise from the top. @param {number} rx @param {number} ry */
function evenOutline(rx, ry) {
  const samples = Array.from({ length: 721 }, (_, i) => ({
    x: rx * Math.sin((i * Math.PI) / 360),
    y: -ry * Math.cos((i * Math.PI) / 360),
    far: 0,
  }));
  for (let i = 1; i < samples.length; i++) {
    samples[i].far = samples[i - 1].far + Math.hypot(samples[i].x - samples[i - 1].x, samples[i].y - samples[i - 1].y);
  }
  const length = samples[720].far;
  return {
    length,
    at: (/** @type {number} */ share) => samples.find(({ far }) => far >= ((share + 1) % 1) * length) ?? samples[0],
  };
}
