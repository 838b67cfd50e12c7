// The theme's colours, for styles and for canvases.

const HUES = 10;

export const stillness = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {number} hue */
const hueName = (hue) => (hue < 0 ? "dim" : `hue-${hue % HUES}`);

/** @param {number} hue */
export const hueStyle = (hue) => `--hue: var(--${hueName(hue)})`;

/** @type {Map<string, string>} */
const resolved = new Map();

export const forgetColours = () => resolved.clear();

/** @param {string | number} name a variable of base.css, or a shard's hue */
export function colour(name) {
  const variable = typeof name === "number" ? hueName(name) : name;
  let value = resolved.get(variable);
  if (!value) {
    const probe = document.body.appendChild(document.createElement("i"));
    probe.style.color = `var(--${variable})`;
    value = getComputedStyle(probe).color;
    probe.remove();
    resolved.set(variable, value);
  }
  return value;
}

/**
 * Returns a blank canvas's context, in CSS pixels.
 * @param {HTMLCanvasElement} canvas @param {number} [width] @param {number} [height]
 */
export function blank(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const [w, h] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== w || canvas.height !== h) Object.assign(canvas, { width: w, height: h });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { globalAlpha: 1, font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  return { pen, width, height };
}

/** @type {Record<string, [mark: string, colour: string]>} */
const MESSAGES = {
  meet: ["M", "accent"],
  fail: ["F", "bad"],
  "vote-request": ["?", "warning"],
  vote: ["✓", "good"],
  update: ["U", "warning"],
  "manual-start": ["M", "accent"],
  publish: ["P", "accent"],
  "shard-publish": ["P", "accent"],
  redirect: ["→", "warning"],
  error: ["!", "bad"],
  command: ["", "accent"],
  reply: ["", "good"],
  replication: ["", "accent"],
};

/** @param {string} type */
export const messageLook = (type) => MESSAGES[type] ?? ["", "dim"];
