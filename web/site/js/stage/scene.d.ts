// What is on stage, as engine/scene describes it, and the shapes that it is painted with.

interface Scene {
  status: { word: string; tone: string; text: string; lost?: string; server?: string };
  caption: { text: string; detail?: string; tone: string; event?: number };
  pace?: string;
  as?: string;
  clients: SceneClient[];
  command?: Command;
  ruler?: Ruler;
  shards: { hue: number; cards: Card[]; focus?: boolean }[];
  sentinels: Card[];
  arrows: Arrow[];
  sides: string[][];
  cuts: { from: string; to: string; one_way?: boolean; slow?: boolean; label: string }[];
}
interface Note {
  text: string;
  tone: string;
}
interface KeyName {
  before: string;
  hashed: string;
  after: string;
}
interface SceneClient {
  name: string;
  label: string;
  map: Span[];
  notes: Note[];
}
interface Command {
  id: number;
  client: string;
  text: string;
  keys: (KeyName & { crc16: number; slot: number; owner?: string; hue: number })[];
  more?: number;
  step: number;
  progress: number;
  reply?: string;
  failed?: boolean;
  past?: boolean;
}
interface Span {
  first: number;
  last: number;
  owner: string;
  hue: number;
  down?: boolean;
  stale?: boolean;
  mixed?: boolean;
}
interface Ruler {
  spans: Span[];
  ticks: { slot: number; kind: string; label: string; count: number }[];
  piles: number[];
}
interface Card {
  name: string;
  role: string;
  state: string;
  label: string;
  tone: string;
  hue: number;
  machine?: string;
  server?: string;
  master?: string;
  linked: boolean;
  keys: (KeyName & { slot: number; mark?: string })[];
  count: string;
  more?: number;
  notes: Note[];
  timer?: { label: string; left: number };
  tally?: { label: string; tone: string; have: string[]; need: number };
}
interface Arrow {
  id: string;
  kind: string;
  from: string;
  to: string;
  label: string;
  tone: string;
  number?: number;
  progress: number;
  blocked?: boolean;
  minor?: boolean;
  message?: number;
}

interface Rect extends Point {
  w: number;
  h: number;
}
/** Where a card or a client stands. Clients are in row 0, and masters in row 1. */
interface Box extends Rect {
  row: number;
}
interface Layout {
  width: number;
  height: number;
  /** The size of the picture's type in pixels, of which every other length is a multiple. */
  unit: number;
  left: number;
  right: number;
  boxes: Map<string, Box>;
  rows: { top: number; bottom: number }[];
  ruler?: Rect;
}
/** Words that float over the picture, wherever they hide the least. */
interface Label {
  id: string;
  look: string;
  hue?: number;
  content: (string | [look: string, text: string])[];
  /** The places for its centre, given its size. A lower cost is better. */
  places(w: number, h: number): (Point & { cost: number })[];
  /** The lines that it belongs to, and so may cover. */
  lines?: Point[][];
  click?(): unknown;
}
