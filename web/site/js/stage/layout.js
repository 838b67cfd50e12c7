// Where everything stands. Data flows down the picture: clients, the ruler, masters, replicas.

/** Heights, in units. */
const TALL = { margin: 0.6, clients: 5, air: 4.5, ruler: 1.5, funnel: 3.5, master: 6.8, lane: 3.6, replica: 5.4 };
/** Widths, in units: the least in which a card can name keys, the most it needs, and the room for a row's title. */
const WIDE = { least: 7.4, most: 17, title: 6 };
const SMALLEST_TYPE = 11.5;

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

/** @param {Rect} rect */
export const middle = ({ x, y, w, h }) => ({ x: x + w / 2, y: y + h / 2 });

/** @param {Rect} rect @param {number} by @returns {Rect} */
export const grown = ({ x, y, w, h }, by) => ({ x: x - by, y: y - by, w: w + 2 * by, h: h + 2 * by });

/** @param {Scene} scene */
export const cardsOf = (scene) => [...scene.shards.flatMap((shard) => shard.cards), ...scene.sentinels];

/**
 * A cluster has a column for each shard. Without slots there is one shard, which can spread out.
 * @param {Scene} scene @returns {(Card | undefined)[][]}
 */
function rowsOf({ ruler, shards, sentinels }) {
  const depth = Math.max(0, ...shards.map((shard) => shard.cards.length));
  const rows = ruler
    ? Array.from({ length: depth }, (_, i) => shards.map((shard) => shard.cards.at(i)))
    : [shards.map((shard) => shard.cards[0]), shards.flatMap((shard) => shard.cards.slice(1))];
  return [...rows, sentinels].filter((row) => row.length > 0);
}

/** During a count, its shard keeps the room: the picture would heave if each voter had it in turn. @param {Scene} scene */
export function focusOf({ shards }) {
  const counting = shards.map(({ focus, cards }) => Boolean(focus) && cards.some((card) => card.tally));
  return counting.includes(true) ? counting : shards.map(({ focus }) => Boolean(focus));
}

/**
 * Shares the width among columns. Where not all can name keys, those in focus get the room.
 * @param {boolean[]} focus @param {number} room in units
 */
function pitches(focus, room) {
  const even = Math.min(room / focus.length, WIDE.most + 6);
  const wide = clamp(room / 5, 10, 15);
  if (even >= WIDE.least + 0.6) return focus.map(() => even);
  const chosen = focus.flatMap((on, i) => (on ? [i] : [])).slice(0, Math.floor((room * 0.62) / wide));
  const slim = (room - chosen.length * wide) / (focus.length - chosen.length);
  return focus.map((_, i) => (chosen.includes(i) ? wide : slim));
}

/** @param {Scene} scene @param {number} width @param {number} height @returns {Layout} */
export function arrange(scene, width, height) {
  const [grid, focus] = [rowsOf(scene), focusOf(scene)];
  const columns = Math.max(1, ...grid.map((row) => row.length));
  const deep = grid.length > 2;
  /** @param {number} i */
  const rowHeight = (i) => (i === 0 ? TALL.master - Number(deep) : grid.length > 4 ? 2 : TALL.replica - Number(deep) * 0.4);
  /** @param {number} i */
  const laneHeight = (i) => (i === 0 || (!scene.ruler && i < 3) ? TALL.lane : 1);
  const above = scene.ruler ? TALL.air + TALL.ruler + TALL.funnel : TALL.air;
  const stretchy = grid.reduce((sum, _, i) => sum + rowHeight(i) + (i > 0 ? laneHeight(i - 1) : 0), above);
  const fixed = 2 * TALL.margin + TALL.clients;
  const byWidth = Math.max(width / clamp(columns * 13, 44, 72), SMALLEST_TYPE);
  const unit = clamp(Math.min(height / Math.max(fixed + stretchy, 28), byWidth), 7, 34);
  const stretch = unit * Math.min((height / unit - fixed) / stretchy, 1.4);

  const titled = width / unit - 2 * WIDE.title >= Math.max(columns * 14, 42);
  const room = Math.min(
    width / unit - (titled ? 2 * WIDE.title : width > 600 ? 2.4 : 1.2),
    Math.max(columns, 3) * (WIDE.most + 6),
  );
  const left = (width - room * unit) / 2;
  let y = (height - fixed * unit - stretchy * stretch) / 2 + TALL.margin * unit;
  const rows = [{ top: y, bottom: y + TALL.clients * unit }];
  const ruler = scene.ruler && { x: left, y: rows[0].bottom + TALL.air * stretch, w: room * unit, h: TALL.ruler * unit };
  y = rows[0].bottom + above * stretch;

  /** @type {Map<string, Box>} */
  const boxes = new Map();
  grid.forEach((row, i) => {
    const h = rowHeight(i) * stretch;
    const shares = pitches(
      row.map((card, column) => (scene.ruler ? focus[column] : Boolean(card?.tally))),
      room,
    );
    let x = (width - unit * shares.reduce((a, b) => a + b)) / 2;
    row.forEach((card, column) => {
      const pitch = shares[column];
      const w = Math.min(pitch * (pitch > 13 ? 0.86 : 0.92), WIDE.most) * unit;
      if (card) boxes.set(card.name, { x: x + (pitch * unit - w) / 2, y, w, h, row: i + 1 });
      x += pitch * unit;
    });
    rows.push({ top: y, bottom: y + h });
    y += h + laneHeight(i) * stretch;
  });
  return { width, height, unit, left, right: width - left, boxes, rows, ruler };
}

/** @param {Rect} ruler @param {number} slot */
export const slotX = (ruler, slot) => ruler.x + (ruler.w * slot) / 16384;
